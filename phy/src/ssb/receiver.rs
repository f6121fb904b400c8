//! Reads and measures an SSB whose time and frequency are roughly known.

use super::pbch::{Identity, Pbch};
use super::{SUBCARRIERS, SYNC, SYNC_LEN, sequence};
use crate::config::SsbCase;
use crate::dsp::{self, ZERO, chance_of_noise};
use crate::estimate::{Estimate, Estimator, Quality};
use crate::ofdm::{Demodulator, Grid, SampleReader, read_padded};
use crate::{Complex32, Mib, Numerology, Slot, Symbols};

/// Every SSB is laid out like one in symbols 2 to 5: none spans a long cyclic prefix.
const PSS_SYMBOL: usize = 2;
const SSS_SYMBOL: usize = PSS_SYMBOL + 2;
/// For one measurement, and for all 336 SSS behind one PSS.
const FALSE_ALARM_RATE: f64 = 1e-3;

/// A cell whose PBCH was decoded.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Beacon {
    pub pci: u16,
    pub ssb_hz: u64,
    pub case: SsbCase,
    pub index: u8,
    pub mib: Mib,
    /// The slot that holds the SSB, within the first cycle of SFNs.
    pub slot: Slot,
    /// Where that slot starts in the samples searched; it may lie before them.
    pub slot_start: i64,
    /// Of the SSS. `cfo_hz` is the whole frequency error.
    pub quality: Quality,
}

/// A PSS that the search found.
#[derive(Debug, Clone, Copy)]
pub(super) struct Sighting {
    pub(super) ssb_hz: u64,
    pub(super) sector: u16,
    /// The first sample after the cyclic prefix.
    pub(super) body: i64,
    pub(super) cfo_hz: f64,
}

pub struct SsbReceiver {
    grid: Grid,
    demodulator: Demodulator,
    estimator: Estimator,
    pbch: Pbch,
}

impl SsbReceiver {
    pub fn new(numerology: Numerology) -> Self {
        Self {
            grid: Grid::new((SUBCARRIERS / 12) as u16),
            demodulator: Demodulator::new(numerology),
            estimator: Estimator::new(SYNC_LEN),
            pbch: Pbch::new(),
        }
    }

    /// Says where the samples are centred, less any known frequency error, and where the SSB is.
    pub fn tune(&mut self, center_hz: f64, ssb_hz: u64) {
        let half = 10 * self.demodulator.numerology().scs().prb_hz();
        self.demodulator.tune(center_hz, ssb_hz.saturating_sub(half));
    }

    /// Measures the SSB of cell `pci` that starts at `first_symbol` of the slot that `read` serves.
    pub fn measure(&mut self, pci: u16, first_symbol: u8, read: SampleReader) -> Quality {
        let numerology = self.demodulator.numerology();
        let later = numerology
            .symbol_start(first_symbol.into())
            .wrapping_sub(numerology.symbol_start(PSS_SYMBOL));
        self.grid.clear();
        for symbol in [PSS_SYMBOL, SSS_SYMBOL] {
            self.load(symbol, 1, &mut |offset, out| read(offset.wrapping_add(later), out));
        }
        self.quality(pci)
    }

    fn load(&mut self, first: usize, count: u8, read: SampleReader) {
        let slot = Slot::new(self.demodulator.numerology().scs(), 0);
        self.demodulator.load(&mut self.grid, slot, Symbols::new(first as u8, count), read);
    }

    fn estimate(&mut self, symbol: usize, sent: &[Complex32]) -> Estimate {
        self.estimator.begin(SYNC_LEN, 1);
        self.estimator.add(0, &self.grid.symbol(symbol)[SYNC], sent);
        self.estimator.estimate(None)
    }

    /// Level and timing come from the SSS alone, since other cells may send the same PSS.
    fn quality(&mut self, pci: u16) -> Quality {
        let mut estimate = self.estimate(SSS_SYMBOL, &sequence::sss(pci));
        let mut expected = [ZERO; SYNC_LEN];
        self.estimator.channel(&estimate, 0, &mut expected);
        dsp::multiply(&mut expected, &sequence::pss(pci));
        estimate.rotation =
            dsp::turns(dsp::correlate(&expected, &self.grid.symbol(PSS_SYMBOL)[SYNC])) / 2.0;
        estimate.quality(self.demodulator.numerology(), estimate.chance_of_noise < FALSE_ALARM_RATE)
    }

    /// Demodulates the first `symbols` symbols of a sighting.
    fn load_sighting(
        &mut self,
        samples: &[Complex32],
        center_hz: u64,
        sighting: &Sighting,
        symbols: u8,
    ) {
        let origin = sighting.body - self.body_offset(PSS_SYMBOL);
        self.tune(center_hz as f64 - sighting.cfo_hz, sighting.ssb_hz);
        self.grid.clear();
        self.load(PSS_SYMBOL, symbols, &mut |offset, out| {
            read_padded(samples, origin + offset as i64, out)
        });
    }

