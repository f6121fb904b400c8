//! `nrss check`: the settings in force, and what they allow. It opens no radio.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::cabling::{self, Placed};
use crate::cases::{self, Case};
use crate::cells::{self, Cell};
use crate::config::radio::RadioKind;
use crate::config::{ConfigError, Profile, Settings, SettingsArgs, carrier};
use crate::exit::{CommandResult, Exit};
use crate::{radio, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    settings: SettingsArgs,
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let settings = args.settings.load()?;
    let profile = &settings.profile;
    let (mut plans, mut placed) = (Vec::new(), Vec::new());
    for case in cases::ALL.iter() {
        let on_radio = Placed::of(case, &settings)?;
        plans.push(plan(case, on_radio.as_ref(), &settings)?);
        placed.extend(on_radio);
    }
    let cells = cells::place_all(profile, settings.subscription.usim.imsi.home())?;
    let mut cables = Vec::new();
    if profile.radio.kind == RadioKind::Soapy {
        cables = cabling::cables(profile, &placed);
        if let Some(fault) = cabling::fault(&cables, &cells) {
            return Err(ConfigError(format!("profile {}: {fault}", args.settings.profile)).into());
        }
    }
    let refusal = placed.iter().find_map(|case| settings.permit_transmission(&case.cells).err());
    let refusal = refusal.map(|error| error.to_string());
    let cells: Vec<Value> = cells.iter().map(|cell| describe(cell, profile)).collect();
    if args.json {
        terminal::json(&json!({
            "profile": settings.profile, "ue": settings.ue, "cells": cells, "cases": plans,
            "cabling": cables, "refusal": refusal,
        }));
        return Ok(Exit::Success);
    }
    terminal::result(&toml::to_string(&settings)?);
    for cell in &cells {
        let field = |name: &str| cell[name].to_string().replace('"', "");
        let [name, plmn, tac, pci, dl, ul, ssb] =
            ["name", "plmn", "tac", "pci", "dl_mhz", "ul_mhz", "ssb_mhz"].map(field);
        let [frequency, band, arfcn] = ["frequency", "band", "arfcn"].map(field);
        terminal::result(&format!(
            "Cell {name}: PLMN {plmn}, TAC {tac}, PCI {pci}, DL {dl} MHz, UL {ul} MHz, SSB {ssb} MHz \
             ({frequency}: {band}, ARFCN {arfcn})"
        ));
    }
    if !cables.is_empty() {
        terminal::result(&format!("\n{}\n", cabling::table(&cables)));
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
fn plan(case: &Case, placed: Option<&Placed>, settings: &Settings) -> Result<Value, ConfigError> {
    let obstacle = placed.is_none().then(|| case.obstacle(settings)).flatten();
    let words = match (placed, &obstacle) {
        (Some(Placed { cells, plan }), _) => radio::describe(plan, cells, &settings.profile),
        (None, Some(reason)) => format!("not applicable: {reason}"),
        (None, None) => crate::link::wlan::plan(&settings.profile).map_err(ConfigError)?,
    };
    let channels = placed.into_iter().flat_map(Placed::channels);
    let channels: BTreeMap<_, _> = channels.map(|(cell, channel)| (cell.name, channel)).collect();
    Ok(
        json!({"id": case.id, "applicable": obstacle.is_none(), "plan": words, "channels": channels}),
    )
}

fn describe(cell: &Cell, profile: &Profile) -> Value {
    let mhz = |hz: u64| hz as f64 / 1e6;
    let config = &cell.config;
    json!({
        "name": cell.name,
        "plmn": cell.tai.plmn,
        "tac": cell.tai.tac,
        "pci": config.pci,
        "frequency": format!("f{}", cell.frequency),
        "band": format!("n{}", carrier::band(cell.name, cell.frequency, profile)),
        "arfcn": carrier::arfcn(cell.name, cell.frequency, profile),
        "channel": carrier::tie(cell.name, cell.frequency, profile),
        "dl_mhz": mhz(config.dl_center_hz()),
        "ul_mhz": mhz(config.ul_center_hz()),
        "ssb_mhz": mhz(config.ssb.frequency_hz),
        "prbs": config.downlink.prbs,
        "k_ssb": config.k_ssb(),
        "coreset0": config.coreset0_index,
        "serving_level_dbm": radio::serving_dbm(profile),
    })
}
