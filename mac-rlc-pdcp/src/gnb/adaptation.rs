//! Follows one UE's channel: the MCS of each direction, and its uplink timing.

use super::power::PowerLoop;

/// The highest QPSK entry of TS 38.214 Table 5.1.3.1-1. Signalling gains nothing from more.
pub(super) const HIGHEST_QPSK_MCS: u8 = 9;
pub(super) const HIGHEST_MCS: u8 = 28;
/// Serves until the channel is known; it decodes down to about 0 dB.
pub(super) const DEFAULT_MCS: u8 = 4;
/// Timing measured below this SNR is too often wrong.
const TIMING_SNR_DB: f32 = 3.0;
const NO_CHANGE: f32 = 31.0;

/// The steps of MCS that bulk data stays below the measured channel. It settles where one first
/// transmission in twenty fails.
#[derive(Clone, Copy)]
pub(super) struct Margin(f32);

impl Margin {
    const INITIAL: Self = Self(2.0);

    /// Takes the outcome of a first transmission.
    pub(super) fn learn(&mut self, mcs: u8, is_decoded: bool) {
        if is_decoded {
            self.0 = (self.0 - 1.0 / 19.0).max(0.0);
        } else if mcs > HIGHEST_QPSK_MCS {
            self.0 = (self.0 + 1.0).min(HIGHEST_MCS.into());
        }
    }

    fn below(self, measured: f32, robust: u8) -> u8 {
        let mcs = ((measured - self.0).round() as u8).min(HIGHEST_MCS);
        if mcs > HIGHEST_QPSK_MCS { mcs } else { robust }
    }
}

pub(super) struct Adaptation {
    pub downlink_mcs: u8,
    cqi: u8,
    uplink_snr_db: f32,
    pub downlink_margin: Margin,
    pub uplink_margin: Margin,
    pub power: PowerLoop,
    /// The latest timing errors, in steps of a timing advance command.
    delays: [f32; 3],
    measured: usize,
}

impl Adaptation {
    pub(super) fn new() -> Self {
        let uplink_snr_db = DEFAULT_MCS.into();
        Self {
            downlink_mcs: DEFAULT_MCS,
            cqi: 0,
            downlink_margin: Margin::INITIAL,
            uplink_margin: Margin::INITIAL,
            power: PowerLoop::default(),
            uplink_snr_db,
            delays: [0.0; 3],
            measured: 0,
        }
    }

    /// CQI 4 stands for MCS 4 and each step for two more; two steps are kept as a margin.
    pub(super) fn report_cqi(&mut self, cqi: u8) {
        self.downlink_mcs = (2 * cqi.saturating_sub(4)).min(HIGHEST_QPSK_MCS);
        self.cqi = cqi;
    }

    /// CQI 15 has the efficiency of MCS 28, and each step is two (TS 38.214 Table 5.2.2.1-2).
    pub(super) fn bulk_downlink_mcs(&self) -> u8 {
        self.downlink_margin.below(2.0 * f32::from(self.cqi) - 2.0, self.downlink_mcs)
    }

    /// Above QPSK, entry n needs about n - 7 dB.
    pub(super) fn bulk_uplink_mcs(&self) -> u8 {
        self.uplink_margin.below(self.uplink_snr_db + 4.0, self.uplink_mcs())
    }

    pub(super) fn measure_snr(&mut self, snr_db: f32) {
        if snr_db.is_finite() {
            self.uplink_snr_db += (snr_db.clamp(-5.0, 30.0) - self.uplink_snr_db) / 4.0;
        }
    }

    /// QPSK entry n needs about n - 5 dB, so this keeps 5 dB in hand.
    pub(super) fn uplink_mcs(&self) -> u8 {
        (self.uplink_snr_db as u8).min(HIGHEST_QPSK_MCS)
    }

    pub(super) fn measure_delay(&mut self, steps: f32, snr_db: f32) {
        if snr_db >= TIMING_SNR_DB && steps.is_finite() {
            self.delays[self.measured % self.delays.len()] = steps;
            self.measured += 1;
        }
    }

    pub(super) fn forget_timing(&mut self) {
        self.measured = 0;
    }

    /// The command that corrects the median of the latest errors, if that is a step or more.
    pub(super) fn timing_advance(&self) -> Option<u8> {
        let [a, b, c] = self.delays;
        let median = a.min(b).max(a.max(b).min(c));
        (self.measured >= self.delays.len() && median.abs() >= 1.0)
            .then(|| (NO_CHANGE + median).round().clamp(0.0, 63.0) as u8)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn command(delays: &[f32], snr_db: f32) -> Option<u8> {
        let mut adaptation = Adaptation::new();
        delays.iter().for_each(|&steps| adaptation.measure_delay(steps, snr_db));
        adaptation.timing_advance()
    }

    #[test]
    fn bulk_data_follows_the_cqi_and_backs_off_while_blocks_fail() {
        let mut adaptation = Adaptation::new();
        adaptation.report_cqi(15);
        (0..40).for_each(|_| adaptation.downlink_margin.learn(26, true));
        assert_eq!((adaptation.bulk_downlink_mcs(), adaptation.downlink_mcs), (28, 9));
        (0..6).for_each(|_| adaptation.downlink_margin.learn(28, false));
        assert_eq!(adaptation.bulk_downlink_mcs(), 22);
        adaptation.report_cqi(5);
        assert_eq!(adaptation.bulk_downlink_mcs(), 2);
    }

    #[test]
    fn a_late_ue_is_advanced_and_an_outlier_is_not_followed() {
        assert_eq!(command(&[2.1, 1.8, 2.0], 10.0), Some(33));
        assert_eq!(command(&[-50.0; 3], 10.0), Some(0));
        assert_eq!(command(&[0.1, 9.0, -0.2], 10.0), None);
        assert_eq!(command(&[2.0; 2], 10.0), None);
        assert_eq!(command(&[2.0; 3], -3.0), None);
    }
}
