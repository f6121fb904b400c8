//! Timers of TS 24.501 10.2, with the tolerance of TS 38.508-1 6.1.4.

use std::time::Duration;

/// A timer that a UE may run 10 % short or long.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Timer(Duration);

/// The network waits for CONFIGURATION UPDATE COMPLETE.
pub(crate) const T3555: Timer = Timer::seconds(6);
/// The UE waits for the answer to SERVICE REQUEST.
pub(crate) const T3517: Timer = Timer::seconds(15);

impl Timer {
    pub(crate) const fn seconds(seconds: u64) -> Self {
        Self(Duration::from_secs(seconds))
    }

    pub(crate) fn nominal(self) -> Duration {
        self.0
    }

    /// The earliest that it may expire.
    pub(crate) fn shortest(self) -> Duration {
        self.0 * 9 / 10
    }

    /// The latest that it may expire.
    pub(crate) fn longest(self) -> Duration {
        self.0 * 11 / 10
    }
}
