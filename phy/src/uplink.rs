//! One uplink slot at a time: the UE's transmitter and the network's receiver.

use crate::coding::SoftBuffer;
use crate::config::PucchResource;
use crate::dsp::zeros;
use crate::estimate::SYMBOL_PERIOD;
use crate::ofdm::{Demodulator, Grid, Modulator, read_padded};
use crate::prach::{PrachDetector, PrachGenerator};
use crate::pucch::Pucch;
use crate::shared::{SharedReceiver, SharedTransmitter};
use crate::{
    Antennas, CellConfig, Complex32, Numerology, PrachOccasion, Preamble, Reception, SharedChannel,
    Slot, Symbols, Uci,
};

/// Builds a UE's uplink. Bursts are to be added, as they overlap slightly. It allocates only in `new`.
pub struct UplinkTransmitter {
    carrier_center_hz: u64,
    point_a_hz: u64,
    center_hz: f64,
    slot: Slot,
    grid: Grid,
    modulator: Modulator,
    pucch: Pucch,
    pusch: SharedTransmitter,
    prach: PrachGenerator,
}

impl UplinkTransmitter {
    /// A transmitter whose samples go out centred on the uplink carrier.
    pub fn new(cell: &CellConfig, numerology: Numerology) -> Self {
        let (carrier_center_hz, point_a_hz) = (cell.ul_center_hz(), cell.uplink.point_a_hz);
        Self {
            carrier_center_hz,
            point_a_hz,
            center_hz: carrier_center_hz as f64,
            slot: Slot::new(cell.scs, 0),
            grid: Grid::new(cell.uplink.prbs),
            modulator: Modulator::new(numerology, carrier_center_hz as f64, point_a_hz),
            pucch: Pucch::new(cell, numerology),
            pusch: SharedTransmitter::new(cell.uplink.prbs),
            prach: PrachGenerator::new(cell, numerology),
        }
    }

    /// Says where the samples will really be centred, so that an oscillator's error is made good.
    pub fn tune(&mut self, center_hz: f64) {
        self.center_hz = center_hz;
        self.modulator.tune(center_hz, self.point_a_hz);
    }

    pub fn begin(&mut self, slot: Slot) {
        self.slot = slot;
        self.grid.clear();
    }

    /// `block` must have the channel's [`tb_bytes`](SharedChannel::tb_bytes).
    pub fn pusch(&mut self, channel: &SharedChannel, block: &[u8]) {
        self.acknowledging_pusch(channel, block, 0);
    }

    /// As [`Self::pusch`], with the [acknowledgements](SharedChannel::with_acknowledgements) in
    /// `value`, least significant first.
    pub fn acknowledging_pusch(&mut self, channel: &SharedChannel, block: &[u8], value: u32) {
        self.pusch.map_with_acknowledgements(channel, self.slot, (block, value), &mut self.grid);
    }

    /// Sends the low `bits` bits of `value`, least significant first; none is a scheduling request.
    /// Nothing is sent if the resource cannot carry them.
    pub fn pucch(&mut self, resource: &PucchResource, rnti: u16, value: u32, bits: u8) {
        self.pucch.map(resource, self.slot, rnti, (value, bits), &mut self.grid);
    }

    /// Hands each symbol that is not empty to `emit`, with its offset in the slot.
    pub fn finish(&mut self, mut emit: impl FnMut(usize, &[Complex32])) {
        self.modulator.modulate(&self.grid, self.slot, &mut emit);
    }

    /// A preamble, and its offset in the occasion's slot.
    pub fn prach(&mut self, occasion: &PrachOccasion, preamble: u8) -> (usize, &[Complex32]) {
        self.prach.generate(occasion, preamble, self.carrier_center_hz as f64 - self.center_hz)
    }
}

/// Receives a cell's uplink, centred on its carrier. It allocates only in `new`.
pub struct UplinkReceiver {
    advance: usize,
    slot: Slot,
    /// One of each for each antenna.
    samples: Vec<Vec<Complex32>>,
    grids: Vec<Grid>,
    demodulator: Demodulator,
    pucch: Pucch,
    pusch: SharedReceiver,
    prach: PrachDetector,
    /// The RNTIs last heard on PUSCH and their frequency errors in hertz, latest first.
    frequency_errors: [(u16, f32); 8],
}

impl UplinkReceiver {
    pub fn new(cell: &CellConfig, numerology: Numerology) -> Self {
        Self::with_antennas(cell, numerology, Antennas::One)
    }

