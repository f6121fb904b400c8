//! Gathers the statistics of the radio link into the journal, and keeps the latest for whoever looks.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use nrss_radio::Reading;

use super::{Origin, World};
use crate::config::radio::{RadioKind, RadioSettings};
use crate::evidence::Entry;
use crate::link::{Event, UplinkQuality};
use crate::statistics::{Assessment, INTERVAL, Interval, Summary};

/// Two seconds.
const RECENT_INTERVALS: usize = 10;
const RECENT_QUALITIES: usize = 8;

#[derive(Default)]
pub(crate) struct Meters {
    pub(crate) has_samples: bool,
    /// The samples of a socket have no full scale.
    can_clip: bool,
    open: Interval,
    open_until: Duration,
    whole: Summary,
    recent: VecDeque<Interval>,
    /// The last few, with their times.
    pub(crate) qualities: VecDeque<(Duration, UplinkQuality)>,
    /// The last of each cell, with its time.
    pub(crate) readings: BTreeMap<usize, (Duration, Reading)>,
}

impl Meters {
    pub(super) fn new(radio: &RadioSettings) -> Self {
        let has_converter = radio.air.impairments().converter_bits.is_some();
        Self {
            has_samples: !matches!(radio.kind, RadioKind::Direct | RadioKind::Ueransim),
            can_clip: radio.kind == RadioKind::Soapy
                || radio.kind == RadioKind::Loopback && has_converter,
            ..Self::default()
        }
    }

    pub(crate) fn recent(&self) -> Summary {
        self.recent.iter().collect()
    }

    fn take_reading(&mut self, cell: usize, reading: Reading, now: Duration) {
        self.open.add(&Interval {
            peak_dbfs: Some(20.0 * reading.peak.log10()),
            clipped_share: self.can_clip.then(|| reading.clipped as f32 / reading.samples as f32),
            ..Interval::default()
        });
        self.readings.insert(cell, (now, reading));
    }

    fn take_event(&mut self, event: &Event, now: Duration) {
        self.open.observe(event);
        if let Event::Quality { quality, .. } = event {
            keep_last(&mut self.qualities, (now, quality.clone()), RECENT_QUALITIES);
        }
    }

    /// Intervals lie on one grid, so that each has as many of a cell's reports.
    fn close_interval(&mut self, now: Duration) -> Option<Entry> {
        let into_next = Duration::from_nanos((now.as_nanos() % INTERVAL.as_nanos()) as u64);
        self.open_until = now - into_next + INTERVAL;
        let interval = std::mem::take(&mut self.open);
        keep_last(&mut self.recent, interval.clone(), RECENT_INTERVALS);
        interval.is_eventful().then(|| {
            self.whole.add(&interval);
            Entry::Statistics(Box::new(interval))
        })
    }
}

fn keep_last<T>(list: &mut VecDeque<T>, item: T, count: usize) {
    list.drain(..(list.len() + 1).saturating_sub(count));
    list.push_back(item);
}

impl World {
    /// Each time that the link has run, with the event that it gave.
    pub(super) fn read_meters(&self, event: Option<&Event>) {
        let (meters, now) = (&mut *self.meters.borrow_mut(), self.clock.now());
        if !meters.has_samples {
            return;
        }
        if now >= meters.open_until {
            self.file_interval(meters);
        }
        while let Some((cell, reading)) = self.bench.link().next_reading() {
            meters.take_reading(cell, reading, now);
        }
        event.into_iter().for_each(|event| meters.take_event(event, now));
    }

    fn file_interval(&self, meters: &mut Meters) {
        if let Some(entry) = meters.close_interval(self.clock.now()) {
            self.journal.add(Origin::default(), entry);
        }
    }

    /// At the end of a case, remarks on what may have made it slow.
    pub(crate) fn sum_up_radio(&self) {
        let meters = &mut *self.meters.borrow_mut();
        self.file_interval(meters);
        for Assessment { part, state, figures, advice } in meters.whole.assess() {
            let remark =
                |advice| format!("{part}: {state} ({figures}); {advice}").replace(" ()", "");
            advice.into_iter().for_each(|advice| self.journal.note(remark(advice)));
        }
        if let count @ 1.. = meters.whole.total.rlc_retransmissions {
            self.journal.note(format!("RLC sent {count} PDUs again during the case"));
        }
    }
}
