//! NSSAI storage, and the requested NSSAI (TS 24.501 4.6.2.2, 5.5.1.2.2).

use std::collections::BTreeMap;
use std::time::Duration;

use nrss_identity::Plmn;
use nrss_nas::{
    Access, AccessType, ConfigurationUpdateCommand, Nssai, RegistrationAccept, RejectedSlice,
    RejectedSlices, SNssai, SliceCause, SliceGroups, SlicingIndication,
};
use serde::{Deserialize, Serialize};

use super::{Entity, Nas};
use crate::Fault;
use crate::timers::seconds;

/// 9.11.3.37.
const MOST_REQUESTED: usize = 8;
/// T3526 where the network gives no value, which is the UE's choice.
const DEFAULT_T3526: Duration = seconds(12 * 60);

/// The slicing information that survives switch-off.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SliceStore {
    pub(crate) default_configured: Nssai,
    pub(crate) plmns: BTreeMap<Plmn, PlmnSlices>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct PlmnSlices {
    pub(crate) configured: Nssai,
    /// By access.
    pub(crate) allowed: [Nssai; 2],
    nssrg: Vec<SliceGroups>,
}

impl SliceStore {
    /// The slices of `plmn`, or of all PLMNs.
    fn of(&mut self, plmn: Option<Plmn>) -> impl Iterator<Item = &mut PlmnSlices> {
        let entries = self.plmns.iter_mut();
        entries
            .filter(move |(key, _)| plmn.is_none_or(|plmn| plmn == **key))
            .map(|(_, slices)| slices)
    }

    pub(super) fn delete_configured(&mut self, plmn: Option<Plmn>) {
        for slices in self.of(plmn) {
            slices.configured = Nssai::default();
            slices.nssrg.clear();
        }
    }

    pub(super) fn delete_allowed(&mut self, plmn: Option<Plmn>, accesses: AccessType) {
        for slices in self.of(plmn) {
            for access in Access::ALL.into_iter().filter(|access| accesses.includes(*access)) {
                slices.allowed[access as usize] = Nssai::default();
            }
        }
    }
}

/// An entry of the rejected NSSAI.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rejection {
    pub(super) plmn: Plmn,
    access: Access,
    rejected: RejectedSlice,
    /// When T3526 runs out.
    until: Option<Duration>,
}

impl Rejection {
    fn covers(&self, access: Access) -> bool {
        let whole_plmn = [SliceCause::NOT_IN_PLMN, SliceCause::AUTHENTICATION_FAILED];
        self.access == access || whole_plmn.contains(&self.rejected.cause)
    }

    fn holds(&self, access: Access, now: Duration) -> bool {
        self.covers(access) && self.until.is_none_or(|until| now < until)
    }

    pub(super) fn is_for_area(&self, access: Access) -> bool {
        self.access == access && self.rejected.cause == SliceCause::NOT_IN_REGISTRATION_AREA
    }
}

/// The slicing IEs that REGISTRATION ACCEPT and CONFIGURATION UPDATE COMMAND have in common.
pub(super) struct SliceUpdate {
    pub(super) allowed: Option<Nssai>,
    pub(super) configured: Option<Nssai>,
    pub(super) nssrg: Option<Vec<SliceGroups>>,
    rejected: Option<Vec<RejectedSlice>>,
    extended_rejected: Option<Vec<RejectedSlices>>,
    subscription_changed: bool,
}

macro_rules! slice_update {
    ($($constructor:ident: $message:ty),*) => {
        impl SliceUpdate {$(
            pub(super) fn $constructor(message: &$message) -> Self {
                let indication = message.slicing_indication.as_ref();
                Self {
                    allowed: message.allowed_nssai.clone(),
                    configured: message.configured_nssai.clone(),
                    nssrg: message.nssrg.clone(),
                    rejected: message.rejected_nssai.clone(),
                    extended_rejected: message.extended_rejected_nssai.clone(),
                    subscription_changed: indication.is_some_and(|i| i.subscription_changed()),
                }
            }
        )*}
    };
}

slice_update!(of_accept: RegistrationAccept, of_command: ConfigurationUpdateCommand);

impl Nas {
    pub(crate) fn rejected_slices(&self, access: Access) -> Vec<RejectedSlice> {
        let holding =
            self.shared.rejected_slices.iter().filter(|entry| entry.holds(access, self.now()));
        holding.map(|entry| entry.rejected).collect()
    }
}

