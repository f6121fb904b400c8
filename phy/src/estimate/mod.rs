//! Channel, noise, timing and frequency estimates from evenly spaced pilots.
//!
//! The channel is taken to be constant over a slot, apart from a frequency error. The estimator
//! finds the delay, removes it, finds the frequency error, averages over the pilot symbols, and
//! smooths over frequency with the width that predicts left-out pilots best. That is
//! enough to detect and measure; [`Response`] goes on from there to follow a fading channel.

mod response;

pub(crate) use self::response::Response;
use crate::dsp::{self, Transform, ZERO, chance_of_noise, decibels, phasor, turns, zeros};
use crate::{Complex32, Numerology};

const MAX_ROWS: usize = 4;
/// The delays searched, either way, as a share of the symbol: a little over the cyclic prefix.
const MAX_DELAY: f64 = 0.08;
const SMALLEST_TRANSFORM: usize = 32;
/// Half widths of the smoothing windows, widest first.
const HALF_WIDTHS: [usize; 5] = [usize::MAX / 2, 24, 9, 3, 1];
/// The noise is never taken to be more than 50 dB below the signal.
pub(crate) const NOISE_FLOOR: f32 = 1e-5;
/// The mean length of a symbol with its prefix, in FFT lengths.
pub(crate) const SYMBOL_PERIOD: f64 = 15.0 / 14.0;

/// What a receiver measured of a transmission.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Quality {
    /// False if there was only noise; the other members then mean nothing.
    pub present: bool,
    /// The power of one subcarrier, relative to full scale.
    pub level_dbfs: f32,
    pub snr_db: f32,
    /// Positive if it came late.
    pub delay_samples: f32,
    /// Positive if it came above the expected frequency.
    pub cfo_hz: f32,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Estimate {
    /// The chance that noise alone looks this much like the pilots.
    pub(crate) chance_of_noise: f64,
    pub(crate) power: f32,
    pub(crate) noise: f32,
    /// In FFT lengths.
    pub(crate) delay: f64,
    /// In turns a symbol.
    pub(crate) rotation: f64,
    /// Whether one gain explains all the subcarriers.
    is_flat: bool,
}

impl Estimate {
    pub(crate) fn quality(&self, numerology: Numerology, present: bool) -> Quality {
        Quality {
            present,
            level_dbfs: numerology.level_dbfs(self.power),
            snr_db: decibels(self.power / self.noise),
            delay_samples: (self.delay * numerology.fft_size() as f64) as f32,
            cfo_hz: (self.rotation / SYMBOL_PERIOD * f64::from(numerology.scs().hz())) as f32,
        }
    }
}

pub(crate) struct Estimator {
    /// Rows of `count` received pilots, each divided by what was sent.
    pilots: Vec<Complex32>,
    symbols: [usize; MAX_ROWS],
    rows: usize,
    count: usize,
    spacing: usize,
    /// Inverse transforms of 32, 64, 128… points.
    transforms: Vec<Transform>,
    work: Vec<Complex32>,
    profile: Vec<f32>,
    /// The channel at the pilots in symbol 0, without the delay.
    smooth: Vec<Complex32>,
    running_sum: Vec<Complex32>,
}

impl Estimator {
    pub(crate) fn new(max_pilots: usize) -> Self {
        let largest = transform_len(max_pilots);
        let sizes = (SMALLEST_TRANSFORM.ilog2()..=largest.ilog2()).map(|bits| 1 << bits);
        Self {
            pilots: zeros(MAX_ROWS * max_pilots),
            symbols: [0; MAX_ROWS],
            rows: 0,
            count: 0,
            spacing: 1,
            transforms: sizes.map(Transform::inverse).collect(),
            work: zeros(largest),
            profile: vec![0.0; largest],
            smooth: zeros(max_pilots),
            running_sum: zeros(max_pilots + 1),
        }
    }

    /// Starts over with `count` pilots a symbol, `spacing` subcarriers apart.
    pub(crate) fn begin(&mut self, count: usize, spacing: usize) {
        (self.rows, self.count, self.spacing) = (0, count, spacing);
    }

