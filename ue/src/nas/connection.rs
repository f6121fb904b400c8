//! The N1 NAS signalling connection, and what the access stratum reports (TS 24.501 5.3.1).

use nrss_identity::Tai;
use nrss_nas::{Access, RegistrationKind, SessionSet};
use nrss_rrc::EstablishmentCause;

use super::{Entity, Mode, Procedure, Timer};
use crate::Fault;
use crate::access::{Command, Ending, Event};
use crate::timers::seconds;

impl Entity<'_> {
    pub(crate) fn handle(&mut self, event: Event) {
        match event {
            Event::Alleviated if self.has(Fault::IgnoreAlleviation) => {}
            Event::Alleviated => self.own.barred.clear(),
            Event::Coverage(coverage) => self.change_coverage(coverage),
            Event::Paged => self.own.paged = !self.has(Fault::IgnorePaging),
            _ if self.own.mode == Mode::Idle => {}
            Event::Connected => {
                self.own.mode = Mode::Connected;
                self.own.timers.stop(Timer::T3512);
            }
            Event::Nas(pdu) => {
                self.receive(&pdu);
                self.count_signalling();
            }
            Event::Delivered => self.leave_if_switch_off_delivered(),
            Event::NotSent if self.has(Fault::IgnoreTransmissionFailure) => {}
            // 5.5.1.2.7, 5.5.1.3.7, 5.5.2.2.6 cases g and h, 5.6.1.7: the procedure is due again.
            Event::NotSent => drop(self.end_procedure()),
            Event::UserPlane(sessions) => {
                self.own.user_plane = sessions;
                if !sessions.is_empty() {
                    self.own.timers.stop(Timer::T3540);
                }
            }
            Event::Data { session, sdu } => self.receive_packet(session, sdu),

            Event::Ended(ending) => self.connection_ended(ending),
        }
    }

    fn change_coverage(&mut self, coverage: Option<Tai>) {
        self.own.coverage = coverage;
        // Barring is the cell's, so it ends with the cell.
        self.handle(Event::Alleviated);
        let Some(tai) = coverage else { return };
        if self.own.last_coverage.replace(tai) != Some(tai) {
            // 5.2.2.3.3, 5.2.3.2.3: a new tracking area is a new chance.
            self.own.registration_attempts = 0;
            if self.has(Fault::BackOffInOneArea) {
                self.own.timers.stop(Timer::T3346);
            }
            self.own.timers.keep(|timer| !matches!(timer, Timer::T3511 | Timer::T3502));
            // 5.5.1.2.7 case h, 5.5.1.3.7 case f: a registration starts again at once.
            let registering = matches!(self.own.procedure, Some(Procedure::Registration(_)));
            if registering && !self.has(Fault::IgnoreNewArea) {
                self.end_procedure();
                self.own.updated = false;
            }
            self.own.detached &= !self.has(Fault::ForgetDeregistration);
            // 5.5.1.2.5: without a registration, the area of a rejection is the tracking area.
            if !self.own.registered {
                self.forget_area_rejections();
            }
        }
        if self.own.updated && self.in_registration_area() && !self.has(Fault::StaleLastVisitedTai)
        {
            self.ue.memory.last_visited_tai[self.access as usize] = Some(tai);
        }
    }

    pub(super) fn in_registration_area(&self) -> bool {
        self.own.coverage.is_some_and(|tai| {
            self.access == Access::NonThreeGpp
                || self.own.tai_list.contains(&tai)
                || self.own.whole_plmn == Some(tai.plmn)
        })
    }

    fn connection_ended(&mut self, ending: Ending) {
        let had_user_plane = self.own.user_plane;
        self.enter_idle();
        self.count_signalling();
        if let Ending::Barred(cause) = ending {
            self.own.barred.push(cause);
        }
        let recovers = matches!(ending, Ending::Failure | Ending::Fallback);
        match (&self.own.procedure, ending) {
            // 5.3.1.2: the procedure is started again on the new connection.
            (Some(_), Ending::Fallback) => drop(self.end_procedure()),
            // 5.5.1.2.7 and 5.6.1.7 case b: it starts again when access is granted.
            (Some(Procedure::Registration(_) | Procedure::Service(_)), Ending::Barred(_)) => {
                drop(self.end_procedure())
            }
            (Some(Procedure::Registration(_)), _) if self.has(Fault::NoRetry) => {
                self.stop_retransmission_timers()
            }
            (Some(Procedure::Registration(_)), _) => self.registration_failed(),
            (Some(Procedure::Service(_)), _) => self.service_request_failed(),
            (Some(Procedure::Deregistration { .. }), _) => self.deregistration_interrupted(ending),
            // 5.5.1.3.2 cases f and o.
            (None, _)
                if recovers && self.own.registered && !self.has(Fault::NoConnectionRecovery) =>
            {
                self.own.update_due = Some(RegistrationKind::MOBILITY);
                self.own.lost_user_plane = had_user_plane;
            }
            (None, _) => {}
        }
    }

    pub(super) fn is_barred(&self, cause: EstablishmentCause) -> bool {
        self.own.mode == Mode::Idle && !self.own.paged && self.own.barred.contains(&cause)
    }

    fn enter_idle(&mut self) {
        self.interrupt_sms();
        let own = &mut *self.own;
        (own.mode, own.secured, own.awaiting_release) = (Mode::Idle, false, false);
        own.user_plane = SessionSet::default();
        own.authentication = Default::default();
        own.timers.keep(|timer| !matches!(timer, Timer::T3516 | Timer::T3520 | Timer::T3540));
        // 5.3.7: there is no periodic registration over non-3GPP access.
        let periodic = own.registered && self.access == Access::ThreeGpp;
        if let Some(length) = own.t3512.filter(|_| periodic && !own.timers.is_running(Timer::T3512))
        {
            own.timers.start(Timer::T3512, length);
        }
    }

    pub(super) fn release_locally(&mut self) {
        if self.own.mode != Mode::Idle {
            self.own.commands.push_back(Command::Release);
            self.enter_idle();
        }
    }

    /// Gives the network time to release a connection that has served its purpose (5.3.1.3).
    pub(super) fn expect_release(&mut self) {
        self.own.timers.start(Timer::T3540, seconds(10));
    }

    /// The same, where nothing more may be done on this connection.
    pub(super) fn await_release(&mut self) {
        self.own.awaiting_release = true;
        self.expect_release();
    }
}
