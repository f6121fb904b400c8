//! TS 38.523-1 6.1.2: cell selection and reselection.

mod tc_6_1_2_1;
mod tc_6_1_2_12;
mod tc_6_1_2_13;
mod tc_6_1_2_15;

pub(super) static CASES: &[&super::Case] =
    &[&tc_6_1_2_1::CASE, &tc_6_1_2_12::CASE, &tc_6_1_2_13::CASE, &tc_6_1_2_15::CASE];

const LOWERED: &str = "The levels are lowered alike, so that the highest is that of a serving cell";
