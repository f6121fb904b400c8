//! `nrss list`: the cases, and whether a bench and a device can run each.

use serde_json::{Value, json};

use crate::cases::{self, Case};
use crate::config::{Settings, SettingsArgs};
use crate::exit::{CommandResult, Exit};
use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// Case numbers or prefixes, such as 9.1.5; none means all
    #[arg(value_name = "CASE")]
    cases: Vec<String>,
    #[command(flatten)]
    settings: SettingsArgs,
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let settings = args.settings.load()?;
    let cases = cases::select(&args.cases)?;
    if args.json {
        let cases: Vec<Value> = cases.iter().map(|case| to_json(case, &settings)).collect();
        terminal::json(&json!({ "cases": cases }));
    } else {
        cases.iter().for_each(|case| print(case, &settings));
    }
    Ok(Exit::Success)
}

fn to_json(case: &Case, settings: &Settings) -> Value {
    let numbered = || (1..).map(|number: u8| number.to_string()).zip(case.purposes);
    let faults: Vec<Value> = numbered()
        .flat_map(|(number, purpose)| {
            purpose
                .faults
                .iter()
                .map(move |(name, step)| json!({"name": name, "purpose": number, "step": step}))
        })
        .collect();
    let obstacle = case.obstacle(settings);
    json!({
        "id": case.id,
        "title": case.title,
        "purposes": numbered().map(|(number, _)| number).collect::<Vec<_>>(),
        "purpose_texts": case.purposes.iter().map(|purpose| purpose.text).collect::<Vec<_>>(),
        "faults": faults,
        "follows": case.follows.to_string(),
        "air_seconds": case.air_seconds,
        "cells": case.layout.names(),
        "control": case.controls(),
    "missing_control": case.missing_controls(settings),
    "cells_on_together": case.layout.on_together,
        "applicable": obstacle.is_none(),
        "reason": obstacle,
    })
}

fn print(case: &Case, settings: &Settings) {
    let (cells, controls) = (case.layout.names().join(", "), case.controls().join(", "));
    let together = if case.layout.on_together { " (on air together)" } else { "" };
    terminal::result(&format!("{}  {}", case.id, case.title));
    terminal::result(&format!(
        "    about {} s on air; cells: {cells}{together}; UE control: {controls}",
        case.air_seconds
    ));
    terminal::result(&format!("    {}", readiness(case, settings)));
    for (number, purpose) in (1..).zip(case.purposes) {
        terminal::result(&format!("    TP{number}  {}", purpose.text));
        for (name, step) in purpose.faults {
            terminal::result(&format!("           --fault {name} fails it at step {step}"));
        }
    }
}

/// Whether the profile and the UE file can run the case.
fn readiness(case: &Case, settings: &Settings) -> String {
    match (case.obstacle(settings), case.missing_controls(settings).as_slice()) {
        (Some(reason), _) => format!("not applicable: {reason}"),
        (None, []) => "can run".to_owned(),
        (None, missing) => {
            format!("cannot pass: the UE file has no control to {}", missing.join(", or to "))
        }
    }
}
