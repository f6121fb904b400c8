//! The clock of a link that has a WLAN on sockets and no NR cell.

use std::time::{Duration, Instant};

use nrss_ue::Ue;

use super::joined::{NrSide, Step};
use super::{Command, LinkError};

pub struct WallClock {
    opened: Instant,
}

impl WallClock {
    pub fn start() -> Self {
        Self { opened: Instant::now() }
    }
}

impl NrSide for WallClock {
    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    fn send(&mut self, _: Command) -> Result<(), LinkError> {
        Err(LinkError("WLAN Cell 27 has no RRC and no paging".to_owned()))
    }

    fn step(&mut self, _: Option<&mut Ue>, until: Duration) -> Result<Step, LinkError> {
        std::thread::sleep(until.saturating_sub(self.now()));
        Ok(Step::Done)
    }
}
