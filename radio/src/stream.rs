//! Makes a [`Radio`] of anything that sends and receives samples in order.

use std::ops::Range;
use std::time::{Duration, Instant};

use num_complex::Complex32;

use crate::radio::{FUTURE_MS, HISTORY_MS, check_channel, samples_in};
use crate::timeline::{Timeline, clip};
use crate::{Error, Progress, Radio, Result, Trouble, Tuning};

/// The longest that one call waits.
pub(crate) const PATIENCE: Duration = Duration::from_millis(100);
/// How long a connected peer may keep the clock still. A UE program needs this long to start up.
const STALL_LIMIT: Duration = Duration::from_secs(60);

pub(crate) trait Stream: Send {
    /// Simulated radios carry baseband only, so they have nothing to tune.
    fn tune(&mut self, _channels: Range<usize>, _tuning: Tuning) -> Result<()> {
        Ok(())
    }

    fn tuning_samples(&self) -> u64 {
        0
    }

    /// Receives into `history` up to `end`. All before `sent` has been passed to `send`.
    fn receive(&mut self, end: u64, sent: u64, history: &mut [Timeline]) -> Result<Progress>;

    /// Sends `span`, which follows on from the last one and is at most 1 ms long.
    fn send(&mut self, span: Range<u64>, bursts: &[Timeline]) -> Result<()>;

    fn trouble(&self) -> Trouble {
        Trouble::default()
    }
}

pub(crate) struct Streamed<S> {
    stream: S,
    sample_rate: u32,
    lead: u64,
    history: Vec<Timeline>,
    bursts: Vec<Timeline>,
    sent: u64,
}

impl<S: Stream> Streamed<S> {
    pub(crate) fn new(stream: S, sample_rate: u32, channels: usize, lead: u64) -> Self {
        let timelines = |milliseconds| {
            (0..channels).map(|_| Timeline::new(samples_in(sample_rate, milliseconds))).collect()
        };
        Self {
            stream,
            sample_rate,
            lead,
            history: timelines(HISTORY_MS),
            bursts: timelines(FUTURE_MS),
            sent: 0,
        }
    }
}

impl<S: Stream> Radio for Streamed<S> {
    fn sample_rate(&self) -> u32 {
        self.sample_rate
    }

    fn channels(&self) -> usize {
        self.history.len()
    }

    fn tune(&mut self, channel: usize, rx_hz: f64, tx_hz: f64) -> Result<()> {
        check_channel(channel, self.channels())?;
        self.stream.tune(channel..channel + 1, Tuning { rx_hz, tx_hz })
    }

    fn tune_all(&mut self, rx_hz: f64, tx_hz: f64) -> Result<()> {
        self.stream.tune(0..self.channels(), Tuning { rx_hz, tx_hz })
    }

    fn tuning_samples(&self) -> u64 {
        self.stream.tuning_samples()
    }

    fn receive_until(&mut self, end: u64) -> Result<Progress> {
        // Otherwise two simulated radios could each wait for the other.
        self.transmit_until(end)?;
        self.stream.receive(end, self.sent, &mut self.history)
    }

    fn read(&mut self, channel: usize, start: u64, out: &mut [Complex32]) {
        match self.history.get(channel) {
            Some(history) => history.read(start, out),
            None => out.fill(Complex32::ZERO),
        }
    }

    fn write(&mut self, channel: usize, start: u64, samples: &[Complex32]) {
        let (start, samples) =
            clip(start, samples, self.sent..self.sent + samples_in(self.sample_rate, FUTURE_MS));
        if let Some(bursts) = self.bursts.get_mut(channel) {
            bursts.add(start, samples);
        }
    }

    fn transmit_until(&mut self, end: u64) -> Result<()> {
        while self.sent < end {
            let span = self.sent..end.min(self.sent + samples_in(self.sample_rate, 1));
            self.sent = span.end;
            self.stream.send(span, &self.bursts)?;
        }
        Ok(())
    }

    fn lead(&self) -> u64 {
        self.lead
    }

    fn trouble(&self) -> Trouble {
        self.stream.trouble()
    }
}

/// The wall clock's part in a simulated radio: it keeps time while no peer does, and notices a
/// peer that has stopped.
pub(crate) struct WallClock {
    protocol: &'static str,
    sample_rate: u32,
    /// The last moment at which a peer moved the clock, and where it stood.
    anchor: (Instant, u64),
}

impl WallClock {
    pub(crate) fn new(protocol: &'static str, sample_rate: u32) -> Self {
        Self { protocol, sample_rate, anchor: (Instant::now(), 0) }
    }

    pub(crate) fn peer_moved_to(&mut self, time: u64) {
        self.anchor = (Instant::now(), time);
    }

    /// Waits for `end` with no peer.
    pub(crate) fn run_alone(&mut self, end: u64) -> Progress {
        let (then, time) = self.anchor;
        let due =
            Duration::from_secs_f64(end.saturating_sub(time) as f64 / f64::from(self.sample_rate));
        let wait = due.saturating_sub(then.elapsed());
        std::thread::sleep(wait.min(PATIENCE));
        if wait > PATIENCE { Progress::Pending } else { Progress::Absent }
    }

    /// The outcome of a wait in which the peer did not catch up.
    pub(crate) fn peer_is_behind(&self) -> Result<Progress> {
        if self.anchor.0.elapsed() < STALL_LIMIT {
            return Ok(Progress::Pending);
        }
        Err(self
            .blame(format!("is connected but has sent no samples for {} s", STALL_LIMIT.as_secs())))
    }

    pub(crate) fn blame(&self, problem: impl Into<String>) -> Error {
        Error::Peer { protocol: self.protocol, problem: problem.into() }
    }
}
