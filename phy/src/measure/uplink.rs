//! A UE's transmitter joined to a cell's receiver.

use super::Air;
use super::coding::CodedLink;
use crate::coding::SoftBuffer;
use crate::config::PucchResource;
use crate::{
    CellConfig, Numerology, PrachOccasion, Prbs, Preamble, Reception, Rnti, SUBCARRIERS_PER_PRB,
    SYMBOLS_PER_SLOT, SharedChannel, Slot, UlGrant, UplinkReceiver, UplinkTransmitter,
};

const RNTI: u16 = 0x4601;
/// The timing error that TS 38.104 8.4.2 allows a detected preamble in noise, as a share of a data symbol.
const LONG_TOLERANCE: f32 = 1.04e-6 * 15e3;
const SHORT_TOLERANCE: f32 = 0.52e-6 * 15e3;

/// Each call sends one slot through [`Self::air`]. A grant that the cell cannot make is a panic.
#[non_exhaustive]
pub struct Uplink {
    pub cell: CellConfig,
    pub air: Air,
    numerology: Numerology,
    transmitter: UplinkTransmitter,
    receiver: UplinkReceiver,
    coded: CodedLink,
    slot: Slot,
}

impl Uplink {
    pub fn new(cell: &CellConfig, numerology: Numerology, snr_db: f32) -> Self {
        Self {
            cell: cell.clone(),
            air: Air::new(numerology, snr_db),
            numerology,
            transmitter: UplinkTransmitter::new(cell, numerology),
            receiver: UplinkReceiver::new(cell, numerology),
            coded: CodedLink::new(
                usize::from(cell.uplink.prbs) * SUBCARRIERS_PER_PRB * SYMBOLS_PER_SLOT,
            ),
            slot: Slot::new(cell.scs, 8),
        }
    }

    fn send(&mut self, fill: impl FnOnce(&mut UplinkTransmitter)) {
        self.air.reset();
        self.transmitter.begin(self.slot);
        fill(&mut self.transmitter);
        self.transmitter.finish(|offset, burst| self.air.add(offset, burst));
        self.receiver.begin(self.slot, &self.air.samples);
    }

    pub fn send_nothing(&mut self) {
        self.send(|_| {});
    }

    pub fn channel(&self, prbs: Prbs, mcs: u8, rv: u8) -> SharedChannel {
        self.cell
            .pusch(Rnti::Cell(RNTI), &UlGrant { prbs, mcs, rv, ..UlGrant::default() })
            .expect("a possible grant")
    }

    /// Sends a random block with each redundancy version in turn, and gives the last outcome.
    /// It counts as decoded only if it is the block that was sent.
    pub fn pusch(&mut self, prbs: Prbs, mcs: u8, versions: &[u8]) -> Reception {
        let block = self.air.bytes(self.channel(prbs, mcs, 0).tb_bytes());
        let (mut soft, mut received) = (SoftBuffer::new(block.len()), vec![0; block.len()]);
        let mut reception = Reception::default();
        for &rv in versions {
            let channel = self.channel(prbs, mcs, rv);
            self.send(|transmitter| transmitter.pusch(&channel, &block));
            reception = self.receiver.pusch(&channel, &mut soft, &mut received);
        }
        Reception { decoded: reception.decoded && received == block, ..reception }
    }

    /// Sends a random block with the acknowledgements of `sent`, a value and its bits, to a receiver
    /// that expects `expected_bits`.
    pub fn acknowledging_pusch(
        &mut self,
        channel: SharedChannel,
        sent: (u32, u8),
        expected_bits: u8,
    ) -> Reception {
        let [ours, theirs] = [expected_bits, sent.1]
            .map(|bits| channel.with_acknowledgements(bits).expect("few enough bits"));
        let mut block = self.air.bytes(channel.tb_bytes());
        self.send(|transmitter| transmitter.acknowledging_pusch(&theirs, &block, sent.0));
        self.receiver.pusch(&ours, &mut SoftBuffer::new(block.len()), &mut block)
    }

    /// Whether a random block is decoded by a receiver that knows the channel, with no OFDM between.
    pub fn pusch_with_known_channel(&mut self, prbs: Prbs, mcs: u8) -> bool {
        self.coded.carries(&self.channel(prbs, mcs, 0), &mut self.air)
    }

    /// Looks for a PUSCH in the slot last sent.
    pub fn receive_pusch(&mut self, prbs: Prbs, mcs: u8) -> Reception {
        let channel = self.channel(prbs, mcs, 0);
        self.receiver.pusch(
            &channel,
            &mut SoftBuffer::new(channel.tb_bytes()),
            &mut vec![0; channel.tb_bytes()],
        )
    }

    /// Sends `bits` bits of `value`, and gives what was received.
    pub fn pucch(&mut self, resource: &PucchResource, value: u32, bits: u8) -> Option<u32> {
        self.send(|transmitter| transmitter.pucch(resource, RNTI, value, bits));
        self.receive_pucch(resource, bits)
    }

    /// Looks for a PUCCH in the slot last sent.
    pub fn receive_pucch(&mut self, resource: &PucchResource, bits: u8) -> Option<u32> {
        self.receiver.pucch(resource, RNTI, bits).map(|uci| uci.bits)
    }

    pub(super) fn occasion(cell: &CellConfig) -> PrachOccasion {
        let mut slots =
            (0..16 * cell.scs.slots_per_frame()).map(|count| Slot::new(cell.scs, count));
        slots
            .find_map(|slot| cell.prach_occasions(slot).last())
            .expect("a cell with a PRACH occasion")
    }

    /// Sends a preamble, or none, and gives what was heard.
    pub fn prach(&mut self, index: Option<u8>) -> &[Preamble] {
        let occasion = Self::occasion(&self.cell);
        self.air.reset();
        if let Some(index) = index {
            let (offset, burst) = self.transmitter.prach(&occasion, index);
            self.air.add(offset, burst);
        }
        self.receiver.begin(occasion.slot, &self.air.samples);
        self.receiver.prach(&occasion)
    }

    /// Whether a preamble, and no other, is heard at the air's delay.
    pub fn hears(&mut self, index: u8) -> bool {
        let share = if self.cell.is_long_prach(self.cell.prach.index) {
            LONG_TOLERANCE
        } else {
            SHORT_TOLERANCE
        };
        let (tolerance, delay) = (share * self.numerology.fft_size() as f32, self.air.delay as f32);
        matches!(self.prach(Some(index)), [heard] if heard.index == index && (heard.delay_samples - delay).abs() <= tolerance)
    }
}
