//! Initial, mobility and periodic registration (TS 24.501 5.5.1).

use std::time::Duration;

use nrss_nas::{
    Access, Capability, Cause, MicoIndication, RegistrationAccept, RegistrationComplete,
    RegistrationKind, RegistrationReject, RegistrationRequest, RegistrationType, SessionSet,
    UsageSetting,
};
use nrss_rrc::EstablishmentCause;

use super::reject::{Refusal, Refused};
use super::slices::SliceUpdate;
use super::{Entity, Mode, Procedure, Timer};
use crate::timers::seconds;
use crate::{Fault, NewPlmnRegistration};

const MOST_ATTEMPTS: u8 = 5;
const DEFAULT_T3502: Duration = seconds(12 * 60);
const DEFAULT_T3512: Duration = seconds(54 * 60);

impl Entity<'_> {
    /// The registration to start now, if any (5.5.1.2.2, 5.5.1.3.2).
    pub(super) fn registration_due(&self) -> Option<RegistrationKind> {
        let waiting =
            [Timer::T3511, Timer::T3502, Timer::T3526].into_iter().any(|it| self.is_running(it));
        let registering = matches!(self.own.procedure, Some(Procedure::Registration(_)));
        // 5.5.2.2.6 case f: any other procedure gives way to the registration in a new area.
        let persists = self.own.procedure.is_some() && self.has(Fault::IgnoreNewArea);
        if registering || persists || (waiting && !self.own.paged) || self.backing_off() {
            return None;
        }
        if !self.own.registered {
            // A de-registration that has aborted the last attempt finishes first.
            let is_free = !self.own.detached && self.own.procedure.is_none();
            return is_free.then_some(RegistrationKind::INITIAL);
        }
        // 5.3.6: in MICO mode the UE notices a new area only when something else wakes it.
        let asleep = self.own.mico && self.own.mode == Mode::Idle && !self.has_reason_to_wake();
        if asleep || (self.own.updated && self.in_registration_area()) {
            return self.own.update_due.filter(|_| !waiting);
        }
        let afresh = self.ue.settings.new_plmn_registration == NewPlmnRegistration::Initial
            && !self.ue.is_registered_or_equivalent(self.plmn())
            && !self.own.detached;
        Some(if afresh { RegistrationKind::INITIAL } else { RegistrationKind::MOBILITY })
    }

    /// TS 23.501 5.3.2.4: in one PLMN the accesses register in turn, so that the second can use the
    /// 5G-GUTI and the keys of the first.
    pub(super) fn other_access_is_registering(&self) -> bool {
        matches!(self.other.procedure, Some(Procedure::Registration(_)))
            && self.other.coverage.is_some_and(|tai| tai.plmn == self.plmn())
    }

    fn has_reason_to_wake(&self) -> bool {
        self.own.update_due.is_some() || self.own.detached || self.has_uplink_pending()
    }

    /// Whether T3346 holds the UE back here (5.3.9).
    pub(super) fn backing_off(&self) -> bool {
        self.is_running(Timer::T3346)
            && (self.own.congested.contains(&self.plmn()) || self.has(Fault::BackOffInEveryPlmn))
            && !self.own.paged
    }

    pub(super) fn register(&mut self, kind: RegistrationKind) {
        if kind == RegistrationKind::INITIAL && self.own.registered {
            self.enter_deregistered();
        }
        self.own.timers.keep(|timer| !matches!(timer, Timer::T3346 | Timer::T3502 | Timer::T3511));
        let request = self.registration_request(kind);
        self.begin(Procedure::Registration(Box::new(request.clone())));
        self.send_registration(&request);
        (self.own.paged, self.own.owes_another_update) = (false, false);
    }

    pub(super) fn send_registration(&mut self, request: &RegistrationRequest) {
        let cleartext = |container| {
            let mut outer = request.cleartext();
            outer.container = container;
            outer.into()
        };
        self.send_request(request.clone().into(), cleartext, EstablishmentCause::MoSignalling);
    }

    fn registration_request(&mut self, kind: RegistrationKind) -> RegistrationRequest {
        let initial = kind == RegistrationKind::INITIAL;
        let follow_on =
            if initial { self.opens_sessions_at_once() } else { self.has_signalling_pending() };
        let registration_type =
            RegistrationType { kind, follow_on: follow_on || self.own.detached };
        let mut request =
            RegistrationRequest::new(registration_type, self.ngksi(), self.identity());
        request.last_visited_tai = self.ue.memory.last_visited_tai[self.access as usize]
            .filter(|_| !self.has(Fault::NoLastVisitedTai));
        let wants_mico = self.ue.wants_mico()
            && !self.has(Fault::NoMicoIndication)
            && self.access == Access::ThreeGpp;
        request.mico = wants_mico.then(MicoIndication::default);
        if !initial {
            let wanted = SessionSet(self.own.lost_user_plane.0 | self.sessions_with_data().0);
            request.uplink_data_status =
                Some(wanted).filter(|set| !set.is_empty() && self.in_allowed_area());
            request.session_status = Some(self.session_status());
        }
        // 8.2.6.20.
        let omits_sms = self.has(Fault::NoSmsRequest)
            || (kind == RegistrationKind::PERIODIC && self.has(Fault::NoSmsRequestWhenPeriodic));
        request.update_type = (self.ue.settings.sms && !omits_sms)
            .then(|| nrss_nas::UpdateType::default().with_sms_requested(true));
        if kind == RegistrationKind::PERIODIC {
            return request;
        }
        let capability = Capability::default()
            .with_extended_rejected_nssai(!self.has(Fault::NoExtendedRejectedCapability))
            .with_nssaa(!self.has(Fault::NoNssaaCapability))
            .with_racs(!self.has_since_restart(Fault::NoRacsCapability))
            .with_nssrg(!self.has(Fault::NoNssrgCapability));
        (request.requested_nssai, request.slicing_indication) = self.requested_nssai();

        request.radio_capability_id = self.capability_id();
        request.usage_setting = match self.has_changed_usage_setting() {
            true => Some(UsageSetting::DATA_CENTRIC),
            false => self.is_voice_centric().then_some(UsageSetting::VOICE_CENTRIC),
        };
        request.capability(capability).security_capability(self.security_capability())
    }

    /// 5.5.1.2.4 and 5.5.1.3.4.
    pub(super) fn registration_accepted(&mut self, accept: RegistrationAccept) {
        let Some(Procedure::Registration(request)) = self.own.procedure.clone() else {
            return self.send_status(Cause::MESSAGE_TYPE_NOT_COMPATIBLE);
        };
        self.end_procedure();
        self.own.authentication.forget_response();
        let initial = request.registration_type.kind == RegistrationKind::INITIAL;
        self.enter_registered(&accept, initial);
        self.note_sms_allowed(accept.result.sms_allowed());
        self.note_pending_slices(accept.pending_nssai.as_ref());
        let subscription_changed = self.update_slices(SliceUpdate::of_accept(&accept));
        if let Some(allowed) = &accept.allowed_nssai {
            self.release_sessions(|session| session.slice.is_some_and(|s| !allowed.contains(s)));
        }
        self.synchronise_sessions(accept.session_status);
        self.discard_data_of(accept.reactivation_result);
        if initial {
            self.plan_sessions();
        }
        self.take_capability_id(&accept);
        let deletes_ids = accept.delete_radio_capability_ids.is_some();
        let acknowledges = accept.guti.is_some()
            || subscription_changed
            || accept.nssrg.is_some()
            || accept.radio_capability_id.is_some()
            || deletes_ids;
        if acknowledges && !self.has(Fault::NoRegistrationComplete) {
            self.send(RegistrationComplete::new());
        }
        let has_no_use = !request.registration_type.follow_on
            && request.uplink_data_status.is_none()
            && accept.pending_nssai.is_none()
            && !deletes_ids;
        if has_no_use && self.own.started_idle && self.access == Access::ThreeGpp {
            self.expect_release();
        }
        self.leave_without_voice(accept.features.as_ref());
    }

    fn enter_registered(&mut self, accept: &RegistrationAccept, initial: bool) {
        let (plmn, tai_list) = (self.plmn(), accept.tai_list.as_ref().map(|list| list.tais()));
        let new_area = match self.access {
            Access::ThreeGpp => !self.in_registration_area(),
            Access::NonThreeGpp => tai_list.as_ref().is_some_and(|list| *list != self.own.tai_list),
        };
        if new_area {
            self.forget_area_rejections();
        }
        self.ue.rejected_slices.retain(|rejection| rejection.plmn == plmn);
        if let Some(guti) = accept.guti {
            self.adopt_guti(guti);
        }
        self.ue.memory.last_visited_tai[self.access as usize] = match self.access {
            Access::ThreeGpp => self.own.coverage,
            Access::NonThreeGpp => tai_list.as_ref().and_then(|list| list.first().copied()),
        };
        self.note_registered_plmn(accept.equivalent_plmns.as_deref().unwrap_or_default());

        let mico = accept.mico.as_ref().filter(|_| !self.has(Fault::IgnoreMico));
        let whole_plmn =
            mico.is_some_and(MicoIndication::all_plmn_area) && !self.has(Fault::IgnoreAllPlmnArea);
        let t3512 = accept.t3512.filter(|_| initial || !self.has(Fault::KeepOldT3512));
        let tai_list = if self.has(Fault::IgnoreTaiList) { Some(Vec::new()) } else { tai_list };
        let t3502 = accept.t3502.filter(|_| !self.has(Fault::IgnoreT3502Value));
        let own = &mut *self.own;
        (own.registered, own.updated) = (true, true);
        own.update_due = own.owes_another_update.then_some(RegistrationKind::MOBILITY);
        (own.registration_attempts, own.service_attempts) = (0, 0);
        own.lost_user_plane = SessionSet::default();
        own.mico = mico.is_some() && self.ue.wants_mico();
        own.whole_plmn = whole_plmn.then_some(plmn);
        own.tai_list = tai_list.unwrap_or_else(|| std::mem::take(&mut own.tai_list));
        own.nssai_inclusion_mode = accept.nssai_inclusion_mode;
        own.service_area = accept.service_area.clone();
        own.t3502 = t3502.and_then(|timer| timer.duration());
        own.t3512 = match t3512 {
            Some(timer) => timer.duration().filter(|length| !length.is_zero()),
            None if initial => Some(DEFAULT_T3512),
            None => own.t3512,
        };
        // A network that leaves the UE outside its own list would otherwise be asked without end.
        if !self.in_registration_area() {
            self.own.tai_list.extend(self.own.coverage);
        }
    }

    /// 5.5.1.2.5 and 5.5.1.3.5.
    pub(super) fn registration_rejected(&mut self, reject: RegistrationReject) {
        if !matches!(self.own.procedure, Some(Procedure::Registration(_))) {
            return;
        }
        if let Some(t3502) = reject.t3502.filter(|_| self.own.secured) {
            self.own.t3502 = t3502.duration();
        }
        let refused =
            if self.own.registered { Refused::Update } else { Refused::InitialRegistration };
        if reject.cause != Cause::NO_NETWORK_SLICES
            && !self.other.registered
            && !self.own.registered
        {
            self.ue.rejected_slices.clear();
        }
        self.reject_slices(reject.rejected_nssai, reject.extended_rejected_nssai);
        if !self.has(Fault::IgnoreReject)
            && self.obey(Refusal { refused, cause: reject.cause, t3346: reject.t3346 })
        {
            return;
        }
        if matches!(reject.cause.0, 95 | 96 | 97 | 99 | 111) {
            self.own.registration_attempts = MOST_ATTEMPTS;
        }
        self.registration_failed();
    }

    /// The common end of the abnormal cases (5.5.1.2.7, 5.5.1.3.7).
    pub(super) fn registration_failed(&mut self) {
        self.end_procedure();
        self.own.registration_attempts = MOST_ATTEMPTS.min(self.own.registration_attempts + 1);
        self.own.updated &= self.in_registration_area();
        if self.own.registration_attempts < MOST_ATTEMPTS {
            return self.own.timers.start(Timer::T3511, seconds(10));
        }
        if !self.own.registered {
            self.delete_identities();
        }
        self.wait_for_t3502();
    }

    pub(super) fn wait_for_t3502(&mut self) {
        self.own.updated = false;
        self.ue.memory.equivalent_plmns.clear();
        let default = if self.has(Fault::ShortT3502) { seconds(60) } else { DEFAULT_T3502 };
        self.own.timers.start(Timer::T3502, self.own.t3502.unwrap_or(default));
    }
}
