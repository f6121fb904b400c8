//! The channel by itself, for measurements.

use num_complex::Complex32;

use super::{AirConfig, Direction, Medium, Way};
use crate::Result;
use crate::radio::{check_sample_rate, samples_in};
use crate::timeline::Timeline;

/// How much of what was last written can be read, in milliseconds.
const MEMORY_MS: u64 = 2;

/// One direction of the simulated air, from one sender to [`AirConfig::channels`] antennas that
/// fade apart from each other. Time may jump.
///
/// The receiver is taken to follow the sender's clocks, so of the frequency errors only
/// [`AirConfig::frequency_offset_hz`] is left: by that much everything arrives too high.
pub struct OneWay {
    direction: Direction,
    antennas: usize,
    shift_hz: f64,
    sent: Timeline,
    medium: Medium,
}

impl OneWay {
    pub fn new(config: &AirConfig, direction: Direction) -> Result<Self> {
        check_sample_rate(config.sample_rate)?;
        let mut config = config.clone();
        config.impairments.sample_clock_ppm = 0.0;
        Ok(Self {
            direction,
            antennas: config.channels,
            shift_hz: config.frequency_offset_hz,
            sent: Timeline::new(samples_in(config.sample_rate, MEMORY_MS)),
            medium: Medium::new(&config),
        })
    }

    /// Adds a burst to what is sent.
    pub fn write(&mut self, start: u64, samples: &[Complex32]) {
        self.sent.add(start, samples);
    }

    /// What an antenna receives. One that does not exist receives silence.
    pub fn read(&mut self, antenna: usize, start: u64, out: &mut [Complex32]) {
        if antenna >= self.antennas {
            return out.fill(Complex32::ZERO);
        }
        let way = Way { direction: self.direction, channel: antenna };
        self.medium.fill_noise(1 + antenna, start, out);
        let (sent_at, unreached) = self.medium.origin(start, out.len());
        self.medium.propagate(way, &self.sent, self.shift_hz, sent_at, &mut out[unreached..]);
        self.medium.convert(self.direction, start, out);
    }

    /// The fading toward an antenna at `time`, at `first_hz` from the centre and every `step_hz` above.
    pub fn response(
        &self,
        antenna: usize,
        time: u64,
        (first_hz, step_hz): (f64, f64),
        out: &mut [Complex32],
    ) {
        let way = Way { direction: self.direction, channel: antenna };
        self.medium.spectrum(way, time, (first_hz, step_hz), out);
    }
}
