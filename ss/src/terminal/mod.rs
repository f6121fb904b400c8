//! Printing that never blocks, is safe for text from a UE or a file, and survives a closed pipe.

mod outlet;

use std::cell::RefCell;
use std::io::{self, Write};
use std::sync::LazyLock;
use std::time::Duration;

use self::outlet::{MAX_BACKLOG_BYTES, Outlet};
use crate::interrupt;

/// How long the end of the program waits for a reader of progress that takes nothing.
const PATIENCE: Duration = Duration::from_secs(5);

// A reader such as `head` may have gone, which is no reason to stop a campaign.
static RESULTS: LazyLock<Outlet> =
    LazyLock::new(|| Outlet::new(|text| drop(io::stdout().write_all(text.as_bytes()))));

/// Where both streams lead to one place they share an outlet, which keeps their lines in order.
static PROGRESS: LazyLock<Outlet> =
    LazyLock::new(|| match (rustix::fs::fstat(io::stdout()), rustix::fs::fstat(io::stderr())) {
        (Ok(a), Ok(b)) if (a.st_dev, a.st_ino) == (b.st_dev, b.st_ino) => RESULTS.clone(),
        _ => Outlet::new(|text| drop(io::stderr().write_all(text.as_bytes()))),
    });

/// More than the evidence of a case holds.
const MAX_HELD_LINES: usize = 30_000;

thread_local! {
    static HELD: RefCell<Option<Vec<String>>> = const { RefCell::new(None) };
}

/// Writes out what is left when it is dropped.
#[must_use]
pub(crate) struct Terminal(());

/// Starts the writers now, so that they never inherit the core and priority of a sample thread.
pub(crate) fn open() -> Terminal {
    LazyLock::force(&RESULTS);
    LazyLock::force(&PROGRESS);
    Terminal(())
}

impl Drop for Terminal {
    fn drop(&mut self) {
        RESULTS.drain_to(0, |stalled| interrupt::requested() && stalled > PATIENCE);
        PROGRESS.drain_to(0, |stalled| stalled > PATIENCE);
    }
}

/// Waits for a slow reader of results, so that none is left out. Call it only between cases.
pub(crate) fn let_reader_catch_up() {
    RESULTS.drain_to(MAX_BACKLOG_BYTES / 8, |_| interrupt::requested());
}

/// Spells out control characters, so that text cannot move the cursor or recolour the screen.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders_text = matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if (c.is_control() && c != '\n') || reorders_text {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// Writes one line of results to standard output.
pub(crate) fn result(text: &str) {
    RESULTS.push(printable(text) + "\n");
}

/// Writes one line of progress to standard error.
pub(crate) fn progress(text: &str) {
    let hold = |held: &mut Vec<String>| {
        held.extend((held.len() < MAX_HELD_LINES).then(|| text.to_owned()));
    };
    if HELD.with_borrow_mut(|held| held.as_mut().map(hold)).is_some() {
        return;
    }
    if cfg!(test) {
        // The test harness captures only what the printing macros write.
        return eprintln!("{}", printable(text));
    }
    PROGRESS.push(printable(text) + "\n");
}

/// Gives the progress of `work` instead of writing it, so that cases side by side do not mix theirs.
pub(crate) fn held_back<T>(work: impl FnOnce() -> T) -> (T, Vec<String>) {
    HELD.set(Some(Vec::new()));
    (work(), HELD.take().unwrap_or_default())
}

/// Writes a JSON document to standard output.
pub(crate) fn json(value: &serde_json::Value) {
    RESULTS.push(format!("{value:#}\n"));
}

/// Turns each write of the logger into a line of progress.
pub(crate) struct Log;

impl Write for Log {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        progress(String::from_utf8_lossy(line).trim_end());
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_become_text() {
        assert_eq!(
            super::printable("a\x1b[2J\u{9b}\r\u{202e}é\n"),
            "a\\u{1b}[2J\\u{9b}\\r\\u{202e}é\n"
        );
    }
}
