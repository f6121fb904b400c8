//! Sensitivity, false alarms and transmitter quality, in white noise and with fixed seeds.

use nrss_lab::{Lab, PrachTest, PucchError, PucchTest, Result, Setup, SharedTest, Tally};
use nrss_phy::config::PucchResource;
use nrss_phy::measure::transmitter_quality;
use nrss_phy::{DedicatedConfig, Scs};
use nrss_radio::Direction;
use serde::Serialize;

use super::rounded;

/// Each MCS, and the first SNR of its curve in dB.
const PUSCH_CURVES: [(u8, f64); 3] = [(0, -6.9), (9, 2.2), (16, 7.9)];
const LDPC_CURVES: [(u8, f64); 4] = [(0, -6.9), (9, 2.2), (16, 7.9), (28, 19.0)];
const CURVE_POINTS: u8 = 11;
const CURVE_STEP_DB: f64 = 0.2;
const PUSCH_PRBS: i64 = 25;
/// The levels of TS 38.104 8.4.2 for two antennas in noise, plus 3 dB for one.
const B4_SNR_DB: f64 = -13.5;
const FORMAT0_SNR_DB: f64 = -11.5;
const ACK_SNR_DB: f64 = -7.0;
/// Trials of a detector to each block of a curve.
const TRIALS_PER_BLOCK: u32 = 20;

#[derive(Debug, Serialize)]
pub(super) struct Report {
    /// With a known channel.
    ldpc: Vec<Curve>,
    pusch: Vec<Curve>,
    prach: [Detector; 2],
    pucch: [Detector; 2],
    evm_percent: f64,
    adjacent_channel_db: f64,
}

#[derive(Debug, Serialize)]
struct Curve {
    mcs: u8,
    // The code, so that another decoder can be given the same.
    block_bits: usize,
    symbols: usize,
    bits_per_symbol: usize,
    code_rate: f64,
    /// SNR in dB and block error rate.
    points: Vec<(f64, f64)>,
    snr_db_at_10_percent: Option<f64>,
}

#[derive(Debug, Serialize)]
struct Detector {
    name: &'static str,
    trials: u32,
    snr_db: f64,
    detected_percent: f64,
    false_alarm_percent: f64,
}

pub(super) fn measure(blocks: u32) -> Result<Report> {
    let (lab, trials) = (Lab::new(1), blocks * TRIALS_PER_BLOCK);
    let (tdd, fdd) = (Setup::new(Scs::Khz30, 51)?, Setup::new(Scs::Khz15, 52)?);
    let quality = transmitter_quality(&tdd.cell, tdd.numerology()?, 20_000_000)?;
    let curves = |starts: &[(u8, f64)], known_channel| {
        let each = starts.iter().map(|&start| curve(&lab, &tdd, start, known_channel, blocks));
        each.collect::<Result<_>>()
    };
    let dedicated = DedicatedConfig::derive(&tdd.cell, 0).pucch_small[0];
    let common = tdd.cell.common_pucch_resource(0).unwrap_or(dedicated);
    Ok(Report {
        ldpc: curves(&LDPC_CURVES, true)?,
        pusch: curves(&PUSCH_CURVES, false)?,
        pucch: [
            pucch(&lab, &tdd, "PUCCH format 1, common", common, trials)?,
            pucch(&lab, &tdd, "PUCCH format 1, dedicated", dedicated, trials)?,
        ],
        // The tolerances are those of TS 38.104 table 8.4.2.1-1.
        prach: [
            prach(&lab, &tdd, "PRACH format B4", (B4_SNR_DB, 0.26), trials)?,
            prach(&lab, &fdd, "PRACH format 0", (FORMAT0_SNR_DB, 1.04), trials)?,
        ],
        evm_percent: rounded(quality.evm_percent.into()),
        adjacent_channel_db: rounded(quality.adjacent_channel_db.into()),
    })
}

