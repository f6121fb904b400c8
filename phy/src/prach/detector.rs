//! Finds preambles by correlating an occasion with each root sequence.

use super::PrachOccasion;
use super::sequence::{PREAMBLES, PreambleSet};
use crate::dsp::{self, Transform, ZERO, chance_of_noise, decibels, gamma_tail, phasor, zeros};
use crate::estimate::NOISE_FLOOR;
use crate::ofdm::{read_padded, subcarrier_amplitude};
use crate::{Antennas, CellConfig, Complex32, Numerology};

/// For each occasion, over all preambles.
const FALSE_ALARM_RATE: f64 = 1e-5;
/// Two antennas are for fading, where TS 38.104 8.4.1 allows 1e-3 for the sake of sensitivity.
const COMBINED_FALSE_ALARM_RATE: f64 = 6e-4;
/// How often an empty occasion of a short format is correlated with the roots.
const GATE_RATE: f64 = 0.02;
const GLIMPSE_LAGS: usize = 256;
/// In units of the mean power of noise at one lag, for one antenna and for two.
const GLIMPSE_THRESHOLDS: [f32; Antennas::MAX] = [10.0, 12.6];
/// How early a preamble may come, in samples of the sequence.
const EARLY: f64 = 1.0;
const MAX_REPETITIONS: usize = 12;
/// The frequency error that repetitions are combined for.
const MAX_ERROR_HZ: f64 = 1200.0;

/// A preamble that was heard.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Preamble {
    pub index: u8,
    /// The command for the random access response.
    pub timing_advance: u16,
    pub delay_samples: f32,
    /// The power of one subcarrier, relative to full scale.
    pub level_dbfs: f32,
    pub snr_db: f32,
}

/// What one antenna received of an occasion.
struct Antenna {
    /// Each repetition's subcarriers, with one more at either end.
    repetitions: Vec<Complex32>,
    combined: Vec<Complex32>,
    /// The energy of `combined`, without its ends.
    total: f32,
    correlation: Vec<Complex32>,
}

impl Antenna {
    /// Averages the repetitions, each turned back by `turns` more than the last, and gives the
    /// energy that the average explains.
    fn combine(&mut self, count: usize, turns: f64) -> f32 {
        self.combined.fill(ZERO);
        let (mut weight, turn) = (Complex32::from(1.0 / count as f32), phasor(-turns));
        for bins in self.repetitions.chunks(self.combined.len()).take(count) {
            dsp::add_scaled(&mut self.combined, bins, weight);
            weight *= turn;
        }
        dsp::energy(&self.combined) * count as f32
    }

    /// Turns the power at a lag into units of this antenna's noise.
    fn per_noise(&self) -> f32 {
        if self.total.is_normal() { self.total.recip() } else { 0.0 }
    }
}

pub(crate) struct PrachDetector {
    /// With conjugated spectra.
    set: PreambleSet,
    numerology: Numerology,
    prbs: u16,
    forward: Transform,
    inverse: Transform,
    short_inverse: Transform,
    /// What counts as a preamble: a peak, or a lower one that has echoes beside it.
    peak_threshold: f32,
    spread_threshold: Option<f32>,
    period: Vec<Complex32>,
    antennas: Vec<Antenna>,
    /// The power at each lag, summed over the antennas, each in units of its noise.
    profile: Vec<f32>,
    found: Vec<Preamble>,
}

impl PrachDetector {
    pub(crate) fn new(cell: &CellConfig, numerology: Numerology, antennas: usize) -> Self {
        let mut set = PreambleSet::new(&cell.prach);
        set.roots
            .iter_mut()
            .flat_map(|root| &mut root.spectrum)
            .for_each(|value| *value = value.conj());
        let (period, lags) = (set.period(numerology), if set.is_long() { 1536 } else { 256 });
        let trials = (lags * set.roots.len()) as f64;
        let (peak_threshold, spread_threshold) = if antennas == 1 {
            let share = 1.0 - (FALSE_ALARM_RATE / trials).powf(1.0 / (set.len - 1) as f64);
            ((set.len as f64 * share) as f32, None)
        } else {
            // The rate is shared between the two thresholds.
            let chance = COMBINED_FALSE_ALARM_RATE / (2.0 * trials);
            (threshold(antennas, chance), Some(threshold(3 * antennas, chance)))
        };
        let antenna = |_| Antenna {
            repetitions: zeros((set.len + 2) * MAX_REPETITIONS),
            combined: zeros(set.len + 2),
            total: 0.0,
            correlation: zeros(lags),
        };
        Self {
            numerology,
            prbs: cell.uplink.prbs,
            forward: Transform::forward(period),
            inverse: Transform::inverse(lags),
            short_inverse: Transform::inverse(GLIMPSE_LAGS),
            peak_threshold,
            spread_threshold,
            period: zeros(period),
            antennas: (0..antennas).map(antenna).collect(),
            profile: vec![0.0; lags],
            found: Vec::with_capacity(PREAMBLES),
            set,
        }
    }

