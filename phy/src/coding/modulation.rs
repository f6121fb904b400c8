//! The modulation mapper of TS 38.211 5.1 and its soft inverse.

use std::f32::consts::FRAC_1_SQRT_2;

use num_complex::Complex32;

use super::simd::vectorised;
use super::{LLR_STEPS_PER_NAT, Llr};

/// Half the range of an [`Llr`], so that a second transmission can overrule a spoiled one.
const LLR_LIMIT: f32 = 63.0;

/// The mean ratio, in nats, of the weakest bit above which all ratios are scaled down. Without
/// this a strong signal would be clipped to hard decisions.
const STRONG_SIGNAL_NATS: f32 = 16.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Modulation {
    Bpsk,
    Qpsk,
    Qam16,
    Qam64,
}

impl Modulation {
    /// Bits per symbol, Q_m.
    pub const fn bits(self) -> usize {
        match self {
            Self::Bpsk => 1,
            Self::Qpsk => 2,
            Self::Qam16 => 4,
            Self::Qam64 => 6,
        }
    }

    /// The smallest amplitude on one axis.
    const fn unit(self) -> f32 {
        match self {
            Self::Bpsk | Self::Qpsk => FRAC_1_SQRT_2,
            Self::Qam16 => 0.316_227_76,
            Self::Qam64 => 0.154_303_35,
        }
    }

    /// The symbols, indexed by their bits with b(0) the least significant.
    pub(crate) fn constellation(self) -> &'static [Complex32; 64] {
        static POINTS: [[Complex32; 64]; 4] = [
            Modulation::Bpsk.points(),
            Modulation::Qpsk.points(),
            Modulation::Qam16.points(),
            Modulation::Qam64.points(),
        ];
        &POINTS[self as usize]
    }

    const fn points(self) -> [Complex32; 64] {
        let mut points = [Complex32::new(0.0, 0.0); 64];
        let mut index = 0;
        while index < 64 {
            let quadrature = if matches!(self, Self::Bpsk) { index } else { index >> 1 };
            points[index] = Complex32::new(self.level(index), self.level(quadrature));
            index += 1;
        }
        points
    }

    /// The amplitude given by every second bit of `bits`.
    const fn level(self, bits: usize) -> f32 {
        const fn sign(bit: usize) -> f32 {
            1.0 - 2.0 * (bit & 1) as f32
        }
        let magnitude = match self {
            Self::Bpsk | Self::Qpsk => 1.0,
            Self::Qam16 => 2.0 - sign(bits >> 2),
            Self::Qam64 => 4.0 - sign(bits >> 2) * (2.0 - sign(bits >> 4)),
        };
        sign(bits) * magnitude * self.unit()
    }
}

/// Maps `bits` to symbols of unit mean power.
pub fn modulate(modulation: Modulation, bits: &[u8], out: &mut [Complex32]) {
    let points = modulation.constellation();
    for (symbol, bits) in out.iter_mut().zip(bits.chunks_exact(modulation.bits())) {
        *symbol =
            points[bits.iter().rev().fold(0, |index, &bit| (index << 1) | usize::from(bit & 1))];
    }
}

/// Gives the max-log ratios of equalised `symbols`, each with its linear signal-to-noise ratio.
///
/// Strong signals are scaled down as a whole, so pass one codeword in one call.
pub(crate) fn demodulate(
    modulation: Modulation,
    symbols: &[Complex32],
    snr: &[f32],
    out: &mut [Llr],
) {
    vectorised(
        #[inline(always)]
        || {
            let unit = modulation.unit();
            let nats_per_snr = 4.0 * unit * unit;
            let backoff = (STRONG_SIGNAL_NATS / (nats_per_snr * mean(snr))).min(1.0);
            let gain = LLR_STEPS_PER_NAT * nats_per_snr * backoff;
            let inputs = symbols
                .iter()
                .zip(snr)
                .map(|(y, snr)| (y.re * unit.recip(), y.im * unit.recip(), snr * gain));
            match modulation {
                Modulation::Bpsk => quantise(inputs, out, |i, q| [i + q]),
                Modulation::Qpsk => quantise(inputs, out, |i, q| [i, q]),
                Modulation::Qam16 => quantise(inputs, out, |i, q| {
                    let (i, q) = (four_levels(i), four_levels(q));
                    [i[0], q[0], i[1], q[1]]
                }),
                Modulation::Qam64 => quantise(inputs, out, |i, q| {
                    let (i, q) = (eight_levels(i), eight_levels(q));
                    [i[0], q[0], i[1], q[1], i[2], q[2]]
                }),
            }
        },
    );
}

#[inline(always)]
fn mean(values: &[f32]) -> f32 {
    let (blocks, rest) = values.as_chunks::<16>();
    let mut sums = [0.0; 16];
    for block in blocks {
        sums.iter_mut().zip(block).for_each(|(sum, value)| *sum += value);
    }
    sums.iter().chain(rest).sum::<f32>() / values.len() as f32
}

/// How far `x` lies outside ±`limit`.
#[inline(always)]
fn beyond(x: f32, limit: f32) -> f32 {
    x - x.clamp(-limit, limit)
}

#[inline(always)]
fn four_levels(x: f32) -> [f32; 2] {
    [x + beyond(x, 2.0), 2.0 - x.abs()]
}

#[inline(always)]
fn eight_levels(x: f32) -> [f32; 3] {
    let [middle, last] = four_levels(4.0 - x.abs());
    [x + beyond(x, 2.0) + beyond(x, 4.0) + beyond(x, 6.0), middle, last]
}

#[inline(always)]
fn quantise<const BITS: usize>(
    inputs: impl Iterator<Item = (f32, f32, f32)>,
    out: &mut [Llr],
    distances: impl Fn(f32, f32) -> [f32; BITS],
) {
    // Adding this leaves the rounded value in the low bits, and turns a NaN into 0.
    const ROUNDER: f32 = 12_582_912.0;
    for ((i, q, gain), llrs) in inputs.zip(out.as_chunks_mut::<BITS>().0) {
        for (llr, distance) in llrs.iter_mut().zip(distances(i, q)) {
            *llr = ((distance * gain).clamp(-LLR_LIMIT, LLR_LIMIT) + ROUNDER).to_bits() as Llr;
        }
    }
}