fn curve(
    lab: &Lab<'_>,
    setup: &Setup,
    (mcs, first_db): (u8, f64),
    known_channel: bool,
    blocks: u32,
) -> Result<Curve> {
    let mut test = SharedTest::new(Direction::Uplink, mcs.into(), PUSCH_PRBS, 1)?;
    test.known_channel = known_channel;
    let point = |step| {
        let snr_db = ((first_db + f64::from(step) * CURVE_STEP_DB) * 10.0).round() / 10.0;
        Ok((snr_db, rounded(lab.shared(setup, &test, snr_db, blocks.into())?.rate())))
    };
    let points: Vec<_> = (0..CURVE_POINTS).map(point).collect::<Result<_>>()?;
    let crossing = points.windows(2).find(|pair| pair[0].1 > 0.1 && pair[1].1 <= 0.1).map(|pair| {
        let [(low_db, above), (high_db, below)] = [pair[0], pair[1]];
        let snr_db = low_db + (high_db - low_db) * (above - 0.1) / (above - below);
        (snr_db * 100.0).round() / 100.0
    });
    let channel = test.channel(setup)?;
    Ok(Curve {
        mcs,
        block_bits: 8 * channel.tb_bytes(),
        symbols: channel.data_elements(),
        bits_per_symbol: channel.mcs.modulation.bits(),
        code_rate: f64::from(channel.mcs.rate_x1024) / 1024.0,
        points,
        snr_db_at_10_percent: crossing,
    })
}

fn prach(
    lab: &Lab<'_>,
    setup: &Setup,
    name: &'static str,
    (snr_db, tolerance_us): (f64, f64),
    trials: u32,
) -> Result<Detector> {
    let errors = |preambles| {
        let test = PrachTest { preambles, delays_us: 0.0..2.0, tolerance_us };
        lab.prach(setup, &test, snr_db, trials.into())
    };
    Ok(Detector::new(name, trials, snr_db, errors(0..64)?, errors(0..0)?))
}

fn pucch(
    lab: &Lab<'_>,
    setup: &Setup,
    name: &'static str,
    resource: PucchResource,
    trials: u32,
) -> Result<Detector> {
    let errors = |counted| {
        lab.pucch(setup, &PucchTest { resource, bits: 1, counted }, ACK_SNR_DB, trials.into())
    };
    let (missed, false_alarms) = (errors(PucchError::MissedAck)?, errors(PucchError::FalseAck)?);
    Ok(Detector::new(name, trials, ACK_SNR_DB, missed, false_alarms))
}

impl Detector {
    fn new(
        name: &'static str,
        trials: u32,
        snr_db: f64,
        missed: Tally,
        false_alarms: Tally,
    ) -> Self {
        let percent = |share: f64| (share * 1e5).round() / 1e3;
        Self {
            name,
            trials,
            snr_db,
            detected_percent: percent(1.0 - missed.rate()),
            false_alarm_percent: percent(false_alarms.rate()),
        }
    }
}

impl Report {
    pub(super) fn lines(&self) -> Vec<String> {
        let known = self.ldpc.iter().map(|curve| ("LDPC with a known channel", curve));
        let curves =
            known.chain(self.pusch.iter().map(|curve| ("PUSCH", curve))).map(|(name, curve)| {
                let snr = curve
                    .snr_db_at_10_percent
                    .map_or("an SNR off the curve".to_owned(), |db| format!("{db} dB"));
                format!(
                    "{name}, {} blocks, MCS {}: one block in ten is lost at {snr}",
                    PUSCH_PRBS, curve.mcs
                )
            });
        let detectors = self.prach.iter().chain(&self.pucch).map(|detector| {
            let Detector { name, trials, snr_db, detected_percent, false_alarm_percent } = detector;
            format!("{name}: {detected_percent} % detected at {snr_db} dB, {false_alarm_percent} % false alarms, of {trials}")
        });
        let transmitter = format!(
            "Transmitter: EVM {} %, adjacent channel {} dB",
            self.evm_percent, self.adjacent_channel_db
        );
        curves.chain(detectors).chain([transmitter]).collect()
    }
}