    /// The strongest preamble of each root, strongest first. `samples` are each antenna's of the slot.
    pub(crate) fn detect(
        &mut self,
        occasion: &PrachOccasion,
        samples: &[Vec<Complex32>],
    ) -> &[Preamble] {
        self.found.clear();
        let (start, prefix) = occasion.timing(self.numerology);
        let (period, count) = (self.period.len(), usize::from(occasion.repetitions));
        let gain = (subcarrier_amplitude(period) * period as f32).recip().into();
        let first_bin = self.set.first_bin(occasion, self.prbs) - 1;
        for (antenna, samples) in self.antennas.iter_mut().zip(samples) {
            for (i, bins) in
                antenna.repetitions.chunks_mut(self.set.len + 2).take(count).enumerate()
            {
                read_padded(samples, (start + prefix + i * period) as i64, &mut self.period);
                self.forward.run(&mut self.period);
                dsp::take_bins(bins, &self.period, first_bin, gain);
            }
        }
        let max_delay = (prefix.min(period) * self.set.len) as f64 / period as f64;
        for turns in self.frequency_errors(count).into_iter().flatten() {
            for antenna in &mut self.antennas {
                antenna.combine(count, turns);
                antenna.total = dsp::energy(&antenna.combined[1..=self.set.len]);
            }
            for root in 0..self.set.roots.len() {
                let preamble =
                    self.correlate(root).and_then(|lag| self.measure(root, lag, max_delay, count));
                self.found.extend(preamble);
            }
            if !self.found.is_empty() {
                break;
            }
        }
        self.found.sort_unstable_by(|a, b| b.level_dbfs.total_cmp(&a.level_dbfs));
        &self.found
    }

    /// The frequency errors to try in turn, in turns a repetition: the one that suits the repetitions
    /// best, if they resemble each other, which spares nearly every empty occasion the search. Two
    /// antennas hear preambles that are too weak for that, and so also try no error.
    fn frequency_errors(&mut self, count: usize) -> [Option<f64>; 2] {
        let (width, antennas) = (self.set.len + 2, self.antennas.len());
        let energy = |antenna: &Antenna| dsp::energy(&antenna.repetitions[..count * width]);
        let total: f32 = self.antennas.iter().map(energy).sum();
        if count == 1 || !total.is_normal() {
            return [total.is_normal().then_some(0.0), None];
        }
        let step = 0.3 / count as f64;
        let reach = (MAX_ERROR_HZ / f64::from(self.numerology.scs().hz()) / step).round() as usize;
        let turns = |hypothesis: usize| (hypothesis as f64 - reach as f64) * step;
        let (best, matched) = dsp::peak((0..=2 * reach).map(|hypothesis| {
            self.antennas
                .iter_mut()
                .map(|antenna| antenna.combine(count, turns(hypothesis)))
                .sum::<f32>()
        }));
        let dimensions = antennas * width;
        let is_alike = chance_of_noise(matched, total, dimensions, count * dimensions) < GATE_RATE;
        [
            is_alike.then(|| turns(best)),
            (antennas > 1 && !(is_alike && best == reach)).then_some(0.0),
        ]
    }

    /// Correlates with a root at every lag, and gives the best lag if noise does not explain it.
    fn correlate(&mut self, root: usize) -> Option<usize> {
        let (len, lags) = (self.set.len, self.profile.len());
        for Antenna { correlation, combined, .. } in &mut self.antennas {
            dsp::product(correlation, &combined[1..=len], &self.set.roots[root].spectrum);
        }
        if self.set.is_long() && self.set.per_root() == 1 && !self.glimpse() {
            return None;
        }
        self.profile.fill(0.0);
        for antenna in &mut self.antennas {
            antenna.correlation[len..].fill(ZERO);
            self.inverse.run(&mut antenna.correlation);
            dsp::add_powers(&mut self.profile, &antenna.correlation, antenna.per_noise());
        }
        let lowest = self.spread_threshold.map_or(self.peak_threshold, |sum| sum / 3.0);
        if !dsp::exceeds(&self.profile, lowest) {
            return None;
        }
        // Two lags are about one sample of the sequence, so their noise is independent.
        let (lag, peak) = dsp::peak(self.profile.iter().copied());
        let spread = peak + self.profile[(lag + 2) % lags] + self.profile[(lag + lags - 2) % lags];
        (peak > self.peak_threshold || self.spread_threshold.is_some_and(|sum| spread > sum))
            .then_some(lag)
    }

