//! A transmitter and the whole receiver at the two ends of the air.

use nrss_phy::coding::SoftBuffer;
use nrss_phy::{
    DownlinkReceiver, DownlinkTransmitter, Numerology, SharedChannel, Slot, UplinkReceiver,
    UplinkTransmitter,
};
use nrss_radio::OneWay;

use crate::Setup;

pub(super) trait Ends {
    /// Sends `block` once, adds it to the soft buffer, and says whether that decoded into the bytes.
    fn carry(
        &mut self,
        channel: &SharedChannel,
        slot: Slot,
        air: &mut OneWay,
        block: &[u8],
        into: (&mut SoftBuffer, &mut [u8]),
    ) -> bool;
}

pub(super) struct Uplink {
    numerology: Numerology,
    transmitter: UplinkTransmitter,
    receiver: UplinkReceiver,
}

impl Uplink {
    pub(super) fn new(Setup { cell, antennas, .. }: &Setup, numerology: Numerology) -> Self {
        Self {
            numerology,
            transmitter: UplinkTransmitter::new(cell, numerology),
            receiver: UplinkReceiver::with_antennas(cell, numerology, *antennas),
        }
    }
}

impl Ends for Uplink {
    fn carry(
        &mut self,
        channel: &SharedChannel,
        slot: Slot,
        air: &mut OneWay,
        block: &[u8],
        (soft, received): (&mut SoftBuffer, &mut [u8]),
    ) -> bool {
        let start = self.numerology.slot_start(slot);
        self.transmitter.begin(slot);
        self.transmitter.pusch(channel, block);
        self.transmitter.finish(|offset, burst| air.write(start + offset as u64, burst));
        for (antenna, samples) in self.receiver.begin_antennas(slot).enumerate() {
            air.read(antenna, start, samples);
        }
        self.receiver.pusch(channel, soft, received).decoded
    }
}

pub(super) struct Downlink {
    numerology: Numerology,
    transmitter: DownlinkTransmitter,
    receiver: DownlinkReceiver,
}

impl Downlink {
    pub(super) fn new(Setup { cell, antennas, .. }: &Setup, numerology: Numerology) -> Self {
        Self {
            numerology,
            transmitter: DownlinkTransmitter::new(cell, numerology),
            receiver: DownlinkReceiver::for_cell(cell, numerology).with_antennas(*antennas),
        }
    }
}

impl Ends for Downlink {
    fn carry(
        &mut self,
        channel: &SharedChannel,
        slot: Slot,
        air: &mut OneWay,
        block: &[u8],
        (soft, received): (&mut SoftBuffer, &mut [u8]),
    ) -> bool {
        let start = self.numerology.slot_start(slot);
        self.transmitter.begin(slot);
        self.transmitter.pdsch(channel, block);
        self.transmitter.finish(|offset, burst| air.write(start + offset as u64, burst));
        self.receiver.begin(slot);
        let read =
            |antenna, offset: usize, out: &mut [_]| air.read(antenna, start + offset as u64, out);
        self.receiver.combined_pdsch(channel, read, soft, received).decoded
    }
}
