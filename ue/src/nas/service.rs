//! The service request procedure (TS 24.501 5.6.1).

use nrss_nas::{Access, Cause, ServiceAccept, ServiceReject, ServiceRequest, ServiceType};
use nrss_rrc::EstablishmentCause;

use super::reject::{Refusal, Refused};
use super::{Entity, Mode, Procedure, Timer};
use crate::Fault;
use crate::timers::seconds;

impl Entity<'_> {
    /// 5.3.5.2.
    pub(super) fn in_allowed_area(&self) -> bool {
        self.own
            .service_area
            .as_ref()
            .zip(self.own.coverage)
            .is_none_or(|(area, tai)| area.allows(tai))
    }

    pub(super) fn has_uplink_pending(&self) -> bool {
        self.has_signalling_pending() || !self.sessions_with_data().is_empty()
    }

    /// The service to request now, if any (5.6.1.1).
    pub(super) fn service_due(&self) -> Option<ServiceType> {
        let idle = self.own.mode == Mode::Idle;
        if !self.own.updated || !self.in_registration_area() {
            return None;
        }
        if self.own.paged && idle {
            return Some(ServiceType::MOBILE_TERMINATED);
        }
        let waiting = self.is_running(Timer::T3525) || self.is_running(Timer::ServiceRetry);
        if waiting || self.backing_off() || !self.in_allowed_area() {
            return None;
        }
        if self.sessions_with_data().0 & !self.own.user_plane.0 != 0
            && !self.has(Fault::NoServiceRequestForData)
        {
            return (!self.is_barred(EstablishmentCause::MoData)).then_some(ServiceType::DATA);
        }
        (idle && self.has_signalling_pending() && !self.is_barred(EstablishmentCause::MoSignalling))
            .then_some(ServiceType::SIGNALLING)
    }

    pub(super) fn request_service(&mut self, service_type: ServiceType) {
        let Some(guti) = self.ue.memory.guti else { return self.enter_deregistered() };
        let mut request = ServiceRequest::new(self.ngksi(), service_type, guti.s_tmsi());
        request.session_status = Some(self.session_status());
        request.uplink_data_status =
            Some(self.sessions_with_data()).filter(|set| !set.is_empty() && self.in_allowed_area());
        request.uplink_data_status.take_if(|_| self.has(Fault::NoUplinkDataStatus));
        let cause = match service_type {
            ServiceType::DATA => EstablishmentCause::MoData,
            _ if self.has_sms_pending() => EstablishmentCause::MoSms,
            _ => EstablishmentCause::MoSignalling,
        };
        self.begin(Procedure::Service(request.clone()));
        let cleartext = |container| {
            let mut outer = request.cleartext();
            outer.container = container;
            outer.into()
        };
        self.send_request(request.clone().into(), cleartext, cause);
        if std::mem::take(&mut self.own.paged) {
            self.own.timers.stop(Timer::T3346);
        }
    }

    /// 5.6.1.4.1.
    pub(super) fn service_accepted(&mut self, accept: &ServiceAccept) {
        let Some(Procedure::Service(request)) = self.own.procedure.clone() else {
            return self.send_status(Cause::MESSAGE_TYPE_NOT_COMPATIBLE);
        };
        self.end_procedure();
        self.own.service_attempts = 0;
        self.synchronise_sessions(accept.session_status);
        self.discard_data_of(accept.reactivation_result);
        if request.uplink_data_status.is_some() {
            // The radio bearers may come after the accept.
            self.own.timers.start(Timer::ServiceRetry, seconds(5));
        } else if request.service_type != ServiceType::SIGNALLING
            && self.own.user_plane.is_empty()
            && self.access == Access::ThreeGpp
        {
            self.expect_release();
        }
    }

    /// 5.6.1.5.
    pub(super) fn service_rejected(&mut self, reject: &ServiceReject) {
        if !matches!(self.own.procedure, Some(Procedure::Service(_))) {
            return;
        }
        self.own.service_attempts = 0;
        self.synchronise_sessions(reject.session_status.filter(|_| self.own.secured));
        let refusal =
            Refusal { refused: Refused::Service, cause: reject.cause, t3346: reject.t3346 };
        if self.has(Fault::IgnoreReject) || !self.obey(refusal) {
            self.service_request_failed();
            if self.own.started_idle {
                self.await_release();
            }
        }
    }

    /// 5.6.1.7 cases i and l.
    pub(super) fn service_request_failed(&mut self) {
        self.end_procedure();
        self.own.timers.start(Timer::ServiceRetry, seconds(1));
    }

    /// 5.6.1.7 case a.
    pub(super) fn service_request_timed_out(&mut self) {
        let Some(Procedure::Service(request)) = self.end_procedure() else { return };
        if !self.own.started_idle {
            return;
        }
        self.release_locally();
        if request.service_type != ServiceType::MOBILE_TERMINATED {
            self.own.service_attempts = self.own.service_attempts.saturating_add(1);
        }
        if self.own.service_attempts >= 5 && !self.has(Fault::IgnoreT3525) {
            self.own.timers.start(Timer::T3525, seconds(60));
        }
    }
}
