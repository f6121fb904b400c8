//! The peak, the clipping and the spectrum of what a receiver hears, cheaply enough for every slot.

use std::f32::consts::PI;
use std::sync::Arc;

use nrss_fft::{Fft, FftDirection};
use num_complex::Complex32;

const BINS: usize = Reading::BINS;
/// The transforms that are averaged, spread over a slot.
const SEGMENTS: usize = 16;
/// One run of samples in [`STRIDE`] is looked at. Clipping that matters comes in every symbol.
const RUN: usize = 64;
const STRIDE: usize = 4;
/// A slot whose peak is 3 dB above that of the spectrum's slot takes its place.
const LOUDER: f32 = 1.4;

/// What a [`Meter`] has seen since it was last read.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Reading {
    /// The samples that were looked at, and those of them at full scale.
    pub samples: u32,
    pub clipped: u32,
    /// The largest I or Q.
    pub peak: f32,
    /// Of the loudest slot, from the lowest frequency up. A tone of amplitude 1 has a power of 1.
    pub spectrum: [f32; Self::BINS],
}

impl Reading {
    pub const BINS: usize = 256;
    /// Converters reach full scale a step short of 1.
    pub const FULL_SCALE: f32 = 0.99;
    /// The share of samples at full scale that a signal with room for its peaks stays below.
    pub const RARELY_CLIPPED: f32 = 1e-4;
    const NONE: Self = Self { samples: 0, clipped: 0, peak: 0.0, spectrum: [0.0; BINS] };
}

/// It allocates only when it is made.
pub struct Meter {
    reading: Reading,
    spectrum_peak: f32,
    fft: Arc<dyn Fft<f32>>,
    /// Hann's, scaled for the mean over the segments.
    window: [f32; BINS],
    scratch: Vec<Complex32>,
}

impl Default for Meter {
    fn default() -> Self {
        let fft = nrss_fft::plan(BINS, FftDirection::Forward);
        let scale = 2.0 / BINS as f32 / (SEGMENTS as f32).sqrt();
        Self {
            reading: Reading::NONE,
            spectrum_peak: 0.0,
            window: std::array::from_fn(|n| scale * (PI * n as f32 / BINS as f32).sin().powi(2)),
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
        }
    }
}

impl Meter {
    /// Takes one slot of one antenna.
    pub fn measure(&mut self, samples: &[Complex32]) {
        // Magnitudes have the order of their bits, and the maximum of integers vectorises.
        let size = |part: f32| part.abs().to_bits() as i32;
        let (mut peak, mut clipped) = (0, 0);
        for run in samples.as_chunks::<RUN>().0.iter().step_by(STRIDE) {
            for sample in run {
                let larger = size(sample.re).max(size(sample.im));
                peak = peak.max(larger);
                clipped += u32::from(larger >= size(Reading::FULL_SCALE));
            }
            self.reading.samples = self.reading.samples.saturating_add(RUN as u32);
        }
        // Unlike `clamp`, this takes a NaN too.
        let peak = f32::from_bits(peak as u32).min(f32::MAX);
        self.reading.clipped = self.reading.clipped.saturating_add(clipped);
        self.reading.peak = self.reading.peak.max(peak);
        if peak > LOUDER * self.spectrum_peak && samples.len() >= BINS {
            self.spectrum_peak = peak;
            self.take_spectrum(samples);
        }
    }

    fn take_spectrum(&mut self, samples: &[Complex32]) {
        let spectrum = &mut self.reading.spectrum;
        spectrum.fill(0.0);
        for segment in 0..SEGMENTS {
            let samples = &samples[(samples.len() - BINS) * segment / (SEGMENTS - 1)..][..BINS];
            let mut bins: [_; BINS] = std::array::from_fn(|n| samples[n] * self.window[n]);
            self.fft.process_with_scratch(&mut bins, &mut self.scratch);
            spectrum.iter_mut().zip(bins).for_each(|(sum, bin)| *sum += bin.norm_sqr());
        }
        spectrum.rotate_left(BINS / 2);
    }

    /// Starts anew. `None` if it has been given nothing.
    pub fn take(&mut self) -> Option<Reading> {
        self.spectrum_peak = 0.0;
        (self.reading.samples > 0).then(|| std::mem::replace(&mut self.reading, Reading::NONE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tone(amplitude: f32, bin: f32) -> Vec<Complex32> {
        let turn = |n: usize| 2.0 * PI * bin * (n % BINS) as f32 / BINS as f32;
        (0..11_520).map(|n| Complex32::from_polar(amplitude, turn(n))).collect()
    }

    #[test]
    fn the_spectrum_is_that_of_the_loudest_slot() {
        let mut meter = Meter::default();
        [tone(0.01, 5.0), tone(0.1, -40.0), tone(0.02, 9.0)]
            .iter()
            .for_each(|it| meter.measure(it));
        let Reading { clipped, peak, spectrum, .. } = meter.take().unwrap();
        assert!(clipped == 0 && (peak - 0.1).abs() < 1e-4);
        assert!((spectrum[BINS / 2 - 40] - 0.01).abs() < 1e-4);
        assert!(spectrum[BINS / 2 + 5].max(spectrum[BINS / 2 + 9]) < 1e-9);
        assert!(meter.take().is_none());
    }

    #[test]
    fn samples_at_full_scale_on_either_axis_are_counted() {
        let mut meter = Meter::default();
        let pattern = [(0.9, 0.9), (-1.0, 0.0), (0.2, 0.995), (0.0, 0.0)];
        meter.measure(&pattern.map(|(i, q)| Complex32::new(i, q)).repeat(1024));
        meter.measure(&[]);
        let reading = meter.take().unwrap();
        assert_eq!((reading.samples, reading.clipped, reading.peak), (1024, 512, 1.0));
    }
}
