//! A Rayleigh gain with the classical Doppler spectrum, as a sum of sinusoids (Clarke's model).

use std::f32::consts::PI;

use num_complex::Complex32;

use super::random::{hash, uniform};

const WAVES: usize = 16;
/// Phases are counted in these parts of a turn, so that they wrap by themselves.
const TURN: f64 = (1u64 << 32) as f64;

pub(super) struct Rayleigh {
    phases: [u32; WAVES],
    steps: [u32; WAVES],
    amplitude: f32,
}

impl Rayleigh {
    /// `doppler` is the greatest shift, in turns for each tick of [`Self::at`].
    pub(super) fn new(key: u64, power: f32, doppler: f64) -> Self {
        // Evenly spread angles of arrival give every draw the right correlation, and not just their mean.
        let first_angle = uniform(key);
        let step = |n: usize| {
            let angle = std::f64::consts::PI * (n as f64 + first_angle) / WAVES as f64;
            (doppler * angle.cos() * TURN) as i64 as u32
        };
        Self {
            phases: std::array::from_fn(|n| hash(hash(key) ^ n as u64) as u32),
            steps: std::array::from_fn(step),
            amplitude: (power / WAVES as f32).sqrt(),
        }
    }

    pub(super) fn at(&self, tick: u64) -> Complex32 {
        let (mut re, mut im) = ([0.0; WAVES], [0.0; WAVES]);
        for n in 0..WAVES {
            let phase = self.phases[n].wrapping_add(self.steps[n].wrapping_mul(tick as u32));
            (re[n], im[n]) = (sine(phase.wrapping_add(1 << 30)), sine(phase));
        }
        Complex32::new(re.iter().sum(), im.iter().sum()) * self.amplitude
    }
}

/// Within 2e-4, by a polynomial that the compiler vectorises.
#[inline(always)]
fn sine(phase: u32) -> f32 {
    let angle = phase as i32 as f32 * (PI / (1u32 << 31) as f32);
    let x = (PI / 2.0 - (angle.abs() - PI / 2.0).abs()).copysign(angle);
    let square = x * x;
    x * (1.0 - square * (1.0 / 6.0 - square * (1.0 / 120.0 - square * (1.0 / 5040.0))))
}
