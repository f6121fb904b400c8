//! A network with no case and no verdict, and the record of how far a UE gets on it.

use std::time::Duration;

use serde::Serialize;

use super::journal::Journal;
use super::{Outcome, Test};
use crate::cases;
use crate::cells::Cell;
use crate::config::Settings;
use crate::link::{self, Event, Leftovers, LinkSetup, UplinkQuality};

/// The last thing that a UE has done on its way from switch-on to being paged.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Milestone {
    #[default]
    Nothing,
    Preamble,
    Msg3,
    RrcSetup,
    Identity,
    Authentication,
    NasSecurity,
    RrcSecurity,
    Capabilities,
    Registration,
    PduSession,
    Paging,
}

/// What has been heard of any UE. The link shows the milestones up to RRC, and a script the rest.
#[derive(Default)]
pub(crate) struct Contact {
    pub(crate) reached: Milestone,
    /// When the first of them was reached.
    pub(crate) since: Duration,
    pub(crate) uplink: Option<UplinkQuality>,
}

impl Contact {
    pub(super) fn observe(&mut self, event: &Event, now: Duration) {
        if self.reached == Milestone::Nothing {
            self.since = now;
        }
        match event {
            Event::Preamble { .. } => self.reach(Milestone::Preamble),
            Event::Ccch { .. } => self.reach(Milestone::Msg3),
            Event::Dcch { .. } => self.reach(Milestone::RrcSetup),
            Event::Quality { quality, .. } => self.uplink = Some(quality.clone()),
            _ => {}
        }
    }

    pub(crate) fn reach(&mut self, milestone: Milestone) {
        self.reached = self.reached.max(milestone);
    }
}

impl Test {
    /// Opens the link with `cells` off, and with no guard time. Dropping it stops transmission.
    pub(crate) fn bring_up(settings: &Settings, cells: Vec<Cell>) -> Outcome<Self> {
        const SEED: u64 = 1;
        let mut link = link::open(LinkSetup {
            settings,
            cells: &cells,
            wlan: false,
            cells_on_together: true,
            seed: SEED,
            leftovers: Leftovers::default(),
            capture_mac: false,
            record_iq: None,
        })?;
        let control = crate::control::open(settings, link.take_at_pipe());
        let mut test = Self::new(cases::REGISTRATION, settings.clone(), cells, link, control, SEED);
        test.guard_deadline = Duration::MAX;
        test.discard_evidence();
        Ok(test)
    }

    /// Empties the journal, which would otherwise fill and stop a network that runs for days.
    pub(crate) fn discard_evidence(&mut self) {
        self.journal = Journal::default();
    }

    /// The counts of our radio's trouble so far, if it has had any.
    pub(crate) fn radio_trouble(&self) -> Option<String> {
        self.circumstances.trouble_counts()
    }
}
