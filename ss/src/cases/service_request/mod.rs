//! TS 38.523-1 9.1.7: service request.

mod tc_9_1_7_1;
mod tc_9_1_7_2;

pub(super) static CASES: &[&super::Case] = &[&tc_9_1_7_1::CASE, &tc_9_1_7_2::CASE];
