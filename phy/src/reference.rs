//! Pseudo-random reference signals: the DM-RS sequence, CSI-RS and TRS (TS 38.211 7.4.1).

use crate::coding::Gold;
use crate::config::{CsiRs, CsiRsRow};
use crate::estimate::{Estimate, Estimator};
use crate::ofdm::Grid;
use crate::{Complex32, Prbs, SUBCARRIERS_PER_PRB, SYMBOLS_PER_SLOT, Slot};

/// The most pilots of one signal in a symbol: three in each of 275 blocks.
const MAX_CSI_RS: usize = 3 * 275;

fn sequence(
    slot: Slot,
    symbol: usize,
    id: u16,
    (shift, addend): (u32, u32),
    first: usize,
    out: &mut [Complex32],
) {
    let time = (SYMBOLS_PER_SLOT * slot.in_frame() as usize + symbol + 1) as u32;
    let c_init = ((time * (2 * u32::from(id) + 1)) << shift).wrapping_add(addend) & 0x7fff_ffff;
    let mut gold = Gold::new(c_init);
    gold.skip(2 * first);
    gold.fill_qpsk(out);
}

/// The DM-RS of PDSCH, PUSCH, PDCCH and PUCCH format 2, from element `first` on.
pub(crate) fn dmrs(slot: Slot, symbol: usize, id: u16, first: usize, out: &mut [Complex32]) {
    sequence(slot, symbol, id, (17, 2 * u32::from(id)), first, out);
}

impl CsiRs {
    /// A bit for each subcarrier of a block that it takes.
    pub(crate) fn subcarriers(&self) -> u16 {
        match self.row {
            CsiRsRow::Row1 => 0x111 << (self.subcarrier % 4),
            CsiRsRow::Row2 => 1 << (self.subcarrier % 12),
        }
    }

    /// The part of the signal within `grid`: its first subcarrier, its spacing and its values.
    fn pilots<'a>(
        &self,
        slot: Slot,
        grid: &Grid,
        buffer: &'a mut [Complex32],
    ) -> (usize, usize, &'a [Complex32]) {
        let density = if self.row == CsiRsRow::Row1 { 3 } else { 1 };
        let start = self.prbs.start.min(grid.prbs());
        let prbs = Prbs::new(start, self.prbs.end().min(grid.prbs()) - start);
        let values = &mut buffer[..MAX_CSI_RS.min(density * usize::from(prbs.count))];
        let id = self.scrambling_id;
        sequence(
            slot,
            self.symbol.into(),
            id,
            (10, id.into()),
            density * usize::from(start),
            values,
        );
        let spacing = SUBCARRIERS_PER_PRB / density;
        (prbs.subcarriers().start + usize::from(self.subcarrier) % spacing, spacing, values)
    }

    pub(crate) fn map(&self, slot: Slot, grid: &mut Grid) {
        let mut buffer = [Complex32::ZERO; MAX_CSI_RS];
        let (first, spacing, values) = self.pilots(slot, grid, &mut buffer);
        let elements = grid.symbol_mut(self.symbol.into()).iter_mut().skip(first).step_by(spacing);
        elements.zip(values).for_each(|(element, value)| *element = *value);
    }

    /// Estimates the channel from one signal, or from two of one shape in different symbols.
    pub(crate) fn measure(
        signals: &[Self],
        slot: Slot,
        grid: &Grid,
        estimator: &mut Estimator,
    ) -> Option<Estimate> {
        let mut buffer = [Complex32::ZERO; MAX_CSI_RS];
        let shape = signals.first().map(|signal| (signal.row, signal.prbs, signal.subcarrier))?;
        for (row, signal) in signals.iter().take(2).enumerate() {
            let (first, spacing, values) = signal.pilots(slot, grid, &mut buffer);
            if values.len() < 4 || (signal.row, signal.prbs, signal.subcarrier) != shape {
                return None;
            }
            if row == 0 {
                estimator.begin(values.len(), spacing);
            } else if signal.symbol <= signals[0].symbol {
                return None;
            }
            estimator.add(
                signal.symbol.into(),
                &grid.symbol(signal.symbol.into())[first..],
                values,
            );
        }
        Some(estimator.estimate(None))
    }
}
