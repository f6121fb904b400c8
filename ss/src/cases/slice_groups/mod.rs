//! TS 38.523-1 9.1.13: slices that may be used together (NSSRG).

mod tc_9_1_13_1;
mod tc_9_1_13_2;

pub(super) static CASES: &[&super::Case] = &[&tc_9_1_13_1::CASE, &tc_9_1_13_2::CASE];