    /// Adds the pilots of a symbol: `received` starts at the first, and `sent` has unit power.
    pub(crate) fn add(&mut self, symbol: usize, received: &[Complex32], sent: &[Complex32]) {
        let row = &mut self.pilots[self.rows * self.count..][..self.count];
        for ((pilot, received), sent) in row.iter_mut().zip(received.chunks(self.spacing)).zip(sent)
        {
            *pilot = received[0] * sent.conj();
        }
        self.symbols[self.rows] = symbol;
        self.rows += 1;
    }

    fn rows(&self) -> std::slice::ChunksExact<'_, Complex32> {
        self.pilots[..self.rows * self.count].chunks_exact(self.count)
    }

    /// Estimates the channel. The pilot numbered `spoiled`, if any, is not trusted.
    pub(crate) fn estimate(&mut self, spoiled: Option<usize>) -> Estimate {
        let spoiled = spoiled.filter(|&pilot| pilot < self.count);
        self.replace(spoiled, |_, _| ZERO);
        let (coarse, chance_of_noise) = self.strongest_path();
        let slope = self.remove_slope(coarse);
        self.replace(spoiled, |row, pilot| row[if pilot == 0 { 1 } else { pilot - 1 }]);
        let rotation = self.rotation();
        let (power, noise, is_flat) = self.smooth_channel(rotation);
        let delay = slope / self.spacing as f64;
        Estimate { chance_of_noise, power, noise, delay, rotation, is_flat }
    }

    /// Whether a flat channel, once estimated, differs between symbols by no more than `noise` explains.
    fn is_steady(&self, noise: f32) -> bool {
        // Noise exceeds this about once in a thousand times.
        const LIMIT: f32 = 9.0;
        let mean = |row: &[Complex32]| row.iter().sum::<Complex32>() / self.count as f32;
        let drift: f32 = self.rows().map(|row| (mean(row) - self.smooth[0]).norm_sqr()).sum();
        drift * self.count as f32 <= LIMIT * noise
    }

    fn replace(&mut self, pilot: Option<usize>, with: impl Fn(&[Complex32], usize) -> Complex32) {
        let Some(pilot) = pilot else { return };
        for row in self.pilots[..self.rows * self.count].chunks_exact_mut(self.count) {
            row[pilot] = with(row, pilot);
        }
    }

    /// The phase slope of the strongest path in turns a pilot, and the chance that it is noise.
    pub(crate) fn strongest_path(&mut self) -> (f64, f64) {
        let len = transform_len(self.count);
        let reach = ((MAX_DELAY * (len * self.spacing) as f64).ceil() as usize).min(len / 2 - 1);
        let transform = &mut self.transforms[(len / SMALLEST_TRANSFORM).ilog2() as usize];
        let (pilots, work) = (&self.pilots[..self.rows * self.count], &mut self.work[..len]);
        let profile = &mut self.profile[..=2 * reach];
        profile.fill(0.0);
        for row in pilots.chunks_exact(self.count) {
            work[..row.len()].copy_from_slice(row);
            work[row.len()..].fill(ZERO);
            transform.run(work);
            let (early, late) = profile.split_at_mut(reach);
            early
                .iter_mut()
                .zip(&work[len - reach..])
                .for_each(|(power, path)| *power += path.norm_sqr());
            late.iter_mut().zip(&*work).for_each(|(power, path)| *power += path.norm_sqr());
        }
        let (position, power) = dsp::peak(profile.iter().copied());
        let chance = chance_of_noise(
            power / self.count as f32,
            dsp::energy(pilots),
            self.rows,
            pilots.len(),
        );
        ((position as f64 - reach as f64) / len as f64, chance * profile.len() as f64)
    }

    /// Refines the slope by the phase between the two halves of the band, and takes it out.
    fn remove_slope(&mut self, coarse: f64) -> f64 {
        let half = self.count / 2;
        dsp::tone(&mut self.work[..self.count], Complex32::ONE, -coarse);
        let between_halves = self.rows().map(|row| {
            dsp::correlate(&row[..half], &self.work)
                * dsp::correlate(&row[half..], &self.work[half..]).conj()
        });
        let slope = coarse + turns(between_halves.sum()) / (self.count as f64 / 2.0);
        dsp::tone(&mut self.work[..self.count], Complex32::ONE, slope);
        for row in self.pilots[..self.rows * self.count].chunks_exact_mut(self.count) {
            dsp::multiply(row, &self.work);
        }
        slope
    }

    /// Neighbouring rows give the range; the outer two give the precision.
    fn rotation(&self) -> f64 {
        const BLOCK: usize = 24;
        if self.rows < 2 {
            return 0.0;
        }
        let blocks = |row: usize| {
            self.pilots[row * self.count..][..self.count]
                .chunks(BLOCK)
                .map(|block| block.iter().sum::<Complex32>())
        };
        let between = |a, b| blocks(a).zip(blocks(b)).map(|(a, b)| b * a.conj()).sum::<Complex32>();
        let last = self.rows - 1;
        let span = (self.symbols[last] - self.symbols[0]) as f64;
        let rough: f64 = (0..last).map(|row| turns(between(row, row + 1))).sum();
        (rough + turns(between(0, last) * phasor(-rough))) / span
    }

    /// Returns the power of the signal and of the noise, and whether the widest window was best.
    fn smooth_channel(&mut self, rotation: f64) -> (f32, f32, bool) {
        let (count, rows) = (self.count, self.rows);
        let mean = &mut self.work[..count];
        mean.fill(ZERO);
        for (row, symbol) in self.pilots.chunks_exact_mut(count).zip(&self.symbols[..rows]) {
            let back = phasor(-rotation * *symbol as f64);
            for (mean, pilot) in mean.iter_mut().zip(row) {
                *pilot *= back;
                *mean += *pilot / rows as f32;
            }
        }
        for (i, mean) in mean.iter().enumerate() {
            self.running_sum[i + 1] = self.running_sum[i] + mean;
        }
        let sums = &self.running_sum[..=count];
        let half_width = best_half_width(mean, sums);
        for (i, smooth) in self.smooth[..count].iter_mut().enumerate() {
            let (sum, len) = window(sums, i, half_width);
            *smooth = sum / len;
        }
        let misfit = |row: &[Complex32]| {
            row.iter().zip(&self.smooth).map(|(a, b)| (a - b).norm_sqr()).sum::<f32>()
        };
        let averaged = (rows * count.min(2 * half_width + 1)) as f32;
        let noise = self.rows().map(misfit).sum::<f32>() / (rows * count) as f32 * averaged
            / (averaged - 1.0);
        let power = (dsp::energy(&self.smooth[..count]) / count as f32 - noise / averaged)
            .max(f32::MIN_POSITIVE);
        (power, noise.max(power * NOISE_FLOOR), half_width == HALF_WIDTHS[0])
    }

    /// The channel in symbol 0 on consecutive subcarriers, of which number `first_pilot` holds the first pilot.
    pub(crate) fn channel(&self, estimate: &Estimate, first_pilot: usize, out: &mut [Complex32]) {
        dsp::tone(out, phasor(estimate.delay * first_pilot as f64), -estimate.delay);
        for (subcarriers, smooth) in out.chunks_mut(self.spacing).zip(&self.smooth) {
            subcarriers.iter_mut().for_each(|channel| *channel *= smooth);
        }
    }
}

