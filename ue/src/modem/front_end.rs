//! The radio, with what the modem must remember about its tuning.

use std::time::Duration;

use nrss_phy::Complex32;
use nrss_radio::{Progress, Radio, Result};

const CHANNEL: usize = 0;
/// How long a synthesiser takes to settle.
const SETTLING_US: u64 = 300;
/// The longest SSB period that a searching UE allows for, and one SSB more (TS 38.213 4.1).
const DWELL_US: u64 = 20_400;

pub(super) struct FrontEnd {
    radio: Box<dyn Radio>,
    is_fixed: bool,
    /// The centres of reception and of transmission.
    tuning: (u64, u64),
    now: u64,
    settled_at: u64,
    /// The receiver is off before this sample.
    wakes_at: u64,
    /// With power control: [`path_loss_db`](super::ModemSettings::path_loss_db), for both directions.
    pub(super) calibration_db: Option<f32>,
}

impl FrontEnd {
    pub(super) fn new(radio: Box<dyn Radio>, fixed_center_hz: Option<u64>) -> Self {
        let center_hz = fixed_center_hz.unwrap_or(0);
        Self {
            radio,
            is_fixed: fixed_center_hz.is_some(),
            tuning: (center_hz, 0),
            now: 0,
            settled_at: 0,
            wakes_at: 0,
            calibration_db: None,
        }
    }

    pub(super) fn sample_rate(&self) -> u32 {
        self.radio.sample_rate()
    }

    fn samples_in(&self, microseconds: u64) -> u64 {
        u64::from(self.sample_rate()) * microseconds / 1_000_000
    }

    /// The samples to listen to one tuning for.
    pub(super) fn dwell(&self) -> u64 {
        self.samples_in(DWELL_US)
    }

    /// The first sample that has not been received.
    pub(super) fn now(&self) -> u64 {
        self.now
    }

    pub(super) fn time(&self) -> Duration {
        let rate = u64::from(self.sample_rate());
        Duration::new(self.now / rate, (self.now % rate * 1_000_000_000 / rate) as u32)
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.is_fixed
    }

    pub(super) fn center_hz(&self) -> u64 {
        self.tuning.0
    }

    pub(super) fn receive_until(&mut self, end: u64) -> Result<Progress> {
        let progress = self.radio.receive_until(end)?;
        if progress != Progress::Pending {
            self.now = self.now.max(end);
        }
        Ok(progress)
    }

    pub(super) fn transmit_until(&mut self, end: u64) -> Result<()> {
        self.radio.transmit_until(end + self.radio.lead())
    }

    /// Tunes both directions, and gives the first sample to come that will be good.
    pub(super) fn tune(&mut self, rx_hz: u64, tx_hz: u64) -> Result<u64> {
        if !self.is_fixed && self.tuning != (rx_hz, tx_hz) {
            self.radio.tune(CHANNEL, rx_hz as f64, tx_hz as f64)?;
            self.tuning = (rx_hz, tx_hz);
            self.settled_at = self.now + self.radio.tuning_samples() + self.samples_in(SETTLING_US);
        }
        Ok(self.settled_at.max(self.now))
    }

    /// As [`Self::tune`], with nothing to send. An idle transmitter leaks, so it is not swept along.
    pub(super) fn listen(&mut self, rx_hz: u64) -> Result<u64> {
        self.tune(rx_hz, if self.tuning.1 == 0 { rx_hz } else { self.tuning.1 })
    }

    /// Switches the receiver off until sample `time`, or on if that has passed.
    pub(super) fn sleep_until(&mut self, time: u64) {
        if std::mem::replace(&mut self.wakes_at, time) != time {
            self.radio.sleep_until(time);
        }
    }

    /// Reads at offsets from sample `start`.
    pub(super) fn reader(&mut self, start: u64) -> impl FnMut(usize, &mut [Complex32]) {
        debug_assert!(start >= self.wakes_at, "a read while the receiver is off");
        move |offset, out| self.radio.read(CHANNEL, start + offset as u64, out)
    }

    pub(super) fn write(&mut self, start: u64, samples: &[Complex32], gain: Option<f32>) {
        let Some(gain) = gain else { return self.radio.write(CHANNEL, start, samples) };
        self.radio.write(
            CHANNEL,
            start,
            &Vec::from_iter(samples.iter().map(|sample| sample * gain)),
        );
    }
}
