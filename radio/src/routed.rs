//! Carries out a [`Plan`]: a radio that has one channel for each cell.

use num_complex::Complex32;

use crate::mixer::Mixer;
use crate::{Error, Plan, Progress, Radio, Result, Route, Strategy, Trouble, Tuning};

const PIECE: usize = 2048;

struct Lane {
    /// Its channel is the radio's, which has only those that the plan uses.
    route: Route,
    up: Mixer,
    down: Mixer,
}

pub struct Routed {
    radio: Box<dyn Radio>,
    lanes: Vec<Lane>,
    /// Where each of the radio's channels is.
    tuned: Vec<Tuning>,
    moves_shared_lo: bool,
    scratch: Vec<Complex32>,
    /// A failure to retune, kept for the next call that can report it.
    failure: Option<Error>,
}

impl Routed {
    /// Tunes each channel for its first cell. Writing to another cell retunes, if the plan says so.
    pub fn new(mut radio: Box<dyn Radio>, plan: &Plan) -> Result<Self> {
        let (used, tuned) = (plan.used_channels(), plan.first_tuning());
        for (channel, tuning) in tuned.iter().enumerate() {
            radio.tune(channel, tuning.rx_hz, tuning.tx_hz)?;
        }
        let lane = |&route: &Route| {
            let channel = used.partition_point(|&other| other < route.channel);
            let (mut up, mut down) = (Mixer::new(), Mixer::new());
            up.set_shift(route.carrier.tx_hz - route.channel_tx_hz, radio.sample_rate());
            down.set_shift(route.channel_rx_hz - route.carrier.rx_hz, radio.sample_rate());
            Lane { route: Route { channel, ..route }, up, down }
        };
        let lanes = plan.routes.iter().map(lane).collect();
        let (moves_shared_lo, scratch) =
            (plan.strategy == Strategy::MovedLo, vec![Complex32::ZERO; PIECE]);
        Ok(Self { radio, lanes, tuned, moves_shared_lo, scratch, failure: None })
    }

    fn follow(&mut self, route: Route) -> Result<()> {
        let wanted = route.tuning();
        if self.tuned[route.channel] == wanted {
            return Ok(());
        }
        if self.moves_shared_lo {
            self.radio.tune_all(wanted.rx_hz, wanted.tx_hz)?;
            self.tuned.fill(wanted);
        } else {
            self.radio.tune(route.channel, wanted.rx_hz, wanted.tx_hz)?;
            self.tuned[route.channel] = wanted;
        }
        Ok(())
    }
}

impl Radio for Routed {
    fn sample_rate(&self) -> u32 {
        self.radio.sample_rate()
    }

    fn channels(&self) -> usize {
        self.lanes.len()
    }

    fn tune(&mut self, cell: usize, rx_hz: f64, tx_hz: f64) -> Result<()> {
        match self.lanes.get(cell) {
            Some(Lane { route, .. })
                if (route.carrier.rx_hz, route.carrier.tx_hz) == (rx_hz, tx_hz) =>
            {
                Ok(())
            }
            _ => Err(Error::Unsupported(
                "the radio plan has fixed the frequency of each cell".into(),
            )),
        }
    }

    fn receive_until(&mut self, end: u64) -> Result<Progress> {
        self.radio.receive_until(end)
    }

    fn read(&mut self, cell: usize, start: u64, out: &mut [Complex32]) {
        let listening = |lane: &&Lane| self.tuned[lane.route.channel] == lane.route.tuning();
        let Some(Lane { route, down, .. }) = self.lanes.get(cell).filter(listening) else {
            return out.fill(Complex32::ZERO);
        };
        if route.channel_rx_hz == route.carrier.rx_hz {
            return self.radio.read(route.channel, start, out);
        }
        out.fill(Complex32::ZERO);
        for (out, time) in out.chunks_mut(PIECE).zip((start..).step_by(PIECE)) {
            self.radio.read(route.channel, time, &mut self.scratch[..out.len()]);
            down.add(time, 1.0, &self.scratch, out);
        }
    }

    fn write(&mut self, cell: usize, start: u64, samples: &[Complex32]) {
        let Some(&Lane { route, .. }) = self.lanes.get(cell) else { return };
        if let Err(error) = self.follow(route) {
            self.failure = Some(error);
            return;
        }
        if route.channel_tx_hz == route.carrier.tx_hz {
            return self.radio.write(route.channel, start, samples);
        }
        for (samples, time) in samples.chunks(PIECE).zip((start..).step_by(PIECE)) {
            let shifted = &mut self.scratch[..samples.len()];
            shifted.fill(Complex32::ZERO);
            self.lanes[cell].up.add(time, 1.0, samples, shifted);
            self.radio.write(route.channel, time, shifted);
        }
    }

    fn transmit_until(&mut self, end: u64) -> Result<()> {
        self.failure.take().map_or_else(|| self.radio.transmit_until(end), Err)
    }

    fn lead(&self) -> u64 {
        self.radio.lead()
    }

    fn is_heard(&self, cell: usize, end: u64) -> bool {
        // A write that retunes must be made.
        self.lanes.get(cell).is_some_and(|Lane { route, .. }| {
            self.tuned[route.channel] != route.tuning() || self.radio.is_heard(route.channel, end)
        })
    }

    fn is_empty(&self, cell: usize, start: u64, len: usize) -> bool {
        self.lanes.get(cell).is_some_and(|lane| self.radio.is_empty(lane.route.channel, start, len))
    }

    fn trouble(&self) -> Trouble {
        self.radio.trouble()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{AirConfig, Carrier, Limits, loopback};

    #[test]
    fn each_cell_is_on_its_own_frequencies_whatever_the_strategy() {
        const RATE: u32 = 30_720_000;
        for (strategy, channels, spacing_hz, ties) in [
            (Strategy::TunerPerChannel, 2, 40e6, [None; 2]),
            (Strategy::Retune, 1, 40e6, [None; 2]),
            (Strategy::Summed, 1, 10e6, [None; 2]),
            (Strategy::MovedLo, 4, 40e6, [Some(3), Some(1)]),
        ] {
            let cells = [0.0, spacing_hz].map(|hz| Carrier {
                tx_hz: 1.81e9 + hz,
                rx_hz: 1.715e9 + hz,
                width_hz: 9e6,
            });
            let mut limits = Limits::new(RATE, channels);
            limits.shared_lo_span_hz = (strategy == Strategy::MovedLo).then_some(20e6);
            let plan = Plan::choose_tied(&cells, &ties, false, &limits).unwrap();
            assert_eq!(plan.strategy, strategy);
            let (network, mut ue) = loopback(&AirConfig::new(RATE, plan.channels())).unwrap();
            let mut network = Routed::new(Box::new(network), &plan).unwrap();
            for (cell, start) in [(0, 0), (1, 10_000), (0, 20_000)] {
                ue.tune(0, cells[cell].tx_hz, cells[cell].rx_hz).unwrap();
                network.write(cell, start, &[Complex32::ONE; 5000]);
                ue.write(0, start, &[Complex32::I; 5000]);
                let (mut downlink, mut uplink) = ([Complex32::ZERO; 3000], [Complex32::ZERO; 3000]);
                ue.read(0, start + 1000, &mut downlink);
                network.read(cell, start + 1000, &mut uplink);
                assert!(
                    downlink.iter().all(|sample| (sample - Complex32::ONE).norm() < 0.01),
                    "{strategy}"
                );
                assert!(
                    uplink.iter().all(|sample| (sample - Complex32::I).norm() < 0.01),
                    "{strategy}"
                );
            }
        }
    }
}
