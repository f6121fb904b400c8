//! Control through the AT commands of TS 27.007.

mod fields;
mod identity;
mod nitz;
mod port;
mod session;
mod slices;
mod sms;

use std::collections::VecDeque;
use std::time::Duration;

pub(super) use self::identity::identify;
use self::port::Port;
use self::session::{Reply, Request, Session};
use super::values::{Values, slice_list};
use super::{Action, Answer, ControlError, Dialogue, Outcome, UeControl, Wish};
use crate::config::control::{Argument, AtSettings, Timeouts};
use crate::link::AtPipe;
use crate::secrets::without_secrets;

pub(super) struct At {
    settings: AtSettings,
    timeouts: Timeouts,
    session: Session,
    is_inside_link: bool,
    job: Option<Job>,
    is_watching_zone: bool,
    texts_sent: u8,
}

/// An action under way.
struct Job {
    action: Action,
    /// The first is the one sent.
    steps: VecDeque<Step>,
    /// Each command that has ended, with its lines if it was accepted.
    replies: Vec<(String, Option<Vec<String>>)>,
}

struct Step {
    request: Request,
    role: Role,
}

/// What a command's reply means for its action.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Required,
    /// The action goes on if the UE refuses it.
    Optional,
    /// It is all that the action needs, and those after it are for a UE that refuses it.
    Preferred,
}

const LONG_NAMES: &str = "AT+COPS=3,0";
const SHORT_NAMES: &str = "AT+COPS=3,1";
const REPORT_ZONE: &str = "AT+CTZR=2";

impl At {
    /// None if the settings name no port and the link has no pipe.
    pub(super) fn new(
        settings: AtSettings,
        timeouts: Timeouts,
        pipe: Option<AtPipe>,
    ) -> Option<Self> {
        let port = Port::new(&settings, pipe)?;
        let is_inside_link = port.is_pipe();
        let setup = settings.setup.iter().map(|Argument(text)| text.clone()).collect();
        let session = Session::new(port, setup, timeouts);
        Some(Self {
            settings,
            timeouts,
            session,
            is_inside_link,
            job: None,
            is_watching_zone: false,
            texts_sent: 0,
        })
    }

    pub(super) fn is_inside_link(&self) -> bool {
        self.is_inside_link
    }

    fn steps(&self, action: &Action) -> VecDeque<Step> {
        let is_local = matches!(
            action,
            Action::WatchNitz
                | Action::ReadNitz
                | Action::ReadSlices(_)
                | Action::SetDefaultSlices(_)
        );
        let limit = if is_local { self.timeouts.at_seconds } else { self.timeouts.network_seconds };
        let may_reset = matches!(action, Action::SwitchOn | Action::SwitchOff);
        let step = |(text, role)| Step {
            request: Request { text, typed: None, limit: limit.into(), may_reset },
            role,
        };
        if let Some(own) = self.settings.commands.get(&action.name()) {
            return own
                .iter()
                .map(|text| step((with_value(text, action), Role::Required)))
                .collect();
        }
        let mut steps: VecDeque<_> =
            standard_commands(action, &self.settings.dnn).into_iter().map(step).collect();
        if let Action::SendSms { to, text } = action {
            let parts = sms::commands(to, text, self.texts_sent);
            // A case takes it that the parts are linked, which a modem that refuses this will not do.
            let linking = match parts.len() {
                1 => ("AT+CMMS=0".to_owned(), Role::Optional),
                _ => ("AT+CMMS=1".to_owned(), Role::Required),
            };
            steps.push_back(step(linking));
            for (command, pdu) in parts {
                let mut part = step((command, Role::Required));
                part.request.typed = Some(pdu);
                steps.push_back(part);
            }
        }
        steps
    }