impl Entity<'_> {
    /// Stores `update`, and tells whether it says that the subscription has changed.
    pub(super) fn update_slices(&mut self, mut update: SliceUpdate) -> bool {
        let plmn = self.plmn();
        let has_allowed = |slices: &PlmnSlices| !slices.allowed[self.access as usize].is_empty();
        if self.has(Fault::KeepFirstSlices)
            && self.ue.memory.slices.plmns.get(&plmn).is_some_and(has_allowed)
        {
            (update.allowed, update.configured) = (None, None);
        }
        if update.subscription_changed {
            self.forget_other_plmns_slices();
        }
        let configured = update.configured.filter(|_| !self.has(Fault::IgnoreConfiguredNssai));
        let stored = self.ue.memory.slices.plmns.entry(plmn).or_default();
        if let Some(configured) = configured {
            stored.configured = configured;
            stored.nssrg.clear();
            self.ue.rejected_slices.clear();
        }
        if let Some(nssrg) = update.nssrg {
            stored.nssrg = nssrg;
        }
        if let Some(allowed) = update.allowed {
            self.store_allowed(&allowed);
        }
        self.reject_slices(update.rejected, update.extended_rejected);
        update.subscription_changed
    }

    fn forget_other_plmns_slices(&mut self) {
        let (current, keeps_current) = (self.plmn(), !self.has(Fault::DeleteCurrentPlmnSlices));
        let keeps_others = self.has(Fault::KeepOtherPlmnSlices);
        let plmns = &mut self.ue.memory.slices.plmns;
        plmns.retain(|plmn, _| if *plmn == current { keeps_current } else { keeps_others });
        self.ue.rejected_slices.clear();
    }

    /// It holds for every PLMN of the registration area.
    fn store_allowed(&mut self, allowed: &Nssai) {
        let access = self.access;
        for plmn in self.own.tai_list.iter().map(|tai| tai.plmn).chain([self.plmn()]) {
            self.ue.memory.slices.plmns.entry(plmn).or_default().allowed[access as usize] =
                allowed.clone();
        }
        if !self.has(Fault::KeepPendingNssai) {
            self.ue.pending_slices.0.retain(|slice| !allowed.contains(*slice));
        }
        self.ue
            .rejected_slices
            .retain(|entry| !(entry.covers(access) && allowed.contains(entry.rejected.slice)));
    }

    /// An accept without a pending NSSAI deletes the one before.
    pub(super) fn note_pending_slices(&mut self, pending: Option<&Nssai>) {
        if pending.is_some() || !self.has(Fault::KeepPendingNssai) {
            self.ue.pending_slices = pending.cloned().unwrap_or_default();
        }
    }

    /// Whether a PDU session may be requested in `slice` (6.4.1.2).
    pub(super) fn may_use(&self, slice: SNssai) -> bool {
        let stored = self.ue.memory.slices.plmns.get(&self.plmn());
        let is_allowed = stored.is_some_and(|it| it.allowed[self.access as usize].contains(slice));
        (is_allowed && !self.ue.pending_slices.contains(slice)) || self.has(Fault::UseRejectedSlice)
    }

    /// How long it is until the first rejection for the number of UEs ends.
    pub(super) fn time_to_readmission(&self) -> Option<Duration> {
        let now = self.own.timers.now();
        let here = self.ue.rejected_slices.iter().filter(|entry| entry.holds(self.access, now));
        here.filter_map(|entry| entry.until).min().map(|until| until - now)
    }

    pub(super) fn reject_slices(
        &mut self,
        plain: Option<Vec<RejectedSlice>>,
        extended: Option<Vec<RejectedSlices>>,
    ) {
        let plain = plain.map(|slices| RejectedSlices { back_off: None, slices });
        for list in plain.into_iter().chain(extended.into_iter().flatten()) {
            let back_off = list.back_off.map_or(Some(DEFAULT_T3526), |timer| timer.duration());
            for rejected in list.slices {
                let timed = rejected.cause == SliceCause::MAXIMUM_UES_REACHED;
                let back_off = match back_off.filter(|_| timed) {
                    Some(Duration::ZERO) if self.has(Fault::RejectDespiteZeroBackOff) => None,
                    Some(Duration::ZERO) => continue,
                    other => other.filter(|_| !self.has(Fault::IgnoreT3526)),
                };
                let until = back_off.map(|length| self.own.timers.now() + length);
                self.store_rejection(Rejection {
                    plmn: self.plmn(),
                    access: self.access,
                    rejected,
                    until,
                });
            }
        }
    }

    fn store_rejection(&mut self, rejection: Rejection) {
        let fault = match rejection.is_for_area(self.access) {
            true => Fault::IgnoreAreaRejectedNssai,
            false => Fault::IgnoreRejectedNssai,
        };
        if self.has(fault) {
            return;
        }
        let slice = rejection.rejected.slice;
        let stored = self.ue.memory.slices.plmns.entry(rejection.plmn).or_default();
        for access in Access::ALL.into_iter().filter(|access| rejection.covers(*access)) {
            stored.allowed[access as usize].0.retain(|allowed| !allowed.same_slice(slice));
        }
        self.ue.pending_slices.0.retain(|pending| !pending.same_slice(slice));
        let list = &mut self.ue.rejected_slices;
        list.retain(|entry| {
            !(entry.access == rejection.access && entry.rejected.slice.same_slice(slice))
        });
        list.push(rejection);
        // 4.6.2.2 asks for room for 16; a network cannot grow the list without end.
        list.drain(..list.len().saturating_sub(64));
    }

    pub(super) fn has_area_rejections(&self) -> bool {
        self.ue.rejected_slices.iter().any(|entry| entry.is_for_area(self.access))
    }

    pub(super) fn forget_area_rejections(&mut self) {
        let (access, keeps) = (self.access, self.has(Fault::KeepAreaRejectedNssai));
        self.ue.rejected_slices.retain(|entry| keeps || !entry.is_for_area(access));
    }

    /// What RRC is to name for the procedure under way (4.6.2.3). The mode is kept until switch-off,
    /// and mode B names nothing for a service request.
    pub(super) fn slices_for_lower_layers(&self) -> nrss_rrc::SetupSlices {
        use super::Procedure::{Registration, Service};
        let stored = self.ue.memory.slices.plmns.get(&self.plmn());
        let allowed = stored.map(|it| &it.allowed[self.access as usize]);
        let slices = match (self.own.nssai_inclusion_mode, &self.own.procedure) {
            (Some(0), Some(Service(_))) => allowed,
            (Some(mode), Some(Registration(it)))
                if it.registration_type.kind == nrss_nas::RegistrationKind::PERIODIC =>
            {
                allowed.filter(|_| mode < 2)
            }
            (Some(..=2), Some(Registration(request))) => request.requested_nssai.as_ref(),
            _ => None,
        };
        nrss_rrc::SetupSlices(
            slices.iter().flat_map(|it| &it.0).map(|it| (it.sst, it.sd)).collect(),
        )
    }

    /// A session's S-NSSAI applies only in the PLMN that gave it, and in those equivalent.
    fn slices_in_use(&self) -> Vec<SNssai> {
        let applies =
            self.access == Access::NonThreeGpp || self.ue.is_registered_or_equivalent(self.plmn());
        self.own.sessions.iter().filter(|_| applies).filter_map(|session| session.slice).collect()
    }

    /// The allowed slices, then the configured ones, that are not rejected and can go together; and
    /// those of the active PDU sessions (5.5.1.3.2).
    pub(super) fn requested_nssai(&self) -> (Option<Nssai>, Option<SlicingIndication>) {
        let (store, plmn, now) = (&self.ue.memory.slices, self.plmn(), self.own.timers.now());
        let stored = store.plmns.get(&plmn).cloned().unwrap_or_default();
        let mut known =
            [&stored.allowed[self.access as usize].0[..], &stored.configured.0].concat();
        let in_use = self.slices_in_use();
        let from_default = known.is_empty() && in_use.is_empty();
        if from_default && !self.has(Fault::IgnoreDefaultNssai) {
            known.clone_from(&store.default_configured.0);
        }
        let rejections = || self.ue.rejected_slices.iter().filter(|entry| entry.plmn == plmn);
        known.retain(|slice| {
            !rejections().any(|entry| {
                entry.holds(self.access, now) && entry.rejected.slice.same_slice(*slice)
            })
        });
        known.retain(|slice| {
            !self.ue.pending_slices.contains(*slice) || self.has(Fault::RequestPendingNssai)
        });
        let allowed = &stored.allowed[self.access as usize];
        let takes_whole = self.ue.settings.requests_whole_allowed_nssai && !allowed.is_empty();
        known.retain(|slice| !takes_whole || allowed.contains(*slice));
        let nssrg =
            if self.has(Fault::IgnoreNssrg) || takes_whole { &[][..] } else { &stored.nssrg };
        let mut requested = compatible(&known, nssrg);
        if !in_use.iter().all(|slice| requested.contains(*slice)) {
            let others = compatible(&[&in_use[..], &known].concat(), nssrg);
            requested = compatible(&[in_use, others.0].concat(), &[]);
        }
        if requested.is_empty() && self.has(Fault::InventRequestedNssai) {
            return (Some(Nssai::of([1])), None);
        }
        if requested.is_empty() || self.has(Fault::NoRequestedNssai) {
            return (None, None);
        }
        (
            Some(requested),
            from_default.then(|| SlicingIndication::default().with_from_default_nssai(true)),
        )
    }
}

/// Takes slices in order for as long as they all share an NSSRG value, if there are such values.
fn compatible(slices: &[SNssai], nssrg: &[SliceGroups]) -> Nssai {
    let mut chosen = Nssai::default();
    let mut common: Vec<u8> = nssrg.iter().flat_map(|entry| entry.groups.clone()).collect();
    for &slice in slices {
        let own =
            nssrg.iter().filter(|entry| entry.slice.same_slice(slice)).flat_map(|e| &e.groups);
        let shared: Vec<u8> = own.copied().filter(|group| common.contains(group)).collect();
        let fits = nssrg.is_empty() || !shared.is_empty();
        if fits && !chosen.contains(slice) && chosen.0.len() < MOST_REQUESTED {
            chosen.0.push(slice);
            common = shared;
        }
    }
    chosen
}
