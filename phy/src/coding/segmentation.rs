//! How a transport block is cut into code blocks and matched to its symbols
//! (TS 38.212 5.2.2, 5.4.2, 7.2.1 and 7.2.2).

use std::ops::Range;

use super::ldpc::MAX_LIFTING;
use super::{BaseGraph, Crc, LdpcCode};

pub(super) const BLOCK_CRC: Crc = Crc::Crc24B;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Segmentation {
    pub(super) code: LdpcCode,
    /// The check of the whole transport block.
    pub(super) crc: Crc,
    /// C.
    pub(super) blocks: usize,
    /// The bytes of the transport block and its CRC in each code block.
    pub(super) payload_bytes: usize,
    /// K' in bytes: the payload and, if there are several code blocks, a CRC.
    pub(super) block_bytes: usize,
}

impl Segmentation {
    /// Gives `None` for a size that does not divide evenly, which no transport block has.
    pub(super) fn new(transport_bytes: usize, rate_x1024: u16) -> Option<Self> {
        let bits = 8 * transport_bytes;
        let crc = if bits > 3824 { Crc::Crc24A } else { Crc::Crc16 };
        let small = bits <= 292
            || (bits <= 3824 && f32::from(rate_x1024) <= 0.67 * 1024.0)
            || rate_x1024 <= 256;
        let total = bits + crc.bits();
        let (graph, largest, columns) = match total {
            _ if !small => (BaseGraph::One, 8448, 22),
            641.. => (BaseGraph::Two, 3840, 10),
            561.. => (BaseGraph::Two, 3840, 9),
            193.. => (BaseGraph::Two, 3840, 8),
            _ => (BaseGraph::Two, 3840, 6),
        };
        let blocks = if total <= largest { 1 } else { total.div_ceil(largest - BLOCK_CRC.bits()) };
        if bits == 0 || !total.is_multiple_of(8 * blocks) {
            return None;
        }
        let payload_bytes = total / 8 / blocks;
        let block_bytes = payload_bytes + if blocks > 1 { BLOCK_CRC.bits() / 8 } else { 0 };
        let code = ((8 * block_bytes).div_ceil(columns)..=MAX_LIFTING)
            .find_map(|z| LdpcCode::new(graph, z))?;
        Some(Self { code, crc, blocks, payload_bytes, block_bytes })
    }

    /// The modulation symbols of code block `block`, out of `total`.
    pub(super) fn symbols(&self, block: usize, total: usize) -> Range<usize> {
        let short_blocks = self.blocks - total % self.blocks;
        let start =
            |block: usize| block * (total / self.blocks) + block.saturating_sub(short_blocks);
        start(block)..start(block + 1)
    }

    /// Where the filler bits are in the circular buffer.
    pub(super) fn filler(&self) -> Range<usize> {
        let punctured = self.code.punctured_bits();
        (8 * self.block_bytes).saturating_sub(punctured)..self.code.information_bits() - punctured
    }

    /// The stretches of the circular buffer that make up `bits` bits of redundancy version `rv`.
    ///
    /// The whole buffer is used: N_cb = N.
    pub(super) fn selection(
        &self,
        rv: u8,
        mut bits: usize,
    ) -> impl Iterator<Item = Range<usize>> + use<> {
        let starts = match self.code.graph() {
            BaseGraph::One => [0, 17, 33, 56],
            BaseGraph::Two => [0, 13, 25, 43],
        };
        let mut at = starts[usize::from(rv % 4)] * self.code.lifting();
        let (filler, length) = (self.filler(), self.code.coded_bits());
        std::iter::from_fn(move || {
            at %= length;
            if filler.contains(&at) {
                at = filler.end;
            }
            let count = bits.min(if at < filler.start { filler.start } else { length } - at);
            (at, bits) = (at + count, bits - count);
            (count > 0).then_some(at - count..at)
        })
    }
}

/// The sum of K over the code blocks of a transport block, filler bits included.
pub(crate) fn code_block_bits(transport_bytes: usize, rate_x1024: u16) -> Option<usize> {
    Segmentation::new(transport_bytes, rate_x1024)
        .map(|plan| plan.blocks * plan.code.information_bits())
}
