//! The UE's 5GMM and 5GSM (TS 24.501), and PLMN selection (TS 23.122).
//!
//! Messages and timers only change state. [`Entity::drive`] then reads that state and starts the
//! procedure that is due, so a procedure that had to wait needs no separate trigger.

mod acts;
mod agenda;
mod an_parameters;
mod android;
mod authentication;
mod back_off;
mod capability_id;
mod configuration;
mod connection;
mod data;
mod deregistration;
mod ims;
mod payloads;
mod phone;
mod plmn;
mod registration;
mod reject;
mod security_mode;
mod service;
mod sessions;
mod slices;
pub(crate) mod sms;
mod test_mode;
#[cfg(test)]
mod tests;
mod transport;
mod user;

use std::collections::VecDeque;
use std::time::Duration;

use nrss_identity::{Plmn, Tai};
use nrss_nas::{
    Access, DeregistrationRequest, HomeNetworkKey, RegistrationKind, RegistrationRequest, STmsi,
    ServiceAreaList, ServiceRequest, SessionSet, Suci, Usim,
};
use nrss_rrc::EstablishmentCause;
use rand::SeedableRng;
use rand::rngs::SmallRng;

pub(crate) use self::configuration::Nitz;
pub(crate) use self::sessions::Profile;
pub(crate) use self::slices::SliceStore;
pub(crate) use self::user::{IMEI, Standing};
use crate::access::Command;
use crate::memory::Memory;
use crate::timers::{Timers, seconds};
use crate::{Fault, MemoryError, Settings, Setup};

/// The timers of clause 10, and a few that are the UE's own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Timer {
    T3247,
    T3346,
    T3502,
    T3510,
    T3511,
    T3512,
    T3516,
    T3517,
    T3519,
    T3520,
    T3521,
    T3525,
    /// The first T3526 to expire, while every slice is rejected.
    T3526,
    T3540,
    /// T3580, T3581 or T3582 of a PDU session, or the pause before its first request.
    Session(u8),
    /// How long the UE tries to de-register at switch-off.
    SwitchOff,
    /// The pause before a service request that found no connection is made again.
    ServiceRetry,
    /// TS 23.122 4.4.3.3.
    HomeSearch,
    /// The delay of UE test loop mode B.
    Loop,
    /// Until the phone-like UE next does something unasked.
    Whim,
    /// The pause before an application sends something.
    Traffic,
    /// Until the IMS client next has something to do.
    Ims,
    /// How long a voice-centric UE waits for that client to register.
    Voice,
    /// The next timer of TS 24.011.
    Sms,
    /// How long a short message may wait for its connection and its answer.
    SmsService,
    /// Until the next packet of `ping`.
    Ping,
    /// How long data may go unanswered, and the pause before its session is then opened again.
    Stall,
    Reconnect,
}

