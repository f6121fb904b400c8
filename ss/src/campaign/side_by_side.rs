//! Work on several threads, with its results in the order of the work.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::thread;

use crossbeam_channel::{Sender, bounded};

/// How far the threads may run ahead of a long job, whose successors wait in memory.
const JOBS_AHEAD_PER_THREAD: usize = 8;
/// That of a main thread.
const STACK_BYTES: usize = 8 << 20;

pub(crate) fn in_order<J: Send, R: Send>(
    threads: usize,
    mut jobs: impl Iterator<Item = J>,
    work: impl Fn(J) -> R + Sync,
    mut take: impl FnMut(R) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let window = threads * JOBS_AHEAD_PER_THREAD;
    let (queue, queued) = bounded::<(J, Sender<R>)>(window);
    let serve = || queued.iter().for_each(|(job, result)| drop(result.send(work(job))));
    thread::scope(|scope| {
        let spawn = || thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, serve);
        if (0..threads).map_while(|_| spawn().ok()).count() == 0 {
            return jobs.map(&work).try_for_each(take);
        }
        let mut awaited = VecDeque::new();
        let ending = loop {
            for job in jobs.by_ref().take(window - awaited.len()) {
                let (result, receiver) = bounded(1);
                awaited.extend(queue.send((job, result)).ok().map(|()| receiver));
            }
            let Some(next) = awaited.pop_front() else { break ControlFlow::Continue(()) };
            if next.recv().map_or(true, |result| take(result).is_break()) {
                break ControlFlow::Break(());
            }
        };
        queued.try_iter().for_each(drop);
        drop(queue);
        ending
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn jobs_overlap_and_their_results_keep_their_order_until_a_break() {
        let (first_three, mut taken) = (Barrier::new(3), Vec::new());
        let work = |job| {
            if job < 3 {
                first_three.wait();
            }
            job
        };
        let ending = in_order(3, 0.., work, |job| {
            taken.push(job);
            if job < 99 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        assert_eq!((ending.is_break(), taken), (true, (0..100).collect()));
    }
}
