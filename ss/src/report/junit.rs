//! `junit.xml`. JUnit has no inconclusive verdict, so all that is left open is an error.

use maud::{Markup, PreEscaped, html};

use super::fields::one_line;
use super::particulars;
use crate::results::{CaseResult, Results, RunInfo};
use crate::verdict::Verdict;

/// The contents of `junit.xml`.
pub(crate) fn junit(results: &Results) -> String {
    let count = |verdict| {
        results
            .cases
            .iter()
            .filter(|case| case.verdict == verdict && !case.is_known_failure())
            .count()
    };
    let known = results.cases.iter().filter(|case| case.is_known_failure()).count();
    let unfinished = results.unfinished();
    let errors = count(Verdict::Inconclusive) + count(Verdict::Error) + unfinished.len();
    let seconds = results.cases.iter().fold(0.0, |sum, case| sum + case.wall_seconds);
    let document = html! {
        (PreEscaped("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"))
        testsuites {
            testsuite name="nrss" tests=(results.cases.len() + unfinished.len()) failures=(count(Verdict::Fail))
                errors=(errors) skipped=(count(Verdict::NotApplicable) + known) time=(format!("{seconds:.3}"))
            {
                "\n"
                properties {
                    @for (name, value) in results.runs.iter().flat_map(RunInfo::device_facts) {
                        property name=(name) value=(text(&value)) {}
                    }
                }
                "\n"
                @for case in &results.cases { (test_case(case)) "\n" }
                @for (id, _) in unfinished {
                    testcase classname="nrss" name=(text(id)) {
                        error type="not-run" message="the campaign ended before this case did" {}
                    }
                    "\n"
                }
            }
        }
        "\n"
    };
    document.into_string()
}

fn test_case(case: &CaseResult) -> Markup {
    let message = text(&case.conclusion());
    let details = particulars(case).iter().map(|line| text(line) + "\n").collect::<String>();
    html! {
        testcase classname="nrss" name=(text(&format!("{} {}", case.files, case.title))) time=(format!("{:.3}", case.wall_seconds)) {
            @match case.verdict {
                Verdict::Pass => {}
                _ if case.is_known_failure() => skipped message={ "known " (message) } {},
                Verdict::Fail => failure type="fail" message=(message) {},
                Verdict::Inconclusive | Verdict::Error => error type=(case.verdict) message=(message) {},
                Verdict::NotApplicable => skipped message=(message) {},
            }
            system-out { (details) }
        }
    }
}

/// XML 1.0 has no way to write control characters, or these two.
fn text(text: &str) -> String {
    one_line(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
