//! The latest notifications of each kind. A page that is new or slow reads what is left of them.

use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::Deserialize;

#[derive(Default)]
pub(super) struct Board(Mutex<Notices>);

#[derive(Default)]
struct Notices {
    /// Lines of JSON with their numbers, by method.
    topics: BTreeMap<String, VecDeque<(u64, Arc<str>)>>,
    posted: u64,
    is_closed: bool,
}

/// How many are kept, and whether a new scene makes them void.
fn terms(method: &str) -> (usize, bool) {
    match method {
        "event" => (500, true),
        "statistics" => (300, true),
        "result" => (200, false),
        _ => (1, false),
    }
}

impl Board {
    fn notices(&self) -> MutexGuard<'_, Notices> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn post(&self, line: String) {
        #[derive(Deserialize)]
        struct Notice {
            method: String,
        }
        let Ok(Notice { method }) = serde_json::from_str(&line) else { return };
        let Notices { topics, posted, .. } = &mut *self.notices();
        if method == "scene" {
            topics.retain(|topic, _| !terms(topic).1);
        }
        let (count, _) = terms(&method);
        let topic = topics.entry(method).or_default();
        topic.drain(..(topic.len() + 1).saturating_sub(count));
        *posted += 1;
        topic.push_back((*posted, line.into()));
    }

    /// Nothing more will be posted.
    pub(super) fn close(&self) {
        self.notices().is_closed = true;
    }

    /// Those after `seen`, which moves behind them, as a JSON array; and whether they are the last.
    pub(super) fn read(&self, seen: &mut u64) -> (String, bool) {
        let notices = self.notices();
        let all = notices.topics.values().flatten();
        let mut new: Vec<_> = all.filter(|(number, _)| *number > *seen).cloned().collect();
        let is_closed = notices.is_closed;
        *seen = notices.posted;
        drop(notices);
        new.sort();
        let lines: Vec<&str> = new.iter().map(|(_, line)| &**line).collect();
        (format!("[{}]", lines.join(",")), is_closed)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn a_slow_reader_gets_the_latest_of_each_kind_in_order() {
        let (board, mut seen) = (Board::default(), 0);
        let post = |method, n| board.post(json!({"method": method, "params": n}).to_string());
        let mut read = || -> Vec<u64> {
            let notices: Vec<Value> = serde_json::from_str(&board.read(&mut seen).0).unwrap();
            notices.iter().map(|notice| notice["params"].as_u64().unwrap()).collect()
        };
        let methods = ["status", "result", "event", "scene", "event", "status"];
        methods.into_iter().zip(1..).for_each(|(method, n)| post(method, n));
        assert_eq!((read(), read()), (vec![2, 4, 5, 6], vec![]));
        (0..10_000).for_each(|n| post("event", n));
        assert_eq!(read(), Vec::from_iter(9500..10_000));
    }
}
