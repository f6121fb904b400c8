//! Loops over complex samples, shaped so that the compiler vectorises them.

use std::f64::consts::TAU;
use std::sync::Arc;

use nrss_fft::{Fft, FftDirection};

use crate::Complex32;
use crate::coding::vectorised;

pub(crate) const ZERO: Complex32 = Complex32::ZERO;
/// Independent accumulators in a sum, and samples in a step of a recurrence.
const LANES: usize = 8;

pub(crate) fn zeros(len: usize) -> Vec<Complex32> {
    vec![ZERO; len]
}

/// The unit number at an angle of `turns` whole circles.
pub(crate) fn phasor(turns: f64) -> Complex32 {
    let (sin, cos) = ((turns - turns.round()) * TAU).sin_cos();
    Complex32::new(cos as f32, sin as f32)
}

/// The angle of `value` in whole circles.
pub(crate) fn turns(value: Complex32) -> f64 {
    f64::from(value.arg()) / TAU
}

/// Fills `out` with a tone that starts at `first` and advances by `step` turns a sample.
pub(crate) fn tone(out: &mut [Complex32], first: Complex32, step: f64) {
    let (one, stride) = (phasor(step), phasor(step * LANES as f64));
    let mut lanes = [first; LANES];
    for lane in 1..LANES {
        lanes[lane] = lanes[lane - 1] * one;
    }
    let (chunks, rest) = out.as_chunks_mut::<LANES>();
    for chunk in chunks {
        *chunk = lanes;
        lanes = lanes.map(|lane| lane * stride);
    }
    rest.copy_from_slice(&lanes[..rest.len()]);
}

pub(crate) fn multiply(values: &mut [Complex32], by: &[Complex32]) {
    vectorised(
        #[inline(always)]
        || {
            for (value, by) in values.iter_mut().zip(by) {
                *value *= by;
            }
        },
    );
}

pub(crate) fn product(out: &mut [Complex32], a: &[Complex32], b: &[Complex32]) {
    vectorised(
        #[inline(always)]
        || {
            for (out, (a, b)) in out.iter_mut().zip(a.iter().zip(b)) {
                *out = a * b;
            }
        },
    );
}

pub(crate) fn scaled(out: &mut [Complex32], values: &[Complex32], by: Complex32) {
    vectorised(
        #[inline(always)]
        || {
            for (out, value) in out.iter_mut().zip(values) {
                *out = value * by;
            }
        },
    );
}

pub(crate) fn add_scaled(out: &mut [Complex32], values: &[Complex32], by: Complex32) {
    vectorised(
        #[inline(always)]
        || {
            for (out, value) in out.iter_mut().zip(values) {
                *out += value * by;
            }
        },
    );
}

/// Adds the product of `a`, `b` and `by` to `out`.
pub(crate) fn add_product(out: &mut [Complex32], a: &[Complex32], b: &[Complex32], by: Complex32) {
    vectorised(
        #[inline(always)]
        || {
            for (out, (a, b)) in out.iter_mut().zip(a.iter().zip(b)) {
                *out += a * by * b;
            }
        },
    );
}

/// Adds the power of each of `values`, times `by`, to `out`.
pub(crate) fn add_powers(out: &mut [f32], values: &[Complex32], by: f32) {
    vectorised(
        #[inline(always)]
        || out.iter_mut().zip(values).for_each(|(sum, value)| *sum += value.norm_sqr() * by),
    );
}

/// Whether any of `values` is above `limit`.
pub(crate) fn exceeds(values: &[f32], limit: f32) -> bool {
    vectorised(
        #[inline(always)]
        || {
            let mut any = false;
            for value in values {
                any |= *value > limit;
            }
            any
        },
    )
}

pub(crate) fn energy(values: &[Complex32]) -> f32 {
    let (chunks, rest) = values.as_chunks::<LANES>();
    let mut sums = [ZERO; LANES];
    for chunk in chunks {
        for (sum, value) in sums.iter_mut().zip(chunk) {
            *sum += Complex32::new(value.re * value.re, value.im * value.im);
        }
    }
    // Seeing through to this sum, the compiler would fill the loop above with shuffles.
    let total: Complex32 = std::hint::black_box(sums).iter().sum();
    total.re + total.im + rest.iter().map(Complex32::norm_sqr).sum::<f32>()
}