    /// Files a reply, and sends the next command or gives the outcome.
    fn advance(&mut self, reply: Option<Reply>, now: Duration) -> Option<Outcome> {
        let job = self.job.as_mut()?;
        if let Some(reply) = reply {
            let Step { request: Request { text, limit, .. }, role } = job.steps.pop_front()?;
            let shown = without_secrets(&text);
            let lines = match reply {
                Reply::Accepted(lines) => Some(lines),
                Reply::Refused(_) | Reply::Silence if role != Role::Required => None,
                Reply::Refused(result) => {
                    return refused(format!("the UE answered {shown} with {result}"));
                }
                Reply::Silence => {
                    return refused(format!(
                        "the UE did not answer {shown} within {} s",
                        limit.as_secs()
                    ));
                }
                Reply::NoPort(problem) => return Some(Err(ControlError::Failed(problem))),
            };
            if role == Role::Preferred && lines.is_some() {
                job.steps.clear();
            }
            job.replies.push((text, lines));
        }
        let Some(step) = job.steps.front() else {
            return self.job.take().map(|job| self.conclude(&job));
        };
        self.session.send(step.request.clone(), now);
        None
    }

    fn conclude(&mut self, job: &Job) -> Outcome {
        match job.action {
            Action::WatchNitz => {
                self.is_watching_zone =
                    job.replies.iter().all(|(text, lines)| text != REPORT_ZONE || lines.is_some());
                Ok(Answer::Done)
            }
            Action::ReadNitz => self.read_nitz(job).into_answer(),
            Action::ReadSlices(plmn) => {
                let lines = job.replies.iter().flat_map(|(_, lines)| lines.iter().flatten());
                slices::read(lines.map(String::as_str), plmn).map(Answer::Slices)
            }
            _ => Ok(Answer::Done),
        }
    }

    fn read_nitz(&self, job: &Job) -> nitz::Reading {
        let mut reading =
            nitz::Reading::new(self.settings.clock_is_universal, self.is_watching_zone);
        let lines = job.replies.iter().flat_map(|(_, lines)| lines.iter().flatten());
        lines.chain(self.session.zone_report()).for_each(|line| reading.take(line));
        reading
    }
}

fn refused(reason: String) -> Option<Outcome> {
    Some(Err(ControlError::Refused(reason)))
}

