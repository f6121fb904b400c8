//! The test cases of TS 38.523-1, one folder for each family.

mod authentication;
mod deregistration;
#[cfg(test)]
mod example;
mod identity;
mod initial_registration;
mod non_3gpp;
mod registration;
mod registration_update;
mod security;
mod service_request;
mod slice_groups;
#[cfg(test)]
mod tests;
mod wlan_registration;

use std::sync::LazyLock;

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
pub(crate) static ALL: LazyLock<Vec<&Case>> = LazyLock::new(|| {
    [
        authentication::CASES,
        security::CASES,
        identity::CASES,
        initial_registration::CASES,
        registration_update::CASES,
        deregistration::CASES,
        service_request::CASES,
        slice_groups::CASES,
        non_3gpp::CASES,
    ]
    .concat()
});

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
