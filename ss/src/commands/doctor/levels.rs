//! Calibrates each channel from the level at which the UE hears it.

use std::str::FromStr;

use super::findings::{Finding, Findings};
use super::measured::Measured;
use crate::cells::Cell;
use crate::commands::cabling::{Cable, Placed};
use crate::config::channel::{Channel, RSRP_RANGE_DBM};
use crate::config::{Profile, Settings, carrier};
use crate::interrupt;
use crate::script::{Carried, bench_check};

/// A report gives the lower end of a step of 1 dB (TS 38.133 10.1.6.1).
const HALF_STEP_DB: f64 = 0.5;

/// The level of a serving cell on one channel, under the profile as it is.
#[derive(Debug, Clone, Copy)]
pub(super) struct Reading {
    pub(super) channel: usize,
    pub(super) rsrp_dbm: f64,
}

impl FromStr for Reading {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let [low, high] = RSRP_RANGE_DBM;
        let read = || {
            let (channel, level) = text.split_once('=')?;
            let level = level.to_lowercase().replace('\u{2212}', "-");
            let rsrp_dbm = level.trim().trim_end_matches("dbm").trim().parse().ok()?;
            let channel = channel.trim().parse().ok()?;
            (low..=high).contains(&rsrp_dbm).then_some(Self { channel, rsrp_dbm })
        };
        read().ok_or_else(|| format!("write a channel and {low} to {high} dBm, as in 1=-92"))
    }
}

/// Refuses readings that are not one for each channel that a case uses.
pub(super) fn check_complete(readings: &[Reading], cables: &[Cable]) -> Result<(), String> {
    if let Some(Reading { channel, .. }) = readings.iter().find(|it| it.channel >= cables.len()) {
        return Err(format!("there is no channel {channel}: the radio has {}", cables.len()));
    }
    cables.iter().try_for_each(|Cable { channel, cells, .. }| {
        match readings.iter().filter(|reading| reading.channel == *channel).count() {
            0 if !cells.is_empty() => Err(format!("channel {channel} has cells, and no reading")),
            0 | 1 => Ok(()),
            _ => Err(format!("channel {channel} has more than one reading")),
        }
    })
}

/// Runs the bench check on each channel that a case uses, on the carrier of its first cell. The UE
/// registers with Cell A there, so that it needs neither two cells at once nor a second PLMN.
pub(super) fn ask_ue(
    settings: &Settings,
    cases: &[Placed],
    findings: &mut Findings,
) -> Option<Vec<Reading>> {
    let (mut readings, mut carried) = (Vec::new(), Carried::default());
    for channel in 0..settings.profile.radio.channels {
        let cells = cases.iter().flat_map(Placed::channels).filter(|(_, on)| *on == channel);
        let is_moved = |cell: &Cell| cell.frequency != cell.name.row().frequency;
        let Some((cell, _)) = cells.min_by_key(|(cell, _)| (is_moved(cell), cell.name)) else {
            continue;
        };
        let profile =
            carrier::with_cell_a_as(cell.name, cell.frequency, channel, &settings.profile);
        bench_check::run(&Settings { profile, ..settings.clone() }, &[], 1, &mut carried);
        if interrupt::requested() {
            return None;
        }
        let Some(dbm) = carried.survey.downlinks.first().and_then(|heard| heard.rsrp_dbm) else {
            let said = carried.survey.summary.first().map_or("", String::as_str);
            let text = format!("channel {channel}: the UE has reported no level. {said}");
            let finding = Finding::problem("level", text)
                .advise("check the channel's cables, and raise its `tx_gain_db` by 10 dB")
                .advise(
                    "if the UE registers but does not report, give what it shows with `--rsrp`",
                );
            findings.add(finding.with("channel", channel));
            return None;
        };
        readings.push(Reading { channel, rsrp_dbm: f64::from(dbm) + HALF_STEP_DB });
    }
    Some(readings)
}

pub(super) fn calibrate(
    profile: &Profile,
    readings: &[Reading],
    findings: &mut Findings,
    measured: &mut Measured,
) {
    let asked = f64::from(profile.asked_level_dbm());
    for &Reading { channel: number, rsrp_dbm } in readings {
        let channel = Channel::of(profile, number);
        let full_scale_dbm = channel.full_scale_dbm_from(rsrp_dbm);
        let text = format!("channel {number}: {rsrp_dbm:.1} dBm at the UE, for {asked} asked");
        let finding = match channel.shortfall_db(profile, full_scale_dbm) {
            Some(db) => {
                Finding::problem("level", format!("{text}; its gain is {db} dB too little"))
                    .advise("take out as much attenuation, or lower `bench.serving_level_dbm`")
            }
            None => {
                measured.full_scale_dbm.insert(number, full_scale_dbm);
                Finding::ok("level", text).advise(format!(
                    "enter `full_scale_dbm = {full_scale_dbm:.1}` under [channel.{number}]"
                ))
            }
        };
        let finding = finding.with("channel", number).with("rsrp_dbm", rsrp_dbm);
        findings.add(finding.with("full_scale_dbm", full_scale_dbm));
    }
    // Some channels calibrated and others not would be worse than none.
    if measured.full_scale_dbm.len() < readings.len() {
        measured.full_scale_dbm.clear();
    }
}
