//! The datagrams of the UERANSIM link.
#![no_main]

#[path = "../../link/src/ueransim/datagram.rs"]
mod datagram;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some((sender, body)) = datagram::parse(bytes) {
        let rebuilt = datagram::build(sender, &body);
        assert_eq!(datagram::parse(&rebuilt), Some((sender, body)));
    }
});