/// A 5GMM procedure that the UE has started, with its whole request.
#[derive(Debug, Clone)]
enum Procedure {
    Registration(Box<RegistrationRequest>),
    Service(ServiceRequest),
    Deregistration { request: DeregistrationRequest, expiries: u8 },
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Mode {
    #[default]
    Idle,
    Connecting,
    Connected,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Power {
    Off,
    On,
    /// De-registering. `restart` is set if the UE was switched on again meanwhile.
    SwitchingOff {
        restart: bool,
    },
}

/// The state of one access. Switch-off clears it.
#[derive(Debug, Default)]
struct AccessState {
    timers: Timers<Timer>,
    commands: VecDeque<Command>,
    coverage: Option<Tai>,
    /// The last `coverage` that was not `None`.
    last_coverage: Option<Tai>,

    mode: Mode,
    /// Whether the secure exchange of NAS messages is established on this connection (4.4.2.5).
    secured: bool,
    /// Whether the next procedure waits for this connection to be released.
    awaiting_release: bool,
    /// Whether the procedure was started from 5GMM-IDLE.
    started_idle: bool,
    procedure: Option<Procedure>,
    authentication: authentication::State,

    registered: bool,
    /// Whether the 5GS update status is 5U1.
    updated: bool,
    /// Whether the user, or a fault, keeps the UE from registering.
    detached: bool,
    /// Whether the USIM is invalid or N1 mode is disabled, until switch-off.
    disabled: bool,
    update_due: Option<RegistrationKind>,
    /// Whether a reason to register has come up since the last registration began.
    owes_another_update: bool,
    registration_attempts: u8,
    service_attempts: u8,
    paged: bool,
    /// The causes for which access is barred.
    barred: Vec<EstablishmentCause>,

    tai_list: Vec<Tai>,
    /// The PLMN that is the registration area as a whole, in MICO mode.
    whole_plmn: Option<Plmn>,
    service_area: Option<ServiceAreaList>,
    mico: bool,
    /// 0 to 3 for modes A to D, if the last accept named one.
    nssai_inclusion_mode: Option<u8>,
    /// `None` if deactivated.
    t3512: Option<Duration>,
    t3502: Option<Duration>,
    /// The PLMNs in which T3346 holds.
    congested: Vec<Plmn>,

    sessions: Vec<sessions::Session>,
    user_plane: SessionSet,
    /// The sessions whose user plane was lost with the connection.
    lost_user_plane: SessionSet,
    test: test_mode::State,
    ims: ims::State,
    /// Downlink packets that the host has yet to take.
    unread: std::collections::VecDeque<Vec<u8>>,
}

/// What the accesses share.
#[derive(Debug)]
pub(crate) struct Shared {
    pub(crate) settings: Settings,
    pub(crate) memory: Memory,
    pub(crate) usim: Usim,
    pub(crate) nitz: Nitz,
    /// The PDU sessions that the user has defined.
    pub(crate) profiles: Vec<Profile>,
    pub(crate) sms: sms::Messages,
    pub(crate) android: android::Android,
    /// Of the last authentication, with the counter of steering of roaming.
    k_ausf: Option<(nrss_nas::Key, u16)>,
    suci_key: Option<HomeNetworkKey>,
    /// The SUCI that is reused while T3519 runs.
    suci: Option<Suci>,
    rng: SmallRng,
    power: Power,
    selection: plmn::Selection,
    /// The partial native security context: authenticated, and not yet taken into use.
    partial: Option<authentication::Partial>,
    rejected_slices: Vec<slices::Rejection>,
    /// The slices whose authentication the network has yet to finish.
    pending_slices: nrss_nas::Nssai,
    back_offs: Vec<back_off::BackOff>,
    /// What [`Fault::IgnoreUpdatedSlices`] goes back to.
    slices_before_update: Option<SliceStore>,
    last_transaction: u8,
    /// Whether the UE has been switched off since it was built.
    restarted: bool,
    agenda: agenda::Agenda,
    /// The wish of [`crate::Act::RequestMico`], which is not stored.
    wants_mico_unasked: bool,
}

#[derive(Debug)]
pub(crate) struct Nas {
    pub(crate) shared: Shared,
    accesses: [AccessState; 2],
}

/// The 5GMM entity of one access.
pub(crate) struct Entity<'a> {
    access: Access,
    own: &'a mut AccessState,
    other: &'a mut AccessState,
    ue: &'a mut Shared,
}

impl Shared {
    pub(crate) fn wants_mico(&self) -> bool {
        self.memory.wants_mico || self.wants_mico_unasked
    }
}

impl Nas {
    pub(crate) fn new(setup: Setup) -> Result<Self, MemoryError> {
        let usim = user::card(setup.usim, &setup.settings);
        let mut shared = Shared {
            memory: Memory::load(setup.memory.as_deref(), usim.imsi.to_string())?,
            usim,
            nitz: Nitz::default(),
            profiles: Profile::defaults(&setup.settings),
            agenda: agenda::Agenda::new(&setup.settings.acts, setup.seed),
            wants_mico_unasked: false,
            settings: setup.settings,
            suci_key: setup.suci_key,
            sms: sms::Messages::default(),
            android: android::Android::default(),
            k_ausf: None,
            suci: None,
            rng: SmallRng::seed_from_u64(!setup.seed),
            power: Power::Off,
            selection: plmn::Selection::default(),
            partial: None,
            rejected_slices: Vec::new(),
            pending_slices: Default::default(),
            back_offs: Vec::new(),
            slices_before_update: None,
            last_transaction: 0,
            restarted: false,
        };
        if shared.settings.phone_like && setup.memory.is_none() {
            shared.remember_another_network();
        }
        Ok(Self { shared, accesses: Default::default() })
    }

