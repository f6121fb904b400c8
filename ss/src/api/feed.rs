//! A client that only watches, and outlasts the world of any one case.
//!
//! It makes no calls, sets no timer, and loses what it is too slow to take. So a case runs the
//! same with it as without.

use std::io;
use std::os::unix::net::UnixStream;
use std::rc::{Rc, Weak};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use nrss_nas::Access;
use serde_json::{Value, json};

use super::client::{Client, MAX_UNREAD_LINES};
use super::rules::Rules;
use super::{events, radio, status};
use crate::campaign::{Audience, Standing, Tally};
use crate::cases::Case;
use crate::evidence::Entry;
use crate::results::CaseResult;
use crate::script::Onlooker;
use crate::world::{Clock, World, executor};

/// On the wall clock, however fast a simulated link runs.
const REFRESH: Duration = Duration::from_millis(200);
/// Of unread lines. Events give way to all else.
const ROOM_FOR_EVENTS: usize = MAX_UNREAD_LINES / 2;

/// The connection ends when the last clone is dropped.
#[derive(Clone)]
pub(crate) struct Feed(Arc<Shared>);

struct Shared {
    client: Client,
    /// Of cases that run side by side, one is shown.
    is_following: AtomicBool,
}

impl Feed {
    /// With the client's end, on which JSON-RPC notifications come.
    pub(crate) fn open() -> io::Result<(Self, UnixStream)> {
        let (ours, theirs) = UnixStream::pair()?;
        let shared = Shared { client: Client::new(ours)?, is_following: AtomicBool::new(false) };
        Ok((Self(Arc::new(shared)), theirs))
    }

    fn tell(&self, method: &str, params: Value) {
        self.0.client.outbox.offer(method, params, MAX_UNREAD_LINES);
    }

    /// Tells all that has happened in `world`, and that will. `scene` says what it is.
    pub(super) fn follow(
        &self,
        world: &Rc<World>,
        scene: Value,
        access: Access,
        rules: Weak<Rules>,
    ) {
        if self.0.is_following.swap(true, Ordering::Acquire) {
            return;
        }
        self.tell("scene", scene);
        let (feed, shown) = (self.clone(), world.clone());
        let mut follower = Follower { feed, world: shown, access, rules, place: 0, lost: 0 };
        executor::spawn(world, async move {
            let (world, mut refresh) = (follower.world.clone(), Instant::now());
            loop {
                let has_news = || Instant::now() >= refresh || world.has_settled(follower.place);
                world.clock.until(Clock::NEVER, &has_news).await;
                follower.tell_events();
                if Instant::now() >= refresh {
                    follower.tell_state();
                    refresh = Instant::now() + REFRESH;
                }
            }
        });
    }
}

/// Dropping it tells how the world ended.
struct Follower {
    feed: Feed,
    world: Rc<World>,
    access: Access,
    rules: Weak<Rules>,
    place: usize,
    /// Events since the last that had room.
    lost: usize,
}

impl Follower {
    fn tell_events(&mut self) {
        let outbox = &self.feed.0.client.outbox;
        for record in self.world.read_settled(&mut self.place) {
            let time = record.time.as_secs_f64();
            if let Entry::Statistics(interval) = &record.entry {
                outbox.offer("statistics", radio::of_interval(time, interval), ROOM_FOR_EVENTS);
            } else if let Some(mut event) = events::without_fields(&record) {
                event["lost_before"] = self.lost.into();
                let has_room = outbox.offer("event", event, ROOM_FOR_EVENTS);
                self.lost = if has_room { 0 } else { self.lost + 1 };
            }
        }
    }

    fn tell_state(&self) {
        let rules = self.rules.upgrade();
        self.feed.tell("status", status::of_world(&self.world, self.access, rules.as_deref()));
        self.feed.tell("radio", radio::of_world(&self.world));
    }
}

impl Drop for Follower {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.tell_events();
            self.tell_state();
        }
        self.feed.0.is_following.store(false, Ordering::Release);
    }
}

impl Onlooker for Feed {
    fn attend(&self, case: &Case, world: &Rc<World>) {
        let access = if case.layout.is_wlan() { Access::NonThreeGpp } else { Access::ThreeGpp };
        self.follow(world, json!({"id": case.id, "title": case.title}), access, Weak::new());
    }
}

impl Audience for Feed {
    fn begin(&self, standing: &Standing) {
        self.tell("campaign", json!(standing));
    }

    fn conclude(&self, case: &CaseResult, tally: &Tally) {
        let result = json!({
            "files": case.files, "title": case.title, "verdict": case.verdict, "step": case.step,
            "reason": case.reason, "known": case.known, "tally": tally,
        });
        self.tell("result", result);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cases;
    use crate::config::SettingsArgs;
    use crate::script::{self, Carried, RunOptions};

    #[test]
    fn a_case_runs_the_same_beside_a_client_that_has_stopped_reading() {
        let names = SettingsArgs { profile: "direct".to_owned(), ue: "reference".to_owned() };
        let (settings, (feed, _unread)) = (names.load().unwrap(), Feed::open().unwrap());
        while feed.0.client.outbox.offer("filler", " ".repeat(1 << 12).into(), MAX_UNREAD_LINES) {}
        let case = cases::ALL.iter().find(|case| case.id == "9.1.4.1").unwrap();
        let records = |onlooker| {
            let options = RunOptions { seed: 1, capture_mac: false, record_iq: None };
            let carried = &mut Carried::default().watched_by(onlooker);
            json!(script::execute(case, &settings, options, carried).unwrap().records)
        };
        assert_eq!(records(Some(Arc::new(feed))), records(None));
    }
}
