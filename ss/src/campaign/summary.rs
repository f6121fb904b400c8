//! Verdicts as the terminal shows them, and the exit status that they add up to.

use std::collections::BTreeMap;
use std::path::Path;

use crate::exit::Exit;
use crate::results::{CaseResult, Results};
use crate::terminal;
use crate::verdict::Verdict;

pub(super) fn verdict_lines(case: &CaseResult) -> String {
    let step = case.step.as_ref().map(|step| format!(" at step {step}")).unwrap_or_default();
    let times = format!("{:.1} s of air in {:.1} s", case.air_seconds, case.wall_seconds);
    let mut lines = vec![format!("{}: {}{step}  ({times})", case.id, case.verdict)];
    lines.extend(case.reason.clone());
    if !case.purposes.is_empty() && case.verdict != Verdict::NotApplicable {
        let purposes: Vec<String> =
            case.purposes.iter().map(|(number, verdict)| format!("TP{number} {verdict}")).collect();
        lines.push(purposes.join(", "));
    }
    lines.extend(
        case.findings
            .iter()
            .map(|finding| format!("note, step {}: {}", finding.step, finding.text)),
    );
    lines.join("\n    ")
}

/// Prints the totals, and how stable the verdict of each repeated case is.
pub(crate) fn summarise(results: &Results, folder: &Path) -> Exit {
    let mut unreached = 0;
    for id in &results.planned {
        let executions: Vec<&CaseResult> =
            results.cases.iter().filter(|case| case.id == *id).collect();
        match executions.as_slice() {
            [] => unreached += 1,
            [_] => {}
            [first, rest @ ..] => {
                let stable = rest
                    .iter()
                    .all(|case| (case.verdict, &case.step) == (first.verdict, &first.step));
                let (runs, stability) =
                    (executions.len(), if stable { "stable" } else { "unstable" });
                terminal::result(&format!(
                    "{id}: {} in {runs} runs ({stability})",
                    tally(executions.iter().copied())
                ));
            }
        }
    }
    let unreached_note =
        if unreached > 0 { format!("; {unreached} not reached") } else { String::new() };
    let report = folder.join("report.html");
    terminal::result(&format!(
        "{}{unreached_note}. Report: {}",
        tally(&results.cases),
        report.display()
    ));
    match results.cases.iter().map(|case| case.verdict).max() {
        Some(Verdict::Fail) => Exit::Failed,
        Some(Verdict::Pass) if unreached == 0 => Exit::Success,
        _ => Exit::LeftOpen,
    }
}

fn tally<'a>(cases: impl IntoIterator<Item = &'a CaseResult>) -> String {
    let mut counts: BTreeMap<Verdict, usize> = BTreeMap::new();
    cases.into_iter().for_each(|case| *counts.entry(case.verdict).or_default() += 1);
    let parts: Vec<String> =
        counts.iter().map(|(verdict, count)| format!("{count} {verdict}")).collect();
    if parts.is_empty() { "No case finished".to_owned() } else { parts.join(", ") }
}
