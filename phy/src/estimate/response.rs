//! The channel on every subcarrier and symbol of an allocation.
//!
//! A channel that is flat and steady is the estimator's own mean. Any other is fitted over time by
//! a polynomial, each of whose terms passes a Wiener filter in the delay domain. The filter's delay
//! profile, Doppler spread and noise are all measured on the same pilots.

use std::f32::consts::PI;

use super::{Estimate, Estimator, NOISE_FLOOR, SMALLEST_TRANSFORM, transform_len};
use crate::dsp::{self, ZERO, zeros};
use crate::{Complex32, SYMBOLS_PER_SLOT};

const MAX_TERMS: usize = 3;
/// Fewer pilots in a symbol cannot tell echoes from noise.
const MIN_PILOTS: usize = 24;
/// Echoes lie within this share of a symbol from the strongest path, and beyond it is only noise.
const MAX_ECHO: f32 = 0.1;
/// A delay counts as an echo as far as its power exceeds this many times the noise.
const ECHO_THRESHOLD: f32 = 1.5;

pub(crate) struct Response {
    /// The power of the noise on one subcarrier.
    pub(crate) noise: f32,
    /// Each on every subcarrier. The first is the mean over time.
    terms: [Vec<Complex32>; MAX_TERMS],
    used_terms: usize,
    /// The weight of each term in each symbol. They are orthonormal over the pilot symbols.
    polynomials: [[f32; SYMBOLS_PER_SLOT]; MAX_TERMS],
    /// Each term at the pilots, or at each delay.
    work: [Vec<Complex32>; MAX_TERMS],
    /// The power of the echo at each delay, in units of the noise.
    echoes: Vec<f32>,
}

impl Response {
    /// For pilots on every second subcarrier.
    pub(crate) fn new(subcarriers: usize) -> Self {
        let delays = transform_len(subcarriers / 2);
        Self {
            noise: 1.0,
            terms: std::array::from_fn(|_| zeros(subcarriers)),
            used_terms: 1,
            polynomials: Default::default(),
            work: std::array::from_fn(|_| zeros(delays)),
            echoes: vec![0.0; delays],
        }
    }

    /// Whether it is the same in every symbol, apart from the estimate's rotation.
    pub(crate) fn is_steady(&self) -> bool {
        self.used_terms == 1
    }

    pub(crate) fn mean(&self) -> &[Complex32] {
        &self.terms[0]
    }

    /// The channel in `symbol`, without the estimate's rotation.
    pub(crate) fn at(&self, symbol: usize, out: &mut [Complex32]) {
        out.copy_from_slice(&self.terms[0][..out.len()]);
        for term in 1..self.used_terms {
            dsp::add_scaled(out, &self.terms[term], self.polynomials[term][symbol].into());
        }
    }

    /// Follows [`Estimator::estimate`]. The pilots were sent at amplitude `boost`.
    pub(crate) fn fit(&mut self, estimator: &mut Estimator, estimate: &Estimate, boost: f32) {
        let (count, rows) = (estimator.count, estimator.rows);
        if count < MIN_PILOTS || estimate.is_flat && estimator.is_steady(estimate.noise) {
            (self.noise, self.used_terms) = (estimate.noise, 1);
            let mean = &mut self.terms[0][..2 * count];
            estimator.channel(estimate, 0, mean);
            return mean.iter_mut().for_each(|channel| *channel *= boost.recip());
        }
        self.used_terms = rows.min(MAX_TERMS);
        self.polynomials = polynomials(&estimator.symbols[..rows]);
        let len = transform_len(count);
        let transform = &mut estimator.transforms[(len / SMALLEST_TRANSFORM).ilog2() as usize];
        for (work, weights) in self.work.iter_mut().zip(&self.polynomials).take(self.used_terms) {
            work[..len].fill(ZERO);
            for (row, &symbol) in estimator.pilots.chunks(count).zip(&estimator.symbols[..rows]) {
                dsp::add_scaled(work, row, weights[symbol].into());
            }
            mirror(&mut work[..len], count);
            transform.run(&mut work[..len]);
        }
        self.filter(count, len, estimate.power * NOISE_FLOOR);
        for term in 0..self.used_terms {
            // A second transform in the same direction gives the pilots back in reverse order.
            let work = &mut self.work[term][..len];
            transform.run(work);
            work[1..].reverse();
            let weight = if term == 0 { self.polynomials[0][0] } else { 1.0 };
            let out = &mut self.terms[term][..2 * count];
            dsp::tone(out, (weight / (boost * len as f32)).into(), -estimate.delay);
            for (pair, pilots) in out.as_chunks_mut::<2>().0.iter_mut().zip(work.windows(2)) {
                *pair = [pair[0] * pilots[0], pair[1] * (pilots[0] + pilots[1]) * 0.5];
            }
        }
    }

