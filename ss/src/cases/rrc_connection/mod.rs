//! TS 38.523-1 8.1.1: paging and the establishment of an RRC connection.

mod tc_8_1_1_1_1;
mod tc_8_1_1_1_2;
mod tc_8_1_1_2_3;

pub(super) static CASES: &[&super::Case] =
    &[&tc_8_1_1_1_1::CASE, &tc_8_1_1_1_2::CASE, &tc_8_1_1_2_3::CASE];
