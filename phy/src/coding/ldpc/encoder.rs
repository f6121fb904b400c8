//! The LDPC encoder. It works on packed bits, so that a whole column is one vector.

use super::graph::{
    CORE_ROWS, Edge, LdpcCode, MAX_BLOCK_BYTES, MAX_CORE_COLUMNS, MAX_LIFTING, MAX_ROWS, Rows,
};
use super::lanes::{self, Kernel, Lanes};
use crate::coding::InstructionSet;

const WORDS: usize = 8;
/// The bytes that [`window`] reads.
const WINDOW: usize = 8 * WORDS + 1;

/// The Z bits of a column, the first in the least significant place. What follows them is junk.
type Bits = [u64; WORDS];

/// A column held twice over, so that any rotation of it is one window.
#[derive(Clone)]
#[repr(align(64))]
struct Column([u8; 16 * WORDS]);

/// One bit to a byte.
#[repr(align(64))]
struct Codeword([u8; (MAX_CORE_COLUMNS + MAX_ROWS) * MAX_LIFTING]);

pub struct LdpcEncoder {
    set: InstructionSet,
    rows: Rows,
    information: Vec<u8>,
    columns: Vec<Column>,
    codeword: Box<Codeword>,
}

impl Default for LdpcEncoder {
    fn default() -> Self {
        Self::new()
    }
}

impl LdpcEncoder {
    pub fn new() -> Self {
        Self::with_instruction_set(InstructionSet::best())
    }

    /// Every instruction set gives the same results.
    pub(crate) fn with_instruction_set(set: InstructionSet) -> Self {
        Self {
            set,
            rows: Rows::new(),
            information: vec![0; MAX_BLOCK_BYTES + WINDOW],
            columns: vec![Column([0; _]); MAX_CORE_COLUMNS],
            codeword: Box::new(Codeword([0; _])),
        }
    }

    /// Gives the first `coded_bits` (at most N) of the codeword for `block`, which filler bits
    /// of value 0 make up to K.
    pub fn encode(&mut self, code: LdpcCode, block: &[u8], coded_bits: usize) -> &[u8] {
        let end = code.punctured_bits() + coded_bits.min(code.coded_bits());
        self.rows.select(code);
        lanes::run(self.set, (&mut *self, code, block, end.div_ceil(code.lifting())));
        &self.codeword.0[code.punctured_bits()..end]
    }

    #[inline(always)]
    fn load(&mut self, code: LdpcCode, block: &[u8]) {
        let information = &mut self.information[..code.information_bits().div_ceil(8)];
        let (own, filler) = information.split_at_mut(block.len().min(information.len()));
        own.iter_mut().zip(block).for_each(|(own, byte)| *own = byte.reverse_bits());
        filler.fill(0);
    }

    /// In the sum of the core rows all parity cancels but one rotation of the first column.
    #[inline(always)]
    fn first_parity(&mut self, first: usize, z: usize) -> Bits {
        let (mut rotated, mut shift) = ([0; WORDS], 0);
        for row in 0..CORE_ROWS {
            let edges = self.rows.row(row);
            let (information, parity) =
                edges.split_at(edges.partition_point(|edge| edge.column < first));
            rotated = self.add(rotated, information);
            if parity[0].column == first {
                // Two of the three shifts are equal.
                shift ^= parity[0].shift;
            }
        }
        self.keep(first, rotated, z);
        window(&self.columns[first].0, z - shift)
    }

    /// Adds rotated columns to `sum`.
    #[inline(always)]
    fn add(&self, mut sum: Bits, edges: &[Edge]) -> Bits {
        // What the shifts push out of each word is summed too, and joins the word below at the end.
        let mut spilled = [0; WORDS];
        for edge in edges {
            let words = self.columns[edge.column].0[edge.shift / 8..][..8 * WORDS].as_chunks().0;
            let shift = edge.shift % 8;
            for n in 0..WORDS {
                let word = u64::from_le_bytes(words[n]);
                sum[n] ^= word >> shift;
                spilled[n] ^= word << (8 - shift);
            }
        }
        (0..WORDS).for_each(|n| sum[n] ^= spilled[(n + 1) % WORDS] << 56);
        sum
    }

    #[inline(always)]
    fn keep(&mut self, column: usize, bits: Bits, z: usize) {
        let bytes = &mut self.columns[column].0;
        if z.is_multiple_of(8) {
            let once = bits.map(u64::to_le_bytes);
            bytes[..8 * WORDS].copy_from_slice(once.as_flattened());
            bytes[z / 8..][..8 * WORDS].copy_from_slice(once.as_flattened());
        } else {
            // Every such lifting size is below 64.
            let once = u128::from(bits[0]) & ((1 << z) - 1);
            bytes[..16].copy_from_slice(&(once | once << z).to_le_bytes());
        }
    }

    /// Writes whole words, so the columns must be written in order.
    #[inline(always)]
    fn unpack<V: Lanes>(&mut self, any: V, column: usize, bits: Bits, z: usize) {
        let words = self.codeword.0[column * z..][..MAX_LIFTING].as_chunks_mut::<64>().0;
        for n in 0..MAX_LIFTING / 64 {
            if 64 * n < z {
                for part in 0..64 / V::WIDTH {
                    let at = part * V::WIDTH;
                    any.spread(bits[n] >> at).store_unsigned(&mut words[n][at..]);
                }
            }
        }
    }
}

/// The encoder, the code, the block, and how many columns are wanted.
impl Kernel for (&mut LdpcEncoder, LdpcCode, &[u8], usize) {
    type Output = ();

    #[inline(always)]
    fn run<V: Lanes>(self, any: V) {
        let (encoder, code, block, columns) = self;
        let (z, first) = (code.lifting(), code.information_columns());
        encoder.load(code, block);
        for column in 0..columns {
            let bits = if column < first {
                window(&encoder.information, column * z)
            } else if column == first {
                encoder.first_parity(first, z)
            } else {
                // Each further parity column is the last edge of a row, with no shift. The last
                // core row is implied by the others.
                let edges =
                    encoder.rows.row(column - first - usize::from(column < first + CORE_ROWS));
                encoder.add([0; WORDS], &edges[..edges.len() - 1])
            };
            if column < first + CORE_ROWS {
                encoder.keep(column, bits, z);
            }
            encoder.unpack(any, column, bits, z);
        }
    }
}

/// The bits from `offset` on. The second load brings in those that the shift of the first leaves out.
#[inline(always)]
fn window(bytes: &[u8], offset: usize) -> Bits {
    let (bytes, shift) = (&bytes[offset / 8..][..WINDOW], offset % 8);
    let (low, high) = (bytes.as_chunks::<8>().0, bytes[1..].as_chunks::<8>().0);
    let mut bits = [0; WORDS];
    for n in 0..WORDS {
        bits[n] = u64::from_le_bytes(low[n]) >> shift | u64::from_le_bytes(high[n]) << (8 - shift);
    }
    bits
}