    /// Measures the noise, and weights each delay of each term by its share of signal.
    fn filter(&mut self, count: usize, len: usize, least_noise: f32) {
        let resolution = len.div_ceil(count);
        let reach = (MAX_ECHO * (2 * len) as f32) as usize + 2 * resolution;
        let (terms, beyond) = (&mut self.work[..self.used_terms], reach + 1..len - reach);
        let far: f32 = terms.iter().map(|term| dsp::energy(&term[beyond.clone()])).sum();
        let samples = count as f32 * (1.0 + MIRROR_POWER);
        self.noise = (far / (terms.len() * beyond.len()) as f32 / samples).max(least_noise);
        let per_noise = (self.noise * samples).recip();

        let delays = || (len - reach..=len + reach).map(|delay| delay & (len - 1));
        let half_width = 3 * resolution / 2;
        for delay in delays() {
            let around = delay + len - half_width..=delay + len + half_width;
            let sum: f32 = around.map(|near| terms[0][near & (len - 1)].norm_sqr()).sum();
            let power = sum * per_noise / (2 * half_width + 1) as f32;
            self.echoes[delay] = (power - ECHO_THRESHOLD).max(0.0);
        }
        // Every path changes equally fast, so a later term has the profile of the mean, scaled.
        let share = |signal: f32| signal / (signal + 1.0);
        let signal = |term: &[Complex32]| -> f32 {
            let excess = |delay: usize| term[delay].norm_sqr() * per_noise - 1.0;
            delays().map(|delay| share(self.echoes[delay]) * excess(delay)).sum()
        };
        let mean_signal = signal(&terms[0]).max(1.0);
        for term in terms {
            let scale = signal(term).max(0.0) / mean_signal;
            delays().for_each(|delay| term[delay] *= share(scale * self.echoes[delay]));
            term[beyond.clone()].fill(ZERO);
        }
    }
}

/// The energy that [`mirror`] adds, as a share of what was there.
const MIRROR_POWER: f32 = 0.375;

/// Continues the first `count` values beyond both ends by their fading mirror image, so that the
/// edges of the band do not look like echoes.
fn mirror(values: &mut [Complex32], count: usize) {
    let (extent, last) = (count / 2, values.len() - 1);
    let step = Complex32::cis(PI / extent as f32);
    let mut turn = Complex32::cis(0.5 * PI / extent as f32);
    for i in 0..extent {
        let fade = 0.5 + 0.5 * turn.re;
        values[last - i] = values[i] * fade;
        values[count + i] = values[count - 1 - i] * fade;
        turn *= step;
    }
}

/// The polynomials that are orthonormal over `symbols`, by the method of Gram and Schmidt.
fn polynomials(symbols: &[usize]) -> [[f32; SYMBOLS_PER_SLOT]; MAX_TERMS] {
    let dot = |a: &[f32], b: &[f32]| symbols.iter().map(|&n| a[n] * b[n]).sum::<f32>();
    let mut all = [[0.0; SYMBOLS_PER_SLOT]; MAX_TERMS];
    for degree in 0..symbols.len().min(MAX_TERMS) {
        let mut next: [f32; SYMBOLS_PER_SLOT] =
            std::array::from_fn(|symbol| (symbol as f32).powi(degree as i32));
        for lower in &all[..degree] {
            let overlap = dot(&next, lower);
            next.iter_mut().zip(lower).for_each(|(value, lower)| *value -= overlap * lower);
        }
        let norm = dot(&next, &next).sqrt();
        all[degree] = next.map(|value| value / norm);
    }
    all
}
