//! The power spectrum of samples.

use std::f32::consts::PI;

use crate::Complex32;
use crate::dsp::{self, Transform, decibels, zeros};

/// The mean and the highest power in each of `bins` bins, in dBFS, from the lowest frequency up.
/// It is Welch's estimate, with a Hann window, and the bins of the mean add up to the whole power.
pub fn spectrum(samples: &[Complex32], bins: usize) -> Vec<(f32, f32)> {
    let window: Vec<Complex32> =
        (0..bins).map(|n| (PI * n as f32 / bins as f32).sin().powi(2).into()).collect();
    let scale = (dsp::energy(&window) * bins as f32).recip();
    let (mut transform, mut work) = (Transform::forward(bins), zeros(bins));
    let (mut powers, mut count) = (vec![(0.0, 0f32); bins], 0);
    for piece in samples.windows(bins.max(1)).step_by(bins.div_ceil(2).max(1)) {
        dsp::product(&mut work, piece, &window);
        transform.run(&mut work);
        for ((sum, highest), bin) in powers.iter_mut().zip(&work) {
            *sum += bin.norm_sqr() * scale;
            *highest = highest.max(bin.norm_sqr() * scale);
        }
        count += 1;
    }
    powers.rotate_right(bins / 2);
    let level = |(sum, highest)| (decibels(sum / count.max(1) as f32), decibels(highest));
    powers.into_iter().map(level).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tone_has_its_place_and_its_power() {
        let mut tone = zeros(1000);
        dsp::tone(&mut tone, 0.1.into(), -0.25);
        let powers: Vec<_> =
            spectrum(&tone, 64).iter().map(|(mean, _)| 10f32.powf(mean / 10.0)).collect();
        assert_eq!(dsp::peak(powers.iter().copied()).0, 16);
        assert!((powers.iter().sum::<f32>() - 0.01).abs() < 1e-5);
    }
}
