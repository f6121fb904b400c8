//! PUCCH formats 0 and 1, which send cyclic shifts of one short sequence (TS 38.211 6.3.2.2 to 6.3.2.4).

use std::f32::consts::FRAC_1_SQRT_2;

use super::{Detection, Placement};
use crate::coding::Gold;
use crate::dsp::{self, ZERO, phasor};
use crate::ofdm::Grid;
use crate::{Antennas, Complex32, SUBCARRIERS_PER_PRB, SYMBOLS_PER_SLOT};

const LEN: usize = SUBCARRIERS_PER_PRB;

/// Table 5.2.2.2-2: the phases of the base sequences in eighths of a turn.
const BASE_PHASES: [[i8; LEN]; 30] = [
    [-3, 1, -3, -3, -3, 3, -3, -1, 1, 1, 1, -3],
    [-3, 3, 1, -3, 1, 3, -1, -1, 1, 3, 3, 3],
    [-3, 3, 3, 1, -3, 3, -1, 1, 3, -3, 3, -3],
    [-3, -3, -1, 3, 3, 3, -3, 3, -3, 1, -1, -3],
    [-3, -1, -1, 1, 3, 1, 1, -1, 1, -1, -3, 1],
    [-3, -3, 3, 1, -3, -3, -3, -1, 3, -1, 1, 3],
    [1, -1, 3, -1, -1, -1, -3, -1, 1, 1, 1, -3],
    [-1, -3, 3, -1, -3, -3, -3, -1, 1, -1, 1, -3],
    [-3, -1, 3, 1, -3, -1, -3, 3, 1, 3, 3, 1],
    [-3, -1, -1, -3, -3, -1, -3, 3, 1, 3, -1, -3],
    [-3, 3, -3, 3, 3, -3, -1, -1, 3, 3, 1, -3],
    [-3, -1, -3, -1, -1, -3, 3, 3, -1, -1, 1, -3],
    [-3, -1, 3, -3, -3, -1, -3, 1, -1, -3, 3, 3],
    [-3, 1, -1, -1, 3, 3, -3, -1, -1, -3, -1, -3],
    [1, 3, -3, 1, 3, 3, 3, 1, -1, 1, -1, 3],
    [-3, 1, 3, -1, -1, -3, -3, -1, -1, 3, 1, -3],
    [-1, -1, -1, -1, 1, -3, -1, 3, 3, -1, -3, 1],
    [-1, 1, 1, -1, 1, 3, 3, -1, -1, -3, 1, -3],
    [-3, 1, 3, 3, -1, -1, -3, 3, 3, -3, 3, -3],
    [-3, -3, 3, -3, -1, 3, 3, 3, -1, -3, 1, -3],
    [3, 1, 3, 1, 3, -3, -1, 1, 3, 1, -1, -3],
    [-3, 3, 1, 3, -3, 1, 1, 1, 1, 3, -3, 3],
    [-3, 3, 3, 3, -1, -3, -3, -1, -3, 1, 3, -3],
    [3, -1, -3, 3, -3, -1, 3, 3, 3, -3, -1, -3],
    [-3, -1, 1, -3, 1, 3, 3, 3, -1, -3, 3, 3],
    [-3, 3, 1, -1, 3, 3, -3, 1, -1, 1, -1, 1],
    [-1, 1, 3, -3, 1, -1, 1, -1, -1, -3, 1, -1],
    [-3, -3, 3, 3, 3, -3, -1, 1, -3, 3, 1, -3],
    [1, -1, 3, 1, 1, -1, -1, -1, 1, 3, -3, 1],
    [-3, 3, -3, 3, -3, -3, 3, -1, -1, 1, 3, -3],
];

/// A cell's base sequence at each cyclic shift, and how the shift hops from symbol to symbol.
pub(super) struct Sequences {
    shifted: [[Complex32; LEN]; LEN],
    /// n_cs for each symbol of a frame.
    hops: [u8; 20 * SYMBOLS_PER_SLOT],
}

impl Sequences {
    pub(super) fn new(hopping_id: u16) -> Self {
        let phases = BASE_PHASES[usize::from(hopping_id % 30)];
        let shifted = std::array::from_fn(|shift| {
            std::array::from_fn(|n| {
                phasor(f64::from(phases[n]) / 8.0 + (shift * n) as f64 / LEN as f64)
            })
        });
        let (mut gold, mut hops) = (Gold::new(hopping_id.into()), [0; _]);
        hops.as_chunks_mut::<4>()
            .0
            .iter_mut()
            .for_each(|four| *four = gold.next_word().to_le_bytes());
        Self { shifted, hops }
    }

