//! PDSCH and PUSCH, which differ only in how a DCI describes them (TS 38.211 6.3.1, 7.3.1).

mod allocation;
mod antenna;
mod feedback;

pub use allocation::SharedChannel;

use self::antenna::Antenna;
use crate::coding::{SharedDecoder, SharedEncoder, SoftBuffer};
use crate::dsp::{ZERO, decibels, joint_chance, peak, zeros};
use crate::estimate::{Estimator, Quality};
use crate::ofdm::Grid;
use crate::reference::dmrs;
use crate::{Complex32, Numerology, SUBCARRIERS_PER_PRB, SYMBOLS_PER_SLOT, Slot};

/// How often noise may be taken for a transmission, which costs only a decoding attempt.
const FALSE_ALARM_RATE: f64 = 0.01;
const PILOTS_PER_PRB: usize = 6;

/// The outcome of receiving a transport block.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Reception {
    /// Whether the CRC held.
    pub decoded: bool,
    pub quality: Quality,
    /// The acknowledgements on a PUSCH, least significant first, if they were expected and heard.
    pub acknowledgements: Option<u32>,
}

impl SharedChannel {
    fn pilots<'a>(
        &self,
        slot: Slot,
        symbol: usize,
        buffer: &'a mut [Complex32],
    ) -> &'a [Complex32] {
        let pilots = &mut buffer[..PILOTS_PER_PRB * usize::from(self.prbs.count)];
        let first = PILOTS_PER_PRB * usize::from(self.prbs.start.saturating_sub(self.dmrs_origin));
        dmrs(slot, symbol, self.pci, first, pilots);
        pilots
    }

    /// The subcarriers that carry data in `symbol`, counted from its first.
    fn data_subcarriers(&self, symbol: usize) -> impl Iterator<Item = usize> + use<> {
        let taken = self.taken_in(symbol);
        let is_free =
            move |subcarrier: &usize| taken >> (subcarrier % SUBCARRIERS_PER_PRB) & 1 == 0;
        (0..self.prbs.subcarriers().len()).filter(is_free).take(self.data_in(symbol))
    }

    /// The DM-RS takes the power of the subcarriers that it leaves empty (TS 38.214 table 4.1-1).
    fn pilot_power(&self) -> f32 {
        if self.has_data_between_pilots() { 1.0 } else { 2.0 }
    }
}

pub(crate) struct SharedTransmitter {
    encoder: SharedEncoder,
    data: Vec<Complex32>,
    pilots: Vec<Complex32>,
}

impl SharedTransmitter {
    pub(crate) fn new(prbs: u16) -> Self {
        let elements = usize::from(prbs) * SUBCARRIERS_PER_PRB * SYMBOLS_PER_SLOT;
        let pilots = zeros(PILOTS_PER_PRB * usize::from(prbs));
        Self { encoder: SharedEncoder::new(elements), data: zeros(elements), pilots }
    }

    pub(crate) fn map(
        &mut self,
        channel: &SharedChannel,
        slot: Slot,
        block: &[u8],
        grid: &mut Grid,
    ) {
        self.map_with_acknowledgements(channel, slot, (block, 0), grid);
    }

    pub(crate) fn map_with_acknowledgements(
        &mut self,
        channel: &SharedChannel,
        slot: Slot,
        (block, acknowledgements): (&[u8], u32),
        grid: &mut Grid,
    ) {
        debug_assert_eq!(block.len(), channel.tb_bytes());
        let data = &mut self.data[..channel.data_elements()];
        self.encoder.encode(&channel.transport(), block, data);
        if channel.ack_bits > 0 {
            channel.ack_symbols(acknowledgements).for_each(|(at, symbol)| data[at] = symbol);
        }
        let mut data = &*data;
        let boost = channel.pilot_power().sqrt();
        for symbol in channel.symbols.range() {
            let elements = &mut grid.symbol_mut(symbol)[channel.prbs.subcarriers()];
            let (own, rest) = data.split_at(channel.data_in(symbol));
            data = rest;
            if channel.has_pilots(symbol) {
                let pilots = channel.pilots(slot, symbol, &mut self.pilots);
                let pairs = elements.as_chunks_mut::<2>().0;
                pairs.iter_mut().zip(pilots).for_each(|(pair, pilot)| pair[0] = pilot * boost);
            }
            if own.len() == elements.len() {
                elements.copy_from_slice(own);
            } else {
                channel
                    .data_subcarriers(symbol)
                    .zip(own)
                    .for_each(|(k, value)| elements[k] = *value);
            }
        }
    }
}

pub(crate) struct SharedReceiver {
    numerology: Numerology,
    decoder: SharedDecoder,
    antennas: Vec<Antenna>,
    pilots: Vec<Complex32>,
    subcarrier_snr: Vec<f32>,
    data: Vec<Complex32>,
    data_len: usize,
    snr: Vec<f32>,
}

impl SharedReceiver {
    pub(crate) fn new(numerology: Numerology, prbs: u16, antennas: usize) -> Self {
        let subcarriers = usize::from(prbs) * SUBCARRIERS_PER_PRB;
        let elements = subcarriers * SYMBOLS_PER_SLOT;
        Self {
            numerology,
            decoder: SharedDecoder::new(elements),
            antennas: (0..antennas).map(|_| Antenna::new(subcarriers)).collect(),
            pilots: zeros(subcarriers / 2),
            subcarrier_snr: vec![0.0; subcarriers],
            data: zeros(elements),
            data_len: 0,
            snr: vec![0.0; elements],
        }
    }

