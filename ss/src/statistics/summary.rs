//! Tells a weak uplink, a weak downlink and an overdriven receiver apart. No verdict rests on it.

use nrss_radio::Reading;
use serde::Serialize;

use super::{Interval, Transmissions};

/// Below this, blocks at the lowest MCS begin to need retransmission.
pub(crate) const LOWEST_SNR_DB: f32 = 3.0;
/// The CQI of about that SINR (TS 38.214 Table 5.2.2.1-2).
const LOWEST_CQI: f32 = 5.5;
/// Link adaptation aims at one block in ten or twenty.
const HIGHEST_ERROR_RATE: f32 = 0.2;
/// Fewer failures than this may be chance.
const FEWEST_FAILURES: u32 = 4;
/// An amplifier may compress this far before its converter clips.
const HIGHEST_PEAK_DBFS: f32 = -4.0;

#[derive(Debug, Clone, Default)]
pub(crate) struct Summary {
    pub(crate) total: Interval,
    snr_db: Mean,
    cqi: Mean,
    headroom_db: Mean,
}

#[derive(Debug, Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: Option<f32>) {
        if let Some(value) = value.filter(|value| value.is_finite()) {
            (self.sum, self.count) = (self.sum + f64::from(value), self.count + 1.0);
        }
    }

    fn get(self) -> Option<f32> {
        (self.count > 0.0).then(|| (self.sum / self.count) as f32)
    }
}

/// The state of one part of the radio path.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Assessment {
    pub(crate) part: &'static str,
    pub(crate) state: &'static str,
    pub(crate) figures: String,
    /// Only for a part that is in a bad state.
    pub(crate) advice: Option<&'static str>,
}

type State = (&'static str, Option<&'static str>);

const GOOD: State = ("good", None);
const UNKNOWN: State = ("unknown", None);

impl Assessment {
    fn new(part: &'static str, (state, advice): State, figures: &[Option<String>]) -> Self {
        let figures: Vec<_> = figures.iter().flatten().map(String::as_str).collect();
        Self { part, state, figures: figures.join(", "), advice }
    }
}

impl<'a> FromIterator<&'a Interval> for Summary {
    fn from_iter<I: IntoIterator<Item = &'a Interval>>(intervals: I) -> Self {
        let mut summary = Self::default();
        intervals.into_iter().for_each(|interval| summary.add(interval));
        summary
    }
}

impl Summary {
    pub(crate) fn add(&mut self, interval: &Interval) {
        self.total.add(interval);
        self.snr_db.add(interval.uplink_snr_db);
        self.cqi.add(interval.cqi.map(f32::from));
        self.headroom_db.add(interval.headroom_db.map(f32::from));
    }

    /// A fault in each part spoils the measurements of the next, which is then not blamed.
    pub(crate) fn assess(&self) -> [Assessment; 3] {
        let receiver = self.receiver();
        let uplink = self.uplink(receiver.advice.is_none());
        let downlink = self.downlink(uplink.state == GOOD.0);
        [receiver, uplink, downlink]
    }

    fn receiver(&self) -> Assessment {
        const ADVICE: Option<&str> = Some("lower `rx_gain_db`, or add attenuation");
        let Interval { peak_dbfs, clipped_share, .. } = self.total;
        let state = match (peak_dbfs, clipped_share) {
            (_, Some(share)) if share > Reading::RARELY_CLIPPED => ("clipping", ADVICE),
            (Some(peak), Some(_)) if peak > HIGHEST_PEAK_DBFS => ("near clipping", ADVICE),
            (Some(_), _) => GOOD,
            (None, _) => UNKNOWN,
        };
        let clipped = clipped_share.filter(|share| *share > 0.0);
        let figures = [
            peak_dbfs.map(|db| format!("peak {db:.1} dBFS")),
            clipped.map(|share| format!("up to {:.2} % of the samples clipped", 100.0 * share)),
        ];
        Assessment::new("Receiver", state, &figures)
    }

    fn uplink(&self, is_receiver_sound: bool) -> Assessment {
        let (total, snr_db) = (&self.total, self.snr_db.get());
        let is_faint = snr_db.is_some_and(|db| db < LOWEST_SNR_DB);
        let state = match snr_db {
            None if total.missing_msg3 > 0 => (
                "no Msg3",
                Some("the UE does not hear our answer to its preamble, or we do not hear its Msg3"),
            ),
            None => UNKNOWN,
            _ if !is_faint && !is_lossy(total.uplink) => GOOD,
            _ if !is_receiver_sound => ("distorted", Some("put the receiver right first")),
            _ if is_faint => ("weak", Some("raise `rx_gain_db`, or take attenuation out")),
            _ => ("lossy", Some("it is strong enough, so look for interference or fading")),
        };
        let figures = [
            snr_db.map(|db| format!("SNR {db:.1} dB")),
            errors(total.uplink),
            self.headroom_db.get().map(|db| format!("power headroom {db:.0} dB")),
        ];
        Assessment::new("Uplink", state, &figures)
    }

    fn downlink(&self, is_feedback_sound: bool) -> Assessment {
        let (blocks, cqi) = (self.total.downlink, self.cqi.get());
        let state = match cqi {
            Some(cqi) if cqi < LOWEST_CQI => {
                ("weak", Some("raise `tx_gain_db`, or take attenuation out"))
            }
            _ if is_feedback_sound && is_lossy(blocks) => {
                ("lossy", Some("look for interference or fading, or raise `tx_gain_db`"))
            }
            Some(_) => GOOD,
            None if is_feedback_sound && blocks.decoded > 0 => GOOD,
            None => UNKNOWN,
        };
        let figures = [cqi.map(|cqi| format!("CQI {cqi:.1} of 15")), errors(blocks)];
        Assessment::new("Downlink", state, &figures)
    }
}

fn is_lossy(blocks: Transmissions) -> bool {
    blocks.failed >= FEWEST_FAILURES && blocks.error_rate() > Some(HIGHEST_ERROR_RATE)
}

fn errors(blocks: Transmissions) -> Option<String> {
    blocks.error_rate().map(|rate| format!("{:.0} % block errors", 100.0 * rate))
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn states(changes: Value) -> [&'static str; 3] {
        let mut interval = json!({
            "uplink": {"decoded": 10}, "downlink": {"decoded": 10}, "uplink_snr_db": 20, "cqi": 15,
            "peak_dbfs": -20, "clipped_share": 0,
        });
        interval.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        Summary::from_iter([&serde_json::from_value(interval).unwrap()]).assess().map(|it| it.state)
    }

    #[test]
    fn a_part_is_not_blamed_for_a_fault_in_the_one_before() {
        let lossy = json!({"decoded": 5, "failed": 5});
        for (changes, expected) in [
            (json!({"uplink": {"silent": 50}}), ["good", "good", "good"]),
            (json!({"peak_dbfs": -3}), ["near clipping", "good", "good"]),
            (json!({"peak_dbfs": 30, "clipped_share": null}), ["good", "good", "good"]),
            (json!({"clipped_share": 0.1, "uplink_snr_db": 0}), ["clipping", "distorted", "good"]),
            (json!({"uplink_snr_db": 0, "downlink": lossy}), ["good", "weak", "good"]),
            (json!({"uplink": lossy, "cqi": null}), ["good", "lossy", "unknown"]),
            (json!({"downlink": lossy}), ["good", "good", "lossy"]),
            (json!({"uplink_snr_db": null, "missing_msg3": 3}), ["good", "no Msg3", "good"]),
        ] {
            assert_eq!(states(changes.clone()), expected, "{changes}");
        }
    }
}
