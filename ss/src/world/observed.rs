//! What has been seen of the UE, the link and the services, for whoever must explain an outcome.
//! Times are those of the last occurrence.

use std::collections::VecDeque;
use std::time::Duration;

use nrss_identity::Plmn;
use nrss_nas::Access;
use nrss_network::{Integrity, Received};
use serde::Serialize;

use super::reception::Reception;
use crate::link::Event;
use crate::stop::Stop;

/// How many upsets and reports are kept until they are looked at.
const MAX_KEPT: usize = 16;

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

/// Something legal that the UE did, and that no script had asked for.
#[derive(Debug, Clone)]
pub(crate) struct Upset {
    pub(crate) time: Duration,
    pub(crate) access: Access,
    pub(crate) reach: Reach,
    pub(crate) what: String,
}

/// What an upset may have changed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// What the UE does next, and when.
    Timing,
    /// Also what it has stored, which an accept has given it anew.
    Stored,
    /// The registration itself.
    Registration,
}

/// How a service's procedure ended.
#[derive(Debug, Clone)]
pub(crate) enum Report {
    Registered,
    RegistrationStopped { reached: Milestone, reason: String },
    Stopped(Stop),
}

#[derive(Default)]
pub(crate) struct Observed {
    /// By any UE.
    pub(crate) reached: Milestone,
    /// When the first milestone was reached.
    pub(crate) reached_since: Duration,
    pub(crate) reception: Reception,
    /// The WLAN lost packets that the UE had sent.
    pub(crate) packets_lost_at: Option<Duration>,
    /// How far an attempt to connect has come, until it completes.
    pub(crate) attempt: Option<(Duration, &'static str)>,
    /// Why a UE was turned away.
    pub(crate) turned_away: Option<(Duration, String)>,
    /// A message under the keys that we hold.
    pub(crate) heard_at: Option<Duration>,
    /// Where the UE under test has been heard.
    pub(crate) heard_in: Vec<Plmn>,
    pub(crate) heard_on_hz: Vec<u64>,
    /// The last of them.
    pub(crate) upsets: VecDeque<Upset>,
    pub(crate) upsets_seen: u64,
    pub(crate) reports: VecDeque<Report>,
}

impl Observed {
    pub(super) fn observe(&mut self, event: &Event, now: Duration) {
        if self.reached == Milestone::Nothing {
            self.reached_since = now;
        }
        match event {
            Event::Preamble { .. } => self.reach(Milestone::Preamble),
            Event::Ccch { .. } => self.reach(Milestone::Msg3),
            Event::Dcch { .. } => self.reach(Milestone::RrcSetup),
            other => self.reception.observe(other, now),
        }
    }

    pub(super) fn hear(&mut self, received: &Received, plmn: Plmn, center_hz: Option<u64>) {
        self.heard_on_hz.extend(center_hz.filter(|hz| !self.heard_on_hz.contains(hz)));
        if received.integrity == Integrity::Verified {
            self.heard_at = Some(received.time);
        }
        if !self.heard_in.contains(&plmn) {
            self.heard_in.push(plmn);
        }
    }

    pub(crate) fn reach(&mut self, milestone: Milestone) {
        self.reached = self.reached.max(milestone);
    }

    pub(crate) fn report(&mut self, report: Report) {
        keep(&mut self.reports, report);
    }

    pub(super) fn upset(&mut self, upset: Upset) {
        self.upsets_seen += 1;
        keep(&mut self.upsets, upset);
    }

    /// Those after the first `seen`.
    pub(crate) fn upsets_since(&mut self, seen: u64) -> impl Iterator<Item = &mut Upset> {
        let earlier = self.upsets.len().saturating_sub((self.upsets_seen - seen) as usize);
        self.upsets.iter_mut().skip(earlier)
    }
}

fn keep<T>(list: &mut VecDeque<T>, item: T) {
    if list.len() == MAX_KEPT {
        list.pop_front();
    }
    list.push_back(item);
}
