//! Transport blocks on PUSCH and PDSCH, with HARQ.

mod ends;
mod known_channel;

use nrss_phy::coding::SoftBuffer;
use nrss_phy::{DlAssignment, Prbs, Rnti, Scs, SharedChannel, UlGrant};
use nrss_radio::Direction;
use rand::RngCore;

use self::ends::{Downlink, Ends, Uplink};
use self::known_channel::KnownChannel;
use crate::trials::{Draw, Series};
use crate::{Error, Lab, Result, Setup, Tally, within};

const RNTI: Rnti = Rnti::Cell(0x4601);
/// TS 38.104 table 8.2.1.1-1.
const REDUNDANCY_VERSIONS: [u8; 4] = [0, 2, 3, 1];
/// With the round trips below, no transmission meets an SSB.
const FIRST_SLOT: u64 = 8;
const BATCH: u64 = 50;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct SharedTest {
    direction: Direction,
    mcs: u8,
    prbs: u16,
    transmissions: u8,
    /// Two DM-RS symbols as in the reference channels, in place of the three that nrss's cells use.
    pub two_dmrs_symbols: bool,
    /// Whether the receiver is told the channel and the noise. There is then no OFDM, and no defect.
    pub known_channel: bool,
}

impl SharedTest {
    /// Blocks of `prbs` resource blocks, each of which is sent at most `transmissions` times.
    pub fn new(direction: Direction, mcs: i64, prbs: i64, transmissions: i64) -> Result<Self> {
        Ok(Self {
            direction,
            mcs: within("MCS", mcs, 0..=28)? as u8,
            prbs: within("the PRB count", prbs, 1..=275)? as u16,
            transmissions: within("the HARQ transmission count", transmissions, 1..=4)? as u8,
            two_dmrs_symbols: false,
            known_channel: false,
        })
    }

    /// The first transmission: a whole slot of PUSCH, or a PDSCH after two symbols of control.
    pub fn channel(&self, setup: &Setup) -> Result<SharedChannel> {
        let (cell, prbs, mcs) = (&setup.cell, Prbs::new(0, self.prbs), self.mcs);
        let channel = match self.direction {
            Direction::Uplink => cell.pusch(RNTI, &UlGrant { prbs, mcs, ..UlGrant::default() }),
            Direction::Downlink => {
                let dci = DlAssignment { prbs, mcs, ..DlAssignment::default() };
                cell.pdsch(&cell.common_search_space, RNTI, &dci)
            }
        };
        let channel = channel
            .ok_or_else(|| Error::Impossible(format!("the cell has no {} blocks", self.prbs)))?;
        Ok(if self.two_dmrs_symbols { channel.with_two_dmrs_symbols() } else { channel })
    }
}

impl Lab<'_> {
    /// Sends random blocks. One counts as delivered only if it arrives as it was sent.
    pub fn shared(
        &self,
        setup: &Setup,
        test: &SharedTest,
        snr_db: f64,
        blocks: u64,
    ) -> Result<Tally> {
        let (first, numerology, air) =
            (test.channel(setup)?, setup.numerology()?, setup.air(snr_db)?);
        let (direction, scs) = (test.direction, setup.cell.scs);
        // A TDD period, or in FDD four slots to the answer and four more to the next transmission.
        let round_trip = if scs == Scs::Khz30 { 10 } else { 8 };
        let series = Series { air, direction, scs, trials: blocks, batch: BATCH };
        self.repeat(&series, || {
            let mut ends: Box<dyn Ends> = match direction {
                _ if test.known_channel => {
                    Box::new(KnownChannel::new(&first, numerology, &series.air))
                }
                Direction::Uplink => Box::new(Uplink::new(setup, numerology)),
                Direction::Downlink => Box::new(Downlink::new(setup, numerology)),
            };
            let (mut sent, mut received) = (vec![0; first.tb_bytes()], vec![0; first.tb_bytes()]);
            let mut soft = SoftBuffer::new(sent.len());
            move |draw: &mut Draw| {
                draw.random.fill_bytes(&mut sent);
                soft.clear();
                let last = (0..u64::from(test.transmissions)).find(|&n| {
                    let (mut channel, slot) = (first, draw.slot + (FIRST_SLOT + n * round_trip));
                    channel.rv = REDUNDANCY_VERSIONS[n as usize];
                    ends.carry(&channel, slot, &mut draw.air, &sent, (&mut soft, &mut received))
                });
                let is_delivered = last.is_some() && received == sent;
                Tally {
                    chances: 1,
                    errors: (!is_delivered).into(),
                    first_errors: (!is_delivered || last != Some(0)).into(),
                    transmissions: last.map_or(test.transmissions.into(), |n| n + 1),
                }
            }
        })
    }
}
