//! The IMS registrar: SIP over UDP and TCP, in ESP and outside it, and any packet or fragment.
#![no_main]

libfuzzer_sys::fuzz_target!(|inputs: Vec<(u8, &[u8])>| {
    nrss_ims::fuzzing::sip(&inputs);
});
