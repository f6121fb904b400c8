//! The carrier that a profile gives each NGC cell.

use std::fmt;

use nrss_phy::{CellConfig, CellPlan};

use super::error::ConfigError;
use super::ngc_cell::{NgcCell, Row};
use super::profile::Profile;

/// Refuses a profile that has a carrier on which no cell is possible.
pub(super) fn check_carriers(profile: &Profile) -> Result<(), ConfigError> {
    let one_on_each = [NgcCell::A, NgcCell::G, NgcCell::I, NgcCell::F];
    let used = profile.cell.arfcns.len().max(1);
    one_on_each
        .into_iter()
        .take(used)
        .try_for_each(|name| radio_config(name, &name.row(), profile).map(drop))
}

pub(crate) fn radio_config(
    name: NgcCell,
    row: &Row,
    profile: &Profile,
) -> Result<CellConfig, ConfigError> {
    let carrier = &profile.cell;
    let arfcn = carrier.arfcns.get(row.frequency - 1);
    let arfcn =
        arfcn.ok_or_else(|| refusal(name, format!("`cell.arfcns` has no f{}", row.frequency)))?;
    let pci = profile.cells.get(&name).and_then(|changes| changes.pci).unwrap_or(row.pci);
    let mut plan = CellPlan::new(carrier.band.0, *arfcn, carrier.bandwidth_mhz, pci);
    plan.ssb_arfcn = carrier.ssb_arfcns.get(row.frequency - 1).copied();
    plan.ssb_index = carrier.ssb_index.unwrap_or(row.ssb_index);
    plan.ssb_period_ms = carrier.ssb_period_ms;
    plan.prach_index = carrier.prach_index;
    let mut config = plan.derive().map_err(|error| refusal(name, error))?;
    config.paging.cycle_frames = row.paging_cycle_frames.unwrap_or(config.paging.cycle_frames);
    config.numerology(profile.radio.sample_rate).map_err(|error| refusal(name, error))?;
    Ok(config)
}

pub(crate) fn refusal(name: NgcCell, problem: impl fmt::Display) -> ConfigError {
    ConfigError(format!("Cell {name}: {problem}"))
}
