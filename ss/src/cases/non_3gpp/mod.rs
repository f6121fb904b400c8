//! TS 38.523-1 9.2: registration over non-3GPP access.

mod tc_9_2_5_1_2;

pub(super) static CASES: &[&super::Case] = &[&tc_9_2_5_1_2::CASE];
