//! `nrss compare`: what changed between two output folders.

use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::campaign::StoredRun;
use crate::comparison::{Change, Comparison, FieldChange, MessageChanges};
use crate::exit::{CommandResult, Exit};
use crate::results::{CaseResult, Results, RunInfo};
use crate::{report, terminal};

const CASES_NAMED: usize = 4;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The earlier output folder
    old: PathBuf,
    /// The later output folder
    new: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Write the comparison as a page too
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let (old, new) = (StoredRun::open(&args.old)?, StoredRun::open(&args.new)?);
    let mut comparison = Comparison::of_verdicts(&old.results, &new.results);
    let mut messages = MessageChanges::default();
    for pair in &comparison.cases {
        if let (Some(before), Some(now)) = (pair.old, pair.new) {
            let deciding = [before, now].into_iter().filter_map(|case| case.step.as_deref());
            messages.add(pair.id, deciding.collect(), &old.evidence(before)?, &new.evidence(now)?);
        }
    }
    comparison.messages = messages.into_list();
    if args.json {
        terminal::json(&to_json(&comparison));
    } else {
        print(&comparison);
    }
    if let Some(path) = &args.html {
        fs::write(path, report::html_of_comparison(&comparison))
            .map_err(|error| format!("{}: cannot write: {error}", path.display()))?;
    }
    let has = |change| !comparison.with(change).is_empty();
    let shares_a_case = comparison.cases.iter().any(|pair| pair.old.and(pair.new).is_some());
    Ok(if has(Change::Regression) {
        Exit::Failed
    } else if has(Change::LeftOpen) || !shares_a_case {
        Exit::LeftOpen
    } else {
        Exit::Success
    })
}

fn to_json(comparison: &Comparison<'_>) -> Value {
    let mut document = json!({});
    for (change, name, _) in Change::ALL {
        document[name] = comparison.with(change).iter().map(|pair| pair.id).collect();
    }
    let outcome = |case: &CaseResult| json!({"verdict": case.verdict, "step": case.step, "reason": case.reason, "purposes": case.purposes, "known": case.known});
    let changed = comparison.cases.iter().filter(|pair| pair.change.is_some());
    document["cases"] = changed
        .map(|pair| json!({"id": pair.id, "change": pair.change, "old": pair.old.map(outcome), "new": pair.new.map(outcome)}))
        .collect();
    document["messages"] = json!(comparison.messages);
    let devices = |results: &Results| -> Value {
        results.runs.iter().map(|run| Value::from_iter(run.device_facts())).collect()
    };
    document["devices"] = json!({"old": devices(comparison.old), "new": devices(comparison.new)});
    document
}

fn print(comparison: &Comparison<'_>) {
    for (side, results) in [("old", comparison.old), ("new", comparison.new)] {
        let line =
            |run: &RunInfo| format!("{side}: {}; started {}", run.device_line(), run.started);
        results.runs.iter().for_each(|run| terminal::result(&line(run)));
    }
    for (change, _, heading) in Change::ALL {
        for (index, pair) in comparison.with(change).iter().enumerate() {
            if index == 0 {
                terminal::result(&format!("\n{heading}"));
            }
            let [old, new] = pair.conclusions();
            terminal::result(&format!("  {}\n    old: {old}\n    new: {new}", pair.id));
        }
    }
    if !comparison.messages.is_empty() {
        terminal::result("\nThe UE's messages");
    }
    for FieldChange { message, field, old, new, cases } in &comparison.messages {
        let subject =
            if field.is_empty() { message.clone() } else { format!("{message}, {field}") };
        let cases = if cases.len() > CASES_NAMED {
            format!("{} cases", cases.len())
        } else {
            cases.join(", ")
        };
        terminal::result(&format!("  {subject}: {old} -> {new}  (in {cases})"));
    }
    terminal::result(&format!("\n{}", comparison.tally()));
}
