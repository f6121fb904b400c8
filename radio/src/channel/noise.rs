//! Gaussian noise as a function of time, at the cost of two table reads a sample.

use std::f32::consts::TAU;

use num_complex::Complex32;

use super::random::hash;

const TABLE: usize = 1 << 14;
const BLOCK: usize = 512;

pub(super) struct Noise {
    seed: u64,
    table: Vec<Complex32>,
}

impl Noise {
    pub(super) fn new(seed: u64) -> Self {
        let seed = hash(seed);
        let draw = |n: usize| {
            let bits = hash(seed ^ n as u64);
            let uniform = |bits: u64| ((bits & 0xff_ffff) + 1) as f32 / (1 << 24) as f32;
            Complex32::from_polar((-uniform(bits).ln()).sqrt(), TAU * uniform(bits >> 32))
        };
        Self { seed, table: (0..TABLE + BLOCK).map(draw).collect() }
    }

    /// Fills `out` with the noise that `receiver` hears from `start` on, of mean power `power`.
    ///
    /// Each block of time is the sum of two stretches of the table, picked and turned at random.
    pub(super) fn fill(&self, receiver: usize, start: u64, power: f32, mut out: &mut [Complex32]) {
        if power == 0.0 {
            return out.fill(Complex32::ZERO);
        }
        let (key, amplitude) =
            (hash(self.seed.wrapping_add(receiver as u64)), (power / 2.0).sqrt());
        let (mut block, mut offset) = (start / BLOCK as u64, start as usize % BLOCK);
        while !out.is_empty() {
            let bits = hash(key ^ block) as usize;
            let first = bits % TABLE;
            // Never the same stretch twice, which would double or cancel.
            let second = (first + 1 + (bits >> 16) % (TABLE - 1)) % TABLE;
            let gain = |bit: usize| if (bits >> bit) & 1 == 0 { amplitude } else { -amplitude };
            let (a, b) = (gain(14), gain(15));
            let piece;
            (piece, out) = out.split_at_mut(out.len().min(BLOCK - offset));
            for ((sample, x), y) in piece
                .iter_mut()
                .zip(&self.table[first + offset..])
                .zip(&self.table[second + offset..])
            {
                *sample = x * a + y * b;
            }
            (block, offset) = (block + 1, 0);
        }
    }
}
