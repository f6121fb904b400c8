//! Finds the SNR at which a requirement is just met.

use super::Row;
use crate::{Lab, Result};

/// The search starts this far below the required SNR, and walks in steps of 1 dB.
const FIRST_MARGIN_DB: f64 = 2.0;
const MAX_STEPS: u8 = 10;

#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// `None` if the criterion held at no SNR tried, and the lowest one if it held at all of them.
    pub measured_snr_db: Option<f64>,
    /// The rate of false alarms, and the highest that is allowed.
    pub false_alarms: Option<(f64, f64)>,
    pub is_met: bool,
}

impl Lab<'_> {
    /// Measures a row with `trials` at each SNR.
    pub fn examine(&self, row: &Row, trials: u64) -> Result<Finding> {
        let measured_snr_db =
            crossing(row.required_snr_db - FIRST_MARGIN_DB, row.limit().0, |snr_db| {
                let tally = row.errors(self, snr_db, trials)?;
                // A rate of zero has no logarithm, and is only known to be below one error.
                Ok((tally.errors as f64).max(0.5) / tally.chances.max(1) as f64)
            })?;
        let false_alarms = row.false_alarms(self, trials)?;
        let is_met = measured_snr_db.is_some_and(|snr_db| snr_db <= row.required_snr_db)
            && false_alarms.is_none_or(|(rate, limit)| rate <= limit);
        Ok(Finding { measured_snr_db, false_alarms, is_met })
    }
}

/// Walks from `snr_db` until the rate passes `limit`, and interpolates its logarithm.
fn crossing(
    mut snr_db: f64,
    limit: f64,
    rate_at: impl Fn(f64) -> Result<f64>,
) -> Result<Option<f64>> {
    let mut rate = rate_at(snr_db)?;
    let holds = rate <= limit;
    let step_db = if holds { -1.0 } else { 1.0 };
    for _ in 0..MAX_STEPS {
        let next = rate_at(snr_db + step_db)?;
        if (next <= limit) != holds {
            return Ok(Some(snr_db + step_db * (limit / rate).ln() / (next / rate).ln()));
        }
        (snr_db, rate) = (snr_db + step_db, next);
    }
    Ok(holds.then_some(snr_db))
}

#[cfg(test)]
mod tests {
    use super::crossing;

    #[test]
    fn a_crossing_is_found_from_either_side_or_not_at_all() {
        let curve = |snr_db: f64| Ok(10f64.powf(-snr_db / 3.2));
        for start_db in [2.0, 9.5] {
            assert!((crossing(start_db, 0.01, curve).unwrap().unwrap() - 6.4).abs() < 1e-9);
        }
        assert_eq!(crossing(0.0, 0.01, |_| Ok(0.5)).unwrap(), None);
    }
}
