//! The physical layer of the serving cell, kept on its time and frequency.

use nrss_phy::config::{CsiRs, PucchResource, SearchSpace};
use nrss_phy::{
    CellConfig, DownlinkReceiver, FoundDci, PrachOccasion, Quality, Rnti, SharedChannel, Slot,
    SsbReceiver, UplinkTransmitter,
};
use nrss_radio::Result;

use super::cell::{FULL_LEVEL_DBM, KnownCell, Synchronisation, rsrp_dbm};
use super::front_end::FrontEnd;
use super::harq::DownlinkProcess;
use super::power::{Channel, Power};

/// How much of a measured frequency error is taken over: the SSB's is the noisiest.
const SSB_GAIN: f64 = 0.1;
const PILOT_GAIN: f64 = 0.25;
const DELAY_GAIN: f32 = 0.3;
const LEVEL_GAIN: f32 = 0.5;
/// A smaller frequency error is not worth retuning for.
const RETUNE_HZ: f64 = 8.0;

/// What a UE sends in one slot, apart from a preamble.
pub(super) enum Transmission<'a> {
    /// With the value of its acknowledgements.
    Pusch(SharedChannel, &'a [u8], u32),
    Msg3(SharedChannel, &'a [u8]),
    Pucch {
        resource: PucchResource,
        rnti: u16,
        value: u32,
        bits: u8,
    },
}

pub(super) struct Tracker {
    pub(super) cell: CellConfig,
    pub(super) synchronisation: Synchronisation,
    pub(super) rsrp_dbm: f32,
    pub(super) power: Power,
    /// N_TA in samples.
    pub(super) timing_advance: f64,
    /// The part of the filtered delay that is less than a sample.
    delay: f32,
    /// The radio's centre and the frequency error that the receivers are set for.
    center_hz: u64,
    applied_cfo_hz: f64,
    ssb: SsbReceiver,
    receiver: DownlinkReceiver,
    transmitter: UplinkTransmitter,
}

impl Tracker {
    pub(super) fn new(cell: &KnownCell) -> Self {
        let numerology = cell.synchronisation.numerology;
        Self {
            cell: cell.config.clone(),
            synchronisation: cell.synchronisation,
            rsrp_dbm: cell.rsrp_dbm,
            power: Power::new(&cell.config, cell.msg3_delta_db),
            timing_advance: 0.0,
            delay: 0.0,
            center_hz: 0,
            applied_cfo_hz: 0.0,
            ssb: SsbReceiver::new(numerology),
            receiver: DownlinkReceiver::for_cell(&cell.config, numerology),
            transmitter: UplinkTransmitter::new(&cell.config, numerology),
        }
    }

    /// `cell`, as it is being received.
    pub(super) fn update(&self, mut cell: KnownCell) -> KnownCell {
        (cell.synchronisation, cell.rsrp_dbm) = (self.synchronisation, self.rsrp_dbm);
        cell
    }

    /// Tunes the radio to the cell, and gives the first slot that can be received.
    pub(super) fn tune(&mut self, front_end: &mut FrontEnd) -> Result<Slot> {
        let settled_at = front_end.tune(self.cell.dl_center_hz(), self.cell.ul_center_hz())?;
        self.center_hz = front_end.center_hz();
        self.apply_frequency();
        Ok(self.synchronisation.slot_after(settled_at))
    }

    /// One oscillator serves both directions, so its error scales with the frequency.
    fn apply_frequency(&mut self) {
        self.applied_cfo_hz = self.synchronisation.cfo_hz;
        let center_hz = self.center_hz as f64 - self.applied_cfo_hz;
        self.ssb.tune(center_hz, self.cell.ssb.frequency_hz);
        self.receiver.tune(center_hz);
        self.transmitter.tune(self.cell.ul_center_hz() as f64 * center_hz / self.center_hz as f64);
    }

    /// Starts a slot. Corrections take effect only here, so that a slot is received as a whole.
    pub(super) fn begin(&mut self, slot: Slot) {
        if (self.synchronisation.cfo_hz - self.applied_cfo_hz).abs() > RETUNE_HZ {
            self.apply_frequency();
        }
        if self.delay.abs() > 0.7 {
            self.synchronisation.origin += self.delay.round() as i64;
            self.delay -= self.delay.round();
        }
        self.receiver.begin(slot);
    }

    fn track(&mut self, quality: &Quality, gain: f64) {
        let measured_hz = self.applied_cfo_hz + f64::from(quality.cfo_hz);
        self.synchronisation.cfo_hz += gain * (measured_hz - self.synchronisation.cfo_hz);
    }

    /// Measures the SSB of `slot`, if it has one.
    pub(super) fn measure_ssb(&mut self, slot: Slot, front_end: &mut FrontEnd) -> Option<Quality> {
        let symbols = self.cell.ssb.symbols_in(slot)?;
        let mut read = front_end.reader(self.synchronisation.start_of(slot));
        let quality = self.ssb.measure(self.cell.pci, symbols.start, &mut read);
        if quality.present {
            self.track(&quality, SSB_GAIN);
            self.delay += DELAY_GAIN * (quality.delay_samples - self.delay);
            self.rsrp_dbm +=
                LEVEL_GAIN * (rsrp_dbm(&quality, self.synchronisation.numerology) - self.rsrp_dbm);
        }
        Some(quality)
    }

    /// Measures one CSI-RS, or a pair of TRS symbols, which also refines the frequency.
    pub(super) fn measure_csi_rs(
        &mut self,
        slot: Slot,
        signals: &[CsiRs],
        front_end: &mut FrontEnd,
    ) -> Quality {
        let quality = self
            .receiver
            .csi_rs(signals, &mut front_end.reader(self.synchronisation.start_of(slot)));
        if quality.present && signals.len() == 2 {
            self.track(&quality, PILOT_GAIN);
        }
        quality
    }

    /// The DCIs for `rntis` in `space`.
    pub(super) fn monitor(
        &mut self,
        slot: Slot,
        space: &SearchSpace,
        rntis: &[Rnti],
        front_end: &mut FrontEnd,
    ) -> Vec<FoundDci> {
        let mut found = Vec::new();
        if space.slots.includes(slot) && space.symbols().end() <= self.cell.dl_symbols(slot) {
            let mut read = front_end.reader(self.synchronisation.start_of(slot));
            self.receiver.pdcch(
                space,
                &self.cell.dci_layout(space),
                rntis,
                &mut read,
                &mut |dci| found.push(dci),
            );
        }
        found
    }

    /// Adds a transmission to `process`, and gives the transport block if it is now right.
    pub(super) fn receive(
        &mut self,
        slot: Slot,
        channel: &SharedChannel,
        process: &mut DownlinkProcess,
        front_end: &mut FrontEnd,
    ) -> Option<Vec<u8>> {
        let mut block = vec![0; channel.tb_bytes()];
        let mut read = front_end.reader(self.synchronisation.start_of(slot));
        let reception =
            self.receiver.pdsch(channel, &mut read, process.soft(block.len()), &mut block);
        process.is_decoded = reception.decoded;
        reception.decoded.then_some(block)
    }

    /// Receives the block of a DCI that has no HARQ: system information, paging or a response.
    pub(super) fn receive_common(
        &mut self,
        slot: Slot,
        found: &FoundDci,
        front_end: &mut FrontEnd,
    ) -> Option<Vec<u8>> {
        let nrss_phy::Dci::Downlink(dci) = &found.dci else { return None };
        // A Short Message alone assigns no blocks.
        let dci = Some(dci).filter(|dci| dci.prbs.count > 0)?;
        let channel = self.cell.pdsch(&found.candidate.space, found.rnti, dci)?;
        self.receive(slot, &channel, &mut DownlinkProcess::default(), front_end)
    }

    /// Where an uplink slot starts (TS 38.211 4.3.1).
    fn uplink_start(&self, slot: Slot, timing_advance: f64) -> u64 {
        let offset = self.synchronisation.numerology.samples_of_tc(self.cell.timing_advance_offset);
        self.synchronisation
            .start_of(slot)
            .saturating_add_signed(-(offset + timing_advance).round() as i64)
    }

    /// The amplitude that gives `channel` its power, if the UE controls that.
    fn gain(&self, channel: Channel, prbs: u16, front_end: &FrontEnd) -> Option<f32> {
        let calibration_db = front_end.calibration_db?;
        let needed_dbm =
            self.power.needed_dbm(&self.cell, channel, prbs, self.rsrp_dbm + calibration_db);
        let subcarrier_dbm =
            needed_dbm.min(self.power.max_dbm.into()) - 10.0 * f32::from(12 * prbs).log10();
        Some(10f32.powf((subcarrier_dbm - FULL_LEVEL_DBM - calibration_db) / 20.0))
    }

    pub(super) fn send_preamble(
        &mut self,
        occasion: &PrachOccasion,
        index: u8,
        earlier_attempts: u8,
        front_end: &mut FrontEnd,
    ) {
        let start = self.uplink_start(occasion.slot, 0.0);
        let gain =
            self.gain(Channel::Preamble { earlier_attempts }, occasion.prbs.count, front_end);
        self.power.restart(&self.cell, earlier_attempts);
        let (offset, burst) = self.transmitter.prach(occasion, index);
        front_end.write(start + offset as u64, burst, gain);
    }

    pub(super) fn send(
        &mut self,
        slot: Slot,
        transmission: Transmission<'_>,
        front_end: &mut FrontEnd,
    ) {
        let start = self.uplink_start(slot, self.timing_advance);
        self.transmitter.begin(slot);
        let gain = match &transmission {
            Transmission::Pusch(channel, ..) => {
                self.gain(Channel::Pusch, channel.prbs.count, front_end)
            }
            Transmission::Msg3(channel, _) => {
                self.gain(Channel::Msg3, channel.prbs.count, front_end)
            }
            Transmission::Pucch { .. } => self.gain(Channel::Pucch, 1, front_end),
        };
        match transmission {
            Transmission::Pusch(channel, block, value) => {
                self.transmitter.acknowledging_pusch(&channel, block, value)
            }
            Transmission::Msg3(channel, block) => self.transmitter.pusch(&channel, block),
            Transmission::Pucch { resource, rnti, value, bits } => {
                self.transmitter.pucch(&resource, rnti, value, bits)
            }
        }
        self.transmitter
            .finish(|offset, burst| front_end.write(start + offset as u64, burst, gain));
    }
}
