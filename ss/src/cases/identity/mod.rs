//! TS 38.523-1 9.1.3 and 9.1.4: identification and configuration update.

mod tc_9_1_3_1;
mod tc_9_1_4_1;

pub(super) static CASES: &[&super::Case] = &[&tc_9_1_3_1::CASE, &tc_9_1_4_1::CASE];
