//! Tunes the channels, minding an oscillator that they share.

use std::collections::BTreeSet;
use std::ops::Range;
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender};
use soapysdr::{Args, Device, Direction};

use super::device::{MAX_CHANNELS, name, refused};
use super::{Family, SoapyConfig};
use crate::{Error, Result, Tuning};

/// Far below what a UE notices, and far above any synthesiser's step after the digital shift.
const TOLERANCE_HZ: f64 = 50.0;
const QUEUE: usize = 16;

/// Those of each channel that has been tuned.
type Frequencies = [Option<Tuning>; MAX_CHANNELS];

/// Tuning can take a tenth of a second, which the sample thread must not wait for.
struct Background {
    requests: Sender<(Frequencies, Range<usize>)>,
    outcomes: Receiver<Result<()>>,
    thread: JoinHandle<()>,
}

pub(super) struct Tuner {
    device: Device,
    config: SoapyConfig,
    wanted: Frequencies,
    background: Option<Background>,
    unfinished: usize,
}

impl Tuner {
    pub(super) fn new(device: Device, config: &SoapyConfig, first: &[Tuning]) -> Result<Self> {
        if config.family == Family::Lime && config.lo_offset_hz != 0.0 {
            return Err(Error::Setting(
                "Lime's driver places its oscillator itself, and takes no LO offset".into(),
            ));
        }
        let background = config
            .tune_in_background
            .then(|| Background::start(device.clone(), config.clone()))
            .transpose()?;
        let wanted = std::array::from_fn(|channel| first.get(channel).copied());
        for channel in 0..if config.shared_lo { first.len().min(1) } else { first.len() } {
            apply(&device, config, &wanted, channel..channel + 1)?;
        }
        Ok(Self { device, config: config.clone(), wanted, background, unfinished: 0 })
    }

    pub(super) fn tune(
        &mut self,
        channels: Range<usize>,
        tuning: Tuning,
        streaming: bool,
    ) -> Result<()> {
        let before = self.wanted;
        self.wanted[channels.clone()].fill(Some(tuning));
        if self.wanted == before {
            return Ok(());
        }
        let Some(background) = self.background.as_ref().filter(|_| streaming) else {
            let outcome = apply(&self.device, &self.config, &self.wanted, channels.clone());
            return outcome.inspect_err(|_| self.wanted[channels].fill(None));
        };
        if self.unfinished == QUEUE
            || background.requests.try_send((self.wanted, channels)).is_err()
        {
            return Err(Error::Device("the radio does not keep up with being retuned".into()));
        }
        self.unfinished += 1;
        Ok(())
    }

    /// Whether every channel is on the frequency last asked for.
    pub(super) fn is_settled(&mut self) -> Result<bool> {
        while self.unfinished > 0
            && let Some(outcome) =
                self.background.as_ref().and_then(|background| background.outcomes.try_recv().ok())
        {
            self.unfinished -= 1;
            outcome?;
        }
        Ok(self.unfinished == 0)
    }

    pub(super) fn is_tuned(&self) -> bool {
        self.wanted[..self.config.ports.len()].iter().all(Option::is_some)
    }
}

impl Background {
    fn start(device: Device, config: SoapyConfig) -> Result<Self> {
        let (requests, inbox) = crossbeam_channel::bounded::<(Frequencies, Range<usize>)>(QUEUE);
        let (outbox, outcomes) = crossbeam_channel::bounded(QUEUE);
        let serve = move || {
            for (wanted, channels) in inbox {
                outbox.send(apply(&device, &config, &wanted, channels)).ok();
            }
        };
        let thread = std::thread::Builder::new().name("tuner".into()).spawn(serve);
        Ok(Self {
            requests,
            outcomes,
            thread: thread.map_err(|error| Error::Thread(error.to_string()))?,
        })
    }
}

impl Drop for Tuner {
    /// The thread's handle on the device must go before the device can be opened again.
    fn drop(&mut self) {
        if let Some(Background { requests, thread, .. }) = self.background.take() {
            drop(requests);
            thread.join().ok();
        }
    }
}

/// The directions in use, each with the frequency to ask the device for.
fn sides(config: &SoapyConfig) -> impl Iterator<Item = (Direction, impl Fn(Tuning) -> f64)> {
    let correction = 1.0 / (1.0 + config.clock_error_ppm * 1e-6);
    let directions = [Some(Direction::Rx), config.transmit.then_some(Direction::Tx)];
    directions.into_iter().flatten().map(move |direction| {
        let is_rx = direction == Direction::Rx;
        (direction, move |to: Tuning| correction * if is_rx { to.rx_hz } else { to.tx_hz })
    })
}

/// Makes a Lime forget that its channels were apart. It would put the oscillator midway to a channel
/// that is no longer used, and it clears the digital shift only of the last one to be tuned.
pub(super) fn rejoin_lime_channels(
    device: &Device,
    config: &SoapyConfig,
    ports: &BTreeSet<usize>,
    tuning: Tuning,
) -> Result<()> {
    for (direction, frequency) in sides(config) {
        let hz = frequency(tuning);
        let tune = |&port: &usize| device.set_frequency(direction, port, hz, ());
        let unshift =
            |&port: &usize| device.set_component_frequency(direction, port, "BB", 0.0, ());
        let outcome =
            ports.iter().try_for_each(tune).and_then(|()| ports.iter().try_for_each(unshift));
        outcome.map_err(refused(format!("to tune to {} MHz", hz / 1e6)))?;
    }
    Ok(())
}

/// Tunes the channels `changed`, and every other one that their oscillator takes along.
fn apply(
    device: &Device,
    config: &SoapyConfig,
    wanted: &Frequencies,
    changed: Range<usize>,
) -> Result<()> {
    for (direction, frequency) in sides(config) {
        let affected = config
            .ports
            .iter()
            .zip(wanted)
            .enumerate()
            .filter(|(channel, _)| config.shared_lo || changed.contains(channel));
        let targets: Vec<_> =
            affected.filter_map(|(_, (&port, hz))| Some((port, frequency((*hz)?)))).collect();
        let (low, high) = targets
            .iter()
            .fold((f64::MAX, 0.0f64), |(low, high), &(_, hz)| (low.min(hz), high.max(hz)));
        // UHD would move the oscillator with each channel. Lime puts it midway by itself.
        let fixed = config.family == Family::Uhd && (low < high || config.lo_offset_hz != 0.0);
        for &(port, hz) in &targets {
            let mut args = Args::new();
            if fixed {
                args.set("RF", ((low + high) / 2.0 + config.lo_offset_hz).to_string());
            }
            device
                .set_frequency(direction, port, hz, args)
                .map_err(refused(format!("to tune to {} MHz", hz / 1e6)))?;
        }
        for &(port, hz) in &targets {
            let taken =
                device.frequency(direction, port).map_err(refused("to name its frequency"))?;
            if (taken - hz).abs() > TOLERANCE_HZ {
                let (side, asked, taken) = (name(direction), hz / 1e6, taken / 1e6);
                return Err(Error::Setting(format!(
                    "{side} channel {port} is on {taken:.6} MHz when asked for {asked:.6} MHz"
                )));
            }
        }
    }
    Ok(())
}
