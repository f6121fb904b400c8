//! Timed, gapless streaming, counted in whole samples.

use std::ops::Range;
use std::time::{Duration, Instant};

use num_complex::Complex32;
use soapysdr::{Device, ErrorCode, RxStream};

use super::clock::Clock;
use super::device::{self, MAX_CHANNELS, refused};
use super::transmitter::Transmitter;
use super::tuner::Tuner;
use super::watchdog::{TIMEOUT_US, Watchdog};
use super::{Family, SoapyConfig};
use crate::radio::samples_in;
use crate::stream::Stream;
use crate::timeline::{Timeline, clip};
use crate::{Progress, Result, Trouble, Tuning};

/// UHD starts several channels together only at a time in the future.
const START_DELAY_NS: i64 = 200_000_000;
/// Lime's reader starts some USB commands after its FPGA, so the first samples are old and a gap
/// follows. A stream has begun once its timestamps have followed on for this long.
const SETTLING_MS: u64 = 5;
/// One that has more gaps than this in its start is taken as it is, and its trouble is counted.
const SETTLING_GAPS: usize = 8;
/// From then to sample 0, so that sample 0 can still be sent.
const WARM_UP_MS: u64 = 20;

pub(super) struct Streams {
    device: Device,
    config: SoapyConfig,
    tuner: Tuner,
    rx: RxStream<Complex32>,
    tx: Option<Transmitter>,
    /// Known once streaming has begun.
    clock: Option<Clock>,
    /// The next sample expected, which is negative during the warm-up.
    received: i64,
    tuning_samples: u64,
    buffers: [Vec<Complex32>; MAX_CHANNELS],
    watchdog: Watchdog,
    trouble: Trouble,
}

impl Streams {
    /// Makes both streams before either is started, since on Lime a new stream stops a running one.
    pub(super) fn new(
        device: Device,
        config: &SoapyConfig,
        arguments: &str,
        tuner: Tuner,
    ) -> Result<Self> {
        let (ports, args) = (&config.ports, || device::arguments(arguments));
        let rx = device.rx_stream_args(ports, args()).map_err(refused("a receive stream"))?;
        let tx = config.transmit.then(|| device.tx_stream_args(ports, args())).transpose();
        let length = |channel| {
            if channel < ports.len() { samples_in(config.sample_rate, 1) as usize } else { 0 }
        };
        Ok(Self {
            tuner,
            device,
            config: config.clone(),
            rx,
            tx: tx.map_err(refused("a transmit stream"))?.map(|tx| Transmitter::new(tx, config)),
            clock: None,
            received: 0,
            tuning_samples: 0,
            buffers: std::array::from_fn(|channel| vec![Complex32::ZERO; length(channel)]),
            watchdog: Watchdog::default(),
            trouble: Trouble::default(),
        })
    }

    /// The clock, after starting the streams if this is the first call.
    fn clock(&mut self) -> Result<Clock> {
        if let Some(clock) = self.clock {
            return Ok(clock);
        }
        self.tx.as_mut().map(Transmitter::start).transpose()?;
        let start = match self.config.family {
            Family::Uhd => Some(
                self.device.get_hardware_time(None).map_err(refused("to tell the time"))?
                    + START_DELAY_NS,
            ),
            // Lime only imitates a timed start, and its counter begins again with the stream.
            Family::Lime => None,
        };
        self.rx.activate(start).map_err(refused("to start receiving"))?;
        let count = self.settle()?;
        let first = -(samples_in(self.config.sample_rate, WARM_UP_MS) as i64);
        self.received = first + count;
        self.trouble = Trouble::default();
        Ok(*self.clock.insert(Clock::through(first, self.rx.time_ns(), self.config.sample_rate)))
    }

