//! Keeps the checks of a case, and decides whom a stop blames. The UE is failed only when nothing
//! else explains it.

use std::time::Duration;

use super::excuses::Excuses;
use super::scorecard::{Purpose, Scorecard};
use crate::evidence::Entry;
use crate::results::{Mismatch, StepNote};
use crate::services::Peer;
use crate::stop::{Outcome, Stop};
use crate::verdict::{PurposeVerdict, Verdict};
use crate::world::{Origin, World};

/// A message that was lost or put off shows at the latest when T3510 or T3517 has run out, after
/// 15 s, and T3511 after that.
const AFTERMATH: Duration = Duration::from_secs(28);

/// How a case ended.
pub(super) struct Ending {
    pub(super) verdict: Verdict,
    pub(super) step: Option<String>,
    pub(super) reason: Option<String>,
    pub(super) mismatches: Vec<Mismatch>,
    /// Whether another attempt may do better.
    pub(super) was_disturbed: bool,
}

impl Ending {
    pub(super) fn new(verdict: Verdict, step: Option<String>, reason: Option<String>) -> Self {
        Self { verdict, step, reason, mismatches: Vec::new(), was_disturbed: false }
    }
}

pub(super) struct Judge {
    pub(super) scorecard: Scorecard,
    /// The purposes that the present step checks.
    pub(super) open_checks: Vec<u8>,
    /// The first check that could not be made, and whether it was disturbed.
    unmade_check: Option<(StepNote, bool)>,
    pub(super) step_started: Duration,
    /// When the body began.
    pub(super) body_started: Option<Duration>,
    /// When a check last showed the UE to be as the case assumes.
    last_proof: Duration,
}

impl Judge {
    pub(super) fn new(purposes: &'static [Purpose]) -> Self {
        Self {
            scorecard: Scorecard::new(purposes),
            open_checks: Vec::new(),
            unmade_check: None,
            step_started: Duration::ZERO,
            body_started: None,
            last_proof: Duration::ZERO,
        }
    }

    pub(super) fn close_checks(&mut self, world: &World, verdict: PurposeVerdict) {
        for purpose in std::mem::take(&mut self.open_checks) {
            self.scorecard.record(purpose, &world.journal.step(), verdict);
            world.journal.add(Origin::default(), Entry::Check { purpose, verdict });
            if verdict == PurposeVerdict::Pass {
                self.last_proof = world.clock.now();
            }
        }
    }

    /// Leaves the present check inconclusive.
    pub(super) fn void_check(&mut self, world: &World, why: &Stop) {
        let text = format!("the check could not be made: {}", why.reason());
        world.journal.finding(&text);
        let note = StepNote { step: world.journal.step(), text };
        self.unmade_check.get_or_insert((note, matches!(why, Stop::Disturbed(_))));
        self.close_checks(world, PurposeVerdict::Inconclusive);
    }

    /// Takes the blame off the UE where something else could have caused `stop`.
    pub(super) fn attribute(&self, peer: &Peer, stop: Stop) -> Stop {
        let (excuses, reason) = (Excuses(peer), stop.reason());
        let recently = self.step_started.saturating_sub(AFTERMATH);
        let excuse = match &stop {
            Stop::Error(_) | Stop::Link(_) | Stop::Interrupted => return stop,
            _ if let Some(counts) = excuses.trouble_since(recently) => {
                return Stop::Error(format!(
                    "our radio had {counts}, which could explain this: {reason}"
                ));
            }
            Stop::Disturbed(_) => None,
            Stop::Missing { since, .. } => {
                excuses.for_silence(*since).or_else(|| excuses.for_absence())
            }
            _ => None,
        };
        let upset = || {
            excuses
                .upset_since(self.last_proof.min(recently))
                .filter(|_| !matches!(stop, Stop::Disturbed(_)))
        };
        match excuse.or_else(upset) {
            Some(Stop::Disturbed(why)) => Stop::Disturbed(format!("{reason}: {why}")),
            Some(why) => Stop::Inconclusive(format!("{reason}: {}", why.reason())),
            None if matches!(stop, Stop::Missing { .. }) => Stop::deviation(reason),
            None => stop,
        }
    }

    /// Turns the outcome of the preamble and body into the verdict.
    pub(super) fn conclude(&mut self, peer: &Peer, outcome: Outcome) -> Ending {
        let world = &peer.world;
        let Err(stop) = outcome.map_err(|stop| self.attribute(peer, stop)) else {
            return self.conclude_completed(world);
        };
        let verdict = match stop {
            Stop::Deviation { .. } if self.body_started.is_some() => Verdict::Fail,
            Stop::Error(_) | Stop::Link(_) | Stop::Interrupted => Verdict::Error,
            _ => Verdict::Inconclusive,
        };
        let was_disturbed = matches!(stop, Stop::Disturbed(_));
        let reason = format!("{}{}", if was_disturbed { "disturbed: " } else { "" }, stop.reason());
        world.journal.note(&reason);
        let failed = verdict == Verdict::Fail;
        self.close_checks(
            world,
            if failed { PurposeVerdict::Fail } else { PurposeVerdict::Inconclusive },
        );
        let mismatches =
            if let Stop::Deviation { mismatches, .. } = stop { mismatches } else { Vec::new() };
        Ending {
            mismatches,
            was_disturbed,
            ..Ending::new(verdict, Some(world.journal.step()), Some(reason))
        }
    }

    fn conclude_completed(&mut self, world: &World) -> Ending {
        self.close_checks(world, PurposeVerdict::Pass);
        if let Some((note, was_disturbed)) = self.unmade_check.take() {
            return Ending {
                was_disturbed,
                ..Ending::new(Verdict::Inconclusive, Some(note.step), Some(note.text))
            };
        }
        let mut verdicts = self.scorecard.verdicts().into_iter();
        match verdicts.find(|(_, verdict)| *verdict != PurposeVerdict::Pass) {
            Some((purpose, _)) => {
                let reason = format!("a check of TP{purpose} was not reached");
                Ending::new(Verdict::Inconclusive, None, Some(reason))
            }
            None => Ending::new(Verdict::Pass, None, None),
        }
    }
}
