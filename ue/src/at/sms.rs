//! Short messages, in PDU mode and in text mode (TS 27.005).

use nrss_nas::sms::{Address, Deliver, Submit, Ticket, Undelivered, UserData};

use super::{Failure, Form, Outcome, Parameters, setting};
use crate::nas::Nas;
use crate::nas::sms::{Arrival, Messages, Status, Stored, store};

// The errors of 3.2.5.
const INVALID_PDU: Failure = Failure::Message(304);
const INVALID_TEXT: Failure = Failure::Message(305);
const INVALID_INDEX: Failure = Failure::Message(321);
const MEMORY_FULL: Failure = Failure::Message(322);
const NO_SERVICE: Failure = Failure::Message(331);
const NETWORK_TIMEOUT: Failure = Failure::Message(332);
const UNKNOWN: Failure = Failure::Message(500);

const STATUSES: [&str; 5] = ["REC UNREAD", "REC READ", "STO UNSENT", "STO SENT", "ALL"];

/// A command whose result is still to come.
#[derive(Debug)]
enum Pending {
    /// The host is typing the message of `+CMGS`, or of `+CMGW` if it is `for_store`.
    Typing {
        for_store: bool,
        form: Typed,
    },
    Sending {
        command: &'static str,
        ticket: Ticket,
        reference: u8,
        place: Option<u8>,
    },
}

#[derive(Debug)]
enum Typed {
    Pdu { length: u8 },
    Text { to: Address },
}

#[derive(Debug, Default)]
pub(super) struct Settings {
    /// `+CMGF`: 1 for text mode, whose text is UTF-8.
    format: u8,
    /// `+CSCA`.
    centre: Option<Address>,
    /// `+CNMI`.
    indications: [u8; 5],
    /// `+CMMS`.
    more_messages: u8,
    last_reference: u8,
    pending: Option<Pending>,
}

impl Settings {
    pub(super) fn is_typing(&self) -> bool {
        matches!(self.pending, Some(Pending::Typing { .. }))
    }

    pub(super) fn is_sending(&self) -> bool {
        matches!(self.pending, Some(Pending::Sending { .. }))
    }

