//! A tapped delay line whose gains fade and whose delays are not whole samples.
//!
//! Time is cut into fixed blocks of some tens of microseconds, over which the response is held.
//! Each block is filtered by itself, so the result does not depend on how it is read.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use nrss_fft::{Fft, FftDirection};
use num_complex::Complex32;

use super::doppler::Rayleigh;
use super::random::hash;
use super::source::{Source, read_signed};
use super::{AirConfig, Direction, Way};

/// The interpolator is a windowed sinc of this length, flat over 85 % of the sample rate.
const SINC_TAPS: usize = 32;
/// The steps into which it divides a sample.
const SINC_PHASES: usize = 256;
/// The two ends share one time axis, so a slip of their clocks turns back at this distance.
const MAX_SLIP_SECONDS: f64 = 200e-6;

pub(super) struct Multipath {
    sample_rate: f64,
    /// Of each path, in samples.
    delays: Vec<f64>,
    /// Those of each path of each way; none if there is no fading.
    gains: Vec<Rayleigh>,
    /// The error of the sample clock, in samples a sample.
    slip_rate: f64,
    /// The length of the impulse response, and of a block.
    span: usize,
    block: usize,
    sincs: Vec<[f32; SINC_TAPS]>,
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    samples: Vec<Complex32>,
    response: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl Multipath {
    /// `None` if it would change nothing.
    pub(super) fn new(config: &AirConfig) -> Option<Self> {
        let slip_rate = config.impairments.sample_clock_ppm.abs() * 1e-6;
        if config.fading.doppler_hz().is_none() && slip_rate == 0.0 {
            return None;
        }
        let (sample_rate, paths) = (f64::from(config.sample_rate), config.fading.paths());
        let delays: Vec<_> = paths.iter().map(|path| path.seconds * sample_rate).collect();
        let span = SINC_TAPS + *delays.last()? as usize + 2;
        let size = (4 * span).next_power_of_two();
        let block = size - span;
        let mut gains = Vec::new();
        if let Some(hz) = config.fading.doppler_hz() {
            let doppler = hz * block as f64 / sample_rate;
            let every_way = paths.iter().cycle().take(2 * config.channels * paths.len());
            gains.extend(
                every_way.zip(0..).map(|(path, n)| {
                    Rayleigh::new(hash(hash(!config.seed) ^ n), path.power, doppler)
                }),
            );
        }
        let (forward, inverse) = (
            nrss_fft::plan(size, FftDirection::Forward),
            nrss_fft::plan(size, FftDirection::Inverse),
        );
        let scratch = forward.get_inplace_scratch_len().max(inverse.get_inplace_scratch_len());
        Some(Self {
            sample_rate,
            delays,
            gains,
            slip_rate,
            span,
            block,
            sincs: (0..SINC_PHASES).map(sinc).collect(),
            forward,
            inverse,
            samples: vec![Complex32::ZERO; size],
            response: vec![Complex32::ZERO; size],
            scratch: vec![Complex32::ZERO; scratch],
        })
    }

    /// By how many samples the downlink has fallen behind at `time`, and the uplink run ahead.
    fn slip(&self, time: u64) -> f64 {
        let limit = MAX_SLIP_SECONDS * self.sample_rate;
        limit - ((time as f64 * self.slip_rate) % (2.0 * limit) - limit).abs()
    }

    /// For how many samples what is sent at `time` may still arrive.
    pub(super) fn reach(&self, time: u64) -> u64 {
        self.slip(time) as u64 + self.span as u64
    }

    fn gain(&self, way: Way, path: usize, block: u64) -> Complex32 {
        let gain = self.gains.get(way.index() * self.delays.len() + path);
        gain.map_or(Complex32::ONE, |gain| gain.at(block))
    }

    /// The fading at `time`, on frequencies that start at `first_hz` and rise by `step_hz`.
    pub(super) fn spectrum(
        &self,
        way: Way,
        time: u64,
        (first_hz, step_hz): (f64, f64),
        out: &mut [Complex32],
    ) {
        out.fill(Complex32::ZERO);
        for (path, delay) in self.delays.iter().enumerate() {
            let turn = |hz: f64| Complex32::cis((-TAU * hz * delay / self.sample_rate) as f32);
            let mut value = self.gain(way, path, time / self.block as u64) * turn(first_hz);
            let step = turn(step_hz);
            for sum in out.iter_mut() {
                *sum += value;
                value *= step;
            }
        }
    }

    /// Fills `out` with what arrives of `source` from `start` on. False if that is silence.
    pub(super) fn pass(
        &mut self,
        way: Way,
        source: Source<'_>,
        start: u64,
        mut out: &mut [Complex32],
    ) -> bool {
        let (mut block, mut offset) =
            (start / self.block as u64, (start % self.block as u64) as usize);
        let mut is_live = false;
        while !out.is_empty() {
            let piece;
            (piece, out) = out.split_at_mut(out.len().min(self.block - offset));
            is_live |= self.filter(way, source, block);
            piece.copy_from_slice(&self.samples[self.span + offset..][..piece.len()]);
            (block, offset) = (block + 1, 0);
        }
        is_live
    }

    /// Leaves a block at the end of `samples`, by overlap and save.
    fn filter(&mut self, way: Way, source: Source<'_>, block: u64) -> bool {
        let start = block * self.block as u64;
        let slip = self.slip(start) * if way.direction == Direction::Downlink { 1.0 } else { -1.0 };
        // The response is built later by half the interpolator, and the input taken that much ahead.
        let first =
            start as i64 - slip.floor() as i64 + SINC_TAPS as i64 / 2 - 1 - self.span as i64;
        if !read_signed(source, first, &mut self.samples) {
            return false;
        }
        self.response.fill(Complex32::ZERO);
        for path in 0..self.delays.len() {
            let gain = self.gain(way, path, block) / self.samples.len() as f32;
            let steps = ((self.delays[path] + slip - slip.floor()) * SINC_PHASES as f64) as usize;
            let taps = self.response[steps / SINC_PHASES..].iter_mut();
            taps.zip(&self.sincs[steps % SINC_PHASES]).for_each(|(sum, tap)| *sum += gain * tap);
        }
        self.forward.process_with_scratch(&mut self.response, &mut self.scratch);
        self.forward.process_with_scratch(&mut self.samples, &mut self.scratch);
        self.samples.iter_mut().zip(&self.response).for_each(|(bin, gain)| *bin *= gain);
        self.inverse.process_with_scratch(&mut self.samples, &mut self.scratch);
        true
    }
}

/// A delay of `SINC_TAPS / 2 - 1` samples and `phase` steps, under a Blackman window.
fn sinc(phase: usize) -> [f32; SINC_TAPS] {
    std::array::from_fn(|tap| {
        let time = tap as f64 + 1.0 - (SINC_TAPS / 2) as f64 - phase as f64 / SINC_PHASES as f64;
        let cosine = (TAU * time / SINC_TAPS as f64).cos();
        let window = 0.34 + 0.5 * cosine + 0.16 * cosine * cosine;
        if time == 0.0 { 1.0 } else { (window * (PI * time).sin() / (PI * time)) as f32 }
    })
}
