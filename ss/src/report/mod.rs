//! The files that an engineer hands on.

pub(crate) mod fields;
mod html;
mod junit;
mod keys;
mod log;
mod pcapng;
mod running;

#[cfg(test)]
mod tests;

use nrss_nas::{Message, MobileIdentity};

pub(crate) use self::html::{CHART_STYLE, Sections, html_of_comparison};
pub(crate) use self::junit::junit;
pub(crate) use self::running::RunningEvidence;
use crate::evidence::{Direction, Entry, Record};
use crate::results::{CaseResult, StepNote, step_name};

/// The names and contents of `CASE.log`, `CASE.pcapng` and the files of `CASE.keys`.
pub(crate) fn case_files(case: &CaseResult, records: &[Record]) -> Vec<(String, Vec<u8>)> {
    let stem = &case.files;
    let keys = keys::files(records).into_iter();
    let keys = keys.map(|(name, text)| (format!("{stem}.keys/{name}"), text.into_bytes()));
    let capture = (format!("{stem}.pcapng"), pcapng::capture(case, records));
    let log = (format!("{stem}.log"), log::log(case, records).into_bytes());
    keys.chain([capture, log]).collect()
}

/// The IMEISV, if the UE told it in these records.
pub(crate) fn imeisv(records: &[Record]) -> Option<String> {
    records.iter().find_map(|record| {
        let Entry::Nas { direction: Direction::Uplink, plain, .. } = &record.entry else {
            return None;
        };
        let identity = match Message::decode(plain).ok()? {
            Message::SecurityModeComplete(complete) => complete.imeisv?,
            Message::IdentityResponse(response) => response.identity,
            _ => return None,
        };
        if let MobileIdentity::Imeisv(digits) = identity { Some(digits) } else { None }
    })
}

/// All that a result says beyond its conclusion, as lines of text.
fn particulars(case: &CaseResult) -> Vec<String> {
    let purposes = case.purposes.iter().map(|(number, verdict)| format!("TP{number}: {verdict}"));
    let mismatches = case.mismatches.iter().map(|mismatch| {
        format!(
            "{}: expected {}, received {}",
            mismatch.field, mismatch.expected, mismatch.received
        )
    });
    let note =
        |kind| move |note: &StepNote| format!("{kind} at {}: {}", step_name(&note.step), note.text);
    let departures = case.departures.iter().map(note("Departure from the printed text"));
    let attempts = case
        .attempts
        .iter()
        .map(|attempt| format!("Replaces {}: {}", attempt.files, attempt.conclusion()));
    purposes
        .chain(case.known.iter().map(|why| format!("Listed as known: {why}")))
        .chain(attempts)
        .chain(mismatches)
        .chain(case.findings.iter().map(note("Finding")))
        .chain(departures)
        .collect()
}