    fn get(&self, at: &Placement, symbol: usize, shift: u8) -> &[Complex32] {
        let hop = self.hops[at.slot.in_frame() as usize * SYMBOLS_PER_SLOT + symbol];
        &self.shifted[(usize::from(shift) + usize::from(hop)) % LEN]
    }

    fn put(&self, at: &Placement, symbol: usize, shift: u8, value: Complex32, grid: &mut Grid) {
        dsp::scaled(
            &mut grid.symbol_mut(symbol)[at.subcarriers(symbol)],
            self.get(at, symbol, shift),
            value,
        );
    }

    fn despread(&self, at: &Placement, symbol: usize, shift: u8, grid: &Grid) -> Complex32 {
        dsp::correlate(&grid.symbol(symbol)[at.subcarriers(symbol)], self.get(at, symbol, shift))
    }

    pub(super) fn map_format0(
        &self,
        at: &Placement,
        shift: u8,
        value: u32,
        bits: u8,
        grid: &mut Grid,
    ) {
        for symbol in at.symbols.range() {
            self.put(at, symbol, shift % 12 + format0_shift(value, bits), Complex32::ONE, grid);
        }
    }

    pub(super) fn detect_format0(
        &self,
        at: &Placement,
        shift: u8,
        bits: u8,
        grids: &[Grid],
    ) -> Detection {
        Detection::best(bits, grids.len(), at.symbols.count.into(), |antenna, value| {
            let shift = shift % 12 + format0_shift(value, bits);
            let energy = |symbol| self.despread(at, symbol, shift, &grids[antenna]).norm_sqr();
            at.symbols.range().map(energy).sum::<f32>() / LEN as f32
        })
    }

    pub(super) fn map_format1(
        &self,
        at: &Placement,
        (shift, cover): (u8, u8),
        value: u32,
        bits: u8,
        grid: &mut Grid,
    ) {
        for symbol in at.symbols.range() {
            let (is_pilot, chip) = format1_chip(at, symbol, cover);
            self.put(
                at,
                symbol,
                shift,
                if is_pilot { chip } else { chip * format1_symbol(value, bits) },
                grid,
            );
        }
    }

    /// Picks the value for which pilots and data add up best. `rotation` is the known frequency
    /// error in turns a symbol: it cannot be searched for, as it would mimic another cover code.
    pub(super) fn detect_format1(
        &self,
        at: &Placement,
        (shift, cover): (u8, u8),
        bits: u8,
        rotation: f64,
        grids: &[Grid],
    ) -> Detection {
        let mut sums = [[(ZERO, ZERO, 0); 2]; Antennas::MAX];
        for symbol in at.symbols.range() {
            let (is_pilot, chip) = format1_chip(at, symbol, cover);
            let back = chip.conj() * phasor(-rotation * symbol as f64);
            for (hops, grid) in sums.iter_mut().zip(grids) {
                let (pilots, data, len) = &mut hops[at.hop(symbol)];
                *(if is_pilot { pilots } else { data }) +=
                    self.despread(at, symbol, shift, grid) * back;
                *len += LEN;
            }
        }
        Detection::best(bits, grids.len(), at.hops(), |antenna, value| {
            let (hops, undo) = (&sums[antenna][..at.hops()], format1_symbol(value, bits).conj());
            hops.iter()
                .map(|(pilots, data, len)| (pilots + data * undo).norm_sqr() / *len as f32)
                .sum()
        })
    }
}

/// m_cs (TS 38.213 tables 9.2.3-3 and 9.2.3-4).
fn format0_shift(value: u32, bits: u8) -> u8 {
    match bits {
        0 => 0,
        1 => 6 * (value & 1) as u8,
        _ => [0, 9, 3, 6][value as usize & 3],
    }
}

/// BPSK or QPSK. A scheduling request alone is the bit 0.
fn format1_symbol(value: u32, bits: u8) -> Complex32 {
    let level =
        |bit: u32| if bits == 0 || value >> bit & 1 == 0 { FRAC_1_SQRT_2 } else { -FRAC_1_SQRT_2 };
    Complex32::new(level(0), level((bits == 2).into()))
}

/// Whether a symbol holds DM-RS, and its chip of the cover code (table 6.3.2.4.1-2).
fn format1_chip(at: &Placement, symbol: usize, cover: u8) -> (bool, Complex32) {
    let alike = |other: &usize| other % 2 == symbol % 2 && at.hop(*other) == at.hop(symbol);
    let len = at.symbols.range().filter(alike).count();
    let (cover, m) = (usize::from(cover), (at.symbols.range().start..symbol).filter(alike).count());
    let phase = if len == 4 { 2 * (cover & m).count_ones() as usize } else { cover * m };
    (symbol % 2 == usize::from(at.symbols.start % 2), phasor(phase as f64 / len as f64))
}
