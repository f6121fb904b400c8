//! TS 38.523-1 9.1.5.1: initial registration.

mod tc_9_1_5_1_1;
mod tc_9_1_5_1_10;
mod tc_9_1_5_1_11;
mod tc_9_1_5_1_12;
mod tc_9_1_5_1_13;
mod tc_9_1_5_1_14;
mod tc_9_1_5_1_15;
mod tc_9_1_5_1_2;
mod tc_9_1_5_1_3;
mod tc_9_1_5_1_3a;
mod tc_9_1_5_1_4;
mod tc_9_1_5_1_5;
mod tc_9_1_5_1_6;
mod tc_9_1_5_1_8;
mod tc_9_1_5_1_9;

pub(super) static CASES: &[&super::Case] = &[
    &tc_9_1_5_1_1::CASE,
    &tc_9_1_5_1_2::CASE,
    &tc_9_1_5_1_3::CASE,
    &tc_9_1_5_1_3a::CASE,
    &tc_9_1_5_1_4::CASE,
    &tc_9_1_5_1_5::CASE,
    &tc_9_1_5_1_6::CASE,
    &tc_9_1_5_1_8::CASE,
    &tc_9_1_5_1_9::CASE,
    &tc_9_1_5_1_10::CASE,
    &tc_9_1_5_1_11::CASE,
    &tc_9_1_5_1_12::CASE,
    &tc_9_1_5_1_13::CASE,
    &tc_9_1_5_1_14::CASE,
    &tc_9_1_5_1_15::CASE,
];
