//! `report.html`: one file with no scripts and no outside resources. maud escapes all text.

mod chart;
mod comparison;
mod page;
mod plots;
mod radio;

use std::collections::{BTreeMap, BTreeSet};

use maud::{Markup, PreEscaped, html};

pub(crate) use self::comparison::html_of_comparison;
pub(crate) use self::page::CHART_STYLE;
use self::page::{badge, page, run_heading};
use super::fields::{self, one_line};
use crate::evidence::Record;
use crate::results::{CaseResult, Results, RunInfo, StepNote, step_name};
use crate::verdict::Verdict;

/// Of sections for further runs of a case that has one already.
const MAX_FURTHER_BYTES: usize = 2 << 20;

/// Chooses the runs that get a section, so that the page stays small however often a case is
/// repeated. The first run of a case has one, and its first with each other verdict. Further runs
/// that did not pass have one while there is room, and a link to their log in any event.
#[derive(Default)]
pub(crate) struct Sections {
    /// Indices in the results.
    shown: BTreeSet<usize>,
    verdicts_shown: BTreeSet<(String, Verdict)>,
    further_bytes: usize,
}

impl Sections {
    /// The section of the case at `index` in the results, or nothing.
    pub(crate) fn of_case(
        &mut self,
        index: usize,
        case: &CaseResult,
        records: &[Record],
    ) -> String {
        let is_first = self.verdicts_shown.insert((case.id.clone(), case.verdict));
        if !is_first && (case.verdict <= Verdict::Pass || self.further_bytes > MAX_FURTHER_BYTES) {
            return String::new();
        }
        let section = case_section(index, case, records).into_string();
        self.further_bytes += if is_first { 0 } else { section.len() };
        self.shown.insert(index);
        section
    }

    /// What `report.html` has before and after the sections.
    pub(crate) fn page_around(&self, results: &Results) -> [String; 2] {
        const CASES: &str = "<!--cases-->";
        let body = html! {
            header {
                h1 { "nrss report" }
                p.tally { (tally(results)) }
                @for run in &results.runs { (run_heading(run)) }
            }
            (summary(results, &self.shown))
            (further_runs(results, &self.shown))
            (PreEscaped(CASES))
            section #runs {
                h2 { "To repeat this run" }
                @for run in &results.runs { (run_section(run)) }
            }
        };
        page(&format!("nrss report: {}", tally(results)), &body)
            .split_once(CASES)
            .map(|parts| <[&str; 2]>::from(parts).map(str::to_owned))
            .unwrap_or_default()
    }
}

fn tally(results: &Results) -> String {
    use Verdict::{Error, Fail, Inconclusive, NotApplicable, Pass};
    let count = |verdict: Verdict| {
        (results.cases.iter().filter(|case| case.verdict == verdict).count(), verdict.to_string())
    };
    let counts = [Pass, Fail, Inconclusive, Error, NotApplicable].map(count).into_iter();
    let known = results.cases.iter().filter(|case| case.is_known_failure()).count();
    let not_run = results.unfinished().iter().map(|(_, runs)| runs).sum();
    let counts = counts
        .chain([(known, "of them known".to_owned()), (not_run, "not run".to_owned())])
        .filter(|(count, _)| *count > 0);
    counts.map(|(count, name)| format!("{count} {name}")).collect::<Vec<_>>().join(", ")
}

fn purposes(case: &CaseResult) -> Markup {
    html! {
        @for (number, verdict) in &case.purposes { span.badge.purpose.(verdict) { "TP" (number) " " (verdict) } " " }
    }
}

fn summary(results: &Results, shown: &BTreeSet<usize>) -> Markup {
    html! {
        table.summary {
            tr { th { "Case" } th { "Title" } th { "Verdict" } th { "Test purposes" } th.number { "Air time" } }
            @for (index, case) in results.cases.iter().enumerate().filter(|(index, _)| shown.contains(index)) {
                tr {
                    td { a href={ "#case-" (index) } { (one_line(&case.files)) } }
                    td { (one_line(&case.title)) }
                    td.verdict { (badge(case.verdict)) @if let Some(step) = &case.step { " " (one_line(&step_name(step))) } (known_mark(case)) }
                    td { (purposes(case)) }
                    td.number { (format!("{:.1} s", case.air_seconds)) }
                }
            }
            @for (id, runs) in results.unfinished() {
                tr { td { (one_line(id)) } td.muted { "The campaign ended before this case did" @if results.runs_planned(id) > 1 { ", with " (runs) " of " (results.runs_planned(id)) " runs to go" } } td { (badge("not-run")) } td {} td {} }
            }
        }
    }
}

