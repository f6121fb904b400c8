//! PUCCH formats 0, 1 and 2 (TS 38.211 6.3.2).
//!
//! Every format is detected alike: the receiver finds the most likely value, and accepts it if
//! noise could hardly have put that share of the received energy into its waveform.

mod format2;
mod resource;
mod sequence;

use std::ops::Range;

use self::format2::Format2;
use self::sequence::Sequences;
use crate::config::{PucchFormat, PucchResource};
use crate::dsp::{self, chance_of_noise, decibels, joint_chance};
use crate::estimate::{NOISE_FLOOR, Quality};
use crate::ofdm::Grid;
use crate::{
    Antennas, CellConfig, Numerology, Prbs, SUBCARRIERS_PER_PRB, SYMBOLS_PER_SLOT, Slot, Symbols,
};

/// How often silence may be read as a value of `bits` bits. Half of such bits are acknowledgements.
///
/// With one antenna the bench is taken to be a cable, which has the SNR to afford low rates. Two are
/// for fading, where TS 38.104 8.3.1 allows 1 % of false acknowledgements for the sake of sensitivity.
fn false_alarm_rate(format: PucchFormat, bits: u8, antennas: usize) -> f64 {
    match (format, antennas > 1 && bits > 0) {
        (PucchFormat::F1 { .. }, false) => 1e-5,
        (PucchFormat::F1 { .. }, true) => 6e-3,
        (_, false) => 2e-3,
        (_, true) => 1.4e-2,
    }
}

/// Uplink control information that was received.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Uci {
    /// The first bit of the sequence is the least significant. An acknowledgement is 1.
    pub bits: u32,
    /// Without delay or frequency error: one block is too narrow to measure them.
    pub quality: Quality,
}

/// The most likely value, the energy that it explains on each antenna, and how many channel gains
/// were fitted there.
struct Detection {
    value: u32,
    matched: [f32; Antennas::MAX],
    dimensions: usize,
}

impl Detection {
    /// Takes the value of `bits` bits that explains the most `energy`, given the antenna and the value.
    fn best(
        bits: u8,
        antennas: usize,
        dimensions: usize,
        energy: impl Fn(usize, u32) -> f32,
    ) -> Self {
        let on_all = |value| (0..antennas).map(|antenna| energy(antenna, value)).sum::<f32>();
        let value = dsp::peak((0..1 << bits).map(on_all)).0 as u32;
        let matched = std::array::from_fn(|n| if n < antennas { energy(n, value) } else { 0.0 });
        Self { value, matched, dimensions }
    }
}

/// A resource on the grid of one slot.
struct Placement {
    slot: Slot,
    symbols: Symbols,
    first_prb: u16,
    second_prb: Option<u16>,
    prbs: usize,
}

impl Placement {
    fn hops(&self) -> usize {
        1 + usize::from(self.second_prb.is_some())
    }

    fn hop(&self, symbol: usize) -> usize {
        usize::from(
            self.second_prb.is_some()
                && symbol >= usize::from(self.symbols.start + self.symbols.count / 2),
        )
    }

    fn subcarriers(&self, symbol: usize) -> Range<usize> {
        let prb = self.second_prb.filter(|_| self.hop(symbol) == 1).unwrap_or(self.first_prb);
        Prbs::new(prb, self.prbs as u16).subcarriers()
    }
}

pub(crate) struct Pucch {
    numerology: Numerology,
    bwp: Prbs,
    sequences: Sequences,
    format2: Format2,
}

impl Pucch {
    pub(crate) fn new(cell: &CellConfig, numerology: Numerology) -> Self {
        let sequences = Sequences::new(cell.pucch_hopping_id.unwrap_or(cell.pci));
        Self { numerology, bwp: cell.uplink.bwp, sequences, format2: Format2::new(cell.pci) }
    }

