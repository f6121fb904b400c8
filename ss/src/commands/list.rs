//! `nrss list`: the cases, and whether a bench and a device can run each.

use std::time::Duration;

use serde::Serialize;
use serde_json::{Value, json};

use super::selection::{Selection, can_pass};
use crate::cases::{self, Case};
use crate::config::{Settings, SettingsArgs};
use crate::exit::{CommandResult, Exit};
use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    settings: SettingsArgs,
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let settings = args.settings.load()?;
    let cases = args.selection.choose(&settings)?;
    let totals = Totals::of(&cases, &settings);
    if args.json {
        let cases: Vec<Value> = cases.iter().map(|case| to_json(case, &settings)).collect();
        terminal::json(&json!({ "cases": cases, "totals": totals }));
    } else {
        cases.iter().for_each(|case| print(case, &settings));
        terminal::result(&totals.line());
    }
    Ok(Exit::Success)
}

#[derive(Serialize)]
struct Totals {
    cases: usize,
    can_pass: usize,
    cannot_pass: usize,
    not_applicable: usize,
    /// Of the applicable cases.
    air_seconds: u64,
}

impl Totals {
    fn of(cases: &[&Case], settings: &Settings) -> Self {
        let applicable: Vec<_> =
            cases.iter().filter(|case| case.obstacle(settings).is_none()).collect();
        let can_pass = applicable.iter().filter(|case| can_pass(case, settings)).count();
        Self {
            cases: cases.len(),
            can_pass,
            cannot_pass: applicable.len() - can_pass,
            not_applicable: cases.len() - applicable.len(),
            air_seconds: applicable.iter().map(|case| u64::from(case.air_seconds)).sum(),
        }
    }

    fn line(&self) -> String {
        let Self { cases, can_pass, cannot_pass, not_applicable, air_seconds } = self;
        let air = humantime::format_duration(Duration::from_secs(*air_seconds));
        format!(
            "Total {cases}: {can_pass} can pass, {cannot_pass} cannot, {not_applicable} not applicable; about {air} on air"
        )
    }
}

fn to_json(case: &Case, settings: &Settings) -> Value {
    let numbered = || (1..).map(|number: u8| number.to_string()).zip(case.purposes);
    let faults: Vec<Value> = numbered()
        .flat_map(|(number, purpose)| {
            purpose.faults.iter().map(
                move |(name, step)| json!({"name": name.name(), "purpose": number, "step": step}),
            )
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
        "independent_pass": cases::has_independent_pass(case.id),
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
    terminal::result(&format!("    {}", cases::record(case.id).unwrap_or_default()));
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
