//! What the user does to the UE, and can see of it.

use nrss_identity::{Plmn, Tai};
use nrss_nas::{Access, Imsi, PduAddress, RegistrationKind, Usim};

use super::sessions::Phase;
use super::{AccessState, Nas, Nitz, Power, Timer};
use crate::timers::seconds;
use crate::{Fault, Settings};

/// With the type allocation code of test equipment. TS 23.003 6.2.1: the last digit is sent as 0.
pub(crate) const IMEI: &str = "001010123456780";
pub(super) const IMEISV: &str = "0010101234567801";

/// The card in the UE: `usim`, unless a fault swaps it.
pub(super) fn card(mut usim: Usim, settings: &Settings) -> Usim {
    if settings.has(Fault::WrongKey) {
        usim = Usim::new(usim.imsi, [0x5A; 16], usim.algorithm);
    }
    if settings.has(Fault::OtherSubscriber) {
        let home = usim.imsi.home();
        usim.imsi = Imsi::new(&format!("{home}999999999"), home.mnc().len()).unwrap_or(usim.imsi);
    }
    usim
}

/// Where the UE stands with the network on 3GPP access.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    NotTrying,
    Searching,
    Denied,
    Registered(Tai),
}

impl Nas {
    pub(crate) fn is_on(&self) -> bool {
        matches!(self.shared.power, Power::On | Power::SwitchingOff { restart: true })
    }

    pub(crate) fn is_off(&self) -> bool {
        self.shared.power == Power::Off
    }

    pub(crate) fn switch_on(&mut self) {
        self.shared.power = match self.shared.power {
            Power::SwitchingOff { .. } => Power::SwitchingOff { restart: true },
            _ => Power::On,
        };
    }

    /// TS 24.501 5.5.2.2.1: the UE has five seconds to de-register.
    pub(crate) fn switch_off(&mut self) {
        if self.shared.power == Power::On {
            self.accesses
                .iter_mut()
                .for_each(|state| state.timers.start(Timer::SwitchOff, seconds(5)));
        }
        if self.shared.power != Power::Off {
            self.shared.power = Power::SwitchingOff { restart: false };
        }
    }

    /// Goes off once no access is de-registering any more, and tells whether the power changed.
    pub(super) fn finish_switching_off(&mut self) -> bool {
        let Power::SwitchingOff { restart } = self.shared.power else { return false };
        if Access::ALL.into_iter().any(|access| self.on(access).is_leaving()) {
            return false;
        }
        Access::ALL.into_iter().for_each(|access| self.on(access).release_locally());
        self.accesses.iter_mut().for_each(AccessState::switch_off);
        let shared = &mut self.shared;
        shared.power = if restart { Power::On } else { Power::Off };
        shared.reset_selection();
        shared.keep_running_back_offs();
        if !shared.settings.has(Fault::KeepPendingNssai) {
            shared.pending_slices.0.clear();
        }
        (shared.partial, shared.suci) = (None, None);
        (shared.nitz, shared.restarted) = (Nitz::default(), true);
        if !shared.settings.has(Fault::KeepRejectedNssai) {
            let keeps = shared.settings.has(Fault::KeepAreaRejectedNssai);
            shared.rejected_slices.retain(|entry| {
                keeps && Access::ALL.into_iter().any(|access| entry.is_for_area(access))
            });
        }
        if shared.settings.has(Fault::ForgetAtSwitchOff) {
            shared.memory.erase();
        }
        if let Some(slices) = shared.slices_before_update.take() {
            shared.memory.slices = slices;
        }
        true
    }

    /// Registers, or de-registers without switching off.
    pub(crate) fn attach(&mut self, attached: bool) {
        self.accesses.iter_mut().for_each(|state| state.detached = !attached);
    }

    /// Manual selection of `plmn`, or automatic selection.
    pub(crate) fn select_plmn(&mut self, plmn: Option<Plmn>) {
        self.shared.select_by_user(plmn);
        self.attach(true);
    }

    /// TS 24.501 5.5.1.3.2 case j: a change is negotiated by registering.
    pub(crate) fn request_mico(&mut self, wanted: bool) {
        let state = &mut self.accesses[Access::ThreeGpp as usize];
        if self.shared.wants_mico() != wanted && state.registered {
            state.update_due = Some(RegistrationKind::MOBILITY);
            state.owes_another_update = true;
        }
        (self.shared.memory.wants_mico, self.shared.wants_mico_unasked) = (wanted, false);
    }

    pub(crate) fn in_mico_mode(&self) -> bool {
        self.accesses[Access::ThreeGpp as usize].mico
    }

    pub(crate) fn standing(&self) -> Standing {
        let state = &self.accesses[Access::ThreeGpp as usize];
        match state.coverage {
            Some(tai) if state.registered && state.updated => Standing::Registered(tai),
            _ if self.shared.power != Power::On || state.detached => Standing::NotTrying,
            _ if state.disabled => Standing::Denied,
            _ => Standing::Searching,
        }
    }

    /// Opens or closes the session of a profile. False if there is no such profile, or the UE is
    /// not registered.
    pub(crate) fn activate(&mut self, cid: u8, active: bool) -> bool {
        let profile = self.shared.profiles.iter().find(|profile| profile.cid == cid).cloned();
        let access =
            Access::ALL.into_iter().find(|access| self.accesses[*access as usize].registered);
        match (profile, access) {
            (Some(profile), Some(access)) if active => self.on(access).open_session(profile),
            (Some(_), _) if !active => {
                Access::ALL.into_iter().for_each(|access| self.on(access).close_session(cid));
            }
            _ => return false,
        }
        true
    }

    /// Asks for the quality of service of the profile. False if its session is not active.
    pub(crate) fn modify(&mut self, cid: u8) -> bool {
        Access::ALL.into_iter().any(|access| self.on(access).modify_session(cid))
    }

    /// `None` unless the profile's session is active; then its address, if it has one.
    pub(crate) fn active_session(&self, cid: u8) -> Option<Option<PduAddress>> {
        let mut sessions = self.accesses.iter().flat_map(|state| &state.sessions);
        sessions.find(|s| s.profile.cid == cid && s.phase == Phase::Active).map(|s| s.address)
    }
}

impl AccessState {
    /// TS 24.501 5.3.9: of all this, only T3346 outlasts switch-off.
    fn switch_off(&mut self) {
        let Self { mut timers, commands, coverage, congested, .. } = std::mem::take(self);
        timers.keep(|timer| timer == Timer::T3346);
        *self = Self {
            timers,
            commands,
            coverage,
            last_coverage: coverage,
            congested,
            ..Self::default()
        };
    }
}
