//! The radio: whether it opens with the profile's settings, streams, and is not overdriven.

use std::collections::BTreeMap;

use nrss_phy::Complex32;
use nrss_radio::{Error, Reading, SoapyConfig, SoapyDevice, SoapyRadio, Trouble, Tuning};

use super::findings::{Finding, Findings, Status};
use super::measured::Measured;
use super::setups::{Seat, Setup};
use super::{cable, trial};
use crate::config::Profile;
use crate::radio;

/// Each setup after the first streams only for as long as its capture needs.
const SHORT_TRIAL_MS: u64 = 2 * trial::PERIOD_MS;

#[derive(Clone, Copy)]
pub(super) struct Options {
    pub(super) may_transmit: bool,
    pub(super) cable: bool,
    pub(super) seconds: u64,
}

pub(super) fn examine(
    profile: &Profile,
    setups: &[Setup<'_>],
    options: Options,
    findings: &mut Findings,
    measured: &mut Measured,
) {
    let mut examination = Examination { profile, options, findings, delays: BTreeMap::new() };
    let outcome = examination.try_all(setups);
    for (channel, delays) in examination.delays {
        let (finding, best) = cable::calibration(profile, channel, &delays);
        findings.add(finding);
        measured.time_advance_samples.insert(channel, best);
    }
    if let Err(error) = outcome {
        let check = match error {
            Error::Driver(_) => "driver",
            Error::Clock(_) => "clock",
            Error::Setting(_) | Error::Unsupported(_) => "settings",
            _ => "device",
        };
        findings.add(Finding::problem(check, error));
    }
}

struct Examination<'a> {
    profile: &'a Profile,
    options: Options,
    findings: &'a mut Findings,
    /// Of each channel, the samples from TX to RX in each setup.
    delays: BTreeMap<usize, Vec<i64>>,
}

impl Examination<'_> {
    fn try_all(&mut self, setups: &[Setup<'_>]) -> nrss_radio::Result<()> {
        let Some(first) = setups.first() else {
            return Err(Error::Unsupported(
                "no case fits this radio; `nrss check` says why".into(),
            ));
        };
        let mut device = radio::open_device(&self.config(first))?;
        for (index, setup) in setups.iter().enumerate() {
            if self.findings.has_problem() || crate::interrupt::requested() {
                break;
            }
            self.try_one(&mut device, setup, index == 0)?;
        }
        Ok(())
    }

    fn config(&self, setup: &Setup<'_>) -> SoapyConfig {
        let channels: Vec<usize> = setup.iter().map(|seat| seat.channel).collect();
        let mut config = radio::soapy_config(self.profile, &channels);
        config.transmit = self.options.may_transmit;
        config
    }

    fn try_one(
        &mut self,
        device: &mut SoapyDevice,
        setup: &Setup<'_>,
        is_first: bool,
    ) -> nrss_radio::Result<()> {
        let (config, Options { cable, seconds, .. }) = (self.config(setup), self.options);
        let tuning = |Seat { cell, .. }: &Seat<'_>| {
            let (down, up) = (cell.config.dl_center_hz() as f64, cell.config.ul_center_hz() as f64);
            Tuning { rx_hz: if cable { down } else { up }, tx_hz: down }
        };
        let SoapyRadio { radio, name, clock, .. } =
            device.radio(&config, &setup.iter().map(tuning).collect::<Vec<_>>())?;
        if is_first {
            self.findings.add(Finding::ok("device", name));
            self.findings.add(Finding::ok("clock", clock));
            let (channels, msps) = (radio.channels(), f64::from(config.sample_rate) / 1e6);
            let read_back = "rate, gains and frequencies read back as set";
            let text = format!("{channels} channel(s) at {msps} Msps; {read_back}");
            self.findings.add(Finding::ok("settings", text));
        }
        let signal = |seat: &Seat<'_>| match cable && seat.is_examined {
            true => cable::downlink(seat.cell, config.sample_rate),
            false => Ok(Vec::new()),
        };
        let signals: Result<Vec<_>, _> = setup.iter().map(signal).collect();
        let signals = signals.map_err(|error| Error::Unsupported(error.to_string()))?;
        let milliseconds = if is_first { 1000 * seconds } else { SHORT_TRIAL_MS };
        let cpu = radio::sample_cpu(&self.profile.radio);
        let Some(trial) = trial::run(radio, &signals, milliseconds, cpu)? else { return Ok(()) };
        if is_first {
            self.findings.add(streaming(trial.trouble, self.options));
        }
        for (index, seat) in setup.iter().enumerate().filter(|(_, seat)| seat.is_examined) {
            if clipped_share(&signals[index], config.channel(index).tx_scale)
                > Reading::RARELY_CLIPPED
            {
                let finding =
                    Finding::problem("clipping", "the downlink is clipped before it is sent");
                self.findings
                    .add(finding.advise("raise `backoff_db`, and `tx_gain_db` by as much"));
            }
            let hz = tuning(seat).rx_hz;
            let mut place = format!("channel {} at {} MHz", seat.channel, hz / 1e6);
            if config.shared_lo && setup.iter().any(|other| tuning(other).rx_hz != hz) {
                place += ", shifted";
            }
            self.examine_capture(seat, &place, hz, &trial.captures[index], is_first);
        }
        Ok(())
    }

    fn examine_capture(
        &mut self,
        seat: &Seat<'_>,
        place: &str,
        hz: f64,
        capture: &[Complex32],
        is_first: bool,
    ) {
        let located =
            |finding: Finding| finding.with("channel", seat.channel).with("mhz", hz / 1e6);
        self.findings.add(located(input_level(place, capture, self.options.cable)));
        if !self.options.cable {
            return;
        }
        // Most cases need only the first, so a bench may do without the others, unless it names them.
        let is_named = self.profile.cells.values().any(|cell| cell.channel == Some(seat.channel));
        let failure = if is_first || is_named { Status::Problem } else { Status::Warning };
        let (finding, delay) = cable::examine(self.profile, seat, place, capture, failure);
        self.findings.add(located(finding));
        if let Some(delay) = delay {
            self.delays.entry(seat.channel).or_default().push(delay);
        }
    }
}

