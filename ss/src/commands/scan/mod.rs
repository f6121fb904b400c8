//! `nrss scan`: the NR cells in a recording, or on the profile's receiver.

mod centre;
mod live;
mod picture;
pub(super) mod scanner;

use std::error::Error;
use std::path::{Path, PathBuf};

use nrss_phy::config::{gscn_to_hz, hz_to_arfcn, nearest_gscn};
use nrss_radio::{Recording, SampleFormat};
use nrss_rrc::Sib1;
use serde_json::{Value, json};

use self::scanner::{Findings, FoundCell, Scanner};
use crate::config::SettingsArgs;
use crate::exit::{CommandResult, Exit};
use crate::terminal;

/// FR1 ends at 7.125 GHz.
const CENTERS_HZ: std::ops::RangeInclusive<f64> = 1e8..=7.2e9;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A SigMF recording or archive, or a file of raw samples; without one, the profile's receiver listens
    file: Option<PathBuf>,
    /// The sample rate of a raw file
    #[arg(long, value_name = "HZ", requires = "file", value_parser = hertz)]
    rate: Option<f64>,
    /// The centre frequency of the file, or where to listen instead of on the profile's carriers
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    center: Option<f64>,
    /// The samples of a raw file: any complex type of SigMF, such as cf32 (the default), ci16 or cu8
    #[arg(long, requires = "file")]
    format: Option<SampleFormat>,
    /// Look for an SSB at this frequency alone, which need not be a GSCN
    #[arg(long, value_name = "HZ", value_parser = hertz)]
    ssb: Option<f64>,
    /// Draw the spectrum, and the first cell's constellation, as an SVG file
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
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
    let findings = match &args.file {
        Some(path) => scan_file(path, &args, ssb_hz)?,
        None => live::scan(
            &args.settings.load()?.profile,
            args.center.map(center).transpose()?,
            ssb_hz,
        )?,
    };
    let cells = &findings.cells;
    for warning in cells.iter().filter_map(warning) {
        terminal::progress(&format!("nrss: warning: {warning}"));
    }
    if args.json {
        terminal::json(&json!({ "cells": cells.iter().map(to_json).collect::<Vec<_>>() }));
    } else if cells.is_empty() {
        terminal::result("No cell was found.");
    } else {
        cells.iter().for_each(print);
    }
    args.plot.iter().try_for_each(|path| picture::save(path, &findings))?;
    Ok(Exit::Success)
}

fn scan_file(path: &Path, args: &Args, ssb_hz: Option<u64>) -> Result<Findings, Box<dyn Error>> {
    let name = path.display();
    let mut runs = if Recording::is_sigmf(path) {
        Recording::open_all(path, args.rate)?
    } else {
        std::fs::metadata(path).map_err(|error| format!("{name}: {error}"))?;
        let rate = args.rate.ok_or(format!(
            "{name} has no SigMF metadata, so it needs --rate HZ and --center HZ"
        ))?;
        vec![Recording::open_raw(path, args.format.unwrap_or(SampleFormat::Cf32), rate, None)?]
    };
    runs.retain(|run| run.samples() > 0);
    // A run that cannot be scanned, as at a frequency outside FR1, is an error only if all are such.
    let (mut findings, mut refusal) = (None, format!("{name} holds no samples"));
    for mut run in runs {
        let scanner = (args.center.or(run.center_hz()))
            .ok_or(format!("{name} does not give its centre frequency, so it needs --center HZ"))
            .and_then(center)
            .and_then(|center_hz| Scanner::new(run.sample_rate(), center_hz, ssb_hz));
        match scanner {
            Ok(scanner) => {
                let found = scanner.survey(&mut |start, out| Ok(run.read(start, out)?))?;
                findings.get_or_insert_with(Findings::default).add(found, run.start_seconds());
            }
            Err(reason) => refusal = reason,
        }
    }
    Ok(findings.ok_or(refusal)?)
}

fn warning(cell: &FoundCell) -> Option<String> {
    let mhz = (cell.beacon.ssb_hz as f64 - cell.ssb_hz as f64) / 1e6;
    cell.has_wrong_center().then(|| {
        format!(
            "the centre frequency looks wrong by whole GSCNs. PCI {} fits one that is {mhz:+} MHz away, among others \
             further off, and was measured with that. Its SSB frequency is given for the stated centre",
            cell.beacon.pci
        )
    })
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
        "ssb_hz": cell.ssb_hz,
        "cfo_hz": cell.cfo_hz.round() as i32,
        "mib": hex::encode(beacon.mib.to_bytes()),
        "sib1": cell.sib1.as_ref().map(hex::encode),
        "plmns": plmns(sib1.as_ref()),
        "tac": sib1.as_ref().and_then(|sib1| sib1.info.tac),
        "cell_identity": sib1.as_ref().map(|sib1| sib1.info.identity),
        "band": sib1.as_ref().and_then(Sib1::band),
        "ssb_arfcn": hz_to_arfcn(cell.ssb_hz),
        "gscn": gscn(cell.ssb_hz),
        "ssb_index": beacon.index,
        "ssb_scs_khz": beacon.case.scs().hz() / 1000,
        "k_ssb": beacon.mib.k_ssb,
        "barred": beacon.mib.barred,
        "level_dbfs": tenths(beacon.quality.level_dbfs),
        "snr_db": tenths(beacon.quality.snr_db),
        "evm_percent": (f64::from(cell.constellation.evm_percent) * 1e3).round() / 1e3,
        "warning": warning(cell),
        "seconds": (cell.seconds * 1e6).round() / 1e6,
    })
}

fn print(cell: &FoundCell) {
    let (beacon, mib) = (&cell.beacon, &cell.beacon.mib);
    let raster =
        gscn(cell.ssb_hz).map_or("off the GSCN raster".to_owned(), |gscn| format!("GSCN {gscn}"));
    let (mhz, khz) = (cell.ssb_hz as f64 / 1e6, beacon.case.scs().hz() / 1000);
    terminal::result(&format!(
        "PCI {}  SSB {} at {mhz} MHz ({raster}, {khz} kHz)",
        beacon.pci, beacon.index
    ));
    terminal::result(&format!(
        "    level {:.1} dBFS, SNR {:.1} dB, frequency error {:+.0} Hz, EVM {:.2} %",
        beacon.quality.level_dbfs,
        beacon.quality.snr_db,
        cell.cfo_hz,
        cell.constellation.evm_percent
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
