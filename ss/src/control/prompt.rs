//! Asks the operator to work the UE, or to read its screen.

use std::io::{self, BufRead, IsTerminal, Read};
use std::sync::LazyLock;
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, TryRecvError};

use super::adb::utc_offset;
use super::{Action, Answer, ControlError, Dialogue, Outcome, ShownNitz, UeControl, at};
use crate::evidence::Direction;
use crate::terminal;

const MAX_LINE_BYTES: u64 = 2000;
const MAX_PASTED_LINES: usize = 32;

const NITZ_QUESTIONS: [&str; 3] = [
    "Type the full network name exactly as the UE shows it (Enter alone if it shows none):",
    "Type the short network name exactly as the UE shows it (Enter alone if it shows none):",
    "Type the UE's offset from UTC, as in +01:00 (Enter alone if it shows none):",
];

/// The lines typed on the terminal. Reading starts with the first question.
static TYPED: LazyLock<Receiver<String>> = LazyLock::new(|| {
    let (sender, receiver) = crossbeam_channel::bounded(MAX_PASTED_LINES);
    thread::spawn(move || {
        let mut line = Vec::new();
        while io::stdin()
            .lock()
            .take(MAX_LINE_BYTES)
            .read_until(b'\n', &mut line)
            .is_ok_and(|length| length > 0)
            && sender.send(String::from_utf8_lossy(&line).trim().to_owned()).is_ok()
        {
            line.clear();
        }
    });
    receiver
});

pub(super) struct Prompt {
    /// Gives the operator's lines, if there is an operator.
    keyboard: Box<dyn Fn() -> Option<Receiver<String>>>,
    limit: Duration,
    question: Option<Question>,
    dialogue: Dialogue,
}

struct Question {
    action: Action,
    keyboard: Option<Receiver<String>>,
    asked: Instant,
    answers: Vec<String>,
}

impl Prompt {
    pub(super) fn on_terminal(limit: Duration) -> Self {
        Self::new(
            || (io::stdin().is_terminal() && io::stderr().is_terminal()).then(|| TYPED.clone()),
            limit,
        )
    }

    pub(super) fn new(
        keyboard: impl Fn() -> Option<Receiver<String>> + 'static,
        limit: Duration,
    ) -> Self {
        Self { keyboard: Box::new(keyboard), limit, question: None, dialogue: Dialogue::new() }
    }

    fn ask(&mut self, text: &str) {
        terminal::progress(&format!(">>> {text}"));
        self.dialogue.push((Direction::Downlink, text.to_owned()));
    }

    fn take_line(&mut self, question: &mut Question, line: String) -> Option<Outcome> {
        self.dialogue.push((
            Direction::Uplink,
            if line.is_empty() { "(Enter)".to_owned() } else { line.clone() },
        ));
        if line.eq_ignore_ascii_case("skip") {
            return Some(Err(unavailable("the operator skipped it", &question.action)));
        }
        let is_last_pasted = line.is_empty() || question.answers.len() == MAX_PASTED_LINES;
        question.answers.push(line);
        match (&question.action, NITZ_QUESTIONS.get(question.answers.len())) {
            (Action::ReadNitz, Some(next)) => {
                self.ask(next);
                None
            }
            (Action::ReadNitz, None) => Some(shown_nitz(&question.answers)),
            (Action::ReadSlices(_), _) => {
                is_last_pasted.then(|| at::answer_from_text(&question.action, &question.answers))
            }
            _ => Some(Ok(Answer::Done)),
        }
    }
}

fn unavailable(why: &str, action: &Action) -> ControlError {
    ControlError::Unavailable(format!("`{}` needs an operator, and {why}", action.name()))
}