    pub(super) fn execute(&mut self, name: &str, form: Form<'_>, nas: &mut Nas) -> Outcome {
        let stored = &mut nas.shared.sms.stored;
        let line = |text: &str| Ok(vec![format!("{name}: {text}")]);
        match (name, form) {
            ("+CMGF", _) => setting(name, &mut self.format, 1, form),
            ("+CMMS", _) => setting(name, &mut self.more_messages, 2, form)
                .inspect(|_| nas.shared.sms.endpoint.links = self.more_messages > 0),
            (
                "+CSMS" | "+CPMS" | "+CSCA" | "+CNMI" | "+CMGS" | "+CMGW" | "+CMSS" | "+CMGR"
                | "+CMGL" | "+CMGD",
                Form::Test,
            ) => Ok(vec![]),
            ("+CSMS", Form::Set(parameters)) => parameters.required(0, 0..=0).and(line("1,1,0")),
            ("+CSMS", Form::Read) => line("0,1,1,0"),
            ("+CPMS", _) => {
                let memory = if matches!(form, Form::Read) { "\"ME\"," } else { "" };
                line(&vec![format!("{memory}{},{}", stored.len(), Messages::CAPACITY); 3].join(","))
            }
            ("+CSCA", Form::Set(parameters)) => {
                self.centre = Some(address(parameters, 0)?);
                Ok(vec![])
            }
            ("+CSCA", Form::Read) => line(
                &self
                    .centre
                    .as_ref()
                    .map_or("\"\",129".to_owned(), |it| format!("\"{it}\",{}", it.kind())),
            ),
            ("+CNMI", Form::Set(parameters)) => {
                for (index, highest) in [3, 2, 0, 1, 1].into_iter().enumerate() {
                    self.indications[index] = parameters.number(index, 0..=highest)?.unwrap_or(0);
                }
                Ok(vec![])
            }
            ("+CNMI", Form::Read) => line(&self.indications.map(|it| it.to_string()).join(",")),
            ("+CMGS" | "+CMGW", Form::Set(parameters)) => {
                let form = match self.format {
                    0 => Typed::Pdu { length: parameters.required(0, 1..=164)? },
                    _ => Typed::Text { to: address(parameters, 0)? },
                };
                self.pending = Some(Pending::Typing { for_store: name == "+CMGW", form });
                Ok(vec![])
            }
            ("+CMSS", Form::Set(parameters)) => {
                let place = parameters.required(0, 0..=255)?;
                let message = stored.get(&place).cloned().ok_or(INVALID_INDEX)?;
                self.send("+CMSS", message, Some(place), nas)
            }
            ("+CMGR", Form::Set(parameters)) => {
                let message = stored.get_mut(&parameters.required(0, 0..=255)?);
                line(&self.read(message.ok_or(INVALID_INDEX)?))
            }
            ("+CMGL", Form::Set(parameters)) => {
                let named = STATUSES.iter().position(|it| Some(*it) == parameters.text(0));
                let wanted =
                    named.map_or_else(|| parameters.number(0, 0..=4), |it| Ok(Some(it as u8)))?;
                let listed = stored
                    .iter_mut()
                    .filter(|(_, it)| [4, it.status as u8].contains(&wanted.unwrap_or(0)));
                Ok(listed.map(|(place, it)| format!("+CMGL: {place},{}", self.read(it))).collect())
            }
            ("+CMGD", Form::Set(parameters)) => {
                let (place, flag) =
                    (parameters.required(0, 0..=255)?, parameters.number(1, 0..=4)?);
                let in_turn = [Status::Read, Status::Sent, Status::Unsent, Status::Unread];
                match flag.unwrap_or(0) {
                    0 => drop(stored.remove(&place)),
                    flag => stored.retain(|_, it| !in_turn[..flag.into()].contains(&it.status)),
                }
                Ok(vec![])
            }
            _ => Err(Failure::Syntax),
        }
    }

    /// Takes what the host has typed after the prompt; `None` if it has cancelled.
    pub(super) fn take_typed(&mut self, typed: Option<&[u8]>, nas: &mut Nas) -> Outcome {
        let (Some(Pending::Typing { for_store, form }), Some(typed)) = (self.pending.take(), typed)
        else {
            return Ok(vec![]);
        };
        let (centre, tpdu) = match form {
            Typed::Pdu { length } => from_pdu(typed, length).ok_or(INVALID_PDU)?,
            Typed::Text { to } => (None, from_text(typed, to).ok_or(INVALID_TEXT)?),
        };
        let message = Stored { status: Status::Unsent, centre, tpdu };
        if for_store {
            let place = store(&mut nas.shared.sms.stored, message).ok_or(MEMORY_FULL)?;
            return Ok(vec![format!("+CMGW: {place}")]);
        }
        self.send("+CMGS", message, None, nas)
    }

    fn send(
        &mut self,
        command: &'static str,
        mut message: Stored,
        place: Option<u8>,
        nas: &mut Nas,
    ) -> Outcome {
        Submit::decode(&message.tpdu).map_err(|_| INVALID_PDU)?;
        // The UE, not its host, numbers the messages (TS 23.040 9.2.3.6).
        let reference = self.last_reference.wrapping_add(1);
        (message.tpdu[1], self.last_reference) = (reference, reference);
        let centre = message.centre.as_ref().or(self.centre.as_ref());
        let ticket = nas.submit(centre, message.tpdu).ok_or(NO_SERVICE)?;
        self.pending = Some(Pending::Sending { command, ticket, reference, place });
        Ok(vec![])
    }