    pub(crate) fn on(&mut self, access: Access) -> Entity<'_> {
        let [three_gpp, non_three_gpp] = &mut self.accesses;
        let (own, other) = match access {
            Access::ThreeGpp => (three_gpp, non_three_gpp),
            Access::NonThreeGpp => (non_three_gpp, three_gpp),
        };
        Entity { access, own, other, ue: &mut self.shared }
    }

    pub(crate) fn now(&self) -> Duration {
        self.accesses[0].timers.now()
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        let timers = self.accesses.iter().filter_map(|state| state.timers.next_deadline());
        timers
            .chain(self.shared.android.next_deadline())
            .chain(self.shared.agenda.next_deadline(self.now()))
            .min()
    }

    pub(crate) fn advance(&mut self, now: Duration) {
        for access in Access::ALL {
            let mut entity = self.on(access);
            while let Some(timer) = entity.own.timers.next_expired(now) {
                entity.expired(timer);
            }
        }
        self.follow_flight_mode();
    }

    pub(crate) fn next_command(&mut self, access: Access) -> Option<Command> {
        self.accesses[access as usize].commands.pop_front()
    }

    /// Starts what is due, and tells whether the UE has gone off or come on.
    pub(crate) fn drive(&mut self) -> bool {
        if self.shared.power == Power::Off {
            return false;
        }
        Access::ALL.into_iter().for_each(|access| self.on(access).drive());
        self.finish_switching_off()
    }

    /// Whether the radio should be on.
    pub(crate) fn uses_radio(&self) -> bool {
        let state = &self.accesses[Access::ThreeGpp as usize];
        self.shared.power != Power::Off && !(state.disabled && state.mode == Mode::Idle)
    }

    /// The identity to listen for. A UE in MICO mode is not reachable (5.3.6).
    pub(crate) fn paging_identity(&self) -> Option<STmsi> {
        let state = &self.accesses[Access::ThreeGpp as usize];
        self.shared
            .memory
            .guti
            .filter(|_| state.registered && !state.mico)
            .map(|guti| guti.s_tmsi())
    }
}

