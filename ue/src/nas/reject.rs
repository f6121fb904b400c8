//! What a 5GMM cause makes the UE do (TS 24.501 5.5.1.2.5, 5.5.1.3.5, 5.5.2.3.2, 5.6.1.5).

use nrss_nas::{Access, Cause, GprsTimer2, RegistrationKind, ServiceAreaList};
use rand::Rng;

use super::{Entity, Timer};
use crate::Fault;
use crate::timers::seconds;

/// What the network has refused.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Refused {
    InitialRegistration,
    /// A mobility or periodic registration.
    Update,
    Service,
    /// To keep the UE registered.
    Staying,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Refusal {
    pub(super) refused: Refused,
    pub(super) cause: Cause,
    pub(super) t3346: Option<GprsTimer2>,
}

impl Entity<'_> {
    /// Acts on the cause and ends the procedure. Gives false, having done nothing, for a cause
    /// that is an abnormal case of that procedure.
    pub(super) fn obey(&mut self, refusal: Refusal) -> bool {
        let stays_known = matches!(refusal.refused, Refused::Update | Refused::Service);
        let three_gpp = self.access == Access::ThreeGpp;
        match refusal.cause {
            Cause::ILLEGAL_UE | Cause::ILLEGAL_ME | Cause::SERVICES_NOT_ALLOWED => {
                self.ue.memory.equivalent_plmns.clear();
                self.disable();
            }
            Cause::N1_MODE_NOT_ALLOWED => self.disable(),
            Cause::NON_3GPP_ACCESS_NOT_ALLOWED if !three_gpp => {
                self.expel();
                self.own.disabled = true;
            }
            Cause::IDENTITY_CANNOT_BE_DERIVED | Cause::IMPLICITLY_DEREGISTERED if stays_known => {
                if refusal.cause == Cause::IDENTITY_CANNOT_BE_DERIVED {
                    self.delete_identities();
                }
                if !self.has(Fault::KeepPartialContext) {
                    self.ue.partial = None;
                }
                self.enter_deregistered();
                self.own.detached |= self.has(Fault::NoRegistrationAfterReject);
            }
            Cause::PLMN_NOT_ALLOWED | Cause::SERVING_NETWORK_NOT_AUTHORIZED => {
                self.expel();
                self.forbid_plmn();
                self.own.disabled |= self.has(Fault::NoPlmnSelectionAfterReject);
            }
            Cause::TRACKING_AREA_NOT_ALLOWED => {
                self.expel();
                self.forbid_area_for_service();
            }
            Cause::ROAMING_NOT_ALLOWED_IN_AREA => {
                self.leave_area(stays_known);
                self.ue.memory.equivalent_plmns.clear();
                self.ue.select_again();
            }
            Cause::NO_SUITABLE_CELLS if three_gpp => self.leave_area(stays_known),
            Cause::CONGESTION if self.back_off(refusal) => {}
            Cause::RESTRICTED_SERVICE_AREA if refusal.refused == Refused::Service => {
                self.own.service_area = Some(ServiceAreaList::not_allowed(self.own.coverage));
                self.own.update_due = Some(RegistrationKind::MOBILITY);
            }
            Cause::NO_NETWORK_SLICES if refusal.refused != Refused::Service => self.lack_slices(),
            _ => return false,
        }
        self.end_procedure();
        self.own.registration_attempts = 0;
        self.doubt_if_unprotected();
        self.await_release();
        true
    }

    /// De-registers the UE and deletes its identities.
    pub(super) fn expel(&mut self) {
        self.delete_identities();
        self.enter_deregistered();
    }

    /// Makes the USIM invalid, or disables N1 mode. Only a protected message does so for the other
    /// access too.
    pub(super) fn disable(&mut self) {
        if self.own.secured {
            self.other_entity().expel();
            self.other.disabled = true;
        }
        self.expel();
        self.own.disabled = true;
    }

    /// Causes #13 and #15.
    fn leave_area(&mut self, stays_registered: bool) {
        self.forbid_area_for_roaming();
        self.own.updated = false;
        let here = self.own.coverage;
        self.own.tai_list.retain(|tai| Some(*tai) != here);
        if !stays_registered {
            self.expel();
        }
    }

    /// Cause #22: starts T3346, unless it has no usable value.
    fn back_off(&mut self, refusal: Refusal) -> bool {
        let Some(given) = refusal.t3346.and_then(GprsTimer2::duration).filter(|t| !t.is_zero())
        else {
            return false;
        };
        // TS 24.008 table 11.3: an unprotected value is replaced by one of 15 to 30 minutes.
        let length =
            if self.own.secured { given } else { seconds(self.ue.rng.random_range(900..=1800)) };
        self.own.timers.start(Timer::T3346, length);
        self.own.congested = [&[self.plmn()], &self.ue.memory.equivalent_plmns[..]].concat();
        self.own.updated &= refusal.refused == Refused::Service;
        true
    }

    /// Cause #62: tries again with the slices that are left, or elsewhere if none is.
    fn lack_slices(&mut self) {
        self.own.updated = false;
        if self.requested_nssai().0.is_some() {
            self.own.timers.start(Timer::T3511, seconds(10));
        } else if self.has_area_rejections() {
            self.forbid_area_for_roaming();
        } else if let Some(time) = self.time_to_readmission() {
            self.own.timers.start(Timer::T3526, time);
        } else {
            self.avoid_plmn();
        }
    }

    /// 5.3.20.2: what an unprotected reject brought about lasts only until T3247 runs out.
    pub(super) fn doubt_if_unprotected(&mut self) {
        if !self.own.secured && !self.is_running(Timer::T3247) {
            let length = seconds(self.ue.rng.random_range(30 * 60..=60 * 60));
            self.own.timers.start(Timer::T3247, length);
        }
    }

    pub(super) fn forgive_unprotected_rejects(&mut self) {
        self.own.disabled = false;
        self.ue.forget_forbidden_areas();
    }
}