fn shown_nitz(answers: &[String]) -> Outcome {
    let answer = |index: usize| answers.get(index).filter(|text| !text.is_empty()).cloned();
    let zone_quarter_hours = answer(2).and_then(|zone| utc_offset(&zone));
    let shown = ShownNitz {
        full_name: answer(0),
        short_name: answer(1),
        zone_quarter_hours,
        ..ShownNitz::default()
    };
    if shown == ShownNitz::default() {
        return Err(ControlError::Unavailable(
            "the operator could read no network name or time zone".to_owned(),
        ));
    }
    Ok(Answer::Nitz(shown))
}

fn instruction(action: &Action) -> String {
    let task = match action {
        Action::ReadNitz => return NITZ_QUESTIONS[0].to_owned(),
        Action::ReadSlices(plmn) => {
            return format!(
                "Paste the UE's reply to AT+C5GNSSAIRDP=3,\"{plmn}\" and then an empty line, or type skip:"
            );
        }
        Action::SwitchOn => "Switch the UE on, or end flight mode".to_owned(),
        Action::SwitchOff => "Switch the UE off, or start flight mode".to_owned(),
        Action::WatchNitz => {
            "Set the UE to take its time and time zone from the network".to_owned()
        }
        Action::EstablishPduSession => "Turn mobile data on".to_owned(),
        Action::OpenExtraPduSession => {
            "Make the UE open one more PDU session, to any DNN".to_owned()
        }
        Action::CloseExtraPduSession => "Make the UE close that PDU session for good".to_owned(),
        Action::RequestPduSession(wish) => format!("Ask the UE to open a PDU session {wish}"),
        Action::ModifyPduSession(wish) => {
            format!("Make the UE ask for 5QI 7 in its PDU session {wish}")
        }
        Action::ReleasePduSession(wish) => {
            format!("Make the UE close its PDU session {wish} for good, if it has one")
        }
        Action::Deregister => "Make the UE de-register without switching it off".to_owned(),
        Action::Register => "Make the UE register again".to_owned(),
        Action::SelectPlmn(Some(plmn)) => format!("Select network {plmn} by hand"),
        Action::SelectPlmn(None) => "Set network selection to automatic".to_owned(),
        Action::SetMobileData(on) => format!("Turn mobile data {}", if *on { "on" } else { "off" }),
        Action::SendData { after_seconds } => {
            format!("In {after_seconds} s, make the UE send data and go on with it")
        }
        Action::SendSms { to, text } => format!("Send the SMS {text:?} to {to}"),
        Action::SetMico(on) => format!("Turn MICO mode {}", if *on { "on" } else { "off" }),
        Action::SetDefaultSlices(ssts) if ssts.is_empty() => {
            "Delete the default configured NSSAI".to_owned()
        }
        Action::SetDefaultSlices(ssts) => {
            format!("Set the default configured NSSAI to the SSTs {ssts:?}")
        }
    };
    format!("{task}, then press Enter (or type skip).")
}

impl UeControl for Prompt {
    fn start(&mut self, action: Action, _: Duration) {
        let keyboard = (self.keyboard)();
        if let Some(keyboard) = &keyboard {
            // What was typed before the question is no answer to it.
            keyboard.try_iter().take(MAX_PASTED_LINES).for_each(drop);
            self.ask(&instruction(&action));
        }
        self.question =
            Some(Question { action, keyboard, asked: Instant::now(), answers: Vec::new() });
    }

    fn poll(&mut self, _: Duration) -> Option<Outcome> {
        let mut question = self.question.take()?;
        let outcome = match question.keyboard.as_ref().map(Receiver::try_recv) {
            Some(Ok(line)) => self.take_line(&mut question, line),
            Some(Err(TryRecvError::Empty)) => (question.asked.elapsed() >= self.limit).then(|| {
                Err(unavailable(
                    &format!("nobody answered within {} s", self.limit.as_secs()),
                    &question.action,
                ))
            }),
            _ => Some(Err(unavailable("there is no terminal to ask on", &question.action))),
        };
        self.question = outcome.is_none().then_some(question);
        outcome
    }

    fn take_dialogue(&mut self) -> Dialogue {
        std::mem::take(&mut self.dialogue)
    }
}
