//! Which checks of each test purpose have been made, and how they ended.

use std::collections::BTreeMap;

use nrss_ue::Fault;

use crate::verdict::PurposeVerdict;

pub(crate) struct Purpose {
    pub(crate) text: &'static str,
    /// The steps that check it. It passes only when all have.
    pub(crate) checks: &'static [&'static str],
    /// Faults of the reference UE that must fail it, each with the step at which it does.
    pub(crate) faults: &'static [(Fault, &'static str)],
}

/// A purpose passes only when every check that its case declares has passed.
pub(super) struct Scorecard {
    purposes: &'static [Purpose],
    checks: BTreeMap<(u8, String), PurposeVerdict>,
}

impl Scorecard {
    pub(super) fn new(purposes: &'static [Purpose]) -> Self {
        Self { purposes, checks: BTreeMap::new() }
    }

    /// A check that is made again can only get worse.
    pub(super) fn record(&mut self, purpose: u8, step: &str, verdict: PurposeVerdict) {
        let entry = self.checks.entry((purpose, step.to_owned())).or_insert(verdict);
        *entry = verdict.max(*entry);
    }

    pub(super) fn verdicts(&self) -> BTreeMap<u8, PurposeVerdict> {
        (1..)
            .zip(self.purposes)
            .map(|(number, purpose)| (number, self.verdict(number, purpose)))
            .collect()
    }

    /// Whether every check that the case declares has been made. A purpose that declares none may
    /// have more to come.
    pub(super) fn is_complete(&self) -> bool {
        self.purposes.iter().all(|purpose| !purpose.checks.is_empty())
            && self.verdicts().values().all(|verdict| *verdict != PurposeVerdict::NotRun)
    }

    fn verdict(&self, number: u8, purpose: &Purpose) -> PurposeVerdict {
        let made = self.checks.iter().filter(|((purpose, _), _)| *purpose == number);
        let complete = purpose
            .checks
            .iter()
            .all(|step| self.checks.contains_key(&(number, (*step).to_owned())));
        match made.map(|(_, verdict)| *verdict).max() {
            Some(PurposeVerdict::Pass) if !complete => PurposeVerdict::NotRun,
            worst => worst.unwrap_or(PurposeVerdict::NotRun),
        }
    }
}

#[cfg(test)]
mod tests {
    use PurposeVerdict::*;

    use super::*;

    #[test]
    fn a_purpose_passes_only_when_all_its_checks_have() {
        let mut card = Scorecard::new(&[Purpose { text: "", checks: &["2", "5"], faults: &[] }]);
        card.record(1, "2", Pass);
        assert_eq!(card.verdicts()[&1], NotRun);
        card.record(1, "5", Pass);
        assert_eq!(card.verdicts()[&1], Pass);
        card.record(1, "2", Inconclusive);
        card.record(1, "2", Pass);
        assert_eq!(card.verdicts()[&1], Inconclusive);
    }
}
