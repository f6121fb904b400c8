//! TS 38.523-1 9.1.6: de-registration.

mod tc_9_1_6_1_1;
mod tc_9_1_6_1_2;
mod tc_9_1_6_1_3;
mod tc_9_1_6_2_1;
mod tc_9_1_6_2_2;

pub(super) static CASES: &[&super::Case] = &[
    &tc_9_1_6_1_1::CASE,
    &tc_9_1_6_1_2::CASE,
    &tc_9_1_6_1_3::CASE,
    &tc_9_1_6_2_1::CASE,
    &tc_9_1_6_2_2::CASE,
];
