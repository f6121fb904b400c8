//! How the radio link fares over time, and what that says of each direction.

mod summary;

use std::fmt;
use std::time::Duration;

use nrss_l2::gnb::{Load, Outcomes};
use serde::{Deserialize, Serialize};

pub(crate) use self::summary::{Assessment, LOWEST_SNR_DB, Summary};
use crate::link::Event;

/// A whole number of a cell's reports.
pub(crate) const INTERVAL: Duration = Duration::from_millis(200);

/// One [`INTERVAL`] of all cells together.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Interval {
    pub(crate) preambles: u32,
    /// Those of them that were answered in vain.
    pub(crate) missing_msg3: u32,
    pub(crate) uplink: Transmissions,
    pub(crate) downlink: Transmissions,
    /// Ours. Those of the UE are not known.
    pub(crate) rlc_retransmissions: u32,
    /// The lowest of any PUSCH that was heard, decoded or not.
    pub(crate) uplink_snr_db: Option<f32>,
    pub(crate) cqi: Option<u8>,
    pub(crate) headroom_db: Option<i8>,
    /// Of I or Q, in any receiver.
    pub(crate) peak_dbfs: Option<f32>,
    /// Of the samples in the worst receiver; `None` where there is no converter to clip them.
    pub(crate) clipped_share: Option<f32>,
}

/// The transport blocks of one direction. A retransmission counts again.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Transmissions {
    pub(crate) decoded: u32,
    /// A wrong CRC, or a NACK.
    pub(crate) failed: u32,
    /// Nothing was heard in answer to the DCI.
    pub(crate) silent: u32,
    /// By HARQ.
    pub(crate) retransmissions: u32,
    pub(crate) octets: u32,
    /// The highest.
    pub(crate) mcs: Option<u8>,
}

impl Transmissions {
    fn of(Outcomes { decoded, failed, silent }: Outcomes, load: Load) -> Self {
        let Load { retransmissions, octets, highest_mcs: mcs, .. } = load;
        Self { decoded, failed, silent, retransmissions, octets, mcs }
    }

    fn add(&mut self, more: Self) {
        self.decoded = self.decoded.saturating_add(more.decoded);
        self.failed = self.failed.saturating_add(more.failed);
        self.silent = self.silent.saturating_add(more.silent);
        self.retransmissions = self.retransmissions.saturating_add(more.retransmissions);
        self.octets = self.octets.saturating_add(more.octets);
        self.mcs = self.mcs.max(more.mcs);
    }

    /// Over one [`INTERVAL`].
    pub(crate) fn kbit_per_s(self) -> f32 {
        self.octets as f32 * 8e-3 / INTERVAL.as_secs_f32()
    }

    /// The share of failures. A UE that has left is silent too, so silence is not counted.
    pub(crate) fn error_rate(self) -> Option<f32> {
        let heard = self.decoded.saturating_add(self.failed);
        (heard > 0).then(|| self.failed as f32 / heard as f32)
    }
}

/// Of two measurements that may be missing.
fn either(one: Option<f32>, other: Option<f32>, choose: fn(f32, f32) -> f32) -> Option<f32> {
    one.into_iter().chain(other).filter(|value| value.is_finite()).reduce(choose)
}

impl Interval {
    pub(crate) fn observe(&mut self, event: &Event) {
        let none = Self::default();
        self.add(&match *event {
            Event::Preamble { .. } => Self { preambles: 1, ..none },
            Event::Retransmissions(count) => Self { rlc_retransmissions: count, ..none },
            Event::PowerHeadroom(report) => Self { headroom_db: Some(report.headroom_db), ..none },
            Event::Health(health) => Self {
                missing_msg3: health.missing_msg3,
                uplink: Transmissions::of(health.uplink, health.uplink_load),
                downlink: Transmissions::of(health.downlink, health.downlink_load),
                uplink_snr_db: health.lowest_uplink_snr_db,
                cqi: health.cqi,
                ..none
            },
            _ => return,
        });
    }

    /// Counts add up, reports replace earlier ones, and measurements keep their worst.
    pub(crate) fn add(&mut self, later: &Self) {
        self.preambles = self.preambles.saturating_add(later.preambles);
        self.missing_msg3 = self.missing_msg3.saturating_add(later.missing_msg3);
        self.uplink.add(later.uplink);
        self.downlink.add(later.downlink);
        self.rlc_retransmissions =
            self.rlc_retransmissions.saturating_add(later.rlc_retransmissions);
        self.uplink_snr_db = either(self.uplink_snr_db, later.uplink_snr_db, f32::min);
        self.cqi = later.cqi.or(self.cqi);
        self.headroom_db = later.headroom_db.or(self.headroom_db);
        self.peak_dbfs = either(self.peak_dbfs, later.peak_dbfs, f32::max);
        self.clipped_share = either(self.clipped_share, later.clipped_share, f32::max);
    }

    /// Whether there is more in it than a receiver that listens.
    pub(crate) fn is_eventful(&self) -> bool {
        let Self { peak_dbfs, clipped_share, .. } = *self;
        clipped_share > Some(0.0) || *self != Self { peak_dbfs, clipped_share, ..Self::default() }
    }
}

/// A line of the log, without what is zero or unknown.
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = |name: &str, count: u32| (count > 0).then(|| format!("{name} {count}"));
        let blocks = |direction: &str, failure: &str, blocks: Transmissions| {
            let counts = [
                count("decoded", blocks.decoded),
                count(failure, blocks.failed),
                count("silent", blocks.silent),
                count("HARQ retransmissions", blocks.retransmissions),
            ];
            let counts = counts.into_iter().flatten().collect::<Vec<_>>().join(", ");
            let rate = blocks.kbit_per_s();
            blocks.mcs.map(|mcs| format!("{direction} {counts}, MCS {mcs}, {rate:.1} kbit/s"))
        };
        let clipped = self.clipped_share.filter(|share| *share > 0.0);
        let parts = [
            count("preambles", self.preambles),
            count("missing Msg3", self.missing_msg3),
            blocks("uplink", "CRC failures", self.uplink),
            blocks("downlink", "NACKs", self.downlink),
            count("RLC retransmissions", self.rlc_retransmissions),
            self.uplink_snr_db.map(|db| format!("lowest SNR {db:.1} dB")),
            self.cqi.map(|cqi| format!("CQI {cqi}")),
            self.headroom_db.map(|db| format!("headroom {db} dB")),
            self.peak_dbfs.map(|db| format!("peak {db:.1} dBFS")),
            clipped.map(|share| format!("clipped {:.2} %", 100.0 * share)),
        ];
        write!(f, "radio: {}", parts.into_iter().flatten().collect::<Vec<_>>().join("; "))
    }
}
