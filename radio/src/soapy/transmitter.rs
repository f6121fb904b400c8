//! The transmit stream: one burst without gaps, for as long as it is on time.

use std::ops::Range;

use num_complex::Complex32;
use soapysdr::{ErrorCode, TxStream};

use super::clock::Clock;
use super::device::{MAX_CHANNELS, refused};
use super::watchdog::{TIMEOUT_US, Watchdog};
use super::{Family, SoapyConfig};
use crate::Result;
use crate::radio::samples_in;
use crate::timeline::Timeline;

/// The most reports taken at a time, so that a flood cannot hold us up.
const STATUS_BATCH: usize = 64;
/// UHD reports each late packet and Lime each poll, so lateness counts once in this time.
const LATE_BURST_MS: u64 = 10;
/// An X310 or N310 discards late samples no faster than it would have sent them, so it catches up
/// only if some are left out. This much is, each time that it reports lateness.
const CATCH_UP_MS: u64 = 2;

#[derive(Default)]
struct Channel {
    scale: f32,
    /// The stream has one timestamp, that of the channel which sends earliest. This one waits so
    /// many samples.
    delay: u64,
    buffer: Vec<Complex32>,
}

pub(super) struct Transmitter {
    stream: TxStream<Complex32>,
    family: Family,
    sample_rate: u32,
    channels: [Channel; MAX_CHANNELS],
    channel_count: usize,
    time_advance: u32,
    /// The sample that would continue the burst, while one is open.
    burst_end: Option<u64>,
    resume_at: u64,
    /// Lateness before this sample belongs to the burst that was last counted.
    late_until: u64,
    late_bursts: u64,
    watchdog: Watchdog,
}

impl Transmitter {
    pub(super) fn new(stream: TxStream<Complex32>, config: &SoapyConfig) -> Self {
        let settings: Vec<_> = (0..config.ports.len()).map(|n| config.channel(n)).collect();
        let time_advance = settings.iter().map(|own| own.time_advance).max().unwrap_or(0);
        let channels = std::array::from_fn(|index| {
            settings.get(index).map_or_else(Channel::default, |own| Channel {
                scale: own.tx_scale,
                delay: (time_advance - own.time_advance).into(),
                buffer: vec![Complex32::ZERO; samples_in(config.sample_rate, 1) as usize],
            })
        });
        Self {
            stream,
            family: config.family,
            sample_rate: config.sample_rate,
            channels,
            channel_count: settings.len(),
            time_advance,
            burst_end: None,
            resume_at: 0,
            late_until: 0,
            late_bursts: 0,
            watchdog: Watchdog::default(),
        }
    }

    pub(super) fn start(&mut self) -> Result<()> {
        self.stream.activate(None).map_err(refused("to start transmitting"))
    }

    pub(super) fn late_bursts(&self) -> u64 {
        self.late_bursts
    }

    /// Sends `span` of `bursts`, or silence if there are none. The device's time is past `received`.
    pub(super) fn send(
        &mut self,
        clock: Clock,
        span: Range<u64>,
        bursts: &[Timeline],
        received: u64,
    ) -> Result<()> {
        let may_skip = self.family == Family::Uhd;
        let is_skipped = may_skip && span.start < self.resume_at.max(received);
        // Within a burst an X310 or N310 heeds only the first timestamp, and counts on from it.
        if is_skipped || self.burst_end.is_some_and(|end| end != span.start) {
            self.count_lateness(span.end);
            return self.end_burst(clock);
        }
        let length = (span.end - span.start) as usize;
        for (index, channel) in self.channels[..self.channel_count].iter_mut().enumerate() {
            channel.fill(span.start, length, bursts.get(index));
        }
        let written = self.write(clock, span.start, length, false)?;
        let reports_lateness = self.collect_status();
        if reports_lateness || written < length {
            self.count_lateness(span.end);
        }
        if reports_lateness && may_skip {
            self.resume_at = span.end + samples_in(self.sample_rate, CATCH_UP_MS);
        }
        Ok(())
    }

    /// UHD takes an empty write for a timeout, so the burst ends with a zero.
    pub(super) fn end_burst(&mut self, clock: Clock) -> Result<()> {
        let Some(end) = self.burst_end else { return Ok(()) };
        self.channels[..self.channel_count]
            .iter_mut()
            .for_each(|channel| channel.fill(end, 1, None));
        if self.write(clock, end, 1, true)? == 1 {
            self.burst_end = None;
        }
        Ok(())
    }

    /// Offers the first `length` samples of the buffers as `start` onwards, and says how many went.
    fn write(&mut self, clock: Clock, start: u64, length: usize, end_burst: bool) -> Result<usize> {
        let mut done = 0;
        while done < length {
            // A write may be partial, and each part needs its own time.
            let time = clock.nanoseconds(start as i64 + done as i64 - i64::from(self.time_advance));
            let buffers = self
                .channels
                .each_ref()
                .map(|own| own.buffer.get(done..length).unwrap_or_default());
            let buffers = &buffers[..self.channel_count];
            let error = match self.stream.write(buffers, Some(time), end_burst, TIMEOUT_US) {
                Ok(0) => soapysdr::Error { code: ErrorCode::Timeout, message: String::new() },
                Ok(count) => {
                    done += count;
                    self.burst_end = Some(start + done as u64);
                    continue;
                }
                Err(error) => error,
            };
            return self.watchdog.starve(&error, "taken").map(|()| done);
        }
        self.watchdog.feed();
        Ok(done)
    }

    /// A write never says that it was late; only the status does.
    fn collect_status(&mut self) -> bool {
        let mut was_late = false;
        for _ in 0..STATUS_BATCH {
            match self.stream.read_status(&mut 0, &mut 0, &mut 0, 0).map_err(|error| error.code) {
                Err(ErrorCode::Timeout | ErrorCode::NotSupported) => break,
                Err(_) => was_late = true,
                Ok(_) => {}
            }
        }
        was_late
    }

    fn count_lateness(&mut self, now: u64) {
        if now >= self.late_until {
            self.late_bursts += 1;
            self.late_until = now + samples_in(self.sample_rate, LATE_BURST_MS);
        }
    }
}

impl Channel {
    fn fill(&mut self, start: u64, length: usize, bursts: Option<&Timeline>) {
        self.buffer[..length].fill(Complex32::ZERO);
        let Some(bursts) = bursts else { return };
        let before_zero = (self.delay.saturating_sub(start) as usize).min(length);
        let (buffer, from) =
            (&mut self.buffer[before_zero..length], start.saturating_sub(self.delay));
        // Lime's conversion to integers wraps round in place of clipping.
        let clamped = |value: f32| (value * self.scale).clamp(-1.0, 1.0);
        for (offset, samples) in bursts.stretches(from, buffer.len()) {
            for (out, sample) in buffer[offset..].iter_mut().zip(samples) {
                *out = Complex32::new(clamped(sample.re), clamped(sample.im));
            }
        }
    }
}
