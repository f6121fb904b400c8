//! Unified access control (TS 38.331 5.3.14), for access identity 0.

use nrss_rrc::EstablishmentCause;
use rand::Rng;

use super::{Rrc, Timer};
use crate::Fault;
use crate::access::Event;

impl Timer {
    pub(super) fn bars_access(self) -> bool {
        matches!(self, Self::T302 | Self::T390(_))
    }
}

impl Rrc {
    /// 5.3.14.2 and 5.3.14.5. A timer runs from here on if the attempt is barred.
    pub(super) fn is_barred(&mut self, cause: EstablishmentCause) -> bool {
        // TS 24.501 Table 4.5.6.1.
        let category = match cause {
            EstablishmentCause::MtAccess => return false,
            EstablishmentCause::MoSms => 6,
            EstablishmentCause::MoData => 7,
            _ => 3,
        };
        if self.timers.is_running(Timer::T302) || self.timers.is_running(Timer::T390(category)) {
            return true;
        }
        let serving = self.serving.as_ref().filter(|_| !self.settings.has(Fault::IgnoreBarring));
        let Some(barring) = serving.and_then(|it| it.barring(category)) else { return false };
        let is_barred = self.rng.random_range(0..100) >= barring.factor_percent;
        if is_barred {
            let time = barring.time.mul_f64(self.rng.random_range(0.7..1.3));
            self.timers.start(Timer::T390(category), time);
        }
        is_barred
    }

    /// 5.3.14.3 and 5.3.14.4.
    pub(super) fn lift_barring(&mut self) {
        self.timers.keep(|timer| !timer.bars_access());
        self.events.push_back(Event::Alleviated);
    }
}
