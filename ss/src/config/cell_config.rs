//! From a profile's carriers and channels to the configuration of a cell.

use std::fmt;

use nrss_phy::{CellConfig, CellPlan};

use super::carrier::{LEADERS, arfcn, band, setting, tie};
use super::channel::Channel;
use super::error::ConfigError;
use super::ngc_cell::{NgcCell, Row};
use super::profile::Profile;
use super::radio::RadioKind;

/// TS 23.003 19.4.2.3.
const RESERVED_TACS: [u32; 2] = [0, 0xff_fffe];
const HIGHEST_TAC: u32 = 0xff_ffff;

/// Refuses a profile that has a cell which is not possible.
pub(super) fn check_carriers(profile: &Profile) -> Result<(), ConfigError> {
    for (&name, changes) in &profile.cells {
        if let Some(tac) =
            changes.tac.filter(|tac| *tac > HIGHEST_TAC || RESERVED_TACS.contains(tac))
        {
            let problem = format!("{tac} is not a TAC, which has 24 bits and is not 0 or 0xfffffe");
            return Err(refusal(name, problem));
        }
    }
    let is_given = |name: &&NgcCell| {
        **name == NgcCell::A || arfcn(**name, name.row().frequency, profile).is_some()
    };
    let mut given = LEADERS.iter().chain(profile.cells.keys()).filter(is_given);
    given.try_for_each(|&name| radio_config(name, &name.row(), profile).map(drop))
}

pub(crate) fn radio_config(
    name: NgcCell,
    row: &Row,
    profile: &Profile,
) -> Result<CellConfig, ConfigError> {
    let (carrier, frequency) = (&profile.cell, row.frequency);
    let arfcn = arfcn(name, frequency, profile)
        .ok_or_else(|| refusal(name, format!("`cell.arfcns` has no f{frequency}")))?;
    let band = band(name, frequency, profile);
    let bandwidth_mhz = setting(name, frequency, profile, |cell| cell.bandwidth_mhz);
    let pci = profile.cells.get(&name).and_then(|changes| changes.pci).unwrap_or(row.pci);
    let mut plan = CellPlan::new(band, arfcn, bandwidth_mhz.unwrap_or(carrier.bandwidth_mhz), pci);
    // What `[cell]` fixes was chosen for its own carriers.
    let is_listed = carrier.arfcns.get(frequency - 1) == Some(&arfcn);
    plan.ssb_arfcn = carrier.ssb_arfcns.get(frequency - 1).copied().filter(|_| is_listed);
    plan.ssb_index = carrier.ssb_index.unwrap_or(row.ssb_index);
    plan.ssb_period_ms = carrier.ssb_period_ms;
    plan.prach_index = carrier.prach_index.filter(|_| band == carrier.band.0);
    let mut config = plan.derive().map_err(|error| refusal(name, error))?;
    config.ssb.power_dbm = sent_dbm(name, frequency, profile).unwrap_or(config.ssb.power_dbm);
    config.paging.cycle_frames = row.paging_cycle_frames.unwrap_or(config.paging.cycle_frames);
    config.numerology(profile.radio.sample_rate).map_err(|error| refusal(name, error))?;
    Ok(config)
}

/// The power of a subcarrier at the radio's connector, on a bench whose cable loss is known. As
/// `ss-PBCH-BlockPower`, it has the UE make up for that loss and no more (TS 38.213 7.1.1).
fn sent_dbm(name: NgcCell, frequency: usize, profile: &Profile) -> Option<i8> {
    let channel = Channel::of(profile, tie(name, frequency, profile).unwrap_or_default());
    let at_ue_dbm = channel.serving_dbm().or(profile.bench.serving_level_dbm.map(f64::from))?;
    (profile.radio.kind == RadioKind::Soapy && channel.cable_loss_db > 0.0)
        .then(|| (at_ue_dbm + channel.cable_loss_db).round().clamp(-60.0, 50.0) as i8)
}

pub(crate) fn refusal(name: NgcCell, problem: impl fmt::Display) -> ConfigError {
    ConfigError(format!("Cell {name}: {problem}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_announced_power_is_the_level_at_the_ue_plus_the_cable_loss() {
        let announced = |text: &str| {
            let profile =
                toml::from_str(&format!("cell.arfcns = [628500]\nradio.kind = 'soapy'\n{text}"));
            radio_config(NgcCell::A, &NgcCell::A.row(), &profile.unwrap()).unwrap().ssb.power_dbm
        };
        assert_eq!(announced("bench.serving_level_dbm = -85\nchannel.0.cable_loss_db = 40"), -45);
        assert_eq!(announced("channel.0.cable_loss_db = 40"), -16);
    }
}
