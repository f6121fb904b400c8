//! Closed-loop power control of PUSCH (TS 38.213 7.1.1).
//!
//! The radio's receiver is not calibrated, so the open loop sets the level. This one steps in only
//! when PUSCH is too weak to decode well, or near to overdriving the receiver.

use nrss_phy::Slot;

/// -1, 0 and +1 dB (Table 7.1.1-1).
const LOWER: u8 = 0;
pub(super) const STEADY: u8 = 1;
const RAISE: u8 = 2;

const LOWEST_SNR_DB: f32 = 10.0;
/// Per resource element. A grant of 20 MHz then has 10 dB of room for its peaks.
const HIGHEST_LEVEL_DBFS: f32 = -38.0;
/// A UE that is at a limit, or does not obey, is not wound up further than this.
const MAX_CORRECTION_DB: i8 = 12;

#[derive(Default)]
pub(super) struct PowerLoop {
    correction_db: i8,
    wanted_db: i8,
    /// The PUSCH of the last command. Earlier ones do not show its effect.
    applies_from: Option<Slot>,
}

impl PowerLoop {
    pub(super) fn measure(&mut self, slot: Slot, snr_db: f32, level_dbfs: f32) {
        if self.applies_from.is_none_or(|from| slot >= from) {
            let is_weak = snr_db < LOWEST_SNR_DB && level_dbfs + 3.0 < HIGHEST_LEVEL_DBFS;
            self.wanted_db = i8::from(is_weak) - i8::from(level_dbfs > HIGHEST_LEVEL_DBFS);
        }
    }

    /// The TPC command of a grant for `slot`.
    pub(super) fn command(&mut self, slot: Slot) -> u8 {
        let step = std::mem::take(&mut self.wanted_db);
        if step == 0 || (self.correction_db + step).abs() > MAX_CORRECTION_DB {
            return STEADY;
        }
        (self.correction_db, self.applies_from) = (self.correction_db + step, Some(slot));
        if step > 0 { RAISE } else { LOWER }
    }
}

#[cfg(test)]
mod tests {
    use nrss_phy::Scs;

    use super::*;

    /// The decibels that a UE has added, after 100 grants on a channel that starts as given.
    fn correction(snr_db: f32, level_dbfs: f32) -> f32 {
        let mut power = PowerLoop::default();
        (0..100).map(|count| Slot::new(Scs::Khz30, count)).fold(0.0, |added, slot| {
            let added = added + f32::from(power.command(slot)) - f32::from(STEADY);
            power.measure(slot, snr_db + added, level_dbfs + added);
            added
        })
    }

    #[test]
    fn only_a_weak_or_a_loud_ue_is_corrected_and_only_so_far() {
        let channels = [(20.0, -50.0), (4.0, -60.0), (40.0, -33.0), (-20.0, -80.0)];
        assert_eq!(channels.map(|(snr, level)| correction(snr, level)), [0.0, 6.0, -5.0, 12.0]);
    }
}
