//! Repeats a trial on every core.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use nrss_phy::{Scs, Slot};
use nrss_radio::{AirConfig, Direction, OneWay};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use crate::{Error, Result, Tally};

/// Trials lie ten seconds apart, so that each meets other fading, however slow that is.
const FRAMES_APART: u64 = 1009;

/// What one trial is given.
pub(crate) struct Draw {
    pub(crate) air: OneWay,
    pub(crate) random: SmallRng,
    /// The trial's number, and the first slot of the time that is its own.
    pub(crate) number: u64,
    pub(crate) slot: Slot,
}

/// The trials of one point. A batch has a seed of its own, and goes to whichever thread is free.
pub(crate) struct Series {
    pub(crate) air: AirConfig,
    pub(crate) direction: Direction,
    pub(crate) scs: Scs,
    pub(crate) trials: u64,
    pub(crate) batch: u64,
}

type Watcher<'a> = Box<dyn Fn(u64, u64) -> bool + Sync + 'a>;

pub struct Lab<'a> {
    seed: u64,
    threads: usize,
    watcher: Watcher<'a>,
}

impl<'a> Lab<'a> {
    /// A lab that uses every core.
    pub fn new(seed: u64) -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self { seed, threads, watcher: Box::new(|_, _| true) }
    }

    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// `watcher` is often told how many of a point's trials are done, and how many it has. If it
    /// answers false, the point ends as [`Error::Interrupted`].
    #[must_use]
    pub fn watched_by(self, watcher: impl Fn(u64, u64) -> bool + Sync + 'a) -> Self {
        Self { watcher: Box::new(watcher), ..self }
    }

    /// Each thread calls `prepare` once, and then the trial that it gives.
    pub(crate) fn repeat<T: FnMut(&mut Draw) -> Tally>(
        &self,
        series: &Series,
        prepare: impl Fn() -> T + Sync,
    ) -> Result<Tally> {
        let batches = series.trials.div_ceil(series.batch);
        let (next, done, stopped) = (AtomicU64::new(0), AtomicU64::new(0), AtomicBool::new(false));
        let work = || -> Result<Tally> {
            let (mut trial, mut tally) = (prepare(), Tally::default());
            loop {
                let batch = next.fetch_add(1, Ordering::Relaxed);
                if batch >= batches {
                    return Ok(tally);
                }
                let so_far = done.load(Ordering::Relaxed);
                if stopped.load(Ordering::Relaxed) || !(self.watcher)(so_far, series.trials) {
                    stopped.store(true, Ordering::Relaxed);
                    return Err(Error::Interrupted);
                }
                let (mut draw, first) = (self.draw(series, batch)?, batch * series.batch);
                let count = series.batch.min(series.trials - first);
                for n in 0..count {
                    draw.number = first + n;
                    draw.slot = Slot::of_frame(series.scs, (n + 1) * FRAMES_APART, 0);
                    tally = tally + trial(&mut draw);
                }
                done.fetch_add(count, Ordering::Relaxed);
            }
        };
        std::thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            let helpers: Vec<_> = (1..batches.min(self.threads as u64))
                .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok())
                .collect();
            helpers.into_iter().fold(work(), |sum, helper| {
                let part = helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                Ok(sum? + part?)
            })
        })
    }

    fn draw(&self, series: &Series, batch: u64) -> Result<Draw> {
        let mut air = series.air.clone();
        air.seed = self.seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(batch);
        Ok(Draw {
            air: OneWay::new(&air, series.direction)?,
            random: SmallRng::seed_from_u64(air.seed),
            number: 0,
            slot: Slot::new(series.scs, 0),
        })
    }
}
