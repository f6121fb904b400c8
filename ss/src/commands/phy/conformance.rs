//! `nrss phy conformance`: the receiver against TS 38.104 clause 8.

use nrss_lab::conformance::{Finding, Row, rows};
use nrss_lab::within;
use serde::Serialize;
use serde_json::json;

use super::trials::{TrialArgs, unless_interrupted};
use crate::exit::{CommandResult, Exit};
use crate::{interrupt, terminal};

#[derive(Debug, clap::Args)]
pub(super) struct Args {
    /// Run only the tests whose names have all these words, such as `pucch 30kHz`
    #[arg(value_name = "WORD")]
    words: Vec<String>,
    /// Run this many times the usual trials: 0.1 for a quick look, 10 for a figure to quote
    #[arg(long, value_name = "FACTOR", default_value_t = 1.0, allow_negative_numbers = true)]
    effort: f64,
    #[command(flatten)]
    trials: TrialArgs,
}

#[derive(Debug, Serialize)]
struct Entry {
    name: String,
    table: &'static str,
    criterion: &'static str,
    required_snr_db: f64,
    measured_snr_db: Option<f64>,
    margin_db: Option<f64>,
    false_alarm_rate: Option<f64>,
    false_alarm_limit: Option<f64>,
    trials: u64,
    met: bool,
}

pub(super) fn run(args: Args) -> CommandResult {
    let effort = within("the effort", args.effort, 0.1..=1000.0)?;
    let squeezed = |text: &str| text.to_lowercase().replace(' ', "");
    let mut rows = rows()?;
    rows.retain(|row| args.words.iter().all(|word| squeezed(&row.name).contains(&squeezed(word))));
    if rows.is_empty() {
        let words = args.words.join(" ");
        return Err(format!("no test has {words:?} in its name; try PUSCH, PUCCH or PRACH").into());
    }
    args.trials.lab(String::new())?;
    interrupt::watch();
    let width = rows.iter().map(|row| row.name.len()).max().unwrap_or(0);
    let heading = "required  measured  margin  false alarms";
    args.trials.show(&format!("{:width$}  {heading}", "Two antennas, SNR in dB"));
    let mut tests = Vec::new();
    for row in &rows {
        let (lab, trials) =
            (args.trials.lab(row.name.clone())?, (row.trials as f64 * effort) as u64);
        let Some(finding) = unless_interrupted(lab.examine(row, trials))? else { break };
        let entry = Entry::new(row, trials, finding);
        args.trials.show(&entry.line(width));
        tests.push(entry);
    }
    let (met, complete) = (tests.iter().filter(|test| test.met).count(), tests.len() == rows.len());
    let ending = if complete { "" } else { " before the interruption" };
    args.trials.show(&format!("{met} of {} met{ending}.", tests.len()));
    if args.trials.json {
        terminal::json(&json!({ "seed": args.trials.seed, "complete": complete, "tests": tests }));
    }
    Ok(match (complete, met == tests.len()) {
        (false, _) => Exit::Interrupted,
        (true, false) => Exit::Failed,
        (true, true) => Exit::Success,
    })
}

impl Entry {
    fn new(row: &Row, trials: u64, finding: Finding) -> Self {
        let hundredths = |db: f64| (db * 100.0).round() / 100.0;
        Self {
            name: row.name.clone(),
            table: row.table,
            criterion: row.criterion(),
            required_snr_db: row.required_snr_db,
            measured_snr_db: finding.measured_snr_db.map(hundredths),
            margin_db: finding.measured_snr_db.map(|db| hundredths(row.required_snr_db - db)),
            false_alarm_rate: finding.false_alarms.map(|(rate, _)| rate),
            false_alarm_limit: finding.false_alarms.map(|(_, limit)| limit),
            trials,
            met: finding.is_met,
        }
    }

    fn line(&self, width: usize) -> String {
        let shown = |db: Option<f64>| db.map_or("none".to_owned(), |db| format!("{db:.1}"));
        let (measured, margin) = (shown(self.measured_snr_db), shown(self.margin_db));
        let alarms =
            self.false_alarm_rate.map_or(String::new(), |rate| format!("{:.3} %", 100.0 * rate));
        let (Self { name, required_snr_db, .. }, verdict) =
            (self, if self.met { "met" } else { "NOT MET" });
        format!(
            "{name:width$}  {required_snr_db:8.1}  {measured:>8}  {margin:>6}  {alarms:>12}  {verdict}"
        )
    }
}
