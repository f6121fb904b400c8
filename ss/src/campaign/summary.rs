//! Verdicts as the terminal shows them, and the exit status that they add up to.

use std::collections::BTreeMap;
use std::path::Path;

use crate::exit::Exit;
use crate::results::{CaseResult, Results};
use crate::terminal;
use crate::verdict::Verdict;

pub(crate) type Tally = BTreeMap<Verdict, usize>;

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
    lines.extend(
        case.attempts
            .iter()
            .map(|attempt| format!("replaces {}: {}", attempt.files, attempt.conclusion())),
    );
    lines.extend(
        case.known.iter().filter(|_| case.is_known_failure()).map(|why| format!("known: {why}")),
    );
    lines.join("\n    ")
}

/// Prints the totals, and how stable the verdict of each repeated case is.
pub(crate) fn summarise(results: &Results, folder: &Path) -> Exit {
    for id in &results.planned {
        remarks(id, results).for_each(|remark| terminal::result(&format!("{id}: {remark}")));
    }
    let unreached: usize = results.unfinished().iter().map(|(_, runs)| runs).sum();
    let known = results.cases.iter().filter(|case| case.is_known_failure()).count();
    let note = |count, what| if count > 0 { format!("; {count} {what}") } else { String::new() };
    terminal::result(&format!(
        "{}{}{}. Report: {}",
        tally(&results.cases),
        note(known, "known"),
        note(unreached, "not reached"),
        folder.join("report.html").display()
    ));
    let counted =
        |case: &CaseResult| if case.is_known_failure() { Verdict::Pass } else { case.verdict };
    match results.cases.iter().map(counted).max() {
        Some(Verdict::Fail) => Exit::Failed,
        Some(Verdict::Pass) if unreached == 0 => Exit::Success,
        _ => Exit::LeftOpen,
    }
}

/// What all the runs of one case add up to.
fn remarks(id: &str, results: &Results) -> impl Iterator<Item = String> {
    let runs: Vec<&CaseResult> = results.of_case(id).collect();
    let (count, planned) = (runs.len(), results.runs_planned(id) as usize);
    let is_steady =
        runs.windows(2).all(|two| (two[0].verdict, &two[0].step) == (two[1].verdict, &two[1].step));
    let stability = match (count < planned, is_steady) {
        (true, true) => format!("of {planned} runs (interrupted)"),
        (true, false) => format!("of {planned} runs (unstable, and interrupted)"),
        (false, true) => "runs (stable)".to_owned(),
        (false, false) => "runs (unstable)".to_owned(),
    };
    let repeated = (count > 0 && count.max(planned) > 1)
        .then(|| format!("{} in {count} {stability}", tally(runs.iter().copied())));
    let all_pass = runs.iter().all(|case| case.verdict == Verdict::Pass);
    let mended = runs.last().and_then(|case| case.known.as_ref()).filter(|_| all_pass);
    let mended = mended.map(|why| format!("now passes, though it is listed as known: {why}"));
    repeated.into_iter().chain(mended)
}

fn tally<'a>(cases: impl IntoIterator<Item = &'a CaseResult>) -> String {
    let mut counts = Tally::new();
    cases.into_iter().for_each(|case| *counts.entry(case.verdict).or_default() += 1);
    let parts: Vec<String> =
        counts.iter().map(|(verdict, count)| format!("{count} {verdict}")).collect();
    if parts.is_empty() { "No case finished".to_owned() } else { parts.join(", ") }
}