    /// An estimator that is free between calls of [`Self::receive`].
    pub(crate) fn estimator(&mut self) -> &mut Estimator {
        &mut self.antennas[0].estimator
    }

    /// Combines the antennas that `grids` are of. Silence leaves `soft` as it was.
    pub(crate) fn receive(
        &mut self,
        channel: &SharedChannel,
        slot: Slot,
        grids: &[Grid],
        soft: &mut SoftBuffer,
        block: &mut [u8],
    ) -> Reception {
        let Some(block) =
            block.get_mut(..channel.tb_bytes()).filter(|_| channel.prbs.end() <= grids[0].prbs())
        else {
            return Reception::default();
        };
        let subcarriers = channel.prbs.subcarriers();
        let dc = grids[0].dc.filter(|dc| subcarriers.contains(dc)).map(|dc| dc - subcarriers.start);
        let quality = self.measure(channel, slot, grids, dc);
        if !quality.present {
            return Reception { quality, ..Reception::default() };
        }
        let len = self.equalise(channel, grids, dc);
        self.data_len = len;
        let acknowledgements = channel.take_acknowledgements(&self.data, &mut self.snr);
        let decoded = self.decoder.decode(
            &channel.transport(),
            &self.data[..len],
            &self.snr[..len],
            soft,
            block,
        );
        Reception { decoded, quality, acknowledgements }
    }

    pub(crate) fn equalised(&self) -> &[Complex32] {
        &self.data[..self.data_len]
    }

    /// The SNR is that of all antennas together, and the rest is the best one's.
    fn measure(
        &mut self,
        channel: &SharedChannel,
        slot: Slot,
        grids: &[Grid],
        dc: Option<usize>,
    ) -> Quality {
        let (antennas, subcarriers) =
            (&mut self.antennas[..grids.len()], channel.prbs.subcarriers());
        antennas.iter_mut().for_each(|antenna| antenna.estimator.begin(subcarriers.len() / 2, 2));
        for symbol in channel.symbols.range().filter(|&symbol| channel.has_pilots(symbol)) {
            let pilots = channel.pilots(slot, symbol, &mut self.pilots);
            for (antenna, grid) in antennas.iter_mut().zip(grids) {
                antenna.estimator.add(symbol, &grid.symbol(symbol)[subcarriers.clone()], pilots);
            }
        }
        for Antenna { estimator, estimate, .. } in antennas.iter_mut() {
            *estimate = estimator.estimate(dc.filter(|dc| dc % 2 == 0).map(|dc| dc / 2));
            estimate.power /= channel.pilot_power();
        }
        let chance = joint_chance(antennas.iter().map(|antenna| antenna.estimate.chance_of_noise));
        let best = &antennas[peak(antennas.iter().map(Antenna::snr)).0];
        Quality {
            snr_db: decibels(antennas.iter().map(Antenna::snr).sum()),
            ..best.estimate.quality(self.numerology, chance < FALSE_ALARM_RATE)
        }
    }

    /// Gathers the equalised data and returns how much there is.
    fn equalise(&mut self, channel: &SharedChannel, grids: &[Grid], dc: Option<usize>) -> usize {
        let (antennas, subcarriers) =
            (&mut self.antennas[..grids.len()], channel.prbs.subcarriers());
        let mut share_at_dc = 1f32;
        for (antenna, grid) in antennas.iter_mut().zip(grids) {
            let Antenna { estimator, estimate, response, .. } = antenna;
            response.fit(estimator, estimate, channel.pilot_power().sqrt());
            share_at_dc =
                share_at_dc.min(dc.map_or(1.0, |dc| antenna.share_at_dc(channel, grid, dc)));
        }
        let is_steady = antennas.iter().all(|antenna| antenna.response.is_steady());
        let (snr, mut len) = (&mut self.subcarrier_snr[..subcarriers.len()], 0);
        for symbol in channel.symbols.range().filter(|&symbol| channel.data_in(symbol) > 0) {
            if len == 0 || !is_steady {
                snr.fill(0.0);
                antennas.iter_mut().for_each(|antenna| antenna.add_snr(symbol, snr));
                antennas.iter_mut().for_each(|antenna| antenna.weigh(snr));
                dc.into_iter().for_each(|dc| snr[dc] *= share_at_dc);
            }
            let data = &mut self.data[len..][..snr.len()];
            data.fill(ZERO);
            for (antenna, grid) in antennas.iter().zip(grids) {
                antenna.add_equalised(symbol, &grid.symbol(symbol)[subcarriers.clone()], data);
            }
            self.snr[len..][..snr.len()].copy_from_slice(snr);
            if channel.taken_in(symbol) != 0 {
                for (i, k) in channel.data_subcarriers(symbol).enumerate() {
                    (data[i], self.snr[len + i]) = (data[k], snr[k]);
                }
            }
            len += channel.data_in(symbol);
        }
        len
    }
}
