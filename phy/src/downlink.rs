//! One downlink slot at a time: the network's transmitter and the UE's receiver.

use crate::coding::SoftBuffer;
use crate::config::{CsiRs, SearchSpace};
use crate::ofdm::{Demodulator, Grid, Modulator, SampleReader};
use crate::pdcch::Pdcch;
use crate::shared::{SharedReceiver, SharedTransmitter};
use crate::ssb::SsbTransmitter;
use crate::{
    Antennas, Candidate, CellConfig, Complex32, Dci, DciLayout, Numerology, Quality, Reception,
    Rnti, SYMBOLS_PER_SLOT, SharedChannel, Slot, Symbols,
};

/// How often noise may be taken for a CSI-RS.
const CSI_RS_FALSE_ALARM_RATE: f64 = 1e-3;

/// Builds a cell's downlink, centred on its carrier. It allocates only in `new`.
pub struct DownlinkTransmitter {
    cell: CellConfig,
    slot: Slot,
    grid: Grid,
    modulator: Modulator,
    ssb: SsbTransmitter,
    pdcch: Pdcch,
    pdsch: SharedTransmitter,
}

impl DownlinkTransmitter {
    pub fn new(cell: &CellConfig, numerology: Numerology) -> Self {
        let prbs = cell.downlink.prbs;
        Self {
            cell: cell.clone(),
            slot: Slot::new(cell.scs, 0),
            grid: Grid::new(prbs),
            modulator: Modulator::new(
                numerology,
                cell.dl_center_hz() as f64,
                cell.downlink.point_a_hz,
            ),
            ssb: SsbTransmitter::new(cell),
            pdcch: Pdcch::new(prbs),
            pdsch: SharedTransmitter::new(prbs),
        }
    }

    /// Scales the slots that follow. At zero nothing is computed, and nothing is emitted.
    pub fn set_gain(&mut self, gain: f32) {
        self.modulator.gain = gain;
    }

    fn is_muted(&self) -> bool {
        self.modulator.gain == 0.0
    }

    /// Starts a slot, which holds the SSB if one is due and otherwise nothing.
    pub fn begin(&mut self, slot: Slot) {
        self.slot = slot;
        self.grid.clear();
        if let Some(symbols) = self.cell.ssb.symbols_in(slot).filter(|_| !self.is_muted()) {
            let mib = self.cell.mib(slot.sfn());
            self.ssb.map(&mib, slot, symbols.start.into(), &mut self.grid);
        }
    }

    pub fn pdcch(&mut self, candidate: &Candidate, rnti: Rnti, dci: &Dci) {
        if self.is_muted() {
            return;
        }
        let layout = self.cell.dci_layout(&candidate.space);
        self.pdcch.prepare(&candidate.space, self.slot, self.cell.pci);
        self.pdcch.map(
            candidate,
            self.cell.pci,
            rnti,
            (layout.pack(dci, rnti), layout.size()),
            &mut self.grid,
        );
    }

    /// `block` must have the channel's [`tb_bytes`](SharedChannel::tb_bytes).
    pub fn pdsch(&mut self, channel: &SharedChannel, block: &[u8]) {
        if !self.is_muted() {
            self.pdsch.map(channel, self.slot, block, &mut self.grid);
        }
    }

    pub fn csi_rs(&mut self, signal: &CsiRs) {
        if !self.is_muted() {
            signal.map(self.slot, &mut self.grid);
        }
    }

    /// Hands each symbol that is not empty to `emit`, with its offset in the slot. The bursts are to
    /// be added: each overlaps the next symbol, or the next slot, by a 64th of the FFT size.
    pub fn finish(&mut self, mut emit: impl FnMut(usize, &[Complex32])) {
        self.modulator.modulate(&self.grid, self.slot, &mut emit);
    }
}

/// A DCI that was found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct FoundDci {
    pub candidate: Candidate,
    pub rnti: Rnti,
    pub dci: Dci,
}

/// Receives one cell's downlink. It asks only for the samples of symbols that it looks at, through
/// a function that is given their offset in the slot. It allocates only in `new`.
pub struct DownlinkReceiver {
    pci: u16,
    lowest_hz: u64,
    slot: Slot,
    /// One for each antenna.
    grids: Vec<Grid>,
    demodulator: Demodulator,
    pdcch: Pdcch,
    pdsch: SharedReceiver,
}