fn known_mark(case: &CaseResult) -> Markup {
    html! {
        @if case.known.is_some() { " " small { @if case.is_known_failure() { "known" } @else { "listed as known" } } }
    }
}

fn log_link(case: &CaseResult) -> Markup {
    html! { a href={ (one_line(&case.files)) ".log" } { (one_line(&case.files)) } }
}

/// The runs that have no section, by outcome.
fn further_runs(results: &Results, shown: &BTreeSet<usize>) -> Markup {
    let mut groups: BTreeMap<_, Vec<&CaseResult>> = BTreeMap::new();
    for (_, case) in results.cases.iter().enumerate().filter(|(index, _)| !shown.contains(index)) {
        groups.entry((&case.id, case.verdict, case.conclusion())).or_default().push(case);
    }
    html! {
        @if !groups.is_empty() {
            h3 { "Further runs" }
            table.notes {
                @for ((id, verdict, conclusion), runs) in &groups {
                    @let noted: Vec<_> = runs.iter().filter(|case| *verdict > Verdict::Pass || !case.attempts.is_empty()).collect();
                    tr {
                        td { (one_line(id)) }
                        td.verdict { (runs.len()) " " (badge(verdict)) }
                        td {
                            @if *verdict > Verdict::Pass { (one_line(conclusion)) }
                            @if !noted.is_empty() {
                                details {
                                    summary { @if *verdict > Verdict::Pass { "Logs" } @else { "Logs of those that were retried" } }
                                    @for case in noted { (log_link(case)) " (seed " (case.seed) ") " }
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}

fn case_section(index: usize, case: &CaseResult, records: &[Record]) -> Markup {
    html! {
        section.case id={ "case-" (index) } {
            h2 { (badge(case.verdict)) " " (one_line(&case.id)) " " (one_line(&case.title)) }
            p { (purposes(case)) }
            @if let Some(reason) = &case.reason {
                p.reason.(case.verdict) {
                    @if let Some(step) = &case.step { a href={ "#decided-" (index) } { (one_line(&step_name(step))) } ": " }
                    (one_line(reason))
                }
            }
            @if !case.mismatches.is_empty() {
                table.mismatches {
                    tr { th { "Field" } th { "Expected" } th { "Received" } }
                    @for mismatch in &case.mismatches {
                        tr {
                            td { (one_line(&mismatch.field)) }
                            td.expected { (one_line(&mismatch.expected)) }
                            td.received { (one_line(&mismatch.received)) }
                        }
                    }
                }
            }
            p.muted {
                (format!("Seed {}, repetition {}; {:.1} s on air in {:.1} s. ", case.seed, case.repetition, case.air_seconds, case.wall_seconds))
                "Beside this report: " code { (one_line(&case.files)) ".pcapng" } " and " code { (one_line(&case.files)) ".log" } "."
            }
            @if let Some(record) = crate::cases::record(&case.id) { p.muted { (record) "." } }
            @if let Some(why) = &case.known { p { "Listed as known: " (one_line(why)) } }
            @if !case.attempts.is_empty() {
                h3 { "Earlier attempts" }
                table.notes { @for attempt in &case.attempts { tr { td { (log_link(attempt)) } td { (one_line(&attempt.conclusion())) } } } }
            }
            (notes("Findings", &case.findings))
            (notes("Departures from the printed text", &case.departures))
            (radio::section(records))
            (chart::dialogue(records))
            (chart::sequence(index, case, records))
        }
    }
}

fn notes(title: &str, notes: &[StepNote]) -> Markup {
    html! {
        @if !notes.is_empty() {
            h3 { (title) }
            table.notes { @for note in notes { tr { td { (one_line(&step_name(&note.step))) } td { (one_line(&note.text)) } } } }
        }
    }
}

fn run_section(run: &RunInfo) -> Markup {
    html! {
        table.notes {
            tr { td { "Command" } td { code { (one_line(&run.command.join(" "))) } } }
            tr { td { "Seed" } td { (run.seed) } }
            tr { td { "Version" } td { (one_line(&run.version)) } }
            tr { td { "Profile" } td { (one_line(&run.profile)) } }
            tr { td { "UE file" } td { (one_line(&run.ue)) } }
        }
        details { summary { "Settings in force" } pre { (fields::lines(&run.settings).join("\n")) } }
    }
}
