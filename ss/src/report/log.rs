//! `CASE.log`: everything that happened, with each message's fields.

use super::fields::{self, one_line};
use super::particulars;
use crate::evidence::{Direction, Entry, Record};
use crate::results::CaseResult;

const FIELD_INDENT: usize = 30;

pub(super) fn log(case: &CaseResult, records: &[Record]) -> String {
    let mut lines =
        vec![one_line(&format!("{} {} (seed {})", case.id, case.title, case.seed)), String::new()];
    lines.extend(self::lines(records));
    lines.extend([String::new(), one_line(&case.conclusion())]);
    lines.extend(particulars(case).iter().map(|line| one_line(line)));
    lines.join("\n") + "\n"
}

pub(super) fn lines(records: &[Record]) -> Vec<String> {
    let mut lines = Vec::new();
    for record in records {
        let (time, cell) = (record.time.as_secs_f64(), record.cell.as_deref().unwrap_or_default());
        lines.push(one_line(&format!(
            "{time:9.3}  {:11} {cell:3}{}",
            record.step,
            summary(&record.entry)
        )));
        lines.extend(
            fields::of_message(&record.entry)
                .iter()
                .map(|line| format!("{:FIELD_INDENT$}{line}", "")),
        );
    }
    lines
}

/// The arrows are those of TS 38.523-1, which has the UE on the left.
fn summary(entry: &Entry) -> String {
    let arrow = |direction: &Direction| if *direction == Direction::Uplink { "-->" } else { "<--" };
    match entry {
        Entry::Rrc { direction, channel, name, .. } => {
            format!("{} {name} ({channel})", arrow(direction))
        }
        Entry::Nas { direction, name, protection, .. }
        | Entry::Sip { direction, name, transport: protection, .. } => {
            format!("{} {name} ({protection})", arrow(direction))
        }
        Entry::Mac { direction, rnti, sfn, slot, bytes } => {
            format!("{} MAC {sfn}.{slot} RNTI {rnti:#06x} {}", arrow(direction), hex::encode(bytes))
        }
        Entry::Packet { direction, name, bytes } => {
            format!("{} {name} ({} octets)", arrow(direction), bytes.len())
        }
        Entry::Keys(keys) => format!("keys for Wireshark's {}", keys.table.file_name()),
        Entry::AnParameters(text) => format!("--> AN parameters: {text}"),
        Entry::Control { direction, text } => format!("{} [{text}]", arrow(direction)),
        Entry::Quality(quality) => format!(
            "uplink {:.1} dBFS, SNR {:.1} dB, timing {:+.2} us, frequency {:+.0} Hz",
            quality.level_dbfs, quality.snr_db, quality.timing_us, quality.frequency_error_hz
        ),
        Entry::Statistics(interval) => interval.to_string(),
        Entry::Check { purpose, verdict } => format!("TP{purpose} check: {verdict}"),
        Entry::Output(text) => format!("UE: {text}"),
        Entry::Note(text) => text.clone(),
    }
}
