//! De-registration, started by either end (TS 24.501 5.5.2).

use nrss_nas::{
    Cause, DeregistrationRequest, DeregistrationType, Message, NetworkDeregistrationAccept,
    NetworkDeregistrationRequest,
};
use nrss_rrc::EstablishmentCause;

use super::reject::{Refusal, Refused};
use super::{Entity, Mode, Power, Procedure, Timer};
use crate::Fault;
use crate::access::Ending;

impl Entity<'_> {
    /// 5.5.2.2.1.
    pub(super) fn deregister(&mut self, switch_off: bool) {
        let kind = DeregistrationType { switch_off, ..self.access.into() };
        let request = DeregistrationRequest::new(kind, self.ngksi(), self.identity());
        self.begin(Procedure::Deregistration { request: request.clone(), expiries: 0 });
        self.send_deregistration(request);
    }

    fn send_deregistration(&mut self, request: DeregistrationRequest) {
        let request = Message::from(request);
        self.send_request(request.clone(), |_| request.clone(), EstablishmentCause::MoSignalling);
    }

    /// Whether switch-off still waits for this access.
    pub(super) fn is_leaving(&self) -> bool {
        self.is_running(Timer::SwitchOff) && (self.own.registered || self.own.procedure.is_some())
    }

    pub(super) fn deregister_for_switch_off(&mut self) {
        let under_way = matches!(
            &self.own.procedure,
            Some(Procedure::Deregistration { request, .. }) if request.deregistration_type.switch_off
        );
        // 5.5.2.2.6 case a: it waits for access, as long as switch-off allows.
        let is_barred = self.own.mode == Mode::Idle
            && self.own.barred.contains(&EstablishmentCause::MoSignalling);
        if under_way || is_barred || !self.is_leaving() || self.leave_ims() {
            return;
        }
        if self.own.mode == Mode::Connecting {
            self.release_locally();
        }
        // 5.5.2.2.6 case f: outside the registration area the UE de-registers locally.
        let known_here = self.in_registration_area() || self.own.mode == Mode::Connected;
        if self.has_service() && known_here && !self.has(Fault::SilentSwitchOff) {
            self.deregister(true);
        } else {
            self.enter_deregistered();
        }
    }

    /// A phone goes off as soon as its request is through. Otherwise the UE waits for the release.
    pub(super) fn leave_if_switch_off_delivered(&mut self) {
        let deregistering = matches!(self.own.procedure, Some(Procedure::Deregistration { .. }));
        if self.ue.power != Power::On && deregistering && self.ue.settings.phone_like {
            self.enter_deregistered();
        }
    }

    /// 5.5.2.2.2.
    pub(super) fn deregistration_accepted(&mut self) {
        if self.has(Fault::StayRegistered) {
            self.end_procedure();
            self.own.detached = false;
        } else if matches!(self.own.procedure, Some(Procedure::Deregistration { .. })) {
            self.forget_suci();
            self.enter_deregistered();
            self.await_release();
        }
    }

    /// 5.5.2.2.6 cases a and h.
    pub(super) fn deregistration_interrupted(&mut self, ending: Ending) {
        if matches!(ending, Ending::NotEstablished | Ending::Barred(_))
            && self.ue.power != Power::On
        {
            self.end_procedure();
        } else {
            self.enter_deregistered();
        }
    }

    /// 5.5.2.2.6 case c.
    pub(super) fn deregistration_timed_out(&mut self) {
        let endless = self.has(Fault::EndlessDeregistration);
        match &mut self.own.procedure {
            Some(Procedure::Deregistration { request, expiries: expiries @ 0..4 }) => {
                *expiries += u8::from(!endless);
                let request = request.clone();
                self.start_retransmission_timer();
                self.send_deregistration(request);
            }
            _ => self.enter_deregistered(),
        }
    }

    /// 5.5.2.3.2.
    pub(super) fn deregistered_by_network(&mut self, request: NetworkDeregistrationRequest) {
        let kind = request.deregistration_type;
        let cause = request.cause.filter(|_| !kind.reregistration_required);
        // 5.5.1.2.7 case g and 5.5.1.3.7 case g: these collisions go to the registration.
        let about_the_area = matches!(cause, Some(Cause(11 | 12 | 13 | 15 | 62)));
        let registering = matches!(self.own.procedure, Some(Procedure::Registration(_)));
        if registering && (!self.own.registered || about_the_area)
            || self.has(Fault::IgnoreNetworkDeregistration)
        {
            return;
        }
        self.send(NetworkDeregistrationAccept::new());
        // Only by a fault does it come here as it switches off. It stays on for its answer to leave.
        if self.ue.power != Power::On {
            return;
        }
        if kind.access.includes(self.other_entity().access) {
            self.other_entity().enter_deregistered();
        }
        if !kind.access.includes(self.access) {
            return;
        }
        self.enter_deregistered();
        self.reject_slices(request.rejected_nssai, request.extended_rejected_nssai);
        if kind.reregistration_required {
            self.own.detached |= self.has(Fault::NoRegistrationWhenRequired);
            self.own.timers.stop(Timer::T3346);
            return self.await_release();
        }
        let refusal = |cause| Refusal { refused: Refused::Staying, cause, t3346: request.t3346 };
        if !cause.is_some_and(|cause| self.obey(refusal(cause))) {
            // 5.5.2.3.4 case b.
            self.delete_identities();
            self.wait_for_t3502();
        }
    }
}
