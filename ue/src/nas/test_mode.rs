//! The test functions of TS 38.509: test mode, the UE test loop, and NSSAI deletion.

use std::time::Duration;

use nrss_nas::{
    ActivateTestModeComplete, CloseTestLoopComplete, DeactivateTestModeComplete, LoopMode, Message,
    Nssai, NssaiDeleteRequest, NssaiDeleteResponse, OpenTestLoopComplete, SessionSet,
};

use super::{Entity, Timer};
use crate::Fault;
use crate::access::Command;
use crate::timers::seconds;

/// The loop buffer, in SDUs.
const MOST_BUFFERED: usize = 64;

#[derive(Debug, Default)]
pub(super) struct State {
    active: bool,
    closed: bool,
    /// How long loop mode B holds back the first packets (5.3.4.2).
    delay: Option<Duration>,
    /// SDUs to send, each with its PDU session.
    buffer: Vec<(u8, Vec<u8>)>,
}

impl State {
    pub(super) fn discard(&mut self, session: u8) {
        self.buffer.retain(|(other, _)| *other != session);
    }

    /// Queues a packet of the UE's own, unless test mode has its user plane (5.3.2).
    pub(super) fn queue_own(&mut self, session: u8, sdu: Vec<u8>) -> bool {
        !self.active && self.queue(session, sdu)
    }

    /// Queues a packet in test mode too, as IMS needs.
    pub(super) fn queue(&mut self, session: u8, sdu: Vec<u8>) -> bool {
        let is_taken = self.buffer.len() < MOST_BUFFERED;
        self.buffer.extend(is_taken.then_some((session, sdu)));
        is_taken
    }

    pub(super) fn is_active(&self) -> bool {
        self.active
    }
}

impl Entity<'_> {
    pub(super) fn test_function(&mut self, message: &Message) {
        let test = &mut self.own.test;
        match message {
            _ if self.ue.settings.ignores_test_mode => {}
            Message::ActivateTestMode(_) => {
                test.active = true;
                self.send(ActivateTestModeComplete::new());
            }
            Message::DeactivateTestMode(_) => {
                *test = State::default();
                self.send(DeactivateTestModeComplete::new());
            }
            Message::CloseTestLoop(close) if test.active => {
                test.closed = true;
                let delay = close.setup.first().filter(|_| close.mode == LoopMode::B);
                test.delay = delay.map(|delay| seconds((*delay).into()));
                self.send(CloseTestLoopComplete::new());
            }
            Message::OpenTestLoop(_) if test.active => {
                *test = State { active: true, ..State::default() };
                self.send(OpenTestLoopComplete::new());
            }
            Message::NssaiDeleteRequest(request) => self.delete_nssai(*request),
            _ => {}
        }
    }

    /// 5.7.3.
    fn delete_nssai(&mut self, request: NssaiDeleteRequest) {
        let slices = &mut self.ue.memory.slices;
        match request {
            NssaiDeleteRequest::DefaultConfigured => slices.default_configured = Nssai::default(),
            NssaiDeleteRequest::Configured(plmn) => slices.delete_configured(plmn),
            NssaiDeleteRequest::Allowed(plmn, accesses) => slices.delete_allowed(plmn, accesses),
        }
        self.ue.slices_before_update = None;
        self.send(NssaiDeleteResponse::new());
    }

    pub(super) fn loop_back(&mut self, session: u8, sdu: Vec<u8>) {
        let test = &mut self.own.test;
        if test.closed && test.buffer.len() < MOST_BUFFERED {
            test.buffer.push((session, sdu));
            if let Some(delay) = test.delay.take() {
                self.own.timers.start(Timer::Loop, delay);
            }
        }
    }

    /// The sessions that have uplink data pending.
    pub(super) fn sessions_with_data(&self) -> SessionSet {
        let due = self.own.test.buffer.iter().filter(|_| !self.is_running(Timer::Loop));
        due.map(|(session, _)| *session).collect()
    }

    /// Gives up on the sessions whose user plane could not be had (TS 24.501 9.11.3.42).
    pub(super) fn discard_data_of(&mut self, failed: Option<SessionSet>) {
        failed.unwrap_or_default().iter().for_each(|session| self.own.test.discard(session));
    }

    pub(super) fn return_looped_data(&mut self) {
        if self.has(Fault::WithholdData) {
            return;
        }
        let ready = SessionSet(self.sessions_with_data().0 & self.own.user_plane.0);
        let returned = self.own.test.buffer.extract_if(.., |(session, _)| ready.contains(*session));
        self.own.commands.extend(returned.map(|(session, sdu)| Command::Data { session, sdu }));
    }
}