    /// A quick correlation over the short delays alone, which are all that a root with one preamble
    /// has. It spares 99 of 100 empty roots the whole one.
    fn glimpse(&mut self) -> bool {
        let mut profile = [0.0; GLIMPSE_LAGS];
        for antenna in &self.antennas {
            let mut sums = [ZERO; GLIMPSE_LAGS];
            let fours = antenna.correlation[..self.set.len].as_chunks::<4>().0;
            sums.iter_mut().zip(fours).for_each(|(sum, [a, b, c, d])| *sum = (a + c) + (b + d));
            self.short_inverse.run(&mut sums);
            dsp::add_powers(&mut profile, &sums, antenna.per_noise());
        }
        dsp::exceeds(&profile, GLIMPSE_THRESHOLDS[self.antennas.len() - 1])
    }

    /// The delay is that of all antennas together, and the rest is the best one's.
    fn measure(
        &self,
        root: usize,
        lag: usize,
        max_delay: f64,
        repetitions: usize,
    ) -> Option<Preamble> {
        let (len, lags) = (self.set.len, self.profile.len());
        let around = [lags - 1, 0, 1].map(|step| self.profile[(lag + step) % lags].sqrt());
        let position = (lag as f64 + f64::from(dsp::vertex(around))) * len as f64 / lags as f64;
        let snr = |antenna: &Antenna| antenna.correlation[lag].norm_sqr() * antenna.per_noise();
        let best = &self.antennas[dsp::peak(self.antennas.iter().map(snr)).0];
        let power = best.correlation[lag].norm_sqr() / (len * len) as f32;
        let noise = (best.total / len as f32 - power).max(power * NOISE_FLOOR);
        let (index, delay) = self.interpret(root, position, max_delay, &best.combined, noise)?;
        let delay_samples = delay * self.period.len() as f64 / len as f64;
        Some(Preamble {
            index,
            timing_advance: (delay_samples / self.numerology.timing_advance_step()).round() as u16,
            delay_samples: delay_samples as f32,
            level_dbfs: self.numerology.level_dbfs(power),
            snr_db: decibels(power / (noise * repetitions as f32)),
        })
    }

    /// The preamble and delay that a correlation peak stands for.
    ///
    /// A frequency error of one subcarrier, which for format 0 is only 1.25 kHz, moves the peak by
    /// the inverse of the root. It is assumed if the edge subcarriers clearly show it, or if the
    /// peak is otherwise at an impossible delay.
    fn interpret(
        &self,
        root: usize,
        position: f64,
        max_delay: f64,
        subcarriers: &[Complex32],
        noise: f32,
    ) -> Option<(u8, f64)> {
        let len = self.set.len;
        let at = |position| self.preamble_at(root, position, max_delay);
        if !self.set.is_long() {
            return at(position);
        }
        let inverse = (1..len).find(|i| i * self.set.roots[root].number % len == 1)? as f64;
        let power = |bin: usize| subcarriers[bin].norm_sqr();
        let (up, down) = (power(len + 1) - power(1), power(0) - power(len));
        let (likelier, other) = if up > down { (inverse, -inverse) } else { (-inverse, inverse) };
        let first = if up.max(down) > 8.0 * noise { likelier } else { 0.0 };
        [first, 0.0, likelier, other].into_iter().find_map(|moved| at(position - moved))
    }

    fn preamble_at(&self, root: usize, position: f64, max_delay: f64) -> Option<(u8, f64)> {
        let (set, per_root) = (&self.set, self.set.per_root());
        let early = EARLY.min(set.zone as f64 / 4.0);
        (0..per_root.min(PREAMBLES - root * per_root)).find_map(|shift| {
            let delay =
                (position + (shift * set.zone) as f64 + early).rem_euclid(set.len as f64) - early;
            (delay < max_delay.min(set.zone as f64 - early))
                .then_some(((root * per_root + shift) as u8, delay))
        })
    }
}

/// The sum that `count` powers of noise, each of mean 1, exceed with this `chance`.
fn threshold(count: usize, chance: f64) -> f32 {
    let mut sums = (0..2000).map(|step| f64::from(step) * 0.05);
    sums.find(|&sum| gamma_tail(count, sum) < chance).map_or(f32::MAX, |sum| sum as f32)
}
