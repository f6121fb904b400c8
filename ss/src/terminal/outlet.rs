//! A thread that does the writing, so that a reader who stops holds up nobody else.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// Past this backlog the oldest text gives way, so that a prompt or a last error is never lost.
pub(super) const MAX_BACKLOG_BYTES: usize = 8 << 20;
const PATIENCE_CHECK: Duration = Duration::from_millis(50);

#[derive(Clone, Default)]
pub(super) struct Outlet(Arc<(Mutex<Backlog>, Condvar)>);

#[derive(Default)]
struct Backlog {
    texts: VecDeque<String>,
    /// Of those, and of the text that is being written.
    bytes: usize,
    lines_left_out: usize,
    writes: u64,
}

impl Outlet {
    pub(super) fn new(mut write: impl FnMut(&str) + Send + 'static) -> Self {
        let outlet = Self::default();
        let writer = outlet.clone();
        thread::spawn(move || {
            loop {
                writer.write_next(&mut write);
            }
        });
        outlet
    }

    /// Never waits for the reader.
    pub(super) fn push(&self, text: String) {
        let mut backlog = self.backlog();
        while backlog.bytes + text.len() > MAX_BACKLOG_BYTES
            && let Some(oldest) = backlog.texts.pop_front()
        {
            backlog.bytes -= oldest.len();
            backlog.lines_left_out += oldest.lines().count();
        }
        backlog.bytes += text.len();
        backlog.texts.push_back(text);
        self.0.1.notify_all();
    }

    /// Waits until at most `bytes` are unwritten. `give_up` is told how long the reader has taken
    /// nothing.
    pub(super) fn drain_to(&self, bytes: usize, give_up: impl Fn(Duration) -> bool) {
        let mut backlog = self.backlog();
        let (mut writes, mut since) = (backlog.writes, Instant::now());
        while backlog.bytes > bytes && !give_up(since.elapsed()) {
            let woken = self.0.1.wait_timeout(backlog, PATIENCE_CHECK);
            backlog = woken.unwrap_or_else(PoisonError::into_inner).0;
            if backlog.writes != writes {
                (writes, since) = (backlog.writes, Instant::now());
            }
        }
    }

    fn write_next(&self, write: &mut impl FnMut(&str)) {
        let woken = self.0.1.wait_while(self.backlog(), |backlog| backlog.texts.is_empty());
        let mut backlog = woken.unwrap_or_else(PoisonError::into_inner);
        let text = backlog.texts.pop_front().unwrap_or_default();
        let left_out = std::mem::take(&mut backlog.lines_left_out);
        drop(backlog);
        if left_out > 0 {
            write(&format!("({left_out} lines are left out, since they were not read in time)\n"));
        }
        write(&text);
        let mut backlog = self.backlog();
        backlog.bytes -= text.len();
        backlog.writes += 1;
        self.0.1.notify_all();
    }

    fn backlog(&self) -> MutexGuard<'_, Backlog> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reader_that_stops_costs_the_oldest_lines_and_is_told_so() {
        let (written, reader) = crossbeam_channel::bounded(0);
        let outlet = Outlet::new(move |text| drop(written.send(text.to_owned())));
        let count = 3 * MAX_BACKLOG_BYTES / 10_000;
        (1..=count).for_each(|number| outlet.push(format!("{number:9999}\n")));
        assert!(outlet.backlog().bytes <= MAX_BACKLOG_BYTES);

        let (mut shown, mut left_out) = (0, 0);
        for text in reader.iter().take_while(|text| text.trim() != count.to_string()) {
            match text.strip_prefix('(').and_then(|note| note.split(' ').next()) {
                Some(lines) => left_out += lines.parse::<usize>().unwrap(),
                None => shown += 1,
            }
        }
        assert_eq!((shown + left_out, left_out > count / 2), (count - 1, true));
    }
}
