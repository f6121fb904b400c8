//! When a case is attempted again.

use crate::script::Execution;
use crate::terminal;
use crate::verdict::{PurposeVerdict, Verdict};

/// Calls `attempt`, with the number of earlier attempts, until one counts or the retries are spent.
pub(super) fn until_settled(
    retries: u32,
    mut attempt: impl FnMut(u32) -> Option<Execution>,
) -> Vec<Execution> {
    let mut attempts = Vec::new();
    for earlier in 0..=retries {
        let Some(execution) = attempt(earlier) else { break };
        let is_last = earlier == retries || !is_worth_retrying(&execution);
        if !is_last {
            let result = &execution.result;
            terminal::progress(&format!(
                "{}: {}; attempt {} of {} follows",
                result.id,
                result.conclusion(),
                earlier + 2,
                retries + 1
            ));
        }
        attempts.push(execution);
        if is_last {
            break;
        }
    }
    attempts
}

/// Retrying a failure would pass a UE that breaks a rule only now and then.
fn is_worth_retrying(execution: &Execution) -> bool {
    let result = &execution.result;
    let has_failed = result.purposes.values().any(|verdict| *verdict == PurposeVerdict::Fail);
    !has_failed
        && match result.verdict {
            Verdict::Error => true,
            Verdict::Inconclusive => execution.disturbed,
            Verdict::Fail | Verdict::Pass | Verdict::NotApplicable => false,
        }
}

#[cfg(test)]
mod tests {
    use super::Verdict::{Error, Fail, Inconclusive, Pass};
    use super::*;
    use crate::results::CaseResult;

    /// How many of these attempts, each a verdict and whether it was disturbed, are made.
    fn made(retries: u32, script: &[(Verdict, bool)], purpose: PurposeVerdict) -> usize {
        let attempt = |earlier| {
            let (verdict, disturbed) = *script.get(earlier as usize)?;
            let result =
                CaseResult { verdict, purposes: [(1, purpose)].into(), ..Default::default() };
            Some(Execution { result, disturbed, ..Default::default() })
        };
        until_settled(retries, attempt).len()
    }

    #[test]
    fn only_an_error_or_a_disturbance_is_retried() {
        let open = PurposeVerdict::NotRun;
        let troubled = [(Error, false), (Inconclusive, true), (Pass, false), (Pass, false)];
        assert_eq!([0, 1, 2, 9].map(|retries| made(retries, &troubled, open)), [1, 2, 3, 3]);
        for first in [(Fail, false), (Fail, true), (Inconclusive, false), (Pass, true)] {
            assert_eq!(made(9, &[first, (Pass, false)], open), 1, "{first:?}");
        }
        assert_eq!(made(9, &troubled, PurposeVerdict::Fail), 1);
    }
}
