//! A link whose UE is a closure.

use std::collections::VecDeque;
use std::time::Duration;

use nrss_nas::{Envelope, Message};
use nrss_rrc::{DlDcch, EstablishmentCause, InitialIdentity, UlCcch, UlDcch};

use crate::cases;
use crate::config::SettingsArgs;
use crate::control::{Action, Answer, ControlError, UeControl};
use crate::evidence::Direction;
use crate::link::{Command, ConnectionId, Event, Leftovers, Link, LinkError};
use crate::script::judge::Ending;
use crate::script::{Test, execution};
use crate::stop::Outcome;
use crate::world::{Evidence, World, executor};

pub(super) const CONNECTION: ConnectionId = ConnectionId { cell: 0, rnti: 0x4601 };

/// A plain initial REGISTRATION REQUEST with the null SUCI of the default USIM.
pub(super) const PLAIN_REQUEST: &str = "7e004179000d0100f110f0ff000010325406362e02f070";

type Answers = Box<dyn FnMut(&Message) -> Option<Vec<u8>>>;

pub(super) struct ScriptedUe {
    now: Duration,
    /// In order of time.
    pub(super) events: VecDeque<(Duration, Event)>,
    pub(super) acknowledges: bool,
    initial: Option<Vec<u8>>,
    answers: Answers,
}

pub(super) fn uplink(message: UlDcch) -> Event {
    Event::Dcch {
        connection: CONNECTION,
        srb: 1,
        message: message.encode().unwrap(),
        integrity_verified: false,
    }
}

pub(super) fn setup_request() -> Event {
    let request = UlCcch::SetupRequest {
        identity: InitialIdentity::Random(1),
        cause: EstablishmentCause::MoSignalling,
    };
    Event::Ccch { connection: CONNECTION, message: request.encode().unwrap() }
}

impl ScriptedUe {
    /// It connects at once, completes the setup with `initial`, and gives `answers` to the NAS
    /// messages that are not ciphered.
    pub(super) fn new(
        initial: Option<&str>,
        answers: impl FnMut(&Message) -> Option<Vec<u8>> + 'static,
    ) -> Self {
        Self {
            now: Duration::ZERO,
            events: [(Duration::ZERO, setup_request())].into(),
            acknowledges: true,
            initial: initial.map(|initial| hex::decode(initial).unwrap()),
            answers: Box::new(answers),
        }
    }

    pub(super) fn at(mut self, seconds: f64, event: Event) -> Self {
        self.events.push_back((Duration::from_secs_f64(seconds), event));
        self
    }

    /// Runs `body` as the body of a case with one purpose, which step `15-19` checks.
    pub(super) fn run(self, ue_file: &str, body: impl AsyncFnOnce(&mut Test) -> Outcome) -> Ending {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, format!("format = 1\n{ue_file}")).unwrap();
        let settings =
            SettingsArgs { profile: "direct".to_owned(), ue: file.path().display().to_string() }
                .load()
                .unwrap();
        let case = cases::select(&["registration".to_owned()]).unwrap()[0];
        let cells = case.cells(&settings).unwrap();
        let world = World::new(
            settings,
            cells,
            Box::new(self),
            Box::new(NoControl(false)),
            1,
            Evidence::Kept,
        );
        let (ending, _) = executor::run(world.unwrap(), async |world| {
            let mut t = execution::begin(case, world, Default::default());
            t.judge.body_started = Some(t.now());
            let outcome = body(t.step("15-19").check(1)).await;
            let outcome = outcome.map_err(|stop| t.attribute(stop));
            t.judge.conclude(&t.peer.world, outcome)
        });
        ending
    }
}

impl Link for ScriptedUe {
    fn now(&self) -> Duration {
        self.now
    }

    fn send(&mut self, command: Command) -> Result<(), LinkError> {
        let answer = match command {
            Command::Setup { .. } => self.initial.clone().map(|nas| UlDcch::SetupComplete {
                transaction: 0,
                selected_plmn: 1,
                identity: None,
                nas,
            }),
            Command::Dcch { message, .. } => match DlDcch::decode(&message).unwrap() {
                DlDcch::InformationTransfer { nas, .. } => {
                    let message = Message::decode(Envelope::parse(&nas).unwrap().payload).ok();
                    message
                        .and_then(|message| (self.answers)(&message))
                        .map(|nas| UlDcch::InformationTransfer { nas })
                }
                _ => None,
            },
            _ => return Ok(()),
        };
        if let Some(answer) = answer {
            self.events.push_front((self.now, uplink(answer)));
        }
        if self.acknowledges {
            self.events.push_front((self.now, Event::Delivered { connection: CONNECTION }));
        }
        Ok(())
    }

    fn next_event(&mut self, deadline: Duration) -> Result<Option<Event>, LinkError> {
        let due = self.events.pop_front_if(|(time, _)| *time <= deadline);
        self.now = self.now.max(due.as_ref().map_or(deadline, |(time, _)| *time));
        Ok(due.map(|(_, event)| event))
    }

    fn close(self: Box<Self>) -> Leftovers {
        Leftovers::default()
    }
}

/// It does nothing, at once.
struct NoControl(bool);

impl UeControl for NoControl {
    fn start(&mut self, _: Action, _: Duration) {
        self.0 = true;
    }

    fn poll(&mut self, _: Duration) -> Option<Result<Answer, ControlError>> {
        std::mem::take(&mut self.0).then_some(Ok(Answer::Done))
    }

    fn take_dialogue(&mut self) -> Vec<(Direction, String)> {
        Vec::new()
    }
}

impl Ending {
    #[track_caller]
    pub(super) fn is(&self, verdict: crate::verdict::Verdict, because: &str) {
        let reason = self.reason.as_deref().unwrap_or_default();
        assert!(self.verdict == verdict && reason.contains(because), "{}: {reason}", self.verdict);
    }
}
