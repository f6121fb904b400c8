//! `nrss check`: the settings in force, and what they allow. It opens no radio.

use serde_json::{Value, json};

use crate::cases::{self, Case};
use crate::cells::Cell;
use crate::config::{ConfigError, Settings, SettingsArgs};
use crate::exit::{CommandResult, Exit};
use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    settings: SettingsArgs,
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let settings = args.settings.load()?;
    let mut cells: Vec<Cell> = Vec::new();
    let mut plans = Vec::new();
    for case in cases::ALL {
        let obstacle = case.obstacle(&settings);
        if obstacle.is_none() && !case.layout.is_wlan() {
            cells.extend(case.cells(&settings)?);
        }
        plans.push(json!({
            "id": case.id,
            "applicable": obstacle.is_none(),
            "plan": match obstacle {
                Some(reason) => format!("not applicable: {reason}"),
                None => plan(case, &settings)?,
            },
        }));
    }
    cells.sort_by_key(|cell| cell.name);
    cells.dedup_by_key(|cell| cell.name);
    let refusal = settings.permit_transmission(&cells).err().map(|error| error.to_string());
    let cells: Vec<Value> = cells.iter().map(|cell| describe(cell, &settings)).collect();
    if args.json {
        terminal::json(&json!({
            "profile": settings.profile, "ue": settings.ue, "cells": cells, "cases": plans, "refusal": refusal,
        }));
        return Ok(Exit::Success);
    }
    terminal::result(&toml::to_string(&settings)?);
    for cell in &cells {
        let field = |name: &str| cell[name].to_string().replace('"', "");
        let [name, plmn, tac, pci, dl, ul, ssb] =
            ["name", "plmn", "tac", "pci", "dl_mhz", "ul_mhz", "ssb_mhz"].map(field);
        terminal::result(&format!(
            "Cell {name}: PLMN {plmn}, TAC {tac}, PCI {pci}, DL {dl} MHz, UL {ul} MHz, SSB {ssb} MHz"
        ));
    }
    for plan in &plans {
        let [id, plan] = ["id", "plan"].map(|name| plan[name].as_str().unwrap_or_default());
        terminal::result(&format!("{id:13}{plan}"));
    }
    if let Some(refusal) = refusal {
        terminal::result(&format!("\nWith these settings `nrss run` stops, {refusal}."));
    }
    Ok(Exit::Success)
}

/// How the case's cells are put on the radio.
fn plan(case: &Case, settings: &Settings) -> Result<String, ConfigError> {
    if case.layout.is_wlan() {
        return crate::link::wlan::plan(&settings.profile).map_err(ConfigError);
    }
    let cells = case.cells(settings)?;
    let plan = crate::radio::plan(&settings.profile, &cells, case.layout.on_together)
        .map_err(ConfigError)?;
    Ok(crate::radio::describe(&plan, &cells, &settings.profile))
}

fn describe(cell: &Cell, settings: &Settings) -> Value {
    let mhz = |hz: u64| hz as f64 / 1e6;
    let config = &cell.config;
    json!({
        "name": cell.name,
        "plmn": cell.tai.plmn,
        "tac": cell.tai.tac,
        "pci": config.pci,
        "dl_mhz": mhz(config.dl_center_hz()),
        "ul_mhz": mhz(config.ul_center_hz()),
        "ssb_mhz": mhz(config.ssb.frequency_hz),
        "prbs": config.downlink.prbs,
        "k_ssb": config.k_ssb(),
        "coreset0": config.coreset0_index,
        "serving_level_dbm": settings.profile.bench.serving_level_dbm,
    })
}
