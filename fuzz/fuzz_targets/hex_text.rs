//! The argument of `nrss decode`.
#![no_main]

#[path = "../../ss/src/commands/decode/hex_text/mod.rs"]
mod hex_text;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // A `*` in a dump stands for rows up to the limit.
    let repeated = if text.contains('*') { 1 << 20 } else { 0 };
    assert!(hex_text::parse(text).map_or(0, |(octets, _)| octets.len()) <= text.len() + repeated);
});
