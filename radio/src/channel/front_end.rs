//! The network radio's converters, mixers and amplifiers. Each acts on one sample at a time.

use num_complex::Complex32;

use super::random::{gaussian, hash};
use super::{AirConfig, Direction, Impairments};

/// The oscillator's phase runs straight between random values that come at this rate, which gives
/// its noise a bandwidth of some 60 kHz, as a synthesiser's loop does.
const PHASE_KNOTS_HZ: u32 = 200_000;

pub(super) struct FrontEnd {
    impairments: Impairments,
    leakage: f32,
    image: f32,
    key: u64,
    samples_per_knot: u64,
}

impl FrontEnd {
    /// `None` if it would change nothing.
    pub(super) fn new(config: &AirConfig) -> Option<Self> {
        let impairments =
            Impairments { carrier_error_ppm: 0.0, sample_clock_ppm: 0.0, ..config.impairments };
        let amplitude = |db: Option<f32>| db.map_or(0.0, |db| 10f32.powf(db / 20.0));
        (impairments != Impairments::default()).then(|| Self {
            impairments,
            leakage: amplitude(impairments.leakage_dbfs),
            image: amplitude(impairments.image_db),
            key: hash(config.seed.rotate_left(32)),
            samples_per_knot: (config.sample_rate / PHASE_KNOTS_HZ).max(1).into(),
        })
    }

    /// Whether it sends something even when it is given silence.
    pub(super) fn leaks(&self) -> bool {
        self.leakage != 0.0
    }

    pub(super) fn transmit(&self, start: u64, samples: &mut [Complex32]) {
        self.quantise(samples);
        self.mix(samples);
        self.jitter(Direction::Downlink, start, samples);
        self.compress(samples);
    }

    pub(super) fn receive(&self, start: u64, samples: &mut [Complex32]) {
        self.compress(samples);
        self.jitter(Direction::Uplink, start, samples);
        self.mix(samples);
        self.quantise(samples);
    }

    fn quantise(&self, samples: &mut [Complex32]) {
        // Adding and taking away this rounds to a whole number, and vectorises.
        const ROUNDER: f32 = 12_582_912.0;
        let Some(bits) = self.impairments.converter_bits else { return };
        let scale = f32::from(bits.clamp(1, 22) - 1).exp2();
        let step = scale.recip();
        let round = |x: f32| (((x * scale).clamp(-scale, scale - 1.0) + ROUNDER) - ROUNDER) * step;
        samples.iter_mut().for_each(|x| *x = Complex32::new(round(x.re), round(x.im)));
    }

    fn mix(&self, samples: &mut [Complex32]) {
        samples.iter_mut().for_each(|x| *x += x.conj() * self.image + self.leakage);
    }

    fn jitter(&self, direction: Direction, start: u64, mut samples: &mut [Complex32]) {
        // The line between two independent values has two thirds of their variance.
        let deviation = self.impairments.phase_noise_deg.to_radians() * 1.5f32.sqrt();
        if deviation == 0.0 {
            return;
        }
        let key = hash(self.key ^ direction as u64);
        let (len, phase_at) = (self.samples_per_knot, |knot| deviation * gaussian(key ^ knot));
        let (mut knot, mut offset) = (start / len, start % len);
        while !samples.is_empty() {
            let piece;
            (piece, samples) = samples.split_at_mut(samples.len().min((len - offset) as usize));
            let first = phase_at(knot);
            let slope = (phase_at(knot + 1) - first) / len as f32;
            for (sample, n) in piece.iter_mut().zip(offset as i32..) {
                let phase = first + slope * n as f32;
                *sample *= Complex32::new(1.0 - 0.5 * phase * phase, phase);
            }
            (knot, offset) = (knot + 1, 0);
        }
    }

    /// Rapp's model with a smoothness of 2.
    fn compress(&self, samples: &mut [Complex32]) {
        let Some(dbfs) = self.impairments.saturation_dbfs else { return };
        let scale = 10f32.powf(-dbfs / 10.0);
        for sample in samples {
            let load = sample.norm_sqr() * scale;
            *sample *= (1.0 + load * load).sqrt().sqrt().recip();
        }
    }
}
