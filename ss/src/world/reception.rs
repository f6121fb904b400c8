//! What the link has measured of the radio path, and when our own side was out of order.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use crate::link::{Event, RadioTrouble, UplinkQuality};

/// Of uplink measurements, and of outages. Older ones are left out, or joined.
const MAX_KEPT: usize = 256;

#[derive(Default)]
pub(crate) struct Reception {
    /// The last, until it is taken.
    pub(crate) uplink: Option<UplinkQuality>,
    uplink_snrs_db: VecDeque<f32>,
    /// A neighbour that is on air lowers the others.
    best_cqi: Option<u8>,
    pub(crate) headroom_db: Option<f32>,
    /// Of transport blocks in both directions.
    decoded: u32,
    lost: u32,
    trouble: RadioTrouble,
    /// In order, and apart from each other.
    outages: VecDeque<Range<Duration>>,
}

impl Reception {
    pub(super) fn observe(&mut self, event: &Event, now: Duration) {
        match event {
            Event::Quality { quality, .. } => {
                if self.uplink_snrs_db.len() == MAX_KEPT {
                    self.uplink_snrs_db.pop_front();
                }
                self.uplink_snrs_db.push_back(quality.snr_db);
                self.uplink = Some(quality.clone());
            }
            Event::Health(health) => {
                self.best_cqi = self.best_cqi.max(health.cqi);
                let (up, down) = (health.uplink, health.downlink);
                self.decoded = self.decoded.saturating_add(up.decoded + down.decoded);
                // A UE that has left is silent too, so silence is not counted.
                self.lost = self.lost.saturating_add(up.failed + down.failed + health.missing_msg3);
            }
            Event::PowerHeadroom(report) => self.headroom_db = Some(report.headroom_db.into()),
            Event::Outage(outage) => self.add_outage(outage.span.clone()),
            Event::Trouble(trouble) => {
                self.trouble.overflows += trouble.overflows;
                self.trouble.late_bursts += trouble.late_bursts;
                self.trouble.timestamp_jumps += trouble.timestamp_jumps;
                self.add_outage(now..now);
            }
            _ => {}
        }
    }

    fn add_outage(&mut self, mut span: Range<Duration>) {
        let is_full = self.outages.len() == MAX_KEPT;
        while let Some(last) = self.outages.pop_back_if(|last| last.end >= span.start) {
            span = span.start.min(last.start)..span.end.max(last.end);
        }
        if is_full && let Some(oldest) = self.outages.pop_front() {
            self.outages.iter_mut().take(1).for_each(|next| next.start = oldest.start);
        }
        self.outages.push_back(span);
    }

    /// The longest time for which our side was out of order, of those that reach past `start`.
    pub(crate) fn longest_outage_since(&self, start: Duration) -> Option<Duration> {
        self.outages.iter().filter(|span| span.end >= start).map(|span| span.end - span.start).max()
    }

    /// Of our radio's trouble so far, if it has had any.
    pub(crate) fn trouble_counts(&self) -> Option<String> {
        let RadioTrouble { overflows, late_bursts, timestamp_jumps } = self.trouble;
        (self.trouble != RadioTrouble::default())
            .then(|| format!("{overflows} overflows, {late_bursts} late bursts and {timestamp_jumps} timestamp jumps"))
    }

    /// The median.
    pub(crate) fn uplink_snr_db(&self) -> Option<f32> {
        let mut sorted = Vec::from(self.uplink_snrs_db.clone());
        sorted.sort_by(f32::total_cmp);
        sorted.get(sorted.len() / 2).copied()
    }

    /// The least that the UE's best CQI implies. The steps of TS 38.214 Table 5.2.2.1-2 lie about
    /// 2 dB apart, from -6.5 dB.
    pub(crate) fn sinr_from_cqi_db(&self) -> Option<f32> {
        self.best_cqi.map(|cqi| 2.0 * f32::from(cqi) - 9.0)
    }

    /// The share of transport blocks that did not arrive at an attempt.
    pub(crate) fn loss(&self) -> f32 {
        self.lost as f32 / self.lost.saturating_add(self.decoded).max(1) as f32
    }
}
