//! The test cases of TS 38.523-1, one folder for each family.

mod access_control;
mod authentication;
mod capability_id;
mod cell_selection;
mod deregistration;
#[cfg(test)]
mod example;
mod identity;
mod initial_registration;
mod non_3gpp;
mod registration;
mod registration_update;
mod rrc_connection;
mod security;
mod service_request;
mod session_back_off;
mod session_management;
mod short_messages;
mod slice_admission;
mod slice_authentication;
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
    pub(super) use nrss_rrc::EstablishmentCause;
    pub(super) use nrss_ue::Fault;
    pub(super) use serde_json::json;

    pub(super) use crate::cells::NgcCell::{self, *};
    pub(super) use crate::cells::{Change, Layout, Level, SiCombination};
    pub(super) use crate::config::ue_file::{Allowance, Reading};
    pub(super) use crate::control::{Action, Wish};
    pub(super) use crate::fields::Fields;
    pub(super) use crate::script::security::{Flaw, check_identity};
    pub(super) use crate::script::session_steps::{
        BackOff, forget_wishes, message_of, outlast_back_off,
    };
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

    /// The departure of the cases that want no access to a cell.
    pub(super) const BY_NAS: &str = "The suite fails an RRCSetupRequest, which could be another UE's. Here the NAS request that follows it fails";

    /// The departure of the cases that have a handover.
    pub(super) const CONTENTION: &str =
        "The handover has no dedicated preamble: the UE uses contention-based random access";

    pub(super) const INITIAL: RegistrationKind = RegistrationKind::INITIAL;
    pub(super) const MOBILITY: RegistrationKind = RegistrationKind::MOBILITY;
}

/// Every conformance case, in the order of the specification.
pub(crate) static ALL: LazyLock<Vec<&Case>> = LazyLock::new(|| {
    [
        cell_selection::CASES,
        rrc_connection::CASES,
        authentication::CASES,
        security::CASES,
        identity::CASES,
        initial_registration::CASES,
        registration_update::CASES,
        deregistration::CASES,
        service_request::CASES,
        short_messages::CASES,
        capability_id::CASES,
        slice_authentication::CASES,
        slice_admission::CASES,
        slice_groups::CASES,
        non_3gpp::CASES,
        session_management::CASES,
        session_back_off::CASES,
        access_control::CASES,
    ]
    .concat()
});

/// Whether a UE that we did not write has ever passed the case (docs/independent-ues.md).
pub(crate) fn has_independent_pass(id: &str) -> bool {
    const PASSED: &str = "registration wlan-registration 8.1.1.1.1 9.1.1.4 9.1.2.1 9.1.2.2 9.1.2.6 \
                          9.1.2.7 9.1.2.8 9.1.5.1.5 9.1.5.1.15 9.1.5.2.2";
    PASSED.split(' ').any(|passed| passed == id)
}

/// The same in words, for a built-in case.
pub(crate) fn record(id: &str) -> Option<&'static str> {
    ids().any(|known| known == id).then(|| match has_independent_pass(id) {
        true => "An independent UE has passed this case",
        false => "Only nrss's own reference UE has passed this case",
    })
}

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
