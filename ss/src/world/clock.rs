//! The link's time, as tasks see it. Every wait of signalling is a wait on this clock.

use std::cell::{Cell, RefCell};
use std::future::poll_fn;
use std::rc::Rc;
use std::task::{Poll, Waker};
use std::time::Duration;

#[derive(Clone, Default)]
pub(crate) struct Clock(Rc<State>);

#[derive(Default)]
struct State {
    now: Cell<Duration>,
    waiters: RefCell<Vec<Waker>>,
    earliest_deadline: Cell<Option<Duration>>,
    has_progress: Cell<bool>,
}

impl Clock {
    pub(crate) const NEVER: Duration = Duration::MAX;

    /// It stands still while any task can run.
    pub(crate) fn now(&self) -> Duration {
        self.0.now.get()
    }

    /// Waits until `holds`, which it returns, or `deadline`. The condition is looked at again
    /// after each event of the link and each move of another task.
    pub(crate) async fn until(&self, deadline: Duration, holds: &dyn Fn() -> bool) -> bool {
        let state = &*self.0;
        poll_fn(|context| {
            let holds = holds();
            if holds || self.now() >= deadline {
                self.note_progress();
                return Poll::Ready(holds);
            }
            let earliest = state.earliest_deadline.get().unwrap_or(deadline);
            state.earliest_deadline.set(Some(earliest.min(deadline)));
            let mut waiters = state.waiters.borrow_mut();
            if !waiters.iter().any(|waiter| waiter.will_wake(context.waker())) {
                waiters.push(context.waker().clone());
            }
            Poll::Pending
        })
        .await
    }

    pub(super) fn set(&self, now: Duration) {
        self.0.now.set(now);
    }

    pub(super) fn earliest_deadline(&self) -> Duration {
        self.0.earliest_deadline.get().unwrap_or(Self::NEVER)
    }

    pub(super) fn note_progress(&self) {
        self.0.has_progress.set(true);
    }

    /// Whether a task has moved on since the last call.
    pub(super) fn take_progress(&self) -> bool {
        self.0.has_progress.take()
    }

    pub(super) fn wake_all(&self) {
        self.0.earliest_deadline.set(None);
        self.0.waiters.take().into_iter().for_each(Waker::wake);
    }
}
