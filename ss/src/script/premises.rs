//! What a running script relies on, and so what ends it wherever it has got to.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use nrss_nas::Access;

use crate::services::Peer;
use crate::stop::Stop;
use crate::world::{Clock, Reach, World};

pub(super) struct Premises {
    world: Rc<World>,
    access: Access,
    guard_time: Option<Duration>,
    guard_deadline: Cell<Duration>,
    /// Upsets before this have been dealt with.
    upsets_from: Cell<u64>,
    /// Whether the UE holds something that the script has given it since the last
    /// REGISTRATION ACCEPT, which a further accept could replace or a check to come depends on.
    pub(super) has_stimulus: Cell<bool>,
    pub(super) has_checks_left: Cell<bool>,
}

impl Premises {
    pub(super) fn new(world: &Rc<World>, access: Access, guard_time: Option<Duration>) -> Self {
        let premises = Self {
            world: world.clone(),
            access,
            guard_time,
            guard_deadline: Cell::default(),
            upsets_from: Cell::default(),
            has_stimulus: Cell::default(),
            has_checks_left: Cell::new(true),
        };
        premises.restart_guard();
        premises
    }

    pub(super) fn restart_guard(&self) {
        let now = self.world.clock.now();
        self.guard_deadline.set(self.guard_time.map_or(Clock::NEVER, |time| now + time));
    }

    /// What has happened so far no longer matters.
    pub(super) fn start_afresh(&self) {
        self.upsets_from.set(self.world.observed().upsets_seen);
        self.has_stimulus.set(false);
    }

    /// Why the script cannot go on, if it cannot.
    pub(super) fn broken(&self) -> Option<Stop> {
        let world = &self.world;
        if let Some(failure) = world.controls.failure() {
            return Some(failure.into());
        }
        if world.clock.now() > self.guard_deadline.get() {
            let seconds = self.guard_time.unwrap_or_default().as_secs();
            return Some(Stop::Inconclusive(format!(
                "the guard time of {seconds} s ran out; the log shows where the time went, and faster controls or a shorter `[timing]` save some"
            )));
        }
        if world.journal.is_full() {
            return Some(Stop::Inconclusive(Peer::FLOODED.to_owned()));
        }
        self.fatal_upset()
    }

    fn fatal_upset(&self) -> Option<Stop> {
        let mut observed = self.world.observed();
        let has_stimulus = self.has_stimulus.get();
        for upset in
            observed.upsets_since(self.upsets_from.get()).filter(|it| it.access == self.access)
        {
            match upset.reach {
                // No check is left to spoil, but the steps that remain may go otherwise.
                Reach::Stored if has_stimulus && !self.has_checks_left.get() => {
                    upset.reach = Reach::Timing
                }
                Reach::Stored if !has_stimulus => {}
                Reach::Timing => {}
                _ => return Some(Stop::Disturbed(upset.what.clone())),
            }
        }
        self.upsets_from.set(observed.upsets_seen);
        None
    }
}
