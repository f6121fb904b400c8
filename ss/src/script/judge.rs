//! Keeps the checks of a case, and decides whom a stop blames. The UE is failed only when nothing
//! else explains it.

use std::time::Duration;

use super::excuses::Excuses;
use super::scorecard::{Purpose, Scorecard};
use crate::cells::Level;
use crate::evidence::Entry;
use crate::results::{Mismatch, StepNote};
use crate::stop::{Outcome, Stop};
use crate::survey::Survey;
use crate::verdict::{PurposeVerdict, Verdict};
use crate::world::{Origin, World};

/// A message that was lost or put off shows at the latest when T3510 or T3517 has run out, after
/// 15 s, and T3511 after that.
const AFTERMATH: Duration = Duration::from_secs(28);

const AGAIN: &str = ". Run it again, as `--retries` does";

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

/// A check that has passed unless the UE had left the network.
struct Doubt {
    time: Duration,
    step: String,
    purposes: Vec<u8>,
    /// Why it might have.
    why: String,
}

pub(super) struct Judge {
    pub(super) survey: Survey,
    pub(super) weakest_cell: Level,
    doubts: Vec<Doubt>,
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
    /// What upset the UE before this no longer does.
    pub(super) switched_on: Duration,
}

impl Judge {
    pub(super) fn new(purposes: &'static [Purpose]) -> Self {
        Self {
            survey: Survey::default(),
            weakest_cell: Level::Serving,
            doubts: Vec::new(),
            scorecard: Scorecard::new(purposes),
            open_checks: Vec::new(),
            unmade_check: None,
            step_started: Duration::ZERO,
            body_started: None,
            last_proof: Duration::ZERO,
            switched_on: Duration::ZERO,
        }
    }

    /// It has no checks, and may use a cell at any level.
    pub(super) fn of_guest() -> Self {
        Self { weakest_cell: Level::Off, ..Self::new(&[]) }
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
        let was_disturbed = matches!(why, Stop::Disturbed(_));
        let advice = if was_disturbed { AGAIN } else { "" };
        let text = format!("the check could not be made: {}{advice}", why.reason());
        world.journal.finding(&text);
        self.unmade_check
            .get_or_insert((StepNote { step: world.journal.step(), text }, was_disturbed));
        self.close_checks(world, PurposeVerdict::Inconclusive);
    }

    /// A silence that counts only if the UE is heard again before it is next switched on.
    pub(super) fn doubt_check(&mut self, world: &World, why: String) {
        let (step, purposes) = (world.journal.step(), self.open_checks.clone());
        self.doubts.push(Doubt { time: world.clock.now(), step, purposes, why });
    }

    pub(super) fn has_doubts(&mut self, world: &World) -> bool {
        let heard_at = world.observed().heard_at;
        self.doubts.retain(|doubt| heard_at < Some(doubt.time));
        !self.doubts.is_empty()
    }

    /// The UE has had its chance to be heard.
    pub(super) fn settle_doubts(&mut self, world: &World) {
        if !self.has_doubts(world) {
            return;
        }
        for Doubt { step, purposes, why, .. } in self.doubts.drain(..) {
            let text = format!("the check could not be made: {why}");
            world.journal.finding(&text);
            purposes
                .into_iter()
                .for_each(|it| self.scorecard.record(it, &step, PurposeVerdict::Inconclusive));
            self.unmade_check.get_or_insert((StepNote { step, text }, false));
        }
    }

    /// Takes the blame off the UE where something else could have caused `stop`.
    pub(super) fn attribute(&self, excuses: Excuses<'_>, stop: Stop) -> Stop {
        let (reason, recently) = (stop.reason(), self.step_started.saturating_sub(AFTERMATH));
        let trouble = match &stop {
            Stop::Error(_) | Stop::Link(_) | Stop::Interrupted => return stop,
            Stop::Missing { .. } | Stop::Disturbed(_) => excuses.any_outage_since(recently),
            Stop::Deviation { .. } | Stop::Inconclusive(_) => excuses.long_outage_since(recently),
        };
        if let Some(trouble) = trouble {
            return Stop::Error(format!("{trouble}, which could explain this: {reason}"));
        }
        // An update that has ended before the step has left the UE as it was, or else spoilt the case.
        let since = self.last_proof.min(recently).max(self.switched_on);
        let upset = || excuses.upset_since(since, self.step_started);
        let excuse = excuses.shortfall().or_else(|| match &stop {
            Stop::Missing { since, .. } => (excuses.deafness_since(*since))
                .or_else(|| excuses.for_absence())
                .or_else(|| excuses.loss())
                .or_else(upset),
            Stop::Disturbed(_) => None,
            _ => upset(),
        });
        match excuse {
            Some(Stop::Disturbed(why)) => Stop::Disturbed(format!("{reason}: {why}")),
            Some(why) if reason.contains(why.reason()) => stop,
            Some(why) => Stop::Inconclusive(format!("{reason}: {}", why.reason())),
            None if matches!(stop, Stop::Missing { .. }) => Stop::deviation(reason),
            None => stop,
        }
    }

    /// Turns the outcome of the preamble and body into the verdict. A stop has been attributed.
    pub(super) fn conclude(&mut self, world: &World, outcome: Outcome) -> Ending {
        self.settle_doubts(world);
        let Err(stop) = outcome else { return self.conclude_completed(world) };
        let verdict = match stop {
            Stop::Deviation { .. } if self.body_started.is_some() => Verdict::Fail,
            Stop::Error(_) | Stop::Link(_) | Stop::Interrupted => Verdict::Error,
            _ => Verdict::Inconclusive,
        };
        let was_disturbed = matches!(stop, Stop::Disturbed(_));
        let reason = match &stop {
            Stop::Disturbed(reason) => format!("disturbed: {reason}{AGAIN}"),
            Stop::Deviation { reason, .. } if verdict != Verdict::Fail => {
                format!(
                    "{reason}. The case needs this much to work before it begins; `nrss doctor` examines it"
                )
            }
            other => other.reason().to_owned(),
        };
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