/// The sum of `a` times the conjugate of `b`.
pub(crate) fn correlate(a: &[Complex32], b: &[Complex32]) -> Complex32 {
    a.iter().zip(b).map(|(a, b)| a * b.conj()).sum()
}

/// The position and value of the greatest of `values`.
pub(crate) fn peak(values: impl IntoIterator<Item = f32>) -> (usize, f32) {
    values
        .into_iter()
        .enumerate()
        .fold((0, 0.0), |best, next| if next.1 > best.1 { next } else { best })
}

/// Where the parabola through three equally spaced values peaks, from -1 to 1.
pub(crate) fn vertex([before, middle, after]: [f32; 3]) -> f32 {
    let curvature = 2.0 * middle - before - after;
    if curvature > 0.0 { (0.5 * (after - before) / curvature).clamp(-1.0, 1.0) } else { 0.0 }
}

/// The chance that white noise puts `matched` or more of its `total` energy into `dimensions`
/// given directions out of `samples`: the tail of a beta distribution. It does not depend on the
/// noise level, so detectors built on it have a constant false alarm rate.
pub(crate) fn chance_of_noise(matched: f32, total: f32, dimensions: usize, samples: usize) -> f64 {
    let share = f64::from(matched) / f64::from(total);
    if !share.is_finite() || share <= 0.0 {
        return 1.0;
    }
    let share = share.min(1.0 - 1e-9);
    let mut term = (1.0 - share).powi(samples as i32 - 1);
    let mut chance = 0.0;
    for j in 1..=dimensions {
        chance += term;
        term *= samples.saturating_sub(j) as f64 / j as f64 * share / (1.0 - share);
    }
    chance
}

/// The chance that noise does as much on all antennas together as it has these `chances` to do on
/// each (Fisher's method). It holds however much the antennas differ in gain and noise.
pub(crate) fn joint_chance(chances: impl IntoIterator<Item = f64>) -> f64 {
    let surprises = chances.into_iter().map(|chance| -chance.clamp(1e-300, 1.0).ln());
    let (count, sum) = surprises.fold((0, 0.0), |(count, sum), next| (count + 1, sum + next));
    gamma_tail(count, sum)
}

/// The chance that `count` powers of noise, each of mean 1, add up to more than `sum`.
pub(crate) fn gamma_tail(count: usize, sum: f64) -> f64 {
    let (mut term, mut chance) = ((-sum).exp(), 0.0);
    for k in 1..=count {
        chance += term;
        term *= sum / k as f64;
    }
    chance
}

pub(crate) fn decibels(ratio: f32) -> f32 {
    10.0 * ratio.max(1e-30).log10()
}

/// An unscaled FFT of one size, with its scratch space.
pub(crate) struct Transform {
    fft: Arc<dyn Fft<f32>>,
    scratch: Vec<Complex32>,
}

impl Transform {
    pub(crate) fn forward(len: usize) -> Self {
        Self::new(len, FftDirection::Forward)
    }

    pub(crate) fn inverse(len: usize) -> Self {
        Self::new(len, FftDirection::Inverse)
    }

    fn new(len: usize, direction: FftDirection) -> Self {
        let fft = nrss_fft::plan(len, direction);
        Self { scratch: zeros(fft.get_inplace_scratch_len()), fft }
    }

    pub(crate) fn run(&mut self, values: &mut [Complex32]) {
        self.fft.process_with_scratch(values, &mut self.scratch);
    }
}

/// Copies the bins from `first` upward, which may be negative or wrap, out of a spectrum.
pub(crate) fn take_bins(
    out: &mut [Complex32],
    spectrum: &[Complex32],
    first: i64,
    gain: Complex32,
) {
    let first = first.rem_euclid(spectrum.len() as i64) as usize;
    let (low, high) = out.split_at_mut(out.len().min(spectrum.len() - first));
    scaled(low, &spectrum[first..], gain);
    scaled(high, spectrum, gain);
}

/// The reverse of [`take_bins`]; all other bins become zero.
pub(crate) fn put_bins(
    spectrum: &mut [Complex32],
    values: &[Complex32],
    first: i64,
    gain: Complex32,
) {
    let first = first.rem_euclid(spectrum.len() as i64) as usize;
    let (low, high) = values.split_at(values.len().min(spectrum.len() - first));
    spectrum.fill(ZERO);
    scaled(&mut spectrum[first..], low, gain);
    scaled(spectrum, high, gain);
}
