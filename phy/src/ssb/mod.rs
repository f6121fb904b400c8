//! The SS/PBCH block (TS 38.211 7.4.2, 7.4.3).

mod constellation;
mod energy;
mod pbch;
mod receiver;
mod search;
mod sequence;

pub use constellation::Constellation;
pub use energy::EnergyScan;
pub use receiver::{Beacon, SsbReceiver};
pub use search::{CellSearch, Sensitivity};

use std::ops::Range;

use self::pbch::Pbch;
use crate::ofdm::Grid;
use crate::{CellConfig, Complex32, Mib, Slot};

const SUBCARRIERS: usize = 240;
/// The subcarriers of PSS and SSS.
const SYNC: Range<usize> = 56..183;
const SYNC_LEN: usize = 127;

pub(crate) struct SsbTransmitter {
    pci: u16,
    index: u8,
    max_blocks: u8,
    first_subcarrier: usize,
    pss: [Complex32; SYNC_LEN],
    sss: [Complex32; SYNC_LEN],
    pbch: Pbch,
}

impl SsbTransmitter {
    pub(crate) fn new(cell: &CellConfig) -> Self {
        Self {
            pci: cell.pci,
            index: cell.ssb.index,
            max_blocks: cell.ssb.case.max_blocks(cell.ssb.frequency_hz),
            first_subcarrier: cell.ssb_subcarrier(),
            pss: sequence::pss(cell.pci),
            sss: sequence::sss(cell.pci),
            pbch: Pbch::new(),
        }
    }

    pub(crate) fn map(&mut self, mib: &Mib, slot: Slot, first_symbol: usize, grid: &mut Grid) {
        let mut block = [[Complex32::ZERO; SUBCARRIERS]; 4];
        block[0][SYNC].copy_from_slice(&self.pss);
        block[2][SYNC].copy_from_slice(&self.sss);
        self.pbch.map((self.pci, self.index, self.max_blocks), (mib, false), slot, &mut block);
        for (symbol, elements) in (first_symbol..).zip(&block) {
            grid.symbol_mut(symbol)[self.first_subcarrier..][..SUBCARRIERS]
                .copy_from_slice(elements);
        }
    }
}
