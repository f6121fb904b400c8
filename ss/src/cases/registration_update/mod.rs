//! TS 38.523-1 9.1.5.2: mobility and periodic registration update.

mod tc_9_1_5_2_1;
mod tc_9_1_5_2_2;
mod tc_9_1_5_2_4;
mod tc_9_1_5_2_7;
mod tc_9_1_5_2_8;

pub(super) static CASES: &[&super::Case] = &[
    &tc_9_1_5_2_1::CASE,
    &tc_9_1_5_2_2::CASE,
    &tc_9_1_5_2_4::CASE,
    &tc_9_1_5_2_7::CASE,
    &tc_9_1_5_2_8::CASE,
];
