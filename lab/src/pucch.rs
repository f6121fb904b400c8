//! Uplink control information, and the errors that TS 38.104 8.3 counts.

use nrss_phy::config::PucchResource;
use nrss_phy::{UplinkReceiver, UplinkTransmitter};
use nrss_radio::Direction;
use rand::RngCore;

use crate::trials::{Draw, Series};
use crate::{Lab, Result, Setup, Tally, within};

const RNTI: u16 = 0x4601;
const BATCH: u64 = 250;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PucchError {
    /// An ACK bit that is read as a NACK, or not at all.
    MissedAck,
    /// A NACK bit that is read as an ACK.
    NackToAck,
    /// A bit that is read as an ACK although nothing was sent.
    FalseAck,
    /// A value that is not read as it was sent.
    Block,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PucchTest {
    pub resource: PucchResource,
    pub bits: u8,
    pub counted: PucchError,
}

impl Lab<'_> {
    /// Sends random values, or for false acknowledgements nothing. A lone bit is always the one at risk.
    pub fn pucch(
        &self,
        setup: &Setup,
        test: &PucchTest,
        snr_db: f64,
        trials: u64,
    ) -> Result<Tally> {
        let (PucchTest { resource, bits, counted }, cell) = (*test, &setup.cell);
        let (numerology, air) = (setup.numerology()?, setup.air(snr_db)?);
        let all = u32::MAX >> (32 - within("the UCI bit count", bits, 1..=32)?);
        let first = within("the first symbol", resource.symbols.start, 0..=13)?;
        let skipped = numerology.symbol_start(first.into());
        let series =
            Series { air, direction: Direction::Uplink, scs: cell.scs, trials, batch: BATCH };
        self.repeat(&series, || {
            let mut transmitter = UplinkTransmitter::new(cell, numerology);
            let mut receiver = UplinkReceiver::with_antennas(cell, numerology, setup.antennas);
            move |draw: &mut Draw| {
                let slot = draw.slot + draw.number % cell.scs.slots_per_frame();
                let start = numerology.slot_start(slot);
                let sent = match bits {
                    1 => (counted != PucchError::NackToAck).into(),
                    _ => draw.random.next_u32() & all,
                };
                if counted != PucchError::FalseAck {
                    transmitter.begin(slot);
                    transmitter.pucch(&resource, RNTI, sent, bits);
                    transmitter
                        .finish(|offset, burst| draw.air.write(start + offset as u64, burst));
                }
                for (antenna, samples) in receiver.begin_antennas(slot).enumerate() {
                    draw.air.read(antenna, start + skipped as u64, &mut samples[skipped..]);
                }
                let heard = receiver.pucch(&resource, RNTI, bits).map(|uci| uci.bits);
                let acks = heard.unwrap_or(0);
                let (wrong, at_risk) = match counted {
                    PucchError::MissedAck => (sent & !acks, sent),
                    PucchError::NackToAck => (!sent & acks, !sent & all),
                    PucchError::FalseAck => (acks, all),
                    PucchError::Block => ((heard != Some(sent)).into(), 1),
                };
                Tally::of(wrong.count_ones(), at_risk.count_ones())
            }
        })
    }
}
