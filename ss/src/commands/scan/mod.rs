//! `nrss scan`: the NR cells in a recording, or on the profile's receiver.

mod live;
pub(super) mod scanner;

use std::error::Error;
use std::path::{Path, PathBuf};

use nrss_phy::config::{gscn_to_hz, hz_to_arfcn, nearest_gscn};
use nrss_radio::{Recording, SampleFormat};
use nrss_rrc::Sib1;
use serde_json::{Value, json};

use self::scanner::{FoundCell, Scanner};
use crate::config::SettingsArgs;
use crate::exit::{CommandResult, Exit};
use crate::terminal;

/// FR1 ends at 7.125 GHz.
const CENTERS_HZ: std::ops::RangeInclusive<f64> = 1e8..=7.2e9;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A SigMF recording or a file of raw samples; without one, the profile's receiver listens
    file: Option<PathBuf>,
    /// The sample rate of a raw file
    #[arg(long, value_name = "HZ", requires = "file", value_parser = hertz)]
    rate: Option<f64>,
    /// The centre frequency of the file, or where to listen instead of on the profile's carriers
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    center: Option<f64>,
    /// The samples of a raw file: cf32 (the default), ci16 or ci8
    #[arg(long, requires = "file")]
    format: Option<SampleFormat>,
    /// Look for an SSB at this frequency alone, which need not be a GSCN
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    ssb: Option<f64>,
    #[command(flatten)]
    settings: SettingsArgs,
    #[arg(long)]
    json: bool,
}

fn hertz(text: &str) -> Result<f64, String> {
    let hz = text.parse().ok().filter(|hz: &f64| hz.is_finite() && *hz > 0.0);
    hz.ok_or_else(|| "expected a positive number of hertz, such as 23.04e6".to_owned())
}

fn center(hz: f64) -> Result<u64, String> {
    let error = || {
        format!(
            "a centre frequency of {hz} Hz is outside FR1; give it in hertz, such as --center 3609.12e6"
        )
    };
    CENTERS_HZ.contains(&hz).then(|| hz.round() as u64).ok_or_else(error)
}

pub(crate) fn run(args: Args) -> CommandResult {
    let ssb_hz = args.ssb.map(|hz| hz.round() as u64);
    let cells = match &args.file {
        Some(path) => scan_file(path, &args, ssb_hz)?,
        None => live::scan(
            &args.settings.load()?.profile,
            args.center.map(center).transpose()?,
            ssb_hz,
        )?,
    };
    if args.json {
        terminal::json(&json!({ "cells": cells.iter().map(to_json).collect::<Vec<_>>() }));
    } else if cells.is_empty() {
        terminal::result("No cell was found.");
    } else {
        cells.iter().for_each(print);
    }
    Ok(Exit::Success)
}

fn scan_file(
    path: &Path,
    args: &Args,
    ssb_hz: Option<u64>,
) -> Result<Vec<FoundCell>, Box<dyn Error>> {
    let name = path.display();
    let mut recording = if Recording::is_sigmf(path) {
        Recording::open(path)?
    } else {
        std::fs::metadata(path).map_err(|error| format!("{name}: {error}"))?;
        let rate = args.rate.ok_or(format!(
            "{name} has no SigMF metadata, so it needs --rate HZ and --center HZ"
        ))?;
        Recording::open_raw(path, args.format.unwrap_or(SampleFormat::Cf32), rate, None)?
    };
    if recording.samples() == 0 {
        return Err(format!("{name} holds no samples").into());
    }
    let center_hz = args.center.or(recording.center_hz());
    let center_hz = center(
        center_hz
            .ok_or(format!("{name} does not give its centre frequency, so it needs --center HZ"))?,
    )?;
    let scanner = Scanner::new(args.rate.unwrap_or(recording.sample_rate()), center_hz, ssb_hz)?;
    scanner.scan(&mut |start, out| Ok(recording.read(start, out)?))
}

fn decoded_sib1(cell: &FoundCell) -> Option<Sib1> {
    Sib1::decode(cell.sib1.as_ref()?).ok()
}

fn plmns(sib1: Option<&Sib1>) -> Vec<String> {
    sib1.iter().flat_map(|sib1| &sib1.info.plmns).map(ToString::to_string).collect()
}

fn gscn(ssb_hz: u64) -> Option<u32> {
    Some(nearest_gscn(ssb_hz)).filter(|&gscn| gscn_to_hz(gscn) == ssb_hz)
}

fn to_json(cell: &FoundCell) -> Value {
    let (beacon, sib1) = (&cell.beacon, decoded_sib1(cell));
    let tenths = |value: f32| (f64::from(value) * 10.0).round() / 10.0;
    json!({
        "pci": beacon.pci,
        "sfn": beacon.mib.sfn,
        "ssb_hz": beacon.ssb_hz,
        "cfo_hz": cell.cfo_hz.round() as i32,
        "mib": hex::encode(beacon.mib.to_bytes()),
        "sib1": cell.sib1.as_ref().map(hex::encode),
        "plmns": plmns(sib1.as_ref()),
        "tac": sib1.as_ref().and_then(|sib1| sib1.info.tac),
        "cell_identity": sib1.as_ref().map(|sib1| sib1.info.identity),
        "band": sib1.as_ref().and_then(Sib1::band),
        "ssb_arfcn": hz_to_arfcn(beacon.ssb_hz),
        "gscn": gscn(beacon.ssb_hz),
        "ssb_index": beacon.index,
        "ssb_scs_khz": beacon.case.scs().hz() / 1000,
        "k_ssb": beacon.mib.k_ssb,
        "barred": beacon.mib.barred,
        "level_dbfs": tenths(beacon.quality.level_dbfs),
        "snr_db": tenths(beacon.quality.snr_db),
        "seconds": (cell.seconds * 1e6).round() / 1e6,
    })
}

fn print(cell: &FoundCell) {
    let (beacon, mib) = (&cell.beacon, &cell.beacon.mib);
    let raster =
        gscn(beacon.ssb_hz).map_or("off the GSCN raster".to_owned(), |gscn| format!("GSCN {gscn}"));
    let (mhz, khz) = (beacon.ssb_hz as f64 / 1e6, beacon.case.scs().hz() / 1000);
    terminal::result(&format!(
        "PCI {}  SSB {} at {mhz} MHz ({raster}, {khz} kHz)",
        beacon.pci, beacon.index
    ));
    terminal::result(&format!(
        "    level {:.1} dBFS, SNR {:.1} dB, frequency error {:+.0} Hz",
        beacon.quality.level_dbfs, beacon.quality.snr_db, cell.cfo_hz
    ));
    let barred = if mib.barred { ", barred" } else { "" };
    terminal::result(&format!(
        "    MIB   {}: SFN {}, k_SSB {}{barred}",
        hex::encode(mib.to_bytes()),
        mib.sfn,
        mib.k_ssb
    ));
    let summary = match (&cell.sib1, decoded_sib1(cell)) {
        (None, _) => cell.obstacle.clone().unwrap_or_else(|| "not received".to_owned()),
        (Some(bytes), None) => format!("malformed: {}", hex::encode(bytes)),
        (_, Some(sib1)) => {
            let band = sib1.band().map_or(String::new(), |band| format!("n{band}, "));
            let tac = sib1.info.tac.map_or("none".to_owned(), |tac| tac.to_string());
            format!(
                "{band}PLMN {}, TAC {tac}, cell {}",
                plmns(Some(&sib1)).join(" "),
                sib1.info.identity
            )
        }
    };
    terminal::result(&format!("    SIB1  {summary}"));
}
