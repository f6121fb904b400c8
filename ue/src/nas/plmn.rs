//! PLMN selection and the forbidden lists (TS 23.122 3.1, 4.4; TS 24.501 5.3.13, 5.3.14).

use std::time::Duration;

use nrss_identity::{Plmn, Tai};
use nrss_nas::Access;

use super::{Entity, Shared, Timer};
use crate::Fault;
use crate::access::Networks;
use crate::timers::seconds;

/// TS 24.501 5.3.13 asks for room for 40 tracking areas; the oldest entry gives way.
const LIST_LENGTH: usize = 40;
/// TS 23.122 4.4.3.3.1: the default of timer T.
const HOME_SEARCH_PERIOD: Duration = seconds(60 * 60);

/// The part of PLMN selection that switch-off clears.
#[derive(Debug, Default)]
pub(super) struct Selection {
    selected: Option<Plmn>,
    /// Whether the next selection passes over the registered PLMN's right to come first.
    from_the_top: bool,
    /// Whether the user has just chosen the manual PLMN, which overrides the forbidden list.
    insisted: bool,
    /// PLMNs that are of no use for now, and may not go on the forbidden list.
    avoided: Vec<Plmn>,
    forbidden_for_roaming: Vec<Tai>,
    forbidden_for_service: Vec<Tai>,
}

fn remember<T: PartialEq>(list: &mut Vec<T>, entry: T) {
    list.retain(|other| *other != entry);
    list.push(entry);
    list.drain(..list.len().saturating_sub(LIST_LENGTH));
}

impl Shared {
    fn is_forbidden(&self, plmn: Plmn) -> bool {
        let listed =
            self.memory.forbidden_plmns.contains(&plmn) || self.selection.avoided.contains(&plmn);
        listed && !(self.selection.insisted && self.memory.manual_plmn == Some(plmn))
    }

    fn permits(&self, tai: Tai) -> bool {
        !self.is_forbidden(tai.plmn) && !self.selection.forbidden_for_roaming.contains(&tai)
    }

    pub(super) fn is_registered_or_equivalent(&self, plmn: Plmn) -> bool {
        self.memory.registered_plmn == Some(plmn) || self.memory.equivalent_plmns.contains(&plmn)
    }

    /// Whether the UE may register in `tai`. A cell that is forbidden only for regional provision
    /// of service stays suitable, and gives limited service.
    pub(super) fn serves(&self, tai: Tai) -> bool {
        self.accepts(tai) && !self.selection.forbidden_for_service.contains(&tai)
    }

    pub(super) fn select_again(&mut self) {
        self.selection.selected = None;
    }

    /// The user selects a PLMN, or asks for automatic selection (TS 23.122 4.4.3.1.2, 4.4.3.2).
    pub(super) fn select_by_user(&mut self, plmn: Option<Plmn>) {
        self.memory.manual_plmn = plmn;
        self.selection.insisted = plmn.is_some();
        if self.selection.selected != Some(plmn.unwrap_or(self.usim.imsi.home())) {
            self.selection.from_the_top = true;
            self.select_again();
        }
    }

    /// What switch-off does to PLMN selection.
    pub(super) fn reset_selection(&mut self) {
        let old = std::mem::take(&mut self.selection);
        if self.settings.has(Fault::KeepForbiddenAreas) {
            self.selection.forbidden_for_roaming = old.forbidden_for_roaming;
            self.selection.forbidden_for_service = old.forbidden_for_service;
        }
    }

    pub(super) fn forget_forbidden_areas(&mut self) {
        self.selection.forbidden_for_roaming.clear();
        self.selection.forbidden_for_service.clear();
    }
}

impl Networks for Shared {
    fn accepts(&self, tai: Tai) -> bool {
        let same = |selected| {
            selected == tai.plmn
                || self.is_registered_or_equivalent(selected)
                    && self.is_registered_or_equivalent(tai.plmn)
        };
        self.selection.selected.is_some_and(same) && self.permits(tai)
    }

    /// TS 23.122 4.4.3.1. The USIM has no PLMN selector lists.
    fn choose(&self, available: &[Tai]) -> Option<Plmn> {
        let priority = |plmn: Plmn| {
            let registered = !self.selection.from_the_top && self.is_registered_or_equivalent(plmn);
            match self.memory.manual_plmn {
                Some(manual) if manual == plmn => Some(0),
                Some(manual) => {
                    (registered && self.is_registered_or_equivalent(manual)).then_some(1)
                }
                None if registered => Some(u8::from(self.memory.registered_plmn != Some(plmn))),
                None => Some(if plmn == self.usim.imsi.home() { 2 } else { 3 }),
            }
        };
        let permitted = available.iter().filter(|tai| self.permits(**tai));
        let ranked = permitted.filter_map(|tai| Some((priority(tai.plmn)?, tai.plmn)));
        ranked.min_by_key(|(priority, _)| *priority).map(|(_, plmn)| plmn)
    }

