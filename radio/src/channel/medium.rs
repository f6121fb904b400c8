//! The stages of the channel, joined.

use num_complex::Complex32;

use super::filter::BandFilter;
use super::front_end::FrontEnd;
use super::multipath::Multipath;
use super::noise::Noise;
use super::{AirConfig, Direction, Way};
use crate::mixer::Mixer;
use crate::timeline::Timeline;

/// A carrier leaves this part of the sample rate free at each side, so such a shift aliases nothing.
const FREE_BAND: f64 = 0.08;
/// The most samples that pass the stages at a time.
const PIECE: usize = 1 << 14;

/// A receiver calls [`Self::fill_noise`], [`Self::propagate`] for each sender, and [`Self::convert`].
pub(crate) struct Medium {
    config: AirConfig,
    gain: f32,
    /// Of the signal alone, in each direction.
    signal_gains: [f32; 2],
    /// One for each way.
    mixers: Vec<Mixer>,
    noise: Noise,
    filter: BandFilter,
    multipath: Option<Multipath>,
    front_end: Option<FrontEnd>,
    piece: Vec<Complex32>,
}

impl Medium {
    pub(crate) fn new(config: &AirConfig) -> Self {
        Self {
            config: config.clone(),
            gain: 10f32.powf(-config.path_loss_db / 20.0),
            signal_gains: [config.downlink_loss_db, config.uplink_loss_db]
                .map(|loss_db| 10f32.powf(-(config.path_loss_db + loss_db) / 20.0)),
            mixers: (0..2 * config.channels).map(|_| Mixer::new()).collect(),
            noise: Noise::new(config.seed),
            filter: BandFilter::new(),
            multipath: Multipath::new(config),
            front_end: FrontEnd::new(config),
            piece: vec![Complex32::ZERO; PIECE],
        }
    }

    /// The noise of receiver 0, which is the UE's, or of one of the network's after it.
    pub(crate) fn fill_noise(&self, receiver: usize, start: u64, out: &mut [Complex32]) {
        self.noise.fill(receiver, start, self.config.noise_power * self.gain.powi(2), out);
        if receiver != 0 && self.config.uplink_dc != 0.0 {
            out.iter_mut().for_each(|sample| sample.re += self.config.uplink_dc * self.gain);
        }
    }

    fn delay(&self, time: u64) -> i64 {
        let drift = time as f64 * self.config.delay_drift_ppm * 1e-6;
        (f64::from(self.config.delay_samples) + drift).round() as i64
    }

    /// When the `len` samples that arrive from `start` on were sent, and how many at their head
    /// arrive before anything can.
    pub(crate) fn origin(&self, start: u64, len: usize) -> (u64, usize) {
        let delay = self.delay(start);
        (start.saturating_add_signed(-delay), (delay - start as i64).clamp(0, len as i64) as usize)
    }

    /// When the last of what is sent at `time` arrives.
    pub(crate) fn last_echo(&self, time: u64) -> u64 {
        let reach = self.multipath.as_ref().map_or(0, |multipath| multipath.reach(time));
        time.saturating_add_signed(self.delay(time)) + reach
    }

    /// Adds to `out` what arrives of that which was `sent` from `start` on.
    pub(crate) fn propagate(
        &mut self,
        way: Way,
        sent: &Timeline,
        shift_hz: f64,
        start: u64,
        out: &mut [Complex32],
    ) {
        let shift = shift_hz / f64::from(self.config.sample_rate);
        let front_end = self.front_end.as_ref().filter(|_| way.direction == Direction::Downlink);
        let is_plain = front_end.is_none() && self.multipath.is_none();
        if shift.abs() >= 1.0 - FREE_BAND || is_plain && sent.is_silent(start, out.len()) {
            return;
        }
        let (mixer, gain) =
            (&mut self.mixers[way.index()], self.signal_gains[way.direction as usize]);
        mixer.set_shift(shift_hz, self.config.sample_rate);
        let is_in_band = shift.abs() <= FREE_BAND;
        if is_plain && is_in_band {
            for (offset, samples) in sent.stretches(start, out.len()) {
                mixer.add(start + offset as u64, gain, samples, &mut out[offset..]);
            }
            return;
        }
        let mut leaving = |time: u64, out: &mut [Complex32]| {
            sent.read(time, out);
            let is_live =
                front_end.is_some_and(FrontEnd::leaks) || !sent.is_silent(time, out.len());
            front_end.iter().filter(|_| is_live).for_each(|radio| radio.transmit(time, out));
            is_live
        };
        let mut arriving = |time: u64, out: &mut [Complex32]| match &mut self.multipath {
            Some(multipath) => multipath.pass(way, &mut leaving, time, out),
            None => leaving(time, out),
        };
        let step = if is_in_band { PIECE } else { BandFilter::STEP };
        for (out, time) in out.chunks_mut(step).zip((start..).step_by(step)) {
            if is_in_band {
                if arriving(time, &mut self.piece[..out.len()]) {
                    mixer.add(time, gain, &self.piece, out);
                }
            } else if !is_plain || !sent.is_silent(time, out.len()) {
                mixer.add(time, gain, self.filter.pass(&mut arriving, time, shift as f32), out);
            }
        }
    }

    /// Passes all that has arrived at an antenna through the receiver's front end.
    pub(crate) fn convert(&self, direction: Direction, start: u64, samples: &mut [Complex32]) {
        if let Some(front_end) = self.front_end.as_ref().filter(|_| direction == Direction::Uplink)
        {
            front_end.receive(start, samples);
        }
    }

    pub(super) fn spectrum(&self, way: Way, time: u64, hz: (f64, f64), out: &mut [Complex32]) {
        match &self.multipath {
            Some(multipath) => multipath.spectrum(way, time, hz, out),
            None => out.fill(Complex32::ONE),
        }
    }
}
