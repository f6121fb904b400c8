//! What every page has: one file with no scripts and no outside resources.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::report::fields::one_line;
use crate::results::RunInfo;

pub(crate) const CHART_STYLE: &str = include_str!("chart.css");
const STYLE: &str = include_str!("report.css");
/// A second guard, should any text ever escape escaping.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

pub(super) fn page(title: &str, body: &Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (title) }
                style { (PreEscaped(CHART_STYLE)) (PreEscaped(STYLE)) }
            }
            body { (body) }
        }
    };
    page.into_string()
}

pub(super) fn badge(verdict: impl ToString) -> Markup {
    let verdict = verdict.to_string();
    html! { span.badge.(verdict) { (verdict) } }
}

/// Which device was tested, where and when.
pub(super) fn run_heading(run: &RunInfo) -> Markup {
    html! {
        p { (one_line(&run.device_line())) }
        p.muted { (one_line(&format!("{} on {}, started {}", run.ue, run.profile, run.started))) }
        @if let Some(bench) = &run.bench {
            details { summary { "Bench check" } ul { @for line in &bench.summary { li { (one_line(line)) } } } }
        }
    }
}
