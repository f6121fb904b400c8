//! The interface of every radio.

use std::fmt;

use num_complex::Complex32;

use crate::{Error, Result};

/// How much of the past every radio can be read for, in milliseconds.
pub(crate) const HISTORY_MS: u64 = 42;
/// How far beyond the transmitted samples a burst may reach, in milliseconds.
pub(crate) const FUTURE_MS: u64 = 22;

/// A transceiver whose sample counter is the clock.
///
/// A user loops: `receive_until(t)`, `read` what it needs before `t`, `write` its bursts, and
/// `transmit_until` at least `lead()` beyond the next `t`. Dropping a radio stops it transmitting.
pub trait Radio: Send {
    fn sample_rate(&self) -> u32;

    fn channels(&self) -> usize;

    /// Sets the centre frequencies of one channel, for the reads and writes that follow.
    fn tune(&mut self, channel: usize, rx_hz: f64, tx_hz: f64) -> Result<()>;

    /// Tunes every channel alike. Channels that share an oscillator cannot move far one by one.
    fn tune_all(&mut self, rx_hz: f64, tx_hz: f64) -> Result<()> {
        (0..self.channels()).try_for_each(|channel| self.tune(channel, rx_hz, tx_hz))
    }

    /// How many samples came in while the last [`Self::tune`] blocked. They are of the old frequency.
    fn tuning_samples(&self) -> u64 {
        0
    }

    /// Moves the clock to `end`, waiting no more than a fraction of a second. Whatever is
    /// unsent before `end` becomes final.
    fn receive_until(&mut self, end: u64) -> Result<Progress>;

    /// Reads from the last 40 ms. Samples that were not received are zeros.
    fn read(&mut self, channel: usize, start: u64, out: &mut [Complex32]);

    /// Adds a burst to what will be sent, up to 20 ms beyond what is final.
    fn write(&mut self, channel: usize, start: u64, samples: &[Complex32]);

    /// Makes everything before `end` final. What was not written is silence.
    fn transmit_until(&mut self, end: u64) -> Result<()>;

    /// By how many samples transmission must stay ahead of reception.
    fn lead(&self) -> u64;

    /// Says that nothing before `time` will be read, until the next call says otherwise.
    fn sleep_until(&mut self, _time: u64) {}

    /// False if no receiver can read what `channel` is about to send before `end`, so that it need
    /// not be made. Only the simulated air can know that.
    fn is_heard(&self, _channel: usize, _end: u64) -> bool {
        true
    }

    /// True if `channel` receives nothing but white noise in the `len` samples from `start` on.
    /// Only the simulated air can know that.
    fn is_empty(&self, _channel: usize, _start: u64, _len: usize) -> bool {
        false
    }

    /// The mishaps since the radio opened.
    fn trouble(&self) -> Trouble {
        Trouble::default()
    }
}

/// The outcome of [`Radio::receive_until`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// The clock is at `end`.
    Reached,
    /// The clock is at `end`, paced by the wall clock, with no peer connected to a simulated radio.
    Absent,
    /// The clock is not yet at `end`: call again.
    Pending,
}

/// Counts of the mishaps that lose samples. None of them is the other end's fault.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trouble {
    /// Times that the receiver reported lost samples.
    pub overflows: u64,
    /// Times that samples reached the transmitter too late, or not at all.
    pub late_bursts: u64,
    /// Times that the receive timestamps did not follow on.
    pub timestamp_jumps: u64,
}

impl Trouble {
    pub fn total(&self) -> u64 {
        self.overflows + self.late_bursts + self.timestamp_jumps
    }

    /// The mishaps that came after `earlier` was taken.
    pub fn since(&self, earlier: &Self) -> Self {
        Self {
            overflows: self.overflows.saturating_sub(earlier.overflows),
            late_bursts: self.late_bursts.saturating_sub(earlier.late_bursts),
            timestamp_jumps: self.timestamp_jumps.saturating_sub(earlier.timestamp_jumps),
        }
    }
}

impl fmt::Display for Trouble {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { overflows, late_bursts, timestamp_jumps } = self;
        write!(
            f,
            "{overflows} overflows, {late_bursts} late bursts, {timestamp_jumps} timestamp jumps"
        )
    }
}

pub(crate) fn samples_in(sample_rate: u32, milliseconds: u64) -> u64 {
    u64::from(sample_rate) * milliseconds / 1000
}

pub(crate) fn check_sample_rate(sample_rate: u32) -> Result<()> {
    if (1_000_000..=250_000_000).contains(&sample_rate) {
        return Ok(());
    }
    Err(Error::Unsupported(format!(
        "the sample rate {sample_rate} Hz is not between 1 and 250 MHz"
    )))
}

pub(crate) fn check_channel(channel: usize, channels: usize) -> Result<()> {
    if channel < channels {
        return Ok(());
    }
    Err(Error::Unsupported(format!("there is no channel {channel}: the radio has {channels}")))
}