fn transform_len(pilots: usize) -> usize {
    (2 * pilots).next_power_of_two().max(SMALLEST_TRANSFORM)
}

/// The sum and the number of the values within `half_width` of `center`.
fn window(running_sum: &[Complex32], center: usize, half_width: usize) -> (Complex32, f32) {
    let (start, end) =
        (center.saturating_sub(half_width), (center + half_width + 1).min(running_sum.len() - 1));
    (running_sum[end] - running_sum[start], (end - start) as f32)
}

fn best_half_width(values: &[Complex32], running_sum: &[Complex32]) -> usize {
    let error = |half_width| -> f32 {
        let left_out = values.iter().enumerate().map(|(i, value)| {
            let (sum, len) = window(running_sum, i, half_width);
            (value - (sum - value) / (len - 1.0)).norm_sqr()
        });
        left_out.sum()
    };
    let mut best = (HALF_WIDTHS[0], error(HALF_WIDTHS[0]));
    for half_width in HALF_WIDTHS.into_iter().filter(|&half_width| half_width < values.len() / 2) {
        let error = error(half_width);
        if error < 0.98 * best.1 {
            best = (half_width, error);
        }
    }
    best.0
}

/// The factor that undoes `channel`, and the SNR that is left.
pub(crate) fn equaliser(channel: Complex32, noise: f32) -> (Complex32, f32) {
    let power = channel.norm_sqr().max(f32::MIN_POSITIVE);
    (channel.conj() / power, power / noise)
}
