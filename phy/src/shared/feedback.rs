//! One or two HARQ-ACK bits on PUSCH (TS 38.212 5.3.3, 6.2.7, 6.3.2.4; TS 38.211 6.3.1.1).
//!
//! So few bits puncture the data, which therefore decodes even if the two ends disagree on them.

use super::SharedChannel;
use crate::Complex32;
use crate::coding::{Gold, code_block_bits};

/// The offset of [`SharedChannel::ACK_BETA_OFFSET_INDEX`], in eighths (TS 38.213 Table 9.3-1).
const BETA_EIGHTHS: usize = 101;
/// Errors of the channel estimate show most at the corners of the constellation, where feedback lies.
const HIGHEST_TRUSTED_SNR: f32 = 100.0;

impl SharedChannel {
    /// The most acknowledgements that a PUSCH takes.
    pub const MAX_ACK_BITS: u8 = 2;
    /// `betaOffsetACK-Index1`, which RRC must give the UE, with a `scaling` of 1.
    pub const ACK_BETA_OFFSET_INDEX: u8 = 9;

    /// The same PUSCH with `bits` acknowledgements on it. `None` if that is too many.
    pub fn with_acknowledgements(mut self, bits: u8) -> Option<Self> {
        self.ack_bits = bits;
        (bits <= Self::MAX_ACK_BITS).then_some(self)
    }

    /// Q'_ACK. Its upper limit is left to [`spread`].
    fn ack_symbol_count(&self, bits: u8) -> usize {
        let free = self.symbols.range().filter(|&symbol| !self.has_pilots(symbol));
        let elements = free.count() * self.prbs.subcarriers().len();
        let coded = code_block_bits(self.tb_bytes(), self.mcs.rate_x1024).unwrap_or(usize::MAX / 8);
        (usize::from(bits) * BETA_EIGHTHS * elements).div_ceil(8 * coded)
    }

    /// Where among the data elements `bits` bits lie: spread over those reserved for two.
    fn ack_positions(&self, bits: u8) -> impl Iterator<Item = usize> {
        let mut to_reserve = self.ack_symbol_count(Self::MAX_ACK_BITS);
        let (mut to_place, mut next) = (self.ack_symbol_count(bits), 0);
        self.symbols.range().flat_map(move |symbol| {
            let (first, elements) = (next, self.data_in(symbol));
            next += elements;
            let follows_pilots =
                !self.has_pilots(symbol) && (0..symbol).any(|l| self.has_pilots(l));
            let (reserved, reserved_step) =
                spread(&mut to_reserve, if follows_pilots { elements } else { 0 });
            let (count, step) = spread(&mut to_place, reserved);
            (0..count).map(move |n| first + n * step * reserved_step)
        })
    }

    /// The modulation symbols of the acknowledgements in `value`, each with its position.
    pub(super) fn ack_symbols(&self, value: u32) -> impl Iterator<Item = (usize, Complex32)> {
        /// The placeholders x, which select a corner whatever the scrambling.
        const CORNER: usize = 0b11_1100;
        let (modulation, mut gold) = (self.mcs.modulation, Gold::new(self.transport().c_init));
        let (first, second, mut scrambled) = (value & 1, value >> 1 & 1, 0);
        let code = [first, second, first ^ second];
        self.ack_positions(self.ack_bits).enumerate().map(move |(n, position)| {
            gold.skip(position * modulation.bits() - scrambled);
            scrambled = position * modulation.bits() + 2;
            let scrambling = gold.take(2);
            let pair = match self.ack_bits {
                // The placeholder y repeats the scrambled bit.
                1 => 0b11 * (first ^ (scrambling & 1)),
                _ => (code[2 * n % 3] | code[(2 * n + 1) % 3] << 1) ^ scrambling,
            };
            (position, modulation.constellation()[CORNER | pair as usize])
        })
    }

    /// The likeliest acknowledgements, unless data is likelier in their place. Their elements are
    /// erased, so that they do not mislead the decoder.
    pub(super) fn take_acknowledgements(&self, data: &[Complex32], snr: &mut [f32]) -> Option<u32> {
        if self.ack_bits == 0 {
            return None;
        }
        // The log-likelihood of a value, over that of Gaussian data of unit power.
        let evidence = |value| -> f32 {
            let of_symbol = |(position, symbol): (usize, Complex32)| {
                let (received, snr) = (data[position], snr[position].min(HIGHEST_TRUSTED_SNR));
                snr.ln_1p() + received.norm_sqr() * snr / (snr + 1.0)
                    - (received - symbol).norm_sqr() * snr
            };
            self.ack_symbols(value).map(of_symbol).sum()
        };
        let values = (0..1 << self.ack_bits).map(|value| (value, evidence(value)));
        let (value, best) = values.max_by(|a, b| a.1.total_cmp(&b.1))?;
        self.ack_positions(Self::MAX_ACK_BITS).for_each(|position| snr[position] = 0.0);
        (best > 0.0).then_some(value)
    }
}

/// How many of `available` elements are taken from `wanted`, and how far apart they are.
fn spread(wanted: &mut usize, available: usize) -> (usize, usize) {
    let count = available.min(*wanted);
    *wanted -= count;
    (count, available / count.max(1))
}