fn standard_commands(action: &Action, dnn: &str) -> Vec<(String, Role)> {
    let optional = |commands: &[&str]| {
        commands.iter().map(|text| ((*text).to_owned(), Role::Optional)).collect()
    };
    let only = match action {
        Action::WatchNitz => {
            return vec![
                (REPORT_ZONE.to_owned(), Role::Optional),
                ("AT+CTZU=1".to_owned(), Role::Required),
            ];
        }
        Action::ReadNitz => {
            return optional(&[SHORT_NAMES, "AT+COPS?", LONG_NAMES, "AT+COPS?", "AT+CCLK?"]);
        }
        Action::EstablishPduSession => {
            return vec![
                (format!("AT+CGDCONT=1,\"IP\",\"{dnn}\""), Role::Optional),
                ("AT+CGACT=1,1".to_owned(), Role::Required),
            ];
        }
        // Modems keep their own contexts at the low identifiers.
        Action::OpenExtraPduSession => {
            return vec![
                ("AT+CGDCONT=9,\"IP\",\"extra\"".to_owned(), Role::Required),
                ("AT+CGACT=1,9".to_owned(), Role::Required),
            ];
        }
        Action::CloseExtraPduSession => return optional(&["AT+CGACT=0,9", "AT+CGDCONT=9"]),
        // A modem answers +CGACT with an error if the network or a back-off timer is against it.
        Action::RequestPduSession(Wish { context, dnn, sst }) => {
            // The S-NSSAI is the eighteenth parameter (TS 27.007 10.1.1).
            let slice =
                sst.map(|sst| format!("{}\"{sst:02X}\"", ",".repeat(15))).unwrap_or_default();
            return vec![
                (format!("AT+CGDCONT={context},\"IP\",\"{dnn}\"{slice}"), Role::Required),
                (format!("AT+CGACT=1,{context}"), Role::Optional),
            ];
        }
        Action::ModifyPduSession(Wish { context, .. }) => {
            let commands = [format!("AT+C5GQOS={context},7"), format!("AT+CGCMOD={context}")];
            return commands.map(|text| (text, Role::Required)).into();
        }
        Action::ReleasePduSession(Wish { context, .. }) => {
            return optional(&[&format!("AT+CGACT=0,{context}"), &format!("AT+CGDCONT={context}")]);
        }
        Action::SwitchOn => "AT+CFUN=1".to_owned(),
        Action::SwitchOff => "AT+CFUN=0".to_owned(),
        Action::ReadSlices(plmn) => format!("AT+C5GNSSAIRDP=3,\"{plmn}\""),

        Action::SetMobileData(_) | Action::SendData { .. } => return Vec::new(),
        Action::SendSms { .. } => "AT+CMGF=0".to_owned(),
        Action::Deregister => "AT+COPS=2".to_owned(),
        Action::Register | Action::SelectPlmn(None) => "AT+COPS=0".to_owned(),
        Action::SelectPlmn(Some(plmn)) => format!("AT+COPS=1,2,\"{plmn}\""),
        // TS 27.007 10.1.54: 2 negotiates at once, and 3, in later releases, at the next initial
        // registration. 0 and 1 only switch the report.
        Action::SetMico(true) => {
            return vec![
                ("AT+CMICO=3,1".to_owned(), Role::Preferred),
                ("AT+CMICO=2,1".to_owned(), Role::Required),
            ];
        }
        Action::SetMico(false) => "AT+CMICO=2,0".to_owned(),
        Action::SetDefaultSlices(ssts) => {
            // As in TS 38.523-3, the length leaves out the length octet of each S-NSSAI.
            format!("AT+C5GNSSAI={},\"{}\"", ssts.len(), slice_list(ssts))
        }
    };
    vec![(only, Role::Required)]
}

/// A command of the user's, with `{plmn}`, `{mico}` or `{slices}` filled in.
fn with_value(Argument(text): &Argument, action: &Action) -> String {
    Values::default().with_action(action).fill(text).replace(char::is_control, " ")
}

/// The answer in what a command printed or an operator pasted, in the form of AT replies.
pub(super) fn answer_from_text(action: &Action, lines: &[String]) -> Outcome {
    match action {
        Action::ReadNitz => {
            let mut reading = nitz::Reading::new(false, false);
            lines.iter().for_each(|line| reading.take(line));
            reading.into_answer()
        }
        Action::ReadSlices(_)
            if !lines.iter().any(|line| fields::after(line, slices::PREFIX).is_some()) =>
        {
            Err(ControlError::Unavailable(format!("the answer has no {} line", slices::PREFIX)))
        }
        Action::ReadSlices(plmn) => {
            slices::read(lines.iter().map(String::as_str), *plmn).map(Answer::Slices)
        }
        _ => Ok(Answer::Done),
    }
}

impl UeControl for At {
    fn start(&mut self, action: Action, now: Duration) {
        if action == Action::WatchNitz {
            self.session.forget_zone_report();
        }
        if matches!(action, Action::SendSms { .. }) {
            self.texts_sent = self.texts_sent.wrapping_add(1);
        }
        self.job = Some(Job { steps: self.steps(&action), action, replies: Vec::new() });
        if let Some(step) = self.job.as_ref().and_then(|job| job.steps.front()) {
            self.session.send(step.request.clone(), now);
        }
    }

    fn poll(&mut self, now: Duration) -> Option<Outcome> {
        let reply = self.session.poll(now);
        if reply.is_none() && !self.job.as_ref()?.steps.is_empty() {
            return None;
        }
        self.advance(reply, now).inspect(|_| self.job = None)
    }

    fn take_dialogue(&mut self) -> Dialogue {
        self.session.take_dialogue()
    }
}
