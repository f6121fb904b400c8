//! Reading the journal while it grows. A record is settled once it cannot be struck as another UE's.

use super::{Line, Stage, World};
use crate::evidence::Record;

impl World {
    /// The settled records from `place` on, which moves behind them.
    pub(crate) fn read_settled(&self, place: &mut usize) -> Vec<Record> {
        self.journal.read(place, usize::MAX, &|line| self.is_settled(line))
    }

    pub(crate) fn has_settled(&self, mut place: usize) -> bool {
        !self.journal.read(&mut place, 1, &|line| self.is_settled(line)).is_empty()
    }

    fn is_settled(&self, line: u32) -> bool {
        Line::new(self, line).stage().is_none_or(|stage| stage == Stage::Admitted)
    }

    /// Strikes what any UE but that under test has left, so that all the rest is settled.
    pub(crate) fn settle_all(&self) {
        for serial in self.lines.serials(|_| true) {
            Line::new(self, serial).strike();
        }
    }
}