    /// `None` if the resource is impossible or cannot carry `bits`.
    fn place(
        &self,
        resource: &PucchResource,
        slot: Slot,
        bits: u8,
        grid: &Grid,
    ) -> Option<Placement> {
        let symbols = resource.symbols;
        let (prbs, is_possible) = match resource.format {
            PucchFormat::F0 { .. } => (1, bits <= 2 && matches!(symbols.count, 1 | 2)),
            PucchFormat::F1 { .. } => (1, bits <= 2 && symbols.count >= 4),
            PucchFormat::F2 { prbs } => {
                let (prbs, bits) = (usize::from(prbs), usize::from(bits));
                let crc = if bits < 12 {
                    0
                } else if bits < 20 {
                    9
                } else {
                    11
                };
                let fits = (3..=format2::MAX_BITS).contains(&bits)
                    && bits + crc < 16 * prbs * usize::from(symbols.count);
                (prbs, fits && prbs <= format2::MAX_PRBS && symbols.count <= 2)
            }
        };
        let absolute = |prb: u16| prb.saturating_add(self.bwp.start);
        let (first_prb, second_prb) = (
            absolute(resource.prb),
            resource.second_hop_prb.filter(|_| symbols.count > 1).map(absolute),
        );
        let is_inside =
            usize::from(first_prb.max(second_prb.unwrap_or(0))) + prbs <= usize::from(grid.prbs());
        (is_possible && is_inside && usize::from(symbols.end()) <= SYMBOLS_PER_SLOT)
            .then_some(Placement { slot, symbols, first_prb, second_prb, prbs })
    }

    /// Sends the low `bits` bits of `value`; none is a scheduling request alone.
    pub(crate) fn map(
        &mut self,
        resource: &PucchResource,
        slot: Slot,
        rnti: u16,
        (value, bits): (u32, u8),
        grid: &mut Grid,
    ) {
        let Some(at) = self.place(resource, slot, bits, grid) else { return };
        match resource.format {
            PucchFormat::F0 { cyclic_shift } => {
                self.sequences.map_format0(&at, cyclic_shift, value, bits, grid)
            }
            PucchFormat::F1 { cyclic_shift, cover_code } => {
                self.sequences.map_format1(&at, (cyclic_shift, cover_code), value, bits, grid);
            }
            PucchFormat::F2 { .. } => self.format2.map(&at, rnti, value, bits, grid),
        }
    }

    /// `None` for silence. `rotation` is the UE's frequency error in turns a symbol.
    pub(crate) fn receive(
        &mut self,
        resource: &PucchResource,
        slot: Slot,
        (rnti, rotation): (u16, f64),
        bits: u8,
        grids: &[Grid],
    ) -> Option<Uci> {
        let at = self.place(resource, slot, bits, &grids[0])?;
        let mut totals = [0.0; Antennas::MAX];
        for (total, grid) in totals.iter_mut().zip(grids) {
            let energy = |symbol| dsp::energy(&grid.symbol(symbol)[at.subcarriers(symbol)]);
            *total = at.symbols.range().map(energy).sum();
        }
        let (totals, total) = (&totals[..grids.len()], totals.iter().sum::<f32>());
        if !total.is_normal() {
            return None;
        }
        let Detection { value, matched, dimensions } = match resource.format {
            PucchFormat::F0 { cyclic_shift } => {
                self.sequences.detect_format0(&at, cyclic_shift, bits, grids)
            }
            PucchFormat::F1 { cyclic_shift, cover_code } => self.sequences.detect_format1(
                &at,
                (cyclic_shift, cover_code),
                bits,
                rotation,
                grids,
            ),
            PucchFormat::F2 { .. } => self.format2.detect(&at, rnti, bits, grids)?,
        };
        let elements = at.prbs * SUBCARRIERS_PER_PRB * usize::from(at.symbols.count);
        let chances = (matched.iter().zip(totals))
            .map(|(&matched, &total)| chance_of_noise(matched, total, dimensions, elements));
        let chance = joint_chance(chances) * f64::from(bits).exp2();
        // These are sums over the antennas.
        let matched: f32 = matched.iter().sum();
        let noise = (total - matched).max(total * NOISE_FLOOR) / (elements - dimensions) as f32;
        let power = (matched - noise * dimensions as f32) / elements as f32;
        let antennas = grids.len() as f32;
        let quality = Quality {
            present: true,
            level_dbfs: self.numerology.level_dbfs(power / antennas),
            snr_db: decibels(power / noise * antennas),
            ..Quality::default()
        };
        (chance < false_alarm_rate(resource.format, bits, grids.len()))
            .then_some(Uci { bits: value, quality })
    }
}
