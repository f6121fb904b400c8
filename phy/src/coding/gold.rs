//! The pseudo-random sequence of TS 38.211 5.2.1, and scrambling with it.

use num_complex::Complex32;

use super::{Llr, Modulation};

const X1_TAPS: u32 = 0b1001;
const X2_TAPS: u32 = 0b1111;
const X1_START: u64 = start(1, X1_TAPS);

/// The start of x2 is linear in `c_init`: this holds the share of each bit.
static X2_STARTS: [u64; 31] = {
    let mut starts = [0; 31];
    let mut bit = 0;
    while bit < 31 {
        starts[bit] = start(1 << bit, X2_TAPS);
        bit += 1;
    }
    starts
};

/// The 64 values of an m-sequence that follow its first N_c = 1600.
const fn start(mut register: u32, taps: u32) -> u64 {
    let mut window = 0;
    let mut n = 0;
    while n < 1600 + 64 {
        window = (window >> 1) | ((register as u64 & 1) << 63);
        register = (register >> 1) | (((register & taps).count_ones() & 1) << 30);
        n += 1;
    }
    window
}

/// Each bit of `byte` in a byte of its own, the least significant first.
#[inline(always)]
fn spread(byte: u8) -> u64 {
    let picked = (u64::from(byte) * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201;
    ((picked + 0x7f7f_7f7f_7f7f_7f7f) >> 7) & 0x0101_0101_0101_0101
}

/// The sequence c(n). Every method goes on from where the last one ended.
#[derive(Debug, Clone)]
pub struct Gold {
    x1: u64,
    x2: u64,
}

impl Gold {
    /// Starts at c(0). Only the low 31 bits of `c_init` count.
    pub fn new(c_init: u32) -> Self {
        let shares =
            X2_STARTS.iter().enumerate().map(|(bit, share)| share * u64::from((c_init >> bit) & 1));
        Self { x1: X1_START, x2: shares.fold(0, |sum, share| sum ^ share) }
    }

    /// The next `count` values (1 to 32), the first in the least significant bit.
    #[inline(always)]
    pub(crate) fn take(&mut self, count: usize) -> u32 {
        // The squares of the generator polynomials give 32 new values in one step.
        let (x1, x2) = (self.x1, self.x2);
        self.x1 = (x1 >> count) | (((x1 >> 2) ^ (x1 >> 8)) << (64 - count));
        self.x2 = (x2 >> count) | (((x2 >> 2) ^ (x2 >> 4) ^ (x2 >> 6) ^ (x2 >> 8)) << (64 - count));
        (x1 ^ x2) as u32 & (u32::MAX >> (32 - count))
    }

    /// The next 32 values, the first in the least significant bit.
    #[inline(always)]
    pub(crate) fn next_word(&mut self) -> u32 {
        self.take(32)
    }

    pub fn skip(&mut self, bits: usize) {
        for _ in 0..bits / 32 {
            self.next_word();
        }
        if !bits.is_multiple_of(32) {
            self.take(bits % 32);
        }
    }

    pub fn fill_bits(&mut self, out: &mut [u8]) {
        self.combine(out, |_, bit| bit);
    }

    pub(crate) fn scramble(&mut self, bits: &mut [u8]) {
        self.combine(bits, |value, bit| value ^ bit);
    }

    pub(crate) fn descramble(&mut self, llrs: &mut [Llr]) {
        self.combine(llrs, |llr, bit| (llr ^ -(bit as i8)).saturating_add(bit as i8));
    }

    /// The reference signal r(m), which takes two values for each symbol.
    pub fn fill_qpsk(&mut self, out: &mut [Complex32]) {
        let points = Modulation::Qpsk.constellation();
        let mut fill = |symbols: &mut [Complex32]| {
            let word = self.take(2 * symbols.len());
            for (m, symbol) in symbols.iter_mut().enumerate() {
                *symbol = points[(word >> (2 * m)) as usize % 4];
            }
        };
        let (words, rest) = out.as_chunks_mut::<16>();
        words.iter_mut().for_each(|symbols| fill(symbols));
        if !rest.is_empty() {
            fill(rest);
        }
    }

    #[inline(always)]
    fn combine<T: Copy>(&mut self, values: &mut [T], apply: impl Fn(T, u8) -> T) {
        let (blocks, rest) = values.as_chunks_mut::<32>();
        for block in blocks {
            let bits = self.next_word().to_le_bytes().map(|byte| spread(byte).to_le_bytes());
            for (value, &bit) in block.iter_mut().zip(bits.as_flattened()) {
                *value = apply(*value, bit);
            }
        }
        if !rest.is_empty() {
            let word = self.take(rest.len());
            for (n, value) in rest.iter_mut().enumerate() {
                *value = apply(*value, (word >> n) as u8 & 1);
            }
        }
    }
}