    pub fn with_antennas(cell: &CellConfig, numerology: Numerology, antennas: Antennas) -> Self {
        let antennas = antennas.count();
        let mut demodulator = Demodulator::new(numerology);
        demodulator.tune(cell.ul_center_hz() as f64, cell.uplink.point_a_hz);
        Self {
            advance: numerology.samples_of_tc(cell.timing_advance_offset).round() as usize,
            slot: Slot::new(cell.scs, 0),
            samples: vec![zeros(numerology.samples_per_slot()); antennas],
            grids: (0..antennas).map(|_| Grid::new(cell.uplink.prbs)).collect(),
            demodulator,
            pucch: Pucch::new(cell, numerology),
            pusch: SharedReceiver::new(numerology, cell.uplink.prbs, antennas),
            prach: PrachDetector::new(cell, numerology, antennas),
            frequency_errors: Default::default(),
        }
    }

    /// N_TA,offset: the samples by which an uplink slot starts before the downlink slot.
    pub fn advance(&self) -> usize {
        self.advance
    }

    /// Starts a slot. `samples` begin [`Self::advance`] before its boundary. With two antennas they
    /// are a whole slot of the first, and then the same slot of the second.
    pub fn begin(&mut self, slot: Slot, samples: &[Complex32]) {
        for (antenna, buffer) in self.begin_antennas(slot).enumerate() {
            read_padded(samples, (antenna * buffer.len()) as i64, buffer);
        }
    }

    /// As [`Self::begin`], without a copy: the caller fills the returned buffer, the first antenna's.
    pub fn begin_in_place(&mut self, slot: Slot) -> &mut [Complex32] {
        self.begin_antennas(slot).next().unwrap_or_default()
    }

    /// As [`Self::begin_in_place`], with the buffer of each antenna.
    pub fn begin_antennas(&mut self, slot: Slot) -> impl Iterator<Item = &mut [Complex32]> {
        self.slot = slot;
        self.grids.iter_mut().for_each(Grid::clear);
        self.samples.iter_mut().map(Vec::as_mut_slice)
    }

    fn load(&mut self, symbols: Symbols) {
        for (grid, samples) in self.grids.iter_mut().zip(&self.samples) {
            let mut read = |offset, out: &mut [Complex32]| read_padded(samples, offset as i64, out);
            self.demodulator.load(grid, self.slot, symbols, &mut read);
        }
    }

    /// Adds a transmission to `soft` and decodes it into the start of `block`. Silence leaves `soft` alone.
    pub fn pusch(
        &mut self,
        channel: &SharedChannel,
        soft: &mut SoftBuffer,
        block: &mut [u8],
    ) -> Reception {
        self.load(channel.symbols);
        let reception = self.pusch.receive(channel, self.slot, &self.grids, soft, block);
        if reception.decoded {
            self.note_frequency_error(channel.rnti, reception.quality.cfo_hz);
        }
        reception
    }

    /// The equalised symbols of the last PUSCH that was not silence.
    pub fn equalised(&self) -> &[Complex32] {
        self.pusch.equalised()
    }

    fn note_frequency_error(&mut self, rnti: u16, measured_hz: f32) {
        let errors = &mut self.frequency_errors;
        let known = errors.iter().position(|&(other, _)| other == rnti);
        let error_hz = known.map_or(measured_hz, |i| (errors[i].1 + measured_hz) / 2.0);
        let replaced = known.unwrap_or(errors.len() - 1);
        errors[..=replaced].rotate_right(1);
        errors[0] = (rnti, error_hz);
    }

    /// Looks for `bits` bits, or with none for a scheduling request. `None` is silence.
    /// The frequency error of the UE's recent PUSCH is allowed for.
    pub fn pucch(&mut self, resource: &PucchResource, rnti: u16, bits: u8) -> Option<Uci> {
        self.load(resource.symbols);
        let error_hz = self
            .frequency_errors
            .iter()
            .find(|(other, _)| *other == rnti)
            .map_or(0.0, |(_, hz)| *hz);
        let rotation = f64::from(error_hz) * SYMBOL_PERIOD / f64::from(self.slot.scs().hz());
        self.pucch.receive(resource, self.slot, (rnti, rotation), bits, &self.grids)
    }

    /// The preambles on an occasion of this slot, strongest first.
    pub fn prach(&mut self, occasion: &PrachOccasion) -> &[Preamble] {
        self.prach.detect(occasion, &self.samples)
    }
}
