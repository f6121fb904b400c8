//! What the connections of a cell have in common.

use nrss_phy::{CellConfig, Numerology, Slot, UlGrant};
use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use super::Health;
use super::calendar::Calendar;
use super::interface::Outbox;

/// A share of the transmissions to and from UEs that a cell loses on purpose, for tests.
#[derive(Debug, Clone, Copy, Default)]
pub struct Loss {
    pub share: f64,
    pub seed: u64,
}

pub(super) struct Shared {
    pub numerology: Numerology,
    pub calendar: Calendar,
    pub events: Outbox,
    pub health: Health,
    loss: f64,
    random: SmallRng,
}

impl Shared {
    pub(super) fn new(numerology: Numerology, calendar: Calendar, loss: Loss) -> Self {
        Self {
            numerology,
            calendar,
            events: Outbox::new(),
            health: Health::default(),
            loss: loss.share,
            random: SmallRng::seed_from_u64(loss.seed),
        }
    }

    pub(super) fn loses_block(&mut self) -> bool {
        self.loss > 0.0 && self.random.random::<f64>() < self.loss
    }

    /// `grant` with the first row of the time-domain allocation list that reaches a free slot.
    pub(super) fn first_free_row(
        &self,
        cell: &CellConfig,
        grant: UlGrant,
        slot_of: impl Fn(&UlGrant) -> Option<Slot>,
    ) -> Option<(UlGrant, Slot)> {
        let grants = (0..16).map(|time_index| UlGrant { time_index, ..grant });
        let mut rows = grants.map_while(|grant| Some((grant, slot_of(&grant)?)));
        rows.find(|&(_, slot)| self.calendar.is_free(cell, slot))
    }
}
