//! The page of `nrss compare`.

use maud::{Markup, html};

use super::page::{badge, page, run_heading};
use crate::comparison::{Change, Comparison, Pair};
use crate::report::fields::one_line;

pub(crate) fn html_of_comparison(comparison: &Comparison<'_>) -> String {
    let body = html! {
        header {
            h1 { "nrss comparison" }
            p.tally { (comparison.tally()) }
        }
        table.notes {
            @for (side, results) in [("Old", comparison.old), ("New", comparison.new)] {
                tr { td { (side) } td { @for run in &results.runs { (run_heading(run)) } } }
            }
        }
        @for (change, _, heading) in Change::ALL {
            @let pairs = comparison.with(change);
            @if !pairs.is_empty() {
                section {
                    h2 { (heading) }
                    table.changes {
                        tr { th { "Case" } th { "Old" } th { "New" } }
                        @for pair in pairs { (row(pair)) }
                    }
                }
            }
        }
        @if !comparison.messages.is_empty() {
            section {
                h2 { "The UE's messages" }
                table.changes {
                    tr { th.field { "Message and field" } th { "Old" } th { "New" } th.cases { "Cases" } }
                    @for change in &comparison.messages {
                        tr {
                            td { (one_line(&change.message)) br; code { (one_line(&change.field)) } }
                            td { code { (one_line(&change.old)) } }
                            td { code { (one_line(&change.new)) } }
                            td.muted { (one_line(&change.cases.join(", "))) }
                        }
                    }
                }
            }
        }
    };
    page(&format!("nrss comparison: {}", comparison.tally()), &body)
}

fn row(pair: &Pair<'_>) -> Markup {
    html! {
        tr {
            td { b { (one_line(pair.id)) } @if let Some(case) = pair.new.or(pair.old) { br; small { (one_line(&case.title)) } } }
            @for (case, conclusion) in [pair.old, pair.new].into_iter().zip(pair.conclusions()) {
                @let verdict = case.map(|case| case.verdict.to_string());
                td {
                    @if let Some(verdict) = &verdict { (badge(verdict)) }
                    (one_line(conclusion.trim_start_matches(verdict.as_deref().unwrap_or_default())))
                }
            }
        }
    }
}
