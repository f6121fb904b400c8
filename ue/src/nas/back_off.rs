//! Congestion control of PDU sessions: T3396, T3584 and T3585 (TS 24.501 6.2.7, 6.2.8).

use std::time::Duration;

use nrss_nas::{Cause, GprsTimer3, SessionCause};

use super::{Entity, Profile, Shared};
use crate::Fault;

/// A UE need not have room for more.
const MOST_TIMERS: usize = 32;

/// What a timer holds back. It is what the UE named in its request, even if that was nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Scope {
    Dnn,
    SliceAndDnn,
    Slice,
}

impl Scope {
    pub(super) fn of(cause: SessionCause) -> Option<Self> {
        match cause {
            SessionCause::INSUFFICIENT_RESOURCES => Some(Self::Dnn),
            SessionCause::NO_RESOURCES_FOR_SLICE_AND_DNN => Some(Self::SliceAndDnn),
            SessionCause::NO_RESOURCES_FOR_SLICE => Some(Self::Slice),
            _ => None,
        }
    }

    /// For a request that the AMF has not forwarded (5.4.5.3.3).
    pub(super) fn of_unforwarded(cause: Cause) -> Option<Self> {
        match cause {
            Cause::CONGESTION => Some(Self::Dnn),
            Cause::NO_RESOURCES_FOR_SLICE_AND_DNN => Some(Self::SliceAndDnn),
            Cause::NO_RESOURCES_FOR_SLICE => Some(Self::Slice),
            _ => None,
        }
    }
}

#[derive(Debug)]
pub(super) struct BackOff {
    scope: Scope,
    refused: Profile,
    /// `None` if the timer is deactivated.
    until: Option<Duration>,
}

impl BackOff {
    fn covers(&self, profile: &Profile) -> bool {
        (self.scope == Scope::Slice || self.refused.dnn.eq_ignore_ascii_case(&profile.dnn))
            && (self.scope == Scope::Dnn || self.refused.slice == profile.slice)
    }
}

impl Shared {
    /// A running timer outlasts switch-off, and a deactivated one does not.
    pub(super) fn keep_running_back_offs(&mut self) {
        let running = !self.settings.has(Fault::ForgetBackOff);
        let deactivated = self.settings.has(Fault::KeepDeactivatedBackOff);
        self.back_offs.retain(|it| if it.until.is_some() { running } else { deactivated });
    }
}

impl Entity<'_> {
    /// 6.3.3.3 and 6.4.1.4.2.
    pub(super) fn back_off_as_told(
        &mut self,
        scope: Option<Scope>,
        refused: Profile,
        timer: Option<GprsTimer3>,
    ) {
        let Some((scope, timer)) = scope.zip(timer) else { return };
        self.ue.back_offs.retain(|it| it.scope != scope || !it.covers(&refused));
        let ignored = match (timer.duration(), scope) {
            (Some(Duration::ZERO), _) => !self.has(Fault::BackOffOnZero),
            (None, _) => self.has(Fault::IgnoreDeactivatedBackOff),
            (_, Scope::Dnn) => self.has(Fault::IgnoreT3396),
            (_, Scope::SliceAndDnn) => self.has(Fault::IgnoreT3584),
            _ if refused.slice.is_none() => self.has(Fault::IgnoreT3585WithoutSlice),
            _ => self.has(Fault::IgnoreT3585),
        };
        if ignored {
            return;
        }
        let length = timer.duration().filter(|length| !length.is_zero());
        let until = length.map(|length| self.own.timers.now() + length);
        let timers = &mut self.ue.back_offs;
        timers.push(BackOff { scope, refused, until });
        timers.drain(..timers.len().saturating_sub(MOST_TIMERS));
    }

    /// A command for a session shows that its DNN and slice have room again (6.3.1.2.1, 6.3.2.3).
    pub(super) fn stop_back_offs(&mut self, profile: &Profile) {
        if !self.has(Fault::BackOffDespiteCommand) {
            self.ue.back_offs.retain(|it| !it.covers(profile));
        }
    }

    pub(super) fn is_held_back(&self, profile: &Profile) -> bool {
        let now = self.own.timers.now();
        self.ue.back_offs.iter().any(|it| {
            let is_wide = it.scope == Scope::Slice && self.has(Fault::BackOffInEverySlice);
            (it.covers(profile) || is_wide)
                && (it.until.is_none_or(|until| now < until) || self.has(Fault::EndlessBackOff))
        })
    }
}
