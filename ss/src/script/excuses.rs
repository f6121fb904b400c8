//! What has been observed that could explain a UE's conduct, other than the UE itself.

use std::time::Duration;

use nrss_nas::{Access, UsageSetting};

use crate::services::{Peer, VOICE_REMEDY};
use crate::stop::Stop;

/// TCP may take this long to repeat what the WLAN has lost.
const LOSS_REACH: Duration = Duration::from_secs(17);

/// The shortest stay reported of a voice-centric phone that finds no IMS.
const IMS_PATIENCE: Duration = Duration::from_secs(30);

/// Each excuse is [`Stop::Disturbed`] if it may pass, and [`Stop::Inconclusive`] if it will stay.
#[derive(Clone, Copy)]
pub(super) struct Excuses<'p>(pub(super) &'p Peer);

impl Excuses<'_> {
    pub(super) fn trouble_since(self, start: Duration) -> Option<String> {
        let observed = self.0.world.observed();
        observed.trouble_counts().filter(|_| observed.trouble_at >= Some(start))
    }

    pub(super) fn upset_since(self, start: Duration) -> Option<Stop> {
        let last =
            self.0.world.observed().upsets.back().cloned().filter(|last| last.time >= start)?;
        Some(Stop::Disturbed(format!("at {:.1} s {}", last.time.as_secs_f64(), last.what)))
    }

    /// For a UE that has never come. Nothing shows yet that the bench works.
    pub(super) fn for_absence(self) -> Option<Stop> {
        let advice = match self.0.access {
            Access::NonThreeGpp => {
                "no UE began IKE_AUTH. Check that it has joined the access point, and resolves the N3IWF's name"
            }
            Access::ThreeGpp => {
                "no random access was heard. The UE has not found the cell, or has its PLMN on the \
                 USIM's forbidden PLMN list, which a manual selection clears; `nrss doctor` examines the bench"
            }
        };
        (self.0.world.lines.made() == 0).then(|| Stop::Inconclusive(advice.to_owned()))
    }

    /// For nothing having come since `start`.
    pub(super) fn for_silence(self, start: Duration) -> Option<Stop> {
        if self.may_have_left_for_voice(start) {
            return Some(Stop::Inconclusive(VOICE_REMEDY.to_owned()));
        }
        self.deafness_since(start)
    }

    /// Why we may not have heard what the UE sent, or the UE what we sent.
    pub(super) fn deafness_since(self, start: Duration) -> Option<Stop> {
        let peer = self.0;
        let failure = peer.context(|context| context.failure.clone());
        if let Some(failure) = failure.filter(|it| it.settled_at.is_none_or(|time| time >= start)) {
            return Some(Stop::Disturbed(format!(
                "the {} failed ({})",
                peer.noun(),
                failure.reason
            )));
        }
        let (line, observed) = (peer.line(), peer.world.observed());
        if observed.packets_lost_at >= Some(start.saturating_sub(LOSS_REACH)) {
            return Some(Stop::Disturbed("the WLAN lost packets that the UE had sent".to_owned()));
        }
        if let Ok(line) = line {
            let unheard =
                || Stop::Disturbed("the UE did not acknowledge our last message".to_owned());
            return line.awaits_delivery().then(unheard);
        }
        let turned_away = observed.turned_away.clone().filter(|(time, _)| *time >= start);
        let attempt = observed.attempt.filter(|(time, _)| *time >= start);
        turned_away
            .map(|(_, why)| Stop::Inconclusive(why))
            .or(attempt.map(|(_, stage)| Stop::Disturbed(stage.to_owned())))
    }

    /// TS 24.501 4.3.2.
    pub(super) fn may_have_left_for_voice(self, at: Duration) -> bool {
        let usage = self.0.world.network().amf.usage_setting;
        let registered_at = self.0.context(|context| context.registered_at);
        usage == Some(UsageSetting::VOICE_CENTRIC)
            && self.0.line().is_err()
            && registered_at.is_some_and(|registered| at >= registered + IMS_PATIENCE)
    }
}
