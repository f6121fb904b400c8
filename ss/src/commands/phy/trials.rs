//! What the measuring commands share: the seed, the threads, progress and Ctrl-C.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use nrss_lab::{Lab, within};

use crate::{interrupt, terminal};

const PROGRESS_INTERVAL: Duration = Duration::from_secs(2);

#[derive(Debug, clap::Args)]
pub(super) struct TrialArgs {
    /// The source of everything random
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(super) seed: u64,
    /// The results do not depend on it [default: every core]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<i64>,
    #[arg(long)]
    pub(super) json: bool,
}

impl TrialArgs {
    /// A lab that stops at Ctrl-C, and says now and then how far it is with `task`.
    pub(super) fn lab(&self, task: String) -> nrss_lab::Result<Lab<'static>> {
        let last_report = Mutex::new(Instant::now());
        let lab = Lab::new(self.seed).watched_by(move |done, all| {
            let mut last_report = last_report.lock().unwrap_or_else(PoisonError::into_inner);
            if done > 0 && last_report.elapsed() >= PROGRESS_INTERVAL {
                *last_report = Instant::now();
                terminal::progress(&format!("    {task}: {done} of {all}"));
            }
            !interrupt::requested()
        });
        Ok(match self.threads {
            Some(threads) => {
                lab.with_threads(within("the thread count", threads, 1..=1024)? as usize)
            }
            None => lab,
        })
    }

    /// Shows a line of the table, which is only progress if the result is JSON.
    pub(super) fn show(&self, line: &str) {
        if self.json { terminal::progress(line) } else { terminal::result(line) }
    }
}

/// Gives `None` for a measurement that Ctrl-C ended.
pub(super) fn unless_interrupted<T>(result: nrss_lab::Result<T>) -> nrss_lab::Result<Option<T>> {
    match result {
        Err(nrss_lab::Error::Interrupted) => Ok(None),
        other => other.map(Some),
    }
}