    /// Discards samples until their timestamps follow on, and gives the length of the last read.
    fn settle(&mut self) -> Result<i64> {
        let rate = self.config.sample_rate;
        let (mut clock, mut steady, mut gaps) = (None, 0, 0);
        loop {
            let Some(count) = self.read(usize::MAX)? else { continue };
            let stamp = self.rx.time_ns();
            let clock = clock.get_or_insert(Clock::through(0, stamp, rate));
            if clock.follow(steady, stamp).is_some() {
                (*clock, steady, gaps) = (Clock::through(0, stamp, rate), 0, gaps + 1);
            }
            if steady >= samples_in(rate, SETTLING_MS) as i64 || gaps > SETTLING_GAPS {
                return Ok(count as i64);
            }
            steady += count as i64;
        }
    }

    /// Reads up to `wanted` samples into the buffers, if the device has any.
    fn read(&mut self, wanted: usize) -> Result<Option<usize>> {
        let mut buffers = self.buffers.each_mut().map(|buffer| {
            let length = wanted.min(buffer.len());
            &mut buffer[..length]
        });
        let error = match self.rx.read(&mut buffers[..self.config.ports.len()], TIMEOUT_US) {
            Ok(0) => soapysdr::Error { code: ErrorCode::Timeout, message: String::new() },
            Ok(count) => {
                self.watchdog.feed();
                return Ok(Some(count.min(buffers[0].len())));
            }
            Err(error) => error,
        };
        self.trouble.overflows +=
            u64::from(matches!(error.code, ErrorCode::Overflow | ErrorCode::Corruption));
        self.watchdog.starve(&error, "given")?;
        // An error may come at once, and this thread must not spin at real-time priority.
        std::thread::sleep(Duration::from_micros(100));
        Ok(None)
    }

    /// Where the samples just read belong. Lost samples stay silent, so frame timing survives them.
    fn place(&mut self, mut clock: Clock) -> i64 {
        let jump = clock.follow(self.received, self.rx.time_ns());
        self.clock = Some(clock);
        self.trouble.timestamp_jumps += u64::from(jump.is_some());
        self.received + jump.unwrap_or(0)
    }
}

impl Stream for Streams {
    fn tune(&mut self, channels: Range<usize>, tuning: Tuning) -> Result<()> {
        let (started, streaming) = (Instant::now(), self.clock.is_some());
        self.tuner.tune(channels, tuning, streaming)?;
        let blocked = if streaming { started.elapsed().as_secs_f64() } else { 0.0 };
        self.tuning_samples = (blocked * f64::from(self.config.sample_rate)) as u64;
        Ok(())
    }

    fn tuning_samples(&self) -> u64 {
        self.tuning_samples
    }

    fn receive(&mut self, end: u64, _sent: u64, history: &mut [Timeline]) -> Result<Progress> {
        while self.received < end as i64 || self.clock.is_none() {
            let clock = self.clock()?;
            let Some(count) = self.read((end as i64 - self.received) as usize)? else {
                return Ok(Progress::Pending);
            };
            let start = self.place(clock);
            self.received = start + count as i64;
            for (history, buffer) in history.iter_mut().zip(&self.buffers) {
                let (_, after_warm_up) =
                    clip(0, &buffer[..count], start.min(0).unsigned_abs()..u64::MAX);
                history.add(start.max(0) as u64, after_warm_up);
            }
        }
        Ok(Progress::Reached)
    }

    fn send(&mut self, span: Range<u64>, bursts: &[Timeline]) -> Result<()> {
        let clock = self.clock()?;
        let on_frequency = self.tuner.is_settled()? && self.tuner.is_tuned();
        let (bursts, received) = (if on_frequency { bursts } else { &[] }, self.received.max(0));
        self.tx.as_mut().map_or(Ok(()), |tx| tx.send(clock, span, bursts, received as u64))
    }

    fn trouble(&self) -> Trouble {
        Trouble {
            late_bursts: self.tx.as_ref().map_or(0, Transmitter::late_bursts),
            ..self.trouble
        }
    }
}

impl Drop for Streams {
    fn drop(&mut self) {
        if let (Some(tx), Some(clock)) = (&mut self.tx, self.clock) {
            tx.end_burst(clock).ok();
        }
        device::mute(&self.device, &self.config);
    }
}
