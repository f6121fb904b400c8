//! Acts on the UE while the link keeps running.

use std::cell::{Cell, RefCell};
use std::time::Duration;

use super::journal::{Journal, Origin};
use crate::control::{Action, Answer, ControlError, UeControl};
use crate::evidence::Entry;

/// The UE's controls, and the action under way.
pub(crate) struct Controls {
    control: RefCell<Box<dyn UeControl>>,
    under_way: Cell<bool>,
    /// Whether that action may be refused or unavailable without ending the script.
    is_optional: Cell<bool>,
    outcome: RefCell<Option<Result<Answer, String>>>,
    was_unavailable: Cell<bool>,
    failure: RefCell<Option<ControlError>>,
}

impl Controls {
    pub(super) fn new(control: Box<dyn UeControl>) -> Self {
        Self {
            control: RefCell::new(control),
            under_way: Cell::default(),
            is_optional: Cell::default(),
            outcome: RefCell::default(),
            was_unavailable: Cell::default(),
            failure: RefCell::default(),
        }
    }

    pub(crate) fn is_busy(&self) -> bool {
        self.under_way.get()
    }

    /// The one before must have ended.
    pub(crate) fn start(
        &self,
        action: Action,
        is_optional: bool,
        journal: &Journal,
        now: Duration,
    ) {
        self.control.borrow_mut().start(action, now);
        self.under_way.set(true);
        self.is_optional.set(is_optional);
        self.outcome.take();
        self.poll(journal, now);
    }

    /// The answer to the last action, or why the UE cannot give one.
    pub(crate) fn take_outcome(&self) -> Option<Result<Answer, String>> {
        self.outcome.take()
    }

    /// Why the last action never reached the UE, if it did not.
    pub(crate) fn why_not_asked(&self) -> Option<String> {
        self.take_outcome()?.err().filter(|_| self.was_unavailable.get())
    }

    /// A failure that ends the script, wherever it has got to.
    pub(crate) fn failure(&self) -> Option<ControlError> {
        self.failure.borrow().clone()
    }

    pub(crate) fn forget_failure(&self) {
        self.failure.take();
    }

    /// Records the dialogue, and tells whether the action has ended.
    pub(super) fn poll(&self, journal: &Journal, now: Duration) -> bool {
        let mut control = self.control.borrow_mut();
        let outcome = control.poll(now);
        for (direction, text) in control.take_dialogue() {
            journal.add(Origin::default(), Entry::Control { direction, text });
        }
        for line in control.take_output() {
            journal.add(Origin::default(), Entry::Output(line));
        }
        let Some(outcome) = outcome else { return false };
        self.under_way.set(false);
        self.was_unavailable.set(matches!(outcome, Err(ControlError::Unavailable(_))));
        match outcome {
            Ok(answer) => *self.outcome.borrow_mut() = Some(Ok(answer)),
            Err(
                ref error @ (ControlError::Unavailable(ref why) | ControlError::Refused(ref why)),
            ) if self.is_optional.get() => {
                journal.note(error.to_string());
                *self.outcome.borrow_mut() = Some(Err(why.clone()));
            }
            Err(error) => *self.failure.borrow_mut() = Some(error),
        }
        true
    }
}
