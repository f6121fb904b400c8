//! The test cases of TS 38.523-1, one file each.

#[cfg(test)]
mod example;
mod registration;
mod tc_9_1_13_1;
mod tc_9_1_13_2;
mod tc_9_1_1_1;
mod tc_9_1_1_2;
mod tc_9_1_1_3_and_6;
mod tc_9_1_1_4;
mod tc_9_1_1_5;
mod tc_9_1_2_1;
mod tc_9_1_2_2;
mod tc_9_1_2_3_to_8;
mod tc_9_1_3_1;
mod tc_9_1_4_1;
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
mod tc_9_1_5_2_1;
mod tc_9_1_5_2_2;
mod tc_9_1_5_2_4;
mod tc_9_1_5_2_7;
mod tc_9_1_5_2_8;
mod tc_9_1_6_1_1;
mod tc_9_1_6_1_2;
mod tc_9_1_6_1_3;
mod tc_9_1_6_2_1;
mod tc_9_1_6_2_2;
mod tc_9_1_7_1;
mod tc_9_1_7_2;
mod tc_9_2_5_1_2;
#[cfg(test)]
mod tests;
mod wlan_registration;

pub(crate) use crate::script::Case;

/// What a case file needs.
mod prelude {
    pub(super) use std::time::Duration;

    pub(super) use nrss_nas::*;

    pub(super) use nrss_network::{Integrity, Received};
    pub(super) use nrss_ue::Fault;

    pub(super) use crate::cells::NgcCell::{self, *};
    pub(super) use crate::cells::{Change, Layout, Level, SiCombination};
    pub(super) use crate::config::ue_file::{Allowance, Reading};
    pub(super) use crate::control::Action;
    pub(super) use crate::fields::Fields;
    pub(super) use crate::script::security::{Flaw, check_identity};
    pub(super) use crate::script::sessions::close_extra_session;
    pub(super) use crate::script::slices::{clear_slices, requests_some_of};
    pub(super) use crate::script::timers::*;
    pub(super) use crate::script::{Case, Control, Follows, Need, Purpose, RequestIe, Test, state};
    pub(super) use crate::stop::{Outcome, Stop};

    pub(super) const TP1: u8 = 1;
    pub(super) const TP2: u8 = 2;
    pub(super) const TP3: u8 = 3;
    pub(super) const TP4: u8 = 4;
    pub(super) const TP5: u8 = 5;

    /// The departure of the cases that end by clearing a forbidden PLMN.
    pub(super) const SHORT_END: &str =
        "The closing wait of 300 s for a PLMN search is left out, as the UE is switched off next";

    /// The departure of the cases that have a handover.
    pub(super) const CONTENTION: &str =
        "The handover has no dedicated preamble: the UE uses contention-based random access";

    pub(super) const INITIAL: RegistrationKind = RegistrationKind::INITIAL;
    pub(super) const MOBILITY: RegistrationKind = RegistrationKind::MOBILITY;
}

/// Every conformance case, in the order of the specification.
pub(crate) static ALL: &[&Case] = &[
    &tc_9_1_1_1::CASE,
    &tc_9_1_1_2::CASE,
    &tc_9_1_1_3_and_6::WITH_EAP,
    &tc_9_1_1_4::CASE,
    &tc_9_1_1_5::CASE,
    &tc_9_1_1_3_and_6::WITH_5G_AKA,
    &tc_9_1_2_1::CASE,
    &tc_9_1_2_2::CASE,
    &tc_9_1_2_3_to_8::NIA1,
    &tc_9_1_2_3_to_8::NIA2,
    &tc_9_1_2_3_to_8::NIA3,
    &tc_9_1_2_3_to_8::NEA1,
    &tc_9_1_2_3_to_8::NEA2,
    &tc_9_1_2_3_to_8::NEA3,
    &tc_9_1_3_1::CASE,
    &tc_9_1_4_1::CASE,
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
    &tc_9_1_5_2_1::CASE,
    &tc_9_1_5_2_2::CASE,
    &tc_9_1_5_2_4::CASE,
    &tc_9_1_5_2_7::CASE,
    &tc_9_1_5_2_8::CASE,
    &tc_9_1_6_1_1::CASE,
    &tc_9_1_6_1_2::CASE,
    &tc_9_1_6_1_3::CASE,
    &tc_9_1_6_2_1::CASE,
    &tc_9_1_6_2_2::CASE,
    &tc_9_1_7_1::CASE,
    &tc_9_1_7_2::CASE,
    &tc_9_1_13_1::CASE,
    &tc_9_1_13_2::CASE,
    &tc_9_2_5_1_2::CASE,
];

/// The name of everything that can be run.
pub(crate) fn ids() -> impl Iterator<Item = &'static str> {
    ALL.iter().map(|case| case.id).chain([registration::CASE.id, wlan_registration::CASE.id])
}

/// The cases that `patterns` name by number or prefix, in that order; all if there is none.
pub(crate) fn select(patterns: &[String]) -> Result<Vec<&'static Case>, String> {
    if patterns.is_empty() {
        return Ok(ALL.to_vec());
    }
    let mut selected: Vec<&'static Case> = Vec::new();
    for pattern in patterns {
        let wanted = pattern.trim().trim_end_matches('.').to_lowercase();
        let matches = |case: &&Case| {
            case.id
                .strip_prefix(&wanted)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        let found: Vec<&'static Case> = ALL
            .iter()
            .copied()
            .chain([&registration::CASE, &wlan_registration::CASE])
            .filter(matches)
            .collect();
        if found.is_empty() {
            return Err(format!(
                "no case has the number or prefix {pattern:?}; `nrss list` shows them all"
            ));
        }
        for case in found {
            if !selected.iter().any(|chosen| chosen.id == case.id) {
                selected.push(case);
            }
        }
    }
    Ok(selected)
}
