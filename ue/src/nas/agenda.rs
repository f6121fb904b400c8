//! When each [`Act`] falls due.
//!
//! A case is bursts of signalling between long waits, so a moment drawn from the clock would nearly
//! always find the UE idle. An act therefore counts occasions, and then waits a little.

use std::time::Duration;

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};

use crate::Act;

/// About as many as the longest case has. Small counts are likelier, for the short cases.
const MOST_OCCASIONS: f32 = 40.0;

/// What an act counts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Occasion {
    /// The registered UE has received a message, or lost its connection.
    Signalling,
    /// An AUTHENTICATION REQUEST has come during a registration.
    Challenge,
}

#[derive(Debug, Clone, Copy)]
enum Moment {
    After {
        occasion: Occasion,
        count: u8,
        delay: Duration,
    },
    /// As soon from then on as the UE's state allows.
    From(Duration),
}

#[derive(Debug)]
pub(super) struct Agenda {
    waiting: Vec<(Act, Moment)>,
    done: Vec<Act>,
}

impl Agenda {
    pub(super) fn new(acts: &[Act], seed: u64) -> Self {
        let chosen = Act::ALL.iter().filter(|act| acts.contains(act));
        Self { waiting: chosen.map(|&act| (act, draw(act, seed))).collect(), done: Vec::new() }
    }

    pub(super) fn count(&mut self, happened: Occasion, now: Duration) {
        for (_, moment) in &mut self.waiting {
            match moment {
                Moment::After { occasion, .. } if *occasion != happened => {}
                Moment::After { count: 1, delay, .. } => *moment = Moment::From(now + *delay),
                Moment::After { count, .. } => *count -= 1,
                Moment::From(_) => {}
            }
        }
    }

    fn times(&self) -> impl Iterator<Item = (Act, Duration)> {
        self.waiting.iter().filter_map(|&(act, moment)| match moment {
            Moment::From(time) => Some((act, time)),
            Moment::After { .. } => None,
        })
    }

    pub(super) fn next_deadline(&self, now: Duration) -> Option<Duration> {
        self.times().map(|(_, time)| time).filter(|time| *time > now).min()
    }

    pub(super) fn due(&self, now: Duration) -> Vec<Act> {
        self.times().filter(|(_, time)| *time <= now).map(|(act, _)| act).collect()
    }

    pub(super) fn finish(&mut self, act: Act) {
        let finished = self.waiting.extract_if(.., |(other, _)| *other == act);
        self.done.extend(finished.map(|(act, _)| act));
    }

    pub(super) fn done(&self) -> &[Act] {
        &self.done
    }
}

/// Each act has a generator of its own, so that choosing one changes no other random choice.
fn draw(act: Act, seed: u64) -> Moment {
    let mut rng = SmallRng::seed_from_u64(seed ^ ((act as u64 + 1) << 48));
    match act {
        Act::BlankRoutingIndicator => Moment::From(Duration::ZERO),
        Act::RepeatRegistration | Act::DeregisterInAuthentication => {
            let count = [1, 1, 1, 1, 2, 2, 3, 4][rng.random_range(0..8)];
            Moment::After { occasion: Occasion::Challenge, count, delay: Duration::ZERO }
        }
        _ => {
            let count = MOST_OCCASIONS.powf(rng.random()) as u8;
            // Right behind the UE's own answer, across the network's next message, or in a wait.
            let longest_ms = [0, 20, 1000, 10_000][rng.random_range(0..4)];
            let delay = Duration::from_millis(rng.random_range(0..=longest_ms));
            Moment::After { occasion: Occasion::Signalling, count, delay }
        }
    }
}
