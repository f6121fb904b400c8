//! Preambles, and the errors that TS 38.104 8.4 counts.

use std::ops::Range;

use nrss_phy::{Slot, UplinkReceiver, UplinkTransmitter};
use nrss_radio::Direction;
use rand::Rng;

use crate::trials::{Draw, Series};
use crate::{Error, Lab, Result, Setup, Tally};

const BATCH: u64 = 100;

#[derive(Debug, Clone, PartialEq)]
pub struct PrachTest {
    /// These are sent in turn. With none, any preamble that is heard is an error.
    pub preambles: Range<u8>,
    /// Each is sent at a random one of these delays.
    pub delays_us: Range<f64>,
    /// How far the measured delay may be from that of the strongest path.
    pub tolerance_us: f64,
}

impl Lab<'_> {
    /// An error is a preamble that is missed, is given a wrong delay, or is not the only one heard.
    pub fn prach(
        &self,
        setup: &Setup,
        test: &PrachTest,
        snr_db: f64,
        trials: u64,
    ) -> Result<Tally> {
        let (cell, numerology, air) = (&setup.cell, setup.numerology()?, setup.air(snr_db)?);
        let occasion = (0..16 * cell.scs.slots_per_frame())
            .find_map(|count| cell.prach_occasions(Slot::new(cell.scs, count)).last())
            .ok_or_else(|| Error::Impossible("the cell has no PRACH occasion".to_owned()))?;
        let samples_per_us = f64::from(numerology.sample_rate()) / 1e6;
        let strongest = setup.fading.strongest_path_seconds() * 1e6 * samples_per_us;
        let series =
            Series { air, direction: Direction::Uplink, scs: cell.scs, trials, batch: BATCH };
        self.repeat(&series, || {
            let mut transmitter = UplinkTransmitter::new(cell, numerology);
            let mut receiver = UplinkReceiver::with_antennas(cell, numerology, setup.antennas);
            move |draw: &mut Draw| {
                let (start, Range { start: least, end: most }) =
                    (numerology.slot_start(draw.slot), &test.delays_us);
                let delay_us = least + (most - least) * draw.random.random::<f64>();
                let delay = (delay_us * samples_per_us).round();
                let turn = draw.number as usize % test.preambles.len().max(1);
                let sent = test.preambles.clone().nth(turn);
                if let Some(index) = sent {
                    let (offset, burst) = transmitter.prach(&occasion, index);
                    draw.air.write(start + offset as u64 + delay as u64, burst);
                }
                for (antenna, samples) in receiver.begin_antennas(occasion.slot).enumerate() {
                    draw.air.read(antenna, start, samples);
                }
                let is_right = match receiver.prach(&occasion) {
                    [] => sent.is_none(),
                    [heard] => {
                        let error = f64::from(heard.delay_samples) - delay - strongest;
                        sent == Some(heard.index)
                            && error.abs() <= test.tolerance_us * samples_per_us
                    }
                    _ => false,
                };
                Tally::of((!is_right).into(), 1)
            }
        })
    }
}
