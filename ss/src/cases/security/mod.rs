//! TS 38.523-1 9.1.2: NAS security.

mod tc_9_1_2_1;
mod tc_9_1_2_2;
mod tc_9_1_2_3_to_8;

pub(super) static CASES: &[&super::Case] = &[
    &tc_9_1_2_1::CASE,
    &tc_9_1_2_2::CASE,
    &tc_9_1_2_3_to_8::NIA1,
    &tc_9_1_2_3_to_8::NIA2,
    &tc_9_1_2_3_to_8::NIA3,
    &tc_9_1_2_3_to_8::NEA1,
    &tc_9_1_2_3_to_8::NEA2,
    &tc_9_1_2_3_to_8::NEA3,
];