    fn select(&mut self, plmn: Plmn) {
        self.selection.selected = Some(plmn);
        self.selection.from_the_top = false;
    }
}

impl Entity<'_> {
    /// Records a successful registration, with the equivalent PLMNs that it gave.
    pub(super) fn note_registered_plmn(&mut self, equivalents: &[Plmn]) {
        if self.access != Access::ThreeGpp {
            return;
        }
        let before = &self.ue.memory;
        let equivalents = match equivalents {
            _ if self.has(Fault::IgnoreEquivalentPlmns) => Vec::new(),
            [] if self.has(Fault::KeepEquivalentPlmns) => before
                .registered_plmn
                .iter()
                .chain(&before.equivalent_plmns)
                .take(16)
                .copied()
                .collect(),
            given => given.to_vec(),
        };
        let (plmn, home, memory) = (self.plmn(), self.ue.usim.imsi.home(), &mut self.ue.memory);
        memory.forbidden_plmns.retain(|forbidden| *forbidden != plmn);
        memory.registered_plmn = Some(plmn);
        memory.equivalent_plmns = equivalents;
        memory.equivalent_plmns.retain(|plmn| !memory.forbidden_plmns.contains(plmn));
        self.ue.selection.avoided.retain(|avoided| *avoided != plmn);
        self.ue.select(plmn);
        if plmn == home || plmn.mcc() != home.mcc() {
            self.own.timers.stop(Timer::HomeSearch);
        } else if !self.is_running(Timer::HomeSearch) {
            self.own.timers.start(Timer::HomeSearch, HOME_SEARCH_PERIOD);
        }
    }

    pub(super) fn search_for_home(&mut self) {
        if self.ue.memory.manual_plmn.is_none() && self.own.mode == super::Mode::Idle {
            self.ue.select_by_user(None);
        }
        self.own.timers.start(Timer::HomeSearch, HOME_SEARCH_PERIOD);
    }

    /// TS 23.122 C.3. The list itself is not kept, since this UE has no PLMN selector.
    pub(super) fn take_steering(&mut self, container: &[u8]) {
        let Some((key, last)) = &mut self.ue.k_ausf else { return };
        if let Some(steering) =
            nrss_nas::Steering::open(container, key).filter(|it| it.counter > *last)
        {
            *last = steering.counter;
            self.ue.memory.forbidden_plmns.retain(|plmn| !steering.plmns.contains(plmn));
            self.ue.selection.avoided.retain(|plmn| !steering.plmns.contains(plmn));
        }
    }

    pub(super) fn forbid_plmn(&mut self) {
        let plmn = self.plmn();
        self.ue.memory.equivalent_plmns.clear();
        // TS 23.122 3.1: the home PLMN never goes on the list.
        if plmn != self.ue.usim.imsi.home() && !self.has(Fault::ForgetForbiddenPlmns) {
            remember(&mut self.ue.memory.forbidden_plmns, plmn);
        }
        self.avoid_plmn();
    }

    /// Keeps away from this PLMN until switch-off, or until the user selects it.
    pub(super) fn avoid_plmn(&mut self) {
        let plmn = self.plmn();
        remember(&mut self.ue.selection.avoided, plmn);
        self.ue.selection.insisted = false;
        self.ue.select_again();
        self.own.disabled |= self.access == Access::NonThreeGpp;
    }

    pub(super) fn forbid_area_for_roaming(&mut self) {
        self.forbid_area(|selection| &mut selection.forbidden_for_roaming);
    }

    pub(super) fn forbid_area_for_service(&mut self) {
        self.forbid_area(|selection| &mut selection.forbidden_for_service);
    }

    fn forbid_area(&mut self, list: fn(&mut Selection) -> &mut Vec<Tai>) {
        match (self.access, self.own.last_coverage) {
            (Access::ThreeGpp, Some(tai)) => remember(list(&mut self.ue.selection), tai),
            // Non-3GPP access has a single tracking area.
            _ => self.own.disabled = true,
        }
    }
}
