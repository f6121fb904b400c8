//! The message sequence chart, with the UE on the left as in TS 38.523-1, and the control dialogue.

use maud::{Markup, html};

use crate::evidence::{Direction, Entry, Record};
use crate::report::fields::{self, one_line};
use crate::results::CaseResult;
use crate::verdict::Verdict;

/// A UE that floods the network would otherwise make a page that no browser opens.
const MAX_ROWS: usize = 3000;

pub(super) fn sequence(index: usize, case: &CaseResult, records: &[Record]) -> Markup {
    let rows: Vec<_> = records
        .iter()
        .filter(|record| {
            !matches!(
                record.entry,
                Entry::Output(_)
                    | Entry::Quality(_)
                    | Entry::Statistics(_)
                    | Entry::Mac { .. }
                    | Entry::Packet { .. }
                    | Entry::Keys(_)
            )
        })
        .collect();
    let (shown, left_out) = rows.split_at(rows.len().min(MAX_ROWS));
    let is_deciding = |step: &String| case.step.as_ref() == Some(step);
    html! {
        @if !rows.is_empty() {
            details.chart open[case.repetition == 1 || case.verdict != Verdict::Pass] {
                summary { h3 { "Message sequence" } }
                div.row.heading { span.time { "Time (s)" } span { "Step" } span { "Cell" } span.ends { span { "UE" } span { "SS" } } }
                @for rows in shown.chunk_by(|a, b| a.step == b.step) {
                    @let deciding = is_deciding(&rows[0].step);
                    div.step.deciding[deciding].(case.verdict) id=[deciding.then(|| format!("decided-{index}"))] {
                        @for (position, record) in rows.iter().enumerate() { (row(record, position == 0)) }
                    }
                }
                @if !left_out.is_empty() { p.muted { (left_out.len()) " more entries are in the log." } }
            }
        }
    }
}

fn row(record: &Record, starts_step: bool) -> Markup {
    html! {
        div.row {
            span.time { (format!("{:.3}", record.time.as_secs_f64())) }
            b { @if starts_step { (one_line(&record.step)) } }
            span { (one_line(record.cell.as_deref().unwrap_or_default())) }
            div.lane {
                @match &record.entry {
                    Entry::Rrc { direction, name, channel, .. } => (message("rrc", *direction, name, channel.name(), &record.entry)),
                    Entry::Nas { direction, name, protection, .. } => (message("nas", *direction, name, protection, &record.entry)),
                    Entry::Sip { direction, name, transport, .. } => (message("nas sip", *direction, name, transport, &record.entry)),
                    Entry::Control { direction, text } => div.arrow.control.(class(*direction)) { (one_line(text)) },
                    Entry::Check { purpose, verdict } => div.remark { span.badge.(verdict) { "TP" (purpose) " check: " (verdict) } },
                    Entry::AnParameters(text) => div.remark { "AN parameters: " (one_line(text)) },
                    Entry::Note(text) => div.remark { (one_line(text)) },
                    Entry::Output(_) | Entry::Quality(_) | Entry::Statistics(_) | Entry::Mac { .. } | Entry::Packet { .. } | Entry::Keys(_) => {}
                }
            }
        }
    }
}

fn class(direction: Direction) -> &'static str {
    if direction == Direction::Uplink { "up" } else { "down" }
}

fn message(layer: &str, direction: Direction, name: &str, remark: &str, entry: &Entry) -> Markup {
    html! {
        details.message.(layer) {
            summary.arrow.(class(direction)) { (one_line(name)) " " small { (one_line(remark)) } }
            pre { (fields::of_message(entry).join("\n")) }
        }
    }
}

/// The lines to and from the UE's controls, by themselves.
pub(super) fn dialogue(records: &[Record]) -> Markup {
    let line = |record: &Record| {
        let (mark, text) = match &record.entry {
            Entry::Control { direction: Direction::Downlink, text } => ('>', text),
            Entry::Control { text, .. } | Entry::Output(text) => (' ', text),
            _ => return None,
        };
        Some(one_line(&format!(
            "{:9.3}  {:11} {mark} {text}",
            record.time.as_secs_f64(),
            record.step
        )))
    };
    let lines: Vec<_> = records.iter().filter_map(line).take(MAX_ROWS).collect();
    html! {
        @if !lines.is_empty() {
            details.dialogue { summary { h3 { "AT and control dialogue" } } pre { (lines.join("\n")) } }
        }
    }
}