    fn body_offset(&self, symbol: usize) -> i64 {
        let numerology = self.demodulator.numerology();
        (numerology.symbol_start(symbol) + numerology.prefix_len(symbol)) as i64
    }

    /// The symbols from the PSS on of the SSB that `beacon` was read from.
    pub(super) fn reload(
        &mut self,
        samples: &[Complex32],
        center_hz: u64,
        beacon: &Beacon,
    ) -> [&[Complex32]; 4] {
        let sighting = Sighting {
            ssb_hz: beacon.ssb_hz,
            sector: beacon.pci % 3,
            body: beacon.slot_start + self.body_offset(beacon.case.position(beacon.index).1),
            cfo_hz: beacon.quality.cfo_hz.into(),
        };
        self.load_sighting(samples, center_hz, &sighting, 4);
        std::array::from_fn(|symbol| self.grid.symbol(PSS_SYMBOL + symbol))
    }

    /// Finds the cells behind a PSS and reads their MIBs.
    pub(super) fn identify(
        &mut self,
        samples: &[Complex32],
        center_hz: u64,
        case: SsbCase,
        mut sighting: Sighting,
    ) -> Vec<Beacon> {
        self.refine(samples, center_hz, &mut sighting);
        self.load_sighting(samples, center_hz, &sighting, 3);
        let pcis = self.cells_of_sector(sighting.sector);
        pcis.into_iter()
            .filter_map(|pci| self.read_cell(samples, center_hz, case, sighting, pci))
            .collect()
    }

    /// Corrects time and frequency by the PSS alone, which is coarse but has no ambiguity.
    fn refine(&mut self, samples: &[Complex32], center_hz: u64, sighting: &mut Sighting) {
        let numerology = self.demodulator.numerology();
        let (pss, step_hz) =
            (sequence::pss(sighting.sector), 0.3 * f64::from(numerology.scs().hz()));
        let estimates = [-step_hz, 0.0, step_hz].map(|offset_hz| {
            self.load_sighting(
                samples,
                center_hz,
                &Sighting { cfo_hz: sighting.cfo_hz + offset_hz, ..*sighting },
                1,
            );
            self.estimate(PSS_SYMBOL, &pss)
        });
        sighting.cfo_hz +=
            step_hz * f64::from(dsp::vertex(estimates.map(|estimate| estimate.power.sqrt())));
        sighting.body += (estimates[1].delay * numerology.fft_size() as f64).round() as i64;
    }

    /// The PCIs whose SSS is there, the PSS serving as the channel estimate.
    fn cells_of_sector(&mut self, sector: u16) -> Vec<u16> {
        const GROUPS: u16 = 336;
        let estimate = self.estimate(PSS_SYMBOL, &sequence::pss(sector));
        let mut weighted = [ZERO; SYNC_LEN];
        self.estimator.channel(&estimate, 0, &mut weighted);
        weighted
            .iter_mut()
            .zip(&self.grid.symbol(SSS_SYMBOL)[SYNC])
            .for_each(|(h, y)| *h = y * h.conj());
        let total = dsp::energy(&weighted);
        let is_present = |pci: &u16| {
            let matched =
                dsp::correlate(&weighted, &sequence::sss(*pci)).norm_sqr() / SYNC_LEN as f32;
            chance_of_noise(matched, total, 1, SYNC_LEN) * f64::from(GROUPS) < FALSE_ALARM_RATE
        };
        (0..GROUPS).map(|group| 3 * group + sector).filter(is_present).collect()
    }

    fn read_cell(
        &mut self,
        samples: &[Complex32],
        center_hz: u64,
        case: SsbCase,
        mut sighting: Sighting,
        pci: u16,
    ) -> Option<Beacon> {
        self.load_sighting(samples, center_hz, &sighting, 3);
        let rough = self.quality(pci);
        sighting.cfo_hz += f64::from(rough.cfo_hz);
        sighting.body += rough.delay_samples.round() as i64;
        self.load_sighting(samples, center_hz, &sighting, 4);
        let mut quality = self.quality(pci);
        quality.cfo_hz += sighting.cfo_hz as f32;

        let block = std::array::from_fn(|symbol| self.grid.symbol(PSS_SYMBOL + symbol));
        let id = |pattern| Identity { pci, pattern, max_blocks: case.max_blocks(sighting.ssb_hz) };
        let chances = (0..8).map(|pattern| {
            id(pattern).load_pilots(block, &mut self.estimator);
            (pattern, self.estimator.strongest_path().1)
        });
        let id = id(chances.min_by(|a, b| a.1.total_cmp(&b.1))?.0);
        let (mib, second_half) = self.pbch.receive(id, block, &mut self.estimator)?;
        let (slot, symbol) = case.position(id.index());
        let half_frame = u64::from(second_half) * case.scs().slots_per_frame() / 2;
        Some(Beacon {
            pci,
            ssb_hz: sighting.ssb_hz,
            case,
            index: id.index(),
            mib,
            slot: Slot::of_frame(case.scs(), mib.sfn.into(), half_frame + slot),
            slot_start: sighting.body - self.body_offset(symbol),
            quality,
        })
    }
}
