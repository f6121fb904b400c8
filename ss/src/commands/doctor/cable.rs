//! Decodes our own cell through a cable from TX to RX.

use std::error::Error;

use nrss_l2::gnb::{self, Broadcast, Loss};
use nrss_phy::{Complex32, read_padded};

use super::findings::{Finding, Status};
use super::setups::Seat;
use super::trial::PERIOD_MS;
use crate::cells::Cell;
use crate::commands::scan::scanner::{FoundCell, Scanner};
use crate::config::Profile;
use crate::config::channel::Channel;

/// The limit of TS 38.104 6.5.2.2 for 16-QAM.
const EVM_LIMIT_PERCENT: f32 = 12.5;
/// A late preamble is absorbed by the timing advance, and an early one is missed. The calibration
/// therefore stays this far below the delay, which varies a little from one start to the next.
const MARGIN_SECONDS: f64 = 0.5e-6;
/// A preamble that comes later than this leaves little of the detector's window.
const LATEST_SECONDS: f64 = 10e-6;

/// One period of the cell's broadcast, from the start of SFN 0.
pub(super) fn downlink(cell: &Cell, sample_rate: u32) -> Result<Vec<Complex32>, gnb::CellError> {
    let broadcast = Broadcast { sib1: cell.system_information.sib1().to_vec(), messages: vec![] };
    let mut sender = gnb::Cell::new(&cell.config, sample_rate, broadcast, Loss::default())?;
    let numerology = sender.numerology();
    let mut samples = vec![Complex32::ZERO; (PERIOD_MS * u64::from(sample_rate) / 1000) as usize];
    for count in 0..PERIOD_MS * numerology.scs().slots_per_ms() {
        let slot = numerology.slot_at(0) + count;
        sender.transmit(slot, |offset, burst| {
            let start = numerology.slot_start(slot) as usize + offset;
            samples[start..].iter_mut().zip(burst).for_each(|(sum, sample)| *sum += sample);
        });
    }
    Ok(samples)
}

/// Examines one period that was received while [`downlink`] was sent, and gives the samples from TX
/// to RX if the cell is heard.
pub(super) fn examine(
    profile: &Profile,
    seat: &Seat<'_>,
    place: &str,
    capture: &[Complex32],
    failure: Status,
) -> (Finding, Option<i64>) {
    let rate = profile.radio.sample_rate;
    match find(seat.cell, rate, capture) {
        Ok(Some(found)) => {
            let advance = Channel::of(profile, seat.channel).time_advance_samples;
            let delay = samples_late(&found, rate) + i64::from(advance);
            (decoding(seat.cell, &found, place, failure), Some(delay))
        }
        Ok(None) => {
            let finding = Finding::new(
                failure,
                "cable",
                format!("{place} does not hear its own cell"),
            )
            .advise("check that the cable joins the connectors of `tx_antenna` and `rx_antenna`")
            .advise("raise `tx_gain_db` or `rx_gain_db` by 10 dB");
            (finding, None)
        }
        Err(error) => (Finding::problem("cable", error), None),
    }
}

fn find(
    cell: &Cell,
    rate: u32,
    capture: &[Complex32],
) -> Result<Option<FoundCell>, Box<dyn Error>> {
    let config = &cell.config;
    let scanner = Scanner::new(rate.into(), config.dl_center_hz(), Some(config.ssb.frequency_hz))?;
    let found = scanner.scan(&mut |start, out| {
        read_padded(capture, start as i64, out);
        Ok(capture.len().saturating_sub(start as usize).min(out.len()))
    })?;
    Ok(found.into_iter().find(|found| found.beacon.pci == config.pci))
}

fn decoding(cell: &Cell, found: &FoundCell, place: &str, failure: Status) -> Finding {
    let quality = found.beacon.quality;
    let (level, evm) = (quality.level_dbfs, 100.0 * 10f32.powf(-quality.snr_db / 20.0));
    // The transport block is padded.
    let has_sib1 =
        found.sib1.as_ref().is_some_and(|block| block.starts_with(cell.system_information.sib1()));
    let decoded = if has_sib1 { "MIB and SIB1 decode" } else { "MIB decodes but SIB1 does not" };
    let text = format!("{place}: {decoded}; {level:.1} dBFS a subcarrier, EVM {evm:.1} %");
    let advice =
        "if the input's peak is below -20 dBFS, raise the gains; if not, lower `tx_gain_db`";
    let finding = match (has_sib1, evm <= EVM_LIMIT_PERCENT) {
        (true, true) => Finding::ok("cable", text),
        (true, false) => Finding::warning("cable", text).advise(advice),
        (false, _) => Finding::new(failure, "cable", text).advise(advice),
    };
    finding.with("level_dbfs", level).with("evm_percent", evm)
}

fn samples_late(found: &FoundCell, sample_rate: u32) -> i64 {
    let period = PERIOD_MS as f64 / 1e3;
    // The signal repeats, so the nearest repetition is the one that was sent.
    let late = found.seconds - found.beacon.slot.time().as_secs_f64();
    ((late - period * (late / period).round()) * f64::from(sample_rate)).round() as i64
}

/// Judges a channel's time advance by its `delays` in all setups, and gives the best one.
pub(super) fn calibration(profile: &Profile, channel: usize, delays: &[i64]) -> (Finding, i64) {
    let rate = f64::from(profile.radio.sample_rate);
    let advance = i64::from(Channel::of(profile, channel).time_advance_samples);
    let [least, most] = [delays.iter().min(), delays.iter().max()].map(|end| *end.unwrap_or(&0));
    let best = (least - (MARGIN_SECONDS * rate).round() as i64).max(0);
    let span = if least == most { least.to_string() } else { format!("{least} to {most}") };
    let (text, late) = (
        format!("channel {channel}: {span} samples from TX to RX"),
        (most - advance) as f64 / rate,
    );
    let finding = if least < advance {
        Finding::problem(
            "timing",
            format!("{text}; with {advance} set, preambles come early and are missed"),
        )
    } else if late > LATEST_SECONDS {
        Finding::warning(
            "timing",
            format!("{text}; with {advance} set, preambles come {:.0} µs late", late * 1e6),
        )
    } else {
        Finding::ok("timing", text)
    };
    let finding = finding
        .advise(format!("enter `time_advance_samples = {best}` under [channel.{channel}]"))
        .with("channel", channel)
        .with("delay_samples", least)
        .with("time_advance_samples", best);
    (finding, best)
}