impl Entity<'_> {
    fn has(&self, fault: Fault) -> bool {
        self.ue.settings.has(fault)
    }

    /// For a fault that would keep the UE from ever registering, were it there from the start.
    fn has_since_restart(&self, fault: Fault) -> bool {
        self.ue.restarted && self.has(fault)
    }

    fn other_entity(&mut self) -> Entity<'_> {
        let access = Access::ALL[1 - self.access as usize];
        Entity { access, own: self.other, other: self.own, ue: self.ue }
    }

    fn is_running(&self, timer: Timer) -> bool {
        self.own.timers.is_running(timer)
    }

    /// The PLMN that the UE is, or was last, in coverage of.
    fn plmn(&self) -> Plmn {
        self.own.last_coverage.map_or(self.ue.usim.imsi.home(), |tai| tai.plmn)
    }

    /// Whether the UE has a cell on which it may signal.
    fn has_service(&self) -> bool {
        let permitted = |tai| self.access == Access::NonThreeGpp || self.ue.serves(tai);
        !self.own.disabled && self.own.coverage.is_some_and(permitted)
    }

    fn drive(&mut self) {
        if self.ue.power != Power::On {
            return self.deregister_for_switch_off();
        }
        if self.own.mode == Mode::Connecting || self.own.awaiting_release || !self.has_service() {
            return;
        }
        self.act_unasked();
        if let Some(kind) = self.registration_due() {
            if !self.other_access_is_registering()
                && !self.is_barred(EstablishmentCause::MoSignalling)
            {
                self.register(kind);
            }
            return;
        }
        // 5.3.1.3: while T3540 runs, the UE's own signalling waits for a new connection.
        if self.own.procedure.is_some() || !self.own.registered || self.is_running(Timer::T3540) {
            return;
        }
        if self.own.detached {
            self.deregister(false);
        } else if let Some(service_type) = self.service_due() {
            self.request_service(service_type);
        } else if self.own.secured {
            self.send_session_requests();
            self.send_sms();
            self.return_looped_data();
        }
    }

    fn expired(&mut self, timer: Timer) {
        match timer {
            Timer::T3247 => self.forgive_unprotected_rejects(),
            Timer::T3502 => self.own.registration_attempts = 0,
            Timer::T3510 if self.has(Fault::IgnoreT3510) => {}
            Timer::T3512 if self.has(Fault::NoPeriodicRegistration) => {}
            Timer::T3510 => {
                self.registration_failed();
                self.release_locally();
            }
            Timer::T3512 => drop(self.own.update_due.get_or_insert(RegistrationKind::PERIODIC)),
            Timer::T3516 => self.own.authentication.forget_response(),
            Timer::T3517 if self.has(Fault::IgnoreT3517) => {}
            Timer::T3517 => self.service_request_timed_out(),
            Timer::T3519 => self.ue.suci = None,
            Timer::T3520 if self.has(Fault::IgnoreT3520) => {}
            Timer::T3520 => self.distrust_network(),
            Timer::T3521 if self.has(Fault::IgnoreT3521) => {}
            Timer::T3521 => self.deregistration_timed_out(),
            Timer::T3540 => self.release_locally(),
            Timer::Session(identity) => self.session_timed_out(identity),
            Timer::HomeSearch => self.search_for_home(),
            Timer::Whim => self.act_on_whim(),
            Timer::Traffic => self.send_background_traffic(),
            Timer::Ims => self.run_ims(),
            Timer::Voice => self.give_up_on_voice(),
            Timer::Sms => {}
            Timer::Ping => self.send_ping(),
            Timer::Stall => self.recover_from_stall(),
            Timer::Reconnect => self.follow_mobile_data(),
            Timer::SmsService => self.abort_sms(),
            Timer::SwitchOff => self.enter_deregistered(),
            // These only hold something back while they run.
            Timer::T3346
            | Timer::T3511
            | Timer::T3525
            | Timer::T3526
            | Timer::ServiceRetry
            | Timer::Loop => {}
        }
    }

    /// Makes `procedure` the one under way, and guards it with its timer.
    fn begin(&mut self, procedure: Procedure) {
        self.end_procedure();
        self.own.timers.stop(Timer::T3540);
        self.own.started_idle = self.own.mode == Mode::Idle;
        self.own.procedure = Some(procedure);
        self.start_retransmission_timer();
    }

    fn start_retransmission_timer(&mut self) {
        let timer = match self.own.procedure {
            Some(Procedure::Registration(_)) => Timer::T3510,
            Some(Procedure::Service(_)) => Timer::T3517,
            Some(Procedure::Deregistration { .. }) => Timer::T3521,
            None => return,
        };
        self.own.timers.start(timer, seconds(15));
    }

    fn stop_retransmission_timers(&mut self) {
        self.own.timers.keep(|timer| !matches!(timer, Timer::T3510 | Timer::T3517 | Timer::T3521));
    }

    fn end_procedure(&mut self) -> Option<Procedure> {
        self.stop_retransmission_timers();
        self.own.procedure.take()
    }

    /// Enters 5GMM-DEREGISTERED, which ends the PDU sessions and any procedure.
    fn enter_deregistered(&mut self) {
        self.end_procedure();
        self.release_sessions(|_| true);
        self.forget_area_rejections();
        self.own.timers.keep(|timer| !matches!(timer, Timer::T3512 | Timer::Whim | Timer::Voice));
        self.abort_sms();
        let own = &mut *self.own;
        (own.registered, own.mico, own.paged, own.update_due) = (false, false, false, None);
    }

    /// Deletes the 5G-GUTI, the last visited registered TAI, the TAI list and the ngKSI.
    fn delete_identities(&mut self) {
        self.own.updated = false;
        self.own.tai_list.clear();
        if self.has(Fault::KeepGutiAfterReject) {
            return;
        }
        self.ue.memory.last_visited_tai[self.access as usize] = None;
        if !self.other.registered {
            (self.ue.memory.guti, self.ue.memory.context, self.ue.partial) = (None, None, None);
        }
    }
}
