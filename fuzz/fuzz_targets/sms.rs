//! Short messages on each layer, and a stream of their parts.
#![no_main]

use nrss_nas::sms::{self, Control, Deliver, Joiner, Relay, Submit};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = (sms::describe(bytes), sms::describe_relay(bytes));
    let _ = Control::decode(bytes).map(|message| message.encode());
    let _ = Relay::decode(bytes).map(|message| message.encode());
    let _ = Deliver::decode(bytes).map(|message| message.encode());
    let mut joiner = Joiner::default();
    for submit in bytes.split(|octet| *octet == 0xFE).flat_map(Submit::decode) {
        assert!(submit.encode().is_ok());
        let _ = joiner.add(submit.to, submit.data).map(|message| message.to_string());
    }
});
