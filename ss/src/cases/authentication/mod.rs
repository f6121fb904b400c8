//! TS 38.523-1 9.1.1: primary authentication and key agreement.

mod tc_9_1_1_1;
mod tc_9_1_1_2;
mod tc_9_1_1_3_and_6;
mod tc_9_1_1_4;
mod tc_9_1_1_5;

pub(super) static CASES: &[&super::Case] = &[
    &tc_9_1_1_1::CASE,
    &tc_9_1_1_2::CASE,
    &tc_9_1_1_3_and_6::WITH_EAP,
    &tc_9_1_1_4::CASE,
    &tc_9_1_1_5::CASE,
    &tc_9_1_1_3_and_6::WITH_5G_AKA,
];
