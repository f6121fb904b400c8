//! What changed between two campaigns.

mod messages;

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

pub(crate) use self::messages::{FieldChange, MessageChanges};
use crate::results::{CaseResult, Results};
use crate::verdict::{PurposeVerdict, Verdict};

/// The shortest run of hexadecimal digits that is taken for an identity, a key or a code.
const IDENTITY_DIGITS: usize = 8;

pub(crate) struct Comparison<'a> {
    pub(crate) old: &'a Results,
    pub(crate) new: &'a Results,
    pub(crate) cases: Vec<Pair<'a>>,
    pub(crate) messages: Vec<FieldChange>,
}

/// One case in both campaigns. Its worst run stands for a case that was repeated.
pub(crate) struct Pair<'a> {
    pub(crate) id: &'a str,
    pub(crate) change: Option<Change>,
    pub(crate) old: Option<&'a CaseResult>,
    pub(crate) new: Option<&'a CaseResult>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Change {
    /// It fails and did not, or it fails a purpose that it passed.
    Regression,
    /// It passed or failed, and now has no such verdict.
    LeftOpen,
    /// It failed, and passes.
    Fixed,
    /// Any other change of verdict, step or reason.
    Changed,
    Added,
    Removed,
}

impl Change {
    /// The gravest first, each with its name in JSON and its heading.
    pub(crate) const ALL: [(Self, &str, &str); 6] = [
        (Self::Regression, "regressions", "Regressions"),
        (Self::LeftOpen, "left_open", "No longer decided"),
        (Self::Fixed, "fixed", "Fixed"),
        (Self::Changed, "changed", "Changed"),
        (Self::Added, "added", "Only in the new run"),
        (Self::Removed, "removed", "Only in the old run"),
    ];

    fn between(old: &CaseResult, new: &CaseResult) -> Option<Self> {
        use Verdict::{Error, Fail, Inconclusive, Pass};
        let broke_a_purpose = new.purposes.iter().any(|(number, verdict)| {
            (old.purposes.get(number), verdict)
                == (Some(&PurposeVerdict::Pass), &PurposeVerdict::Fail)
        });
        let gist =
            |case: &CaseResult| (case.verdict, case.step.clone(), case.reason.as_deref().map(gist));
        match (old.verdict, new.verdict) {
            _ if gist(old) == gist(new) && old.purposes == new.purposes => None,
            _ if new.is_known_failure() => Some(Self::Changed),
            (before, Fail) if before != Fail || broke_a_purpose => Some(Self::Regression),
            (Pass | Fail, Inconclusive | Error) => Some(Self::LeftOpen),
            (Fail, Pass) => Some(Self::Fixed),
            _ => Some(Self::Changed),
        }
    }
}

impl<'a> Comparison<'a> {
    /// Compares the verdicts. The messages are the caller's to add, since they are in other files.
    pub(crate) fn of_verdicts(old: &'a Results, new: &'a Results) -> Self {
        let mut seen = BTreeSet::new();
        let ids = new.planned.iter().chain(&old.planned).filter(|id| seen.insert(*id));
        let (worst_old, worst_new) = (worst_runs(old), worst_runs(new));
        let pair = |id: &'a String| {
            let (before, now) = (worst_old.get(id).copied(), worst_new.get(id).copied());
            let change = match (before, now) {
                (Some(before), Some(now)) => Change::between(before, now),
                (None, Some(_)) => Some(Change::Added),
                (_, None) if new.planned.contains(id) => Some(Change::LeftOpen),
                (_, None) => Some(Change::Removed),
            };
            Pair { id, change, old: before, new: now }
        };
        Self { old, new, cases: ids.map(pair).collect(), messages: Vec::new() }
    }

    pub(crate) fn with(&self, change: Change) -> Vec<&Pair<'a>> {
        self.cases.iter().filter(|pair| pair.change == Some(change)).collect()
    }

    /// One line that sums it up.
    pub(crate) fn tally(&self) -> String {
        let same = self.cases.iter().filter(|pair| pair.change.is_none()).count();
        let counts = Change::ALL.map(|(change, _, heading)| (heading, self.with(change).len()));
        let counts = counts.into_iter().chain([("Differences in messages", self.messages.len())]);
        let counts: Vec<_> = counts
            .filter(|(_, count)| *count > 0)
            .map(|(what, count)| format!("{what}: {count}. "))
            .collect();
        let changes =
            if counts.is_empty() { "No difference. ".to_owned() } else { counts.concat() };
        format!("{changes}Same verdict: {same}.")
    }
}

impl Pair<'_> {
    /// How the case ended in the old campaign, and in the new.
    pub(crate) fn conclusions(&self) -> [String; 2] {
        [self.old, self.new].map(|case| match case {
            Some(case @ CaseResult { known: Some(why), .. }) => {
                format!("{} (listed as known: {why})", case.conclusion())
            }
            Some(case) => case.conclusion(),
            None => "not run".to_owned(),
        })
    }
}

/// For each case, the first of its worst runs.
fn worst_runs(results: &Results) -> BTreeMap<&String, &CaseResult> {
    let mut worst = BTreeMap::new();
    for case in &results.cases {
        let so_far = worst.entry(&case.id).or_insert(case);
        let gravity = |case: &CaseResult| (case.verdict, !case.is_known_failure());
        if gravity(case) > gravity(so_far) {
            *so_far = case;
        }
    }
    worst
}

/// A reason without the measurements and identities that differ in every run.
fn gist(reason: &str) -> String {
    let varies = |word: &str| {
        let digits = word.trim_start_matches("0x");
        let is_fraction = word.contains('.') && word.parse::<f64>().is_ok();
        is_fraction
            || (digits.len() >= IDENTITY_DIGITS
                && digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
    };
    let words = reason.split(|c: char| !c.is_alphanumeric() && c != '.');
    words.filter(|word| !varies(word.trim_end_matches('.'))).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Error, Fail, Inconclusive, NotApplicable, Pass};
    use super::*;

    fn case(verdict: Verdict, reason: &str) -> CaseResult {
        CaseResult { verdict, reason: Some(reason.to_owned()), ..Default::default() }
    }

    #[test]
    fn only_a_failure_is_a_regression() {
        for (old, new, change) in [
            (Pass, Fail, Change::Regression),
            (Inconclusive, Fail, Change::Regression),
            (Pass, Error, Change::LeftOpen),
            (Fail, Inconclusive, Change::LeftOpen),
            (Fail, Pass, Change::Fixed),
            (Error, Pass, Change::Changed),
            (Pass, NotApplicable, Change::Changed),
        ] {
            assert_eq!(Change::between(&case(old, ""), &case(new, "")), Some(change));
        }
    }

    #[test]
    fn a_failure_that_moves_to_a_purpose_that_passed_is_a_regression() {
        let [old, new] = [PurposeVerdict::Pass, PurposeVerdict::Fail]
            .map(|first| CaseResult { purposes: [(1, first)].into(), ..case(Fail, "") });
        assert_eq!(Change::between(&old, &new), Some(Change::Regression));
        assert_eq!(Change::between(&new, &old), Some(Change::Changed));
    }

    #[test]
    fn times_and_identities_in_a_reason_are_no_change() {
        let change = |old, new| Change::between(&case(Fail, old), &case(Fail, new));
        assert_eq!(change("0x12ab34cd came after 4.9 s", "0x9900ffee came after 15.0 s"), None);
        assert_eq!(change("cause #9", "cause #10"), Some(Change::Changed));
    }
}
