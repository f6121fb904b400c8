//! A control that blocks.

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::*;
use crate::control::background::Background;

/// Each action blocks until the test hands over its outcome.
struct Blocking(Receiver<Outcome>, Option<Outcome>);

impl UeControl for Blocking {
    fn start(&mut self, _: Action, _: Duration) {
        self.1 = self.0.recv().ok();
    }

    fn poll(&mut self, _: Duration) -> Option<Outcome> {
        self.1.take()
    }

    fn take_dialogue(&mut self) -> Dialogue {
        Dialogue::new()
    }
}

fn blocking() -> (Background, Sender<Outcome>) {
    let (outcomes, receiver) = unbounded();
    (Background::new(Blocking(receiver, None)), outcomes)
}

#[test]
fn a_control_that_blocks_does_not_block_its_caller() {
    let (mut control, outcomes) = blocking();
    control.start(Action::SwitchOn, Duration::ZERO);
    assert_eq!(control.poll(Duration::ZERO), None);
    outcomes.send(Ok(Answer::Done)).unwrap();
    assert_eq!(eventually(|| control.poll(Duration::ZERO)), Ok(Answer::Done));
}

#[test]
fn the_outcome_of_an_abandoned_action_is_not_taken_for_that_of_the_next() {
    let (mut control, outcomes) = blocking();
    let refused = Err(ControlError::Refused("no".into()));
    control.start(Action::SwitchOn, Duration::ZERO);
    outcomes.send(Ok(Answer::Done)).and(outcomes.send(refused.clone())).unwrap();
    assert_eq!(act(&mut control, Action::SwitchOff), refused);
}