fn streaming(trouble: Trouble, Options { seconds, may_transmit, .. }: Options) -> Finding {
    let directions = if may_transmit { "both ways" } else { "receiving only" };
    let text = format!("{seconds} s, {directions}: {trouble}");
    // HARQ repairs a rare loss, so a UE still registers. More than one a second spoils every check.
    let finding = match trouble.total() {
        0 => return Finding::ok("streaming", text),
        count if count <= seconds => Finding::warning("streaming", text),
        _ => Finding::problem("streaming", text),
    };
    finding
        .advise("give the radio a USB 3 or 10 GbE port of its own, with no hub")
        .advise("put right any warning under Host, and stop other programs")
        .advise("raise `lead_us` against late bursts; lower `sample_rate` or `channels` against overflows")
}

fn clipped_share(samples: &[Complex32], scale: f32) -> f32 {
    let limit = Reading::FULL_SCALE / scale;
    let clipped =
        samples.iter().filter(|sample| sample.re.abs() >= limit || sample.im.abs() >= limit);
    clipped.count() as f32 / samples.len().max(1) as f32
}

fn input_level(place: &str, capture: &[Complex32], cable: bool) -> Finding {
    let (sum, peak) = capture
        .iter()
        .map(Complex32::norm_sqr)
        .fold((0.0, 0f32), |(sum, peak), power| (sum + f64::from(power), peak.max(power)));
    let [mean, peak] = [sum / capture.len() as f64, peak.into()].map(|power| 10.0 * power.log10());
    let (text, clipped) =
        (format!("{place}: mean {mean:.1} dBFS, peak {peak:.1} dBFS"), clipped_share(capture, 1.0));
    let finding = if clipped > Reading::RARELY_CLIPPED {
        let text = format!("{text}; {:.2} % of the samples are clipped", 100.0 * clipped);
        Finding::problem("clipping", text).advise(if cable {
            "add attenuation, or lower `rx_gain_db` or `tx_gain_db`"
        } else {
            "lower `rx_gain_db`, and look for a transmitter that leaks into the bench"
        })
    } else if sum == 0.0 {
        Finding::problem("input", format!("{place} gives only zeros"))
            .advise("check `rx_antenna`, and raise `rx_gain_db` until there is noise")
    } else {
        Finding::ok("input", text)
    };
    finding.with("mean_dbfs", mean).with("peak_dbfs", peak)
}
