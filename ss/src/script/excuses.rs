//! What has been observed that could explain a UE's conduct, other than the UE itself.

use std::time::Duration;

use nrss_nas::Access;

use crate::cells::Level;
use crate::services::{Peer, ims};
use crate::stop::Stop;
use crate::survey::Survey;
use crate::world::{Reach, Upset};

/// TCP may take this long to repeat what the WLAN has lost.
const LOSS_REACH: Duration = Duration::from_secs(17);

/// RLC repeats a message eight times at 45 ms, and random access goes on for the 1 s of T300.
const OUTLASTED: Duration = Duration::from_millis(300);

/// Link adaptation aims at one block in ten.
const HIGHEST_LOSS: f32 = 0.15;

/// The shortest stay reported of a voice-centric phone that finds no IMS.
const IMS_PATIENCE: Duration = Duration::from_secs(30);

/// Each excuse is [`Stop::Disturbed`] if it may pass, and [`Stop::Inconclusive`] if it will stay.
#[derive(Clone, Copy)]
pub(super) struct Excuses<'t> {
    pub(super) peer: &'t Peer,
    pub(super) survey: &'t Survey,
    pub(super) weakest_cell: Level,
}

impl Excuses<'_> {
    /// Our radio or our signalling was out of order. That can lose a page, or put a message off.
    pub(super) fn any_outage_since(self, start: Duration) -> Option<String> {
        self.outage_since(start, Duration::ZERO)
    }

    /// The same, for so long that the UE may have given up what it was sending.
    pub(super) fn long_outage_since(self, start: Duration) -> Option<String> {
        self.outage_since(start, OUTLASTED)
    }

    pub(super) fn outage_since(self, start: Duration, at_least: Duration) -> Option<String> {
        let reception = &self.peer.world.observed().reception;
        let longest = reception.longest_outage_since(start).filter(|it| *it >= at_least)?;
        Some(match reception.trouble_counts() {
            Some(counts) => format!("our radio had {counts}"),
            None => format!("our signalling stalled for {} ms", longest.as_millis()),
        })
    }

    /// The radio path is too weak for this case.
    pub(super) fn shortfall(self) -> Option<Stop> {
        let (bench, reception) = (&self.peer.world.bench, &self.peer.world.observed().reception);
        let center = |index| bench.cell(index, |cell| cell.config.dl_center_hz()).ok();
        let centers: Vec<u64> = (0..).map_while(center).collect();
        let hearing =
            self.survey.hearing(&centers, reception.sinr_from_cqi_db(), reception.uplink_snr_db());
        hearing
            .filter(|_| self.peer.access == Access::ThreeGpp)?
            .shortfall(self.weakest_cell)
            .map(Stop::Inconclusive)
    }

    /// So many blocks are lost that every page may have been.
    pub(super) fn loss(self) -> Option<Stop> {
        let loss = self.peer.world.observed().reception.loss();
        let text = || {
            format!(
                "{:.0} % of transport blocks were lost; look for interference or clipping",
                100.0 * loss
            )
        };
        (loss > HIGHEST_LOSS).then(|| Stop::Disturbed(text()))
    }

    /// An update of the UE's own counts from `updates_from`, and any other upset from `start`.
    pub(super) fn upset_since(self, start: Duration, updates_from: Duration) -> Option<Stop> {
        let observed = self.peer.world.observed();
        let counts =
            |it: &&Upset| it.time >= if it.reach == Reach::Stored { updates_from } else { start };
        let last = observed.upsets.iter().rfind(counts)?;
        Some(Stop::Disturbed(format!("at {:.1} s {}", last.time.as_secs_f64(), last.what)))
    }

    /// For a UE that has never come. Nothing shows yet that the bench works.
    pub(super) fn for_absence(self) -> Option<Stop> {
        let advice = match self.peer.access {
            Access::NonThreeGpp => {
                "no UE began IKE_AUTH. Check that it has joined the access point, and resolves the N3IWF's name"
            }
            Access::ThreeGpp => {
                "no random access was heard. The UE has not found the cell, which may be too weak, or has \
                 its PLMN on the USIM's forbidden PLMN list, which a manual selection clears; `nrss doctor` examines the bench"
            }
        };
        (self.peer.world.lines.made() == 0).then(|| Stop::Inconclusive(advice.to_owned()))
    }

    /// Why we may not have heard what the UE sent, or the UE what we sent.
    pub(super) fn deafness_since(self, start: Duration) -> Option<Stop> {
        let peer = self.peer;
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
    pub(super) fn reason_to_leave(self, at: Duration) -> Option<String> {
        let registered_at = self.peer.context(|context| context.registered_at)?;
        let has_had_time = self.peer.line().is_err() && at >= registered_at + IMS_PATIENCE;
        ims::want_of_voice(&self.peer.world).filter(|_| has_had_time)
    }
}