impl DownlinkReceiver {
    /// A receiver for `prbs` blocks from `lowest_hz` up. [`Self::tune`] must come before use.
    pub fn new(numerology: Numerology, pci: u16, lowest_hz: u64, prbs: u16) -> Self {
        Self {
            pci,
            lowest_hz,
            slot: Slot::new(numerology.scs(), 0),
            grids: vec![Grid::new(prbs)],
            demodulator: Demodulator::new(numerology),
            pdcch: Pdcch::new(prbs),
            pdsch: SharedReceiver::new(numerology, prbs, 1),
        }
    }

    /// A receiver for the whole carrier of `cell`, with samples centred on it.
    pub fn for_cell(cell: &CellConfig, numerology: Numerology) -> Self {
        let mut receiver =
            Self::new(numerology, cell.pci, cell.downlink.point_a_hz, cell.downlink.prbs);
        receiver.tune(cell.dl_center_hz() as f64);
        receiver
    }

    /// Gives it the antennas that [`Self::combined_pdsch`] reads. All else uses the first.
    #[must_use]
    pub fn with_antennas(mut self, antennas: Antennas) -> Self {
        let prbs = self.grids[0].prbs();
        self.grids.resize_with(antennas.count(), || Grid::new(prbs));
        self.pdsch = SharedReceiver::new(self.demodulator.numerology(), prbs, antennas.count());
        self
    }

    /// Says where the samples are centred by the cell's clock: the nominal centre less the frequency error.
    pub fn tune(&mut self, center_hz: f64) {
        self.demodulator.tune(center_hz, self.lowest_hz);
    }

    pub fn begin(&mut self, slot: Slot) {
        self.slot = slot;
        self.grids.iter_mut().for_each(Grid::clear);
    }

    fn load(&mut self, symbols: Symbols, read: SampleReader) {
        self.demodulator.load(&mut self.grids[0], self.slot, symbols, read);
    }

    /// Tries every candidate of `space` for up to four `rntis`, and hands each DCI to `found`.
    pub fn pdcch(
        &mut self,
        space: &SearchSpace,
        layout: &DciLayout,
        rntis: &[Rnti],
        read: SampleReader,
        found: &mut dyn FnMut(FoundDci),
    ) {
        let Some(&first) = rntis.first() else { return };
        if !space.is_valid() || space.coreset.prbs.end() > self.grids[0].prbs() {
            return;
        }
        self.load(space.symbols(), read);
        self.pdcch.prepare(space, self.slot, self.pci);
        // A codeword may decode at two levels, so what overlaps the latest finds is passed over.
        let mut taken: [Option<Candidate>; 2] = [None; 2];
        for candidate in space.all_candidates(self.slot, first) {
            if !taken.iter().flatten().any(|taken| taken.overlaps(&candidate))
                && let Some((rnti, dci)) =
                    self.pdcch.receive(&candidate, self.pci, rntis, layout, &self.grids[0])
            {
                taken = [Some(candidate), taken[0]];
                found(FoundDci { candidate, rnti, dci });
            }
        }
    }

    /// Adds a transmission to `soft` and decodes it into the start of `block`.
    pub fn pdsch(
        &mut self,
        channel: &SharedChannel,
        read: SampleReader,
        soft: &mut SoftBuffer,
        block: &mut [u8],
    ) -> Reception {
        self.load(channel.symbols, read);
        self.pdsch.receive(channel, self.slot, &self.grids[..1], soft, block)
    }

    /// As [`Self::pdsch`], on every antenna. `read` is first given the antenna's number.
    pub fn combined_pdsch(
        &mut self,
        channel: &SharedChannel,
        mut read: impl FnMut(usize, usize, &mut [Complex32]),
        soft: &mut SoftBuffer,
        block: &mut [u8],
    ) -> Reception {
        for (antenna, grid) in self.grids.iter_mut().enumerate() {
            let mut read = |offset, out: &mut [Complex32]| read(antenna, offset, out);
            self.demodulator.load(grid, self.slot, channel.symbols, &mut read);
        }
        self.pdsch.receive(channel, self.slot, &self.grids, soft, block)
    }

    /// Measures one CSI-RS, or the two TRS symbols of a slot.
    pub fn csi_rs(&mut self, signals: &[CsiRs], read: SampleReader) -> Quality {
        if signals.iter().any(|signal| usize::from(signal.symbol) >= SYMBOLS_PER_SLOT) {
            return Quality::default();
        }
        signals.iter().for_each(|signal| self.load(Symbols::new(signal.symbol, 1), read));
        CsiRs::measure(signals, self.slot, &self.grids[0], self.pdsch.estimator()).map_or_else(
            Quality::default,
            |estimate| {
                estimate.quality(
                    self.demodulator.numerology(),
                    estimate.chance_of_noise < CSI_RS_FALSE_ALARM_RATE,
                )
            },
        )
    }
}
