//! Runs a control on a thread of its own. Starting or ending a process, and opening, writing or
//! closing a port, can each block for seconds, and signalling must not.

use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender, TryRecvError, bounded};

use super::{Action, ControlError, Dialogue, Outcome, UeControl};

const POLL_INTERVAL: Duration = Duration::from_millis(2);
/// Only one action is under way at a time, unless a script has given one up.
const MAX_ACTIONS: usize = 16;
const MAX_REPORTS: usize = 64;

type Control = Box<dyn UeControl + Send>;

/// The control's clock is the wall clock.
pub(super) struct Background {
    /// The control, until the first action needs its thread.
    unused: Option<Control>,
    worker: Option<Worker>,
    actions_begun: u64,
    refusal: Option<ControlError>,
    dialogue: Dialogue,
    output: Vec<String>,
}

struct Worker {
    actions: Sender<Action>,
    reports: Receiver<Report>,
    thread: JoinHandle<()>,
}

struct Report {
    actions_begun: u64,
    dialogue: Dialogue,
    output: Vec<String>,
    outcome: Option<Outcome>,
}

impl Background {
    pub(super) fn new(control: impl UeControl + Send + 'static) -> Self {
        Self {
            unused: Some(Box::new(control)),
            worker: None,
            actions_begun: 0,
            refusal: None,
            dialogue: Dialogue::new(),
            output: Vec::new(),
        }
    }

    fn stop(&mut self) {
        if let Some(Worker { actions, reports, thread }) = self.worker.take() {
            drop((actions, reports));
            // Its programs and ports must be gone before the next case opens its own.
            let _ = thread.join();
        }
    }
}

impl Worker {
    fn spawn(control: Control) -> Self {
        let (actions, to_do) = bounded(MAX_ACTIONS);
        let (done, reports) = bounded(MAX_REPORTS);
        Self { actions, reports, thread: thread::spawn(move || work(control, &to_do, &done)) }
    }
}

fn work(mut control: Control, actions: &Receiver<Action>, reports: &Sender<Report>) {
    let (started, mut actions_begun) = (Instant::now(), 0);
    loop {
        match actions.recv_timeout(POLL_INTERVAL) {
            Ok(action) => {
                actions_begun += 1;
                control.start(action, started.elapsed());
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        let outcome = control.poll(started.elapsed());
        let (dialogue, output) = (control.take_dialogue(), control.take_output());
        let has_news = outcome.is_some() || !dialogue.is_empty() || !output.is_empty();
        if has_news && reports.send(Report { actions_begun, dialogue, output, outcome }).is_err() {
            return;
        }
    }
}

fn stuck() -> ControlError {
    ControlError::Failed("the thread that works the UE's controls has stopped".to_owned())
}

impl UeControl for Background {
    fn start(&mut self, action: Action, _: Duration) {
        if let Some(control) = self.unused.take() {
            self.worker = Some(Worker::spawn(control));
        }
        match self.worker.as_ref().map(|worker| worker.actions.try_send(action)) {
            Some(Ok(())) => self.actions_begun += 1,
            _ => self.refusal = Some(stuck()),
        }
    }

    fn poll(&mut self, _: Duration) -> Option<Outcome> {
        if let Some(refusal) = self.refusal.take() {
            return Some(Err(refusal));
        }
        for _ in 0..MAX_REPORTS {
            let report = match self.worker.as_ref()?.reports.try_recv() {
                Ok(report) => report,
                Err(TryRecvError::Empty) => break,
                Err(TryRecvError::Disconnected) => {
                    self.stop();
                    return Some(Err(stuck()));
                }
            };
            self.dialogue.extend(report.dialogue);
            self.output.extend(report.output);
            match report.outcome {
                Some(outcome) if report.actions_begun == self.actions_begun => {
                    return Some(outcome);
                }
                // Of what came before the present action, only a breakdown still matters.
                Some(Err(error @ (ControlError::Gone(_) | ControlError::Failed(_)))) => {
                    return Some(Err(error));
                }
                _ => {}
            }
        }
        None
    }

    fn take_dialogue(&mut self) -> Dialogue {
        std::mem::take(&mut self.dialogue)
    }

    fn take_output(&mut self) -> Vec<String> {
        std::mem::take(&mut self.output)
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        self.stop();
    }
}
