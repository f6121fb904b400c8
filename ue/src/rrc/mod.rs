//! The UE's RRC (TS 38.331), with idle mode (TS 38.304).

mod barring;
mod connected;
mod idle;
mod measurement;
mod mobility;
mod recovery;

use std::collections::VecDeque;
use std::time::Duration;

use nrss_identity::Tai;
use nrss_nas::{AccessKeys, Key, STmsi};
use nrss_rrc::{Algorithms, Drb, EstablishmentCause, RlfTimers};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use self::idle::{Cell, Serving};
use crate::Settings;
use crate::access::{Command, Ending, Event, Networks};
use crate::lower::{CellId, Indication, Request};
use crate::timers::Timers;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Timer {
    T300,
    T301,
    T302,
    T304,
    T310,
    T311,
    /// Of an access category.
    T390(u8),
    /// The pause that lets RRCRelease be acknowledged (5.3.8.3).
    Release,
    /// Until the next periodical measurement reports.
    Report,
    /// The rest between two searches.
    Search,
    Barred(CellId),
}

#[derive(Debug)]
enum State {
    Off,
    Idle,
    /// RRCSetupRequest is on its way, and `nas` waits for the answer.
    Connecting {
        nas: Vec<u8>,
        cause: EstablishmentCause,
        s_tmsi: Option<STmsi>,
    },
    Connected(Connection),
    /// After a radio link failure: T311 runs, and a cell is looked for.
    Recovering(recovery::Source),
    /// RRCReestablishmentRequest is on its way.
    Reestablishing,
    /// RRCSetup has answered that request, and NAS owes an initial message.
    Fallback {
        transaction: u8,
        connection: Connection,
    },
}

#[derive(Debug)]
struct Connection {
    c_rnti: u16,
    rlf: RlfTimers,
    /// From SecurityModeCommand on.
    security: Option<Security>,
    handover: Option<mobility::Target>,
    /// Whether a NAS message is sent that the network has not yet acknowledged.
    has_undelivered_nas: bool,
    has_srb2: bool,
    drbs: Vec<Drb>,
    measuring: Option<measurement::Measuring>,
    /// How many indications in a row have spoken against the present state of T310.
    sync_count: u8,
}

#[derive(Debug)]
struct Security {
    algorithms: Algorithms,
    k_gnb: Key,
}

impl Security {
    fn keys(&self) -> AccessKeys {
        let Algorithms { ciphering, integrity } = self.algorithms;
        self.k_gnb.access_keys(nrss_nas::Algorithms { ciphering, integrity })
    }
}

#[derive(Debug)]
pub(crate) struct Rrc {
    settings: Settings,
    rng: SmallRng,
    state: State,
    timers: Timers<Timer>,
    /// The cells of the last report, strongest first.
    heard: Vec<Cell>,
    search: idle::Search,
    serving: Option<Serving>,
    /// What NAS was last told.
    coverage: Option<Tai>,
    paging_identity: Option<STmsi>,
    k_gnb: Option<Key>,
    /// What NAS has given for the next RRCSetupComplete.
    setup_slices: nrss_rrc::SetupSlices,
    requests: VecDeque<Request>,
    events: VecDeque<Event>,
}

impl Rrc {
    pub(crate) fn new(settings: Settings, seed: u64) -> Self {
        Self {
            settings,
            rng: SmallRng::seed_from_u64(seed),
            state: State::Off,
            timers: Timers::default(),
            heard: Vec::new(),
            search: idle::Search::Resting,
            serving: None,
            coverage: None,
            paging_identity: None,
            k_gnb: None,
            setup_slices: Default::default(),
            requests: VecDeque::new(),
            events: VecDeque::new(),
        }
    }

    pub(crate) fn next_request(&mut self) -> Option<Request> {
        self.requests.pop_front()
    }

    pub(crate) fn next_event(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        self.timers.next_deadline()
    }

    /// Brings the layer in line with what NAS now wants of it.
    pub(crate) fn follow(
        &mut self,
        on: bool,
        identity: Option<STmsi>,
        networks: &mut impl Networks,
    ) {
        self.paging_identity = identity;
        match (&self.state, on) {
            (State::Off, false) => return,
            (State::Off, true) => self.state = State::Idle,
            (_, false) => {
                self.forget_cells();
                self.timers.keep(|_| false);
                self.search = idle::Search::Resting;
                self.state = State::Off;
                self.requests.push_back(Request::Stop);
            }
            _ => {}
        }
        match self.state {
            State::Idle => self.select_cell(networks),
            State::Recovering(_) => self.select_cell_for_recovery(networks),
            _ => {}
        }
        if matches!(self.state, State::Off | State::Idle) {
            self.report_coverage();
        }
    }

    pub(crate) fn advance(&mut self, now: Duration) {
        while let Some(timer) = self.timers.next_expired(now) {
            match timer {
                Timer::T300 => self.go_idle(Some(Ending::NotEstablished)),
                Timer::T301 | Timer::T311 => self.go_idle(Some(Ending::Failure)),
                Timer::T304 | Timer::T310 => self.radio_link_failed(),
                Timer::Release => self.go_idle(Some(Ending::Released)),
                Timer::Report => self.report_measurements(),
                Timer::T302 | Timer::T390(_) => self.events.push_back(Event::Alleviated),
                Timer::Barred(_) => self.exclude_reserved_cells(),
                Timer::Search => {}
            }
        }
    }

    pub(crate) fn indicate(&mut self, indication: Indication) {
        match indication {
            Indication::Cells(cells) => self.hear(cells),
            Indication::Serving(cell) => self.read_serving_cell(cell),
            Indication::SystemInformation(message) => self.read_system_information(&message),
            Indication::Paging(message) => self.read_paging(&message),
            Indication::Ccch { c_rnti, message } => self.read_ccch(c_rnti, &message),
            Indication::Dcch { message, .. } => self.read_dcch(&message),
            Indication::Secured(started) => self.note_security(started),
            Indication::Delivered => self.note_delivery(),
            Indication::Data { drb, sdu } => self.receive_data(drb, sdu),
            Indication::OutOfSync => self.monitor_radio_link(false),
            Indication::InSync => self.monitor_radio_link(true),
            Indication::LinkFailed => self.radio_link_failed(),
        }
    }

    pub(crate) fn command(&mut self, command: Command) {
        match command {
            Command::Connect { nas, cause, s_tmsi, slices } => {
                self.setup_slices = slices;
                self.connect(nas, cause, s_tmsi);
            }
            Command::Send(nas) => self.send_nas(nas),
            Command::Key(key) => self.k_gnb = Some(key),
            Command::Release => self.go_idle(None),
            Command::BarCell => self.bar_serving_cell(),
            Command::Data { session, sdu } => self.send_data(session, sdu),
        }
    }

    /// Goes to RRC_IDLE (5.3.11), and tells NAS if there is an `ending`.
    fn go_idle(&mut self, ending: Option<Ending>) {
        if matches!(self.state, State::Off | State::Idle) {
            return;
        }
        self.timers.keep(|timer| timer.bars_access() || matches!(timer, Timer::Barred(_)));
        self.state = State::Idle;
        self.k_gnb = None;
        self.camp_again();
        self.events.extend(ending.map(Event::Ended));
    }

    fn connection(&mut self) -> Option<&mut Connection> {
        match &mut self.state {
            State::Connected(connection) => Some(connection),
            _ => None,
        }
    }
}
