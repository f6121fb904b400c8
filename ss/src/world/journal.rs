//! Keeps the evidence of a case within bounds, and shows the steps as they happen.

use std::cell::RefCell;

use super::clock::Clock;
use crate::evidence::{Direction, Entry, Record};
use crate::results::StepNote;
use crate::terminal;

/// Of messages; a case has a few hundred.
const MAX_MESSAGES: usize = 20_000;
const POSTAMBLE_MESSAGES: usize = 1000;
/// Of measurements and of MAC PDUs, each; later ones are left out.
const MAX_SAMPLES: usize = 20_000;
/// Of SIP messages and keys; later ones are left out, so that a flood of SIP changes no verdict.
const MAX_SIP: usize = 2000;
/// For readers that are a little behind.
const RECENT: usize = 1000;
const MAX_FINDINGS: usize = 100;

/// Where a record comes from.
#[derive(Debug, Clone, Default)]
pub(crate) struct Origin {
    pub(crate) cell: Option<String>,
    /// The serial number of its line.
    pub(crate) line: Option<u32>,
}

pub(crate) struct Journal {
    clock: Clock,
    /// Whether records are kept as well as shown.
    keeps: bool,
    pages: RefCell<Pages>,
}

#[derive(Default)]
struct Pages {
    step: String,
    records: Vec<(Option<u32>, Record)>,
    /// How many records have been before those.
    discarded: usize,
    /// Of messages, measurements, MAC PDUs and SIP messages.
    counts: [usize; 4],
    findings: Vec<StepNote>,
    departures: Vec<StepNote>,
}

/// What a journal has kept.
pub(crate) struct Kept {
    pub(crate) records: Vec<Record>,
    pub(crate) findings: Vec<StepNote>,
    pub(crate) departures: Vec<StepNote>,
}

impl Journal {
    pub(super) fn new(clock: Clock, keeps: bool) -> Self {
        Self { clock, keeps, pages: RefCell::default() }
    }

    pub(crate) fn step(&self) -> String {
        self.pages.borrow().step.clone()
    }

    pub(crate) fn begin_step(&self, label: &str) {
        label.clone_into(&mut self.pages.borrow_mut().step);
    }

    pub(crate) fn add(&self, origin: Origin, entry: Entry) {
        let pages = &mut *self.pages.borrow_mut();
        let (count, limit) = match entry {
            Entry::Quality(_) | Entry::Statistics(_) => (&mut pages.counts[1], MAX_SAMPLES),
            Entry::Mac { .. } | Entry::Packet { .. } | Entry::Output(_) => {
                (&mut pages.counts[2], MAX_SAMPLES)
            }
            Entry::Sip { .. } | Entry::Keys(_) => (&mut pages.counts[3], MAX_SIP),
            _ => (&mut pages.counts[0], MAX_MESSAGES),
        };
        if *count < limit {
            let (time, step) = (self.clock.now(), pages.step.clone());
            let record = Record { time, step, cell: origin.cell, entry };
            show(&record);
            if self.keeps {
                *count += 1;
                pages.records.push((origin.line, record));
            }
        }
    }

    /// Adds a remark to the log.
    pub(crate) fn note(&self, text: impl Into<String>) {
        self.add(Origin::default(), Entry::Note(text.into()));
    }

    /// Reports something that does not change the verdict.
    pub(crate) fn finding(&self, text: impl Into<String>) {
        let note = StepNote { step: self.step(), text: text.into() };
        self.note(&note.text);
        if !self.has_finding(&note.text) {
            self.pages.borrow_mut().findings.push(note);
        }
    }

    /// Also true once there is no room for it, so that a flood of different ones fills no log.
    pub(crate) fn has_finding(&self, text: &str) -> bool {
        let findings = &self.pages.borrow().findings;
        findings.len() == MAX_FINDINGS || findings.iter().any(|known| known.text == text)
    }

    pub(crate) fn departure(&self, text: &str) {
        let note = StepNote { step: self.step(), text: text.to_owned() };
        self.pages.borrow_mut().departures.push(note);
    }

    pub(crate) fn is_full(&self) -> bool {
        self.pages.borrow().counts[0] >= MAX_MESSAGES
    }

    pub(crate) fn make_room_for_postamble(&self) {
        let messages = &mut self.pages.borrow_mut().counts[0];
        *messages = (*messages).min(MAX_MESSAGES - POSTAMBLE_MESSAGES);
    }

    /// Removes all that could identify the UE of a line: what it sent, the MAC PDUs that echo it,
    /// and the keys of its tunnel.
    pub(super) fn forget(&self, line: u32) {
        self.pages.borrow_mut().records.retain(|(origin, record)| {
            let identifying = matches!(
                record.entry,
                Entry::Rrc { direction: Direction::Uplink, .. }
                    | Entry::Nas { direction: Direction::Uplink, .. }
                    | Entry::Mac { .. }
                    | Entry::Keys(_)
                    | Entry::AnParameters(_)
            );
            !(identifying && *origin == Some(line))
        });
    }

    /// At most `limit` records from `place` on, up to the first whose line `is_settled` refuses.
    pub(super) fn read(
        &self,
        place: &mut usize,
        limit: usize,
        is_settled: &dyn Fn(u32) -> bool,
    ) -> Vec<Record> {
        let pages = self.pages.borrow();
        *place = pages.discarded.max(*place);
        let unread = pages.records.iter().skip(*place - pages.discarded).take(limit);
        let settled = unread.take_while(|(line, _)| line.is_none_or(is_settled));
        let records: Vec<_> = settled.map(|(_, record)| record.clone()).collect();
        *place += records.len();
        records
    }

    /// Makes room, for a network that runs for days. The last records before `place` stay.
    pub(crate) fn discard_before(&self, place: usize) {
        let pages = &mut *self.pages.borrow_mut();
        let count = place.saturating_sub(pages.discarded + RECENT).min(pages.records.len());
        if count > 0 {
            pages.records.drain(..count);
            (pages.discarded, pages.counts) = (pages.discarded + count, [0; 4]);
        }
    }

    /// What `pick` gives for the latest entry that it takes.
    pub(crate) fn latest(&self, pick: &dyn Fn(&Entry) -> Option<Vec<u8>>) -> Option<Vec<u8>> {
        self.pages.borrow().records.iter().rev().find_map(|(_, record)| pick(&record.entry))
    }

    pub(super) fn close(self) -> Kept {
        let Pages { records, findings, departures, .. } = self.pages.into_inner();
        Kept {
            records: records.into_iter().map(|(_, record)| record).collect(),
            findings,
            departures,
        }
    }
}

fn show(record: &Record) {
    let arrow = |direction: &Direction| if *direction == Direction::Uplink { "-->" } else { "<--" };
    let text = match &record.entry {
        entry if entry.is_broadcast() => return,
        // The NAS message inside follows at once.
        Entry::Rrc { name, .. } if name.ends_with("InformationTransfer") => return,
        Entry::Rrc { direction, name, .. }
        | Entry::Nas { direction, name, .. }
        | Entry::Sip { direction, name, .. } => {
            format!("{} {name}", arrow(direction))
        }
        Entry::Control { direction, text } => format!("{} [{text}]", arrow(direction)),
        Entry::Check { purpose, verdict } => format!("TP{purpose} check: {verdict}"),
        Entry::Note(text) => text.clone(),
        _ => return,
    };
    let cell = record.cell.as_deref().unwrap_or_default();
    terminal::progress(&format!(
        "{:9.3}  {:11}{cell:3}{text}",
        record.time.as_secs_f64(),
        record.step
    ));
}