    /// The result of the command that is sending, once the network has answered.
    pub(super) fn take_result(&mut self, nas: &mut Nas) -> Option<Outcome> {
        let Some(Pending::Sending { command, ticket, reference, place }) = self.pending else {
            return None;
        };
        let outcome = nas.sms_outcome(ticket)?;
        self.pending = None;
        let sent =
            place.filter(|_| outcome.is_ok()).and_then(|it| nas.shared.sms.stored.get_mut(&it));
        sent.into_iter().for_each(|message| message.status = Status::Sent);
        Some(match outcome {
            Ok(()) => Ok(vec![format!("{command}: {reference}")]),
            Err(Undelivered::Relay(cause)) => Err(Failure::Message(cause.into())),
            Err(Undelivered::NoAnswer) => Err(NETWORK_TIMEOUT),
            Err(Undelivered::Disconnected) => Err(NO_SERVICE),
            Err(_) => Err(UNKNOWN),
        })
    }

    /// The unsolicited result codes for what has come. A message that is shown is not stored.
    pub(super) fn reports(&self, nas: &mut Nas) -> Vec<String> {
        let Messages { stored, arrivals, .. } = &mut nas.shared.sms;
        let report = |arrival| match (arrival, self.indications) {
            (Arrival::Message(place), [1..=3, 1, ..]) => Some(format!("+CMTI: \"ME\",{place}")),
            (Arrival::Message(place), [1..=3, 2, ..]) => {
                Some(format!("+CMT: {}", self.shown(&stored.remove(&place)?)))
            }
            (Arrival::StatusReport(report), [1..=3, _, _, 1, _]) => {
                Some(format!("+CDS: {}", pdu(&report)))
            }
            _ => None,
        };
        arrivals.drain(..).filter_map(report).collect()
    }

    fn read(&self, message: &mut Stored) -> String {
        let status = message.status as usize;
        if message.status == Status::Unread {
            message.status = Status::Read;
        }
        match self.format {
            0 => format!("{status},{}", self.shown(message)),
            _ => format!("\"{}\",{}", STATUSES[status], self.shown(message)),
        }
    }

    /// A message behind its status. Line breaks in a text would end a result, and become spaces.
    fn shown(&self, message: &Stored) -> String {
        let body = |data: UserData| {
            data.text().map_or_else(
                || hex::encode_upper(&data.body),
                |it| it.replace(char::is_control, " "),
            )
        };
        match (self.format, Deliver::decode(&message.tpdu), Submit::decode(&message.tpdu)) {
            (1, Ok(Deliver { from, time, data, .. }), _) => {
                let (date, clock) = (
                    [(time.year % 100) as u8, time.month, time.day],
                    [time.hour, time.minute, time.second],
                );
                let [date, clock] = [(date, "/"), (clock, ":")]
                    .map(|(parts, mark)| parts.map(|it| format!("{it:02}")).join(mark));
                format!("\"{from}\",,\"{date},{clock}{}\"\r\n{}", time.zone, body(data))
            }
            (1, _, Ok(Submit { to, data, .. })) => format!("\"{to}\",\r\n{}", body(data)),
            _ => format!(",{}", pdu(message)),
        }
    }
}

fn address(parameters: Parameters<'_>, index: usize) -> Result<Address, Failure> {
    parameters.text(index).and_then(|text| text.parse().ok()).ok_or(Failure::IncorrectParameters)
}

/// The length of the TPDU, and then on a line of its own the service centre and the TPDU.
fn pdu(Stored { centre, tpdu, .. }: &Stored) -> String {
    let octets = [&Address::to_relay(centre.as_ref()), &tpdu[..]].concat();
    format!("{}\r\n{}", tpdu.len(), hex::encode_upper(octets))
}

fn from_pdu(typed: &[u8], length: u8) -> Option<(Option<Address>, Vec<u8>)> {
    let octets = hex::decode(typed.trim_ascii()).ok()?;
    let mut tpdu = &octets[..];
    let centre = Address::take_relay(&mut tpdu).ok()?;
    (tpdu.len() == usize::from(length)).then(|| (centre, tpdu.to_vec()))
}

/// Text mode has no concatenation.
fn from_text(typed: &[u8], to: Address) -> Option<Vec<u8>> {
    let [data] = UserData::split(str::from_utf8(typed).ok()?, 0).ok()?.try_into().ok()?;
    Submit::new(0, to, data).encode().ok()
}
