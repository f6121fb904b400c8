//! The cells and the reference UE on the simulated air, stepped in turn on one thread.

use std::collections::VecDeque;
use std::time::Duration;

use nrss_radio::Trouble;
use nrss_ue::{Modem, Ue};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::SampleSide;
use super::station::{Order, Report, Station};
use crate::LinkError;

pub(super) struct LockStep {
    station: Station,
    modem: Modem,
    dropouts: Dropouts,
}

/// The times for which a simulated host falls behind its radio. It reports them as a real one does.
struct Dropouts {
    per_minute: f64,
    random: StdRng,
    next: Duration,
    until: Duration,
    count: u64,
}

impl Dropouts {
    /// Most are short, and a few outlast RLC.
    const LENGTHS_MS: [u64; 8] = [1, 2, 5, 10, 30, 100, 250, 800];

    fn new(per_minute: f64, seed: u64) -> Self {
        let (random, next, until) = (StdRng::seed_from_u64(!seed), Duration::ZERO, Duration::ZERO);
        let mut dropouts = Self { per_minute, random, next, until, count: 0 };
        dropouts.draw_next();
        dropouts
    }

    fn draw_next(&mut self) {
        let pause =
            Duration::try_from_secs_f64(self.random.random_range(0.0..120.0) / self.per_minute);
        self.next = self.until.saturating_add(pause.unwrap_or(Duration::MAX));
    }

    fn covers(&mut self, now: Duration) -> bool {
        if now >= self.next {
            let length = Self::LENGTHS_MS[self.random.random_range(..Self::LENGTHS_MS.len())];
            (self.until, self.count) = (now + Duration::from_millis(length), self.count + 1);
            self.draw_next();
        }
        now < self.until
    }
}

impl LockStep {
    pub(super) fn new(station: Station, modem: Modem, dropouts_per_minute: f64, seed: u64) -> Self {
        Self { station, modem, dropouts: Dropouts::new(dropouts_per_minute, seed) }
    }
}

impl SampleSide for LockStep {
    fn advance(&mut self, orders: &mut VecDeque<Order>) -> Result<Duration, LinkError> {
        self.station.obey_all(orders);
        self.station.is_cut_off = self.dropouts.covers(self.station.now());
        self.station.transmit()?;
        self.modem.run_until(self.station.next_slot_end())?;
        self.station.receive()?;
        Ok(self.station.now())
    }

    fn serve_ue(&mut self, ue: &mut Ue) {
        self.modem.serve(ue, self.station.now());
    }

    fn next_report(&mut self) -> Option<Report> {
        self.station.next_report()
    }

    fn trouble(&self) -> Trouble {
        let mut trouble = self.station.trouble();
        trouble.overflows += self.dropouts.count;
        trouble.late_bursts += self.dropouts.count;
        trouble
    }

    fn held_until(&self) -> Duration {
        self.dropouts.until
    }
}
