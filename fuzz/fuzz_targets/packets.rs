//! The user plane: IP, ICMP, DNS, TCP and HTTP, in an IPv4v6 session.
#![no_main]

use std::time::Duration;

use nrss_nas::{Access, Algorithms, Message, SessionMessage, Usim};
use nrss_network::{Network, Policy, SessionRequest, Subscriber};

/// UL NAS TRANSPORT with PDU SESSION ESTABLISHMENT REQUEST.
const REQUEST: &[u8] = b"\x7e\x00\x67\x01\x00\x07\x2e\x01\x01\xc1\xff\xff\x93\x12\x01\x81";

// smoltcp checks no checksum in a build for fuzzing. Each packet follows its length.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let subscriber = Subscriber::new(Usim::default(), 0x8000, Vec::new());
    let policy = Policy::new(Algorithms { ciphering: 2, integrity: 2 });
    let mut network = Network::new(subscriber, policy, 1);
    let Ok(Message::UlNasTransport(transport)) = Message::decode(REQUEST) else { unreachable!() };
    let message = SessionMessage::decode(&transport.payload);
    network.answer(Access::ThreeGpp, &SessionRequest::new(transport, message, 1));
    let (mut rest, mut now) = (bytes, Duration::ZERO);
    while let Some((&length, tail)) = rest.split_first()
        && let Some((packet, tail)) = tail.split_at_checked(length.into())
    {
        assert!(!network.take_uplink(1, packet, now));
        (rest, now) = (tail, now + Duration::from_millis(length.into()));
    }
});
