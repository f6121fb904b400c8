//! Notices a direction that has stopped moving.

use std::time::{Duration, Instant};

use crate::stream::PATIENCE;
use crate::{Error, Result};

/// The longest that one read or write waits.
pub(super) const TIMEOUT_US: i64 = PATIENCE.as_micros() as i64;
/// A device that moves no samples for this long has gone.
const GONE_AFTER: Duration = Duration::from_secs(3);

#[derive(Default)]
pub(super) struct Watchdog(Option<Instant>);

impl Watchdog {
    pub(super) fn feed(&mut self) {
        self.0 = None;
    }

    pub(super) fn starve(&mut self, error: &soapysdr::Error, verb: &str) -> Result<()> {
        if self.0.get_or_insert_with(Instant::now).elapsed() < GONE_AFTER {
            return Ok(());
        }
        Err(Error::Device(format!(
            "the radio has {verb} no samples for {} s ({error}): is it unplugged?",
            GONE_AFTER.as_secs()
        )))
    }
}
