//! One end of the control and relay protocols (TS 24.011 clauses 5, 6 and 9), on one connection.

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use super::{Address, Control, ControlBody, Error, Relay, RelayBody, Transaction, cause};
use crate::End;

/// TC1*, after which CP-DATA is sent once more, and then given up (5.3.2.1).
const TC1: Duration = Duration::from_secs(10);
/// TR1M and TR1N, for the answer of the relay layer (clause 10).
const TR1: Duration = Duration::from_secs(40);
/// How long a UE that has announced more messages keeps its last CP-ACK back for the next (5.4).
const LINK_TIME: Duration = Duration::from_secs(2);
/// Two texts of the greatest length.
const MAX_QUEUED: usize = 510;
const KEPT_OUTCOMES: usize = 32;

/// Names one call of [`Endpoint::send`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Ticket(u32);

/// Why a message was not transferred.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Undelivered {
    /// With the cause of the CP-ERROR.
    Control(u8),
    /// With the cause of the RP-ERROR.
    Relay(u8),
    /// The answer was neither an RP-ACK nor an RP-ERROR for that message.
    WrongAnswer,
    NoAnswer,
    Disconnected,
}

impl fmt::Display for Undelivered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Control(cause) => write!(f, "the answer was CP-ERROR with cause #{cause}"),
            Self::Relay(cause) => write!(f, "the answer was RP-ERROR with cause #{cause}"),
            Self::WrongAnswer => {
                f.write_str("the answer was no RP-ACK with the reference of RP-DATA")
            }
            Self::NoAnswer => f.write_str("it was not acknowledged"),
            Self::Disconnected => f.write_str("the connection ended"),
        }
    }
}

/// A CP-DATA of ours that has had no CP-ACK.
#[derive(Debug)]
struct Unacknowledged {
    message: Control,
    deadline: Duration,
    is_repeated: bool,
}

/// The transaction that this end has begun.
#[derive(Debug)]
struct Sending {
    ticket: Ticket,
    transaction: u8,
    reference: u8,
    deadline: Duration,
    data: Option<Unacknowledged>,
}

/// Sends one message at a time, and answers the other end's. It does no I/O: pass each payload to
/// [`Self::receive`], and send what [`Self::poll`] gives after that and at [`Self::next_deadline`].
#[derive(Debug)]
pub struct Endpoint {
    is_network: bool,
    /// Whether messages follow each other closely, as `AT+CMMS` announces. For a UE only.
    pub links: bool,
    queue: VecDeque<(Ticket, RelayBody)>,
    sending: Option<Sending>,
    /// The other end's last CP-DATA, and our answer to it.
    answering: Option<(Control, Unacknowledged)>,
    held_back: Option<(Control, Duration)>,
    output: VecDeque<Control>,
    outcomes: VecDeque<(Ticket, Result<(), Undelivered>)>,
    tickets: u32,
    transactions: u32,
}

impl Endpoint {
    pub fn new(end: End) -> Self {
        Self {
            is_network: end == End::Network,
            links: false,
            queue: VecDeque::new(),
            sending: None,
            answering: None,
            held_back: None,
            output: VecDeque::new(),
            outcomes: VecDeque::new(),
            tickets: 0,
            transactions: 0,
        }
    }

    /// Queues the TPDUs of one message. If one is not transferred, the rest are not sent.
    pub fn send(&mut self, centre: Option<&Address>, tpdus: Vec<Vec<u8>>) -> Result<Ticket, Error> {
        if self.queue.len() + tpdus.len() > MAX_QUEUED {
            return Err(Error::TooLong("the queue of messages"));
        }
        let data = |tpdu| RelayBody::Data { centre: centre.cloned(), tpdu };
        let bodies: Vec<_> = tpdus.into_iter().map(data).collect();
        bodies.iter().try_for_each(|body| self.relay(0, body.clone()).encode().map(drop))?;
        self.tickets = self.tickets.wrapping_add(1);
        self.queue.extend(bodies.into_iter().map(|body| (Ticket(self.tickets), body)));
        Ok(Ticket(self.tickets))
    }

    /// `None` while that message is under way.
    pub fn outcome(&self, ticket: Ticket) -> Option<Result<(), Undelivered>> {
        self.outcomes.iter().find(|(ended, _)| *ended == ticket).map(|(_, outcome)| *outcome)
    }

    /// Whether [`Self::poll`] has something to send at once.
    pub fn has_output(&self) -> bool {
        let is_free = self.sending.is_none() && self.answering.is_none();
        !self.output.is_empty() || (is_free && !self.queue.is_empty())
    }

    /// Whether a transfer is under way or waits.
    pub fn is_busy(&self) -> bool {
        self.has_output() || self.next_deadline().is_some()
    }

    pub fn next_deadline(&self) -> Option<Duration> {
        let sending = self
            .sending
            .as_ref()
            .map(|it| it.data.as_ref().map_or(it.deadline, |data| data.deadline));
        let answering = self.answering.as_ref().map(|(_, answer)| answer.deadline);
        [sending, answering, self.held_back.as_ref().map(|(_, until)| *until)]
            .into_iter()
            .flatten()
            .min()
    }

    /// The next payload to send.
    pub fn poll(&mut self, now: Duration) -> Option<Vec<u8>> {
        self.expire(now);
        if self.output.is_empty() && self.has_output() {
            self.begin(now);
        }
        self.output.pop_front()?.encode().ok()
    }

    /// Gives up the transfers that have begun, since their connection has ended.
    pub fn disconnect(&mut self) {
        if let Some(ours) = self.sending.take() {
            self.finish(ours.ticket, Err(Undelivered::Disconnected));
        }
        (self.answering, self.held_back) = (None, None);
        self.output.clear();
    }

    /// Gives up those that wait too.
    pub fn abort(&mut self) {
        self.disconnect();
        while let Some((ticket, _)) = self.queue.front() {
            self.finish(*ticket, Err(Undelivered::Disconnected));
        }
    }

    /// Takes a payload. `serve` gets each RP message that begins a transaction, in any state of
    /// repair, and gives the encoded answer. An error has been answered, if that is due.
    pub fn receive(
        &mut self,
        payload: &[u8],
        now: Duration,
        serve: &mut dyn FnMut(&[u8]) -> Option<Vec<u8>>,
    ) -> Result<(), Error> {
        let message = Control::decode(payload).inspect_err(|error| {
            let refusal = |it: Transaction| Control {
                transaction: it.reversed(),
                body: ControlBody::Error(error.cause()),
            };
            self.output.extend(Transaction::of(payload).map(refusal));
        })?;
        let Transaction { value, to_originator } = message.transaction;
        let ours = self.sending.take_if(|it| to_originator && it.transaction == value);
        let theirs =
            self.answering.take_if(|(request, _)| request.transaction == message.transaction);
        match (&message.body, ours, theirs) {
            (ControlBody::Ack, Some(ours), _) => {
                self.sending = Some(Sending { data: None, ..ours })
            }
            (ControlBody::Error(cause), Some(ours), _) => {
                self.finish(ours.ticket, Err(Undelivered::Control(*cause)));
            }
            (ControlBody::Data(rpdu), Some(ours), _) => self.conclude(&ours, rpdu, &message, now),
            (ControlBody::Data(rpdu), None, theirs) if !to_originator => {
                self.output.push_back(message.reply(ControlBody::Ack));
                let repeated = theirs.filter(|(request, _)| *request == message);
                let answer = repeated.map(|(_, answer)| answer.message);
                let answer =
                    answer.or_else(|| Some(message.reply(ControlBody::Data(serve(rpdu)?))));
                // 5.4: a new transaction stands for the last CP-ACK of the one before.
                self.answering = answer.map(|answer| (message, self.transmit(answer, now)));
            }
            // 9.2.2: of the messages of no transaction, only this one is answered.
            (ControlBody::Ack, None, None) => {
                self.output.push_back(message.reply(ControlBody::Error(cause::INVALID_REFERENCE)));
            }
            _ => {}
        }
        Ok(())
    }

    fn relay(&self, reference: u8, body: RelayBody) -> Relay {
        Relay { from_network: self.is_network, reference, body }
    }

    fn transmit(&mut self, message: Control, now: Duration) -> Unacknowledged {
        self.output.push_back(message.clone());
        Unacknowledged { message, deadline: now + TC1, is_repeated: false }
    }

    fn begin(&mut self, now: Duration) {
        let Some((ticket, body)) = self.queue.pop_front() else { return };
        let (transaction, reference) = ((self.transactions % 7) as u8, self.transactions as u8);
        (self.transactions, self.held_back) = (self.transactions.wrapping_add(1), None);
        let body = ControlBody::Data(self.relay(reference, body).encode().unwrap_or_default());
        let message =
            Control { transaction: Transaction { value: transaction, to_originator: false }, body };
        let data = Some(self.transmit(message, now));
        self.sending = Some(Sending { ticket, transaction, reference, deadline: now + TR1, data });
    }

    /// Takes the answer of the relay layer, which also stands for a CP-ACK that has not come (5.3.4).
    fn conclude(&mut self, ours: &Sending, rpdu: &[u8], message: &Control, now: Duration) {
        let acknowledgement = message.reply(ControlBody::Ack);
        if self.links {
            self.held_back = Some((acknowledgement, now + LINK_TIME));
        } else {
            self.output.push_back(acknowledgement);
        }
        let fits =
            |it: &Relay| it.from_network != self.is_network && it.reference == ours.reference;
        match Relay::decode(rpdu).ok().filter(fits).map(|answer| answer.body) {
            Some(RelayBody::Ack(_))
                if self.queue.front().is_some_and(|next| next.0 == ours.ticket) => {}
            Some(RelayBody::Ack(_)) => self.finish(ours.ticket, Ok(())),
            Some(RelayBody::Error { cause, .. }) => {
                self.finish(ours.ticket, Err(Undelivered::Relay(cause)))
            }
            _ => self.finish(ours.ticket, Err(Undelivered::WrongAnswer)),
        }
    }

    fn finish(&mut self, ticket: Ticket, outcome: Result<(), Undelivered>) {
        self.queue.retain(|(queued, _)| *queued != ticket);
        self.outcomes.push_front((ticket, outcome));
        self.outcomes.truncate(KEPT_OUTCOMES);
    }

    fn expire(&mut self, now: Duration) {
        let output = &mut self.output;
        output.extend(self.held_back.take_if(|(_, until)| *until <= now).map(|(ack, _)| ack));
        let mut gives_up = |data: &mut Unacknowledged| {
            if data.deadline <= now && !std::mem::replace(&mut data.is_repeated, true) {
                output.push_back(data.message.clone());
                data.deadline = now + TC1;
            }
            data.deadline <= now
        };
        self.answering.take_if(|(_, answer)| gives_up(answer));
        let is_over = |it: &mut Sending| it.data.as_mut().map_or(it.deadline <= now, gives_up);
        if let Some(ours) = self.sending.take_if(is_over) {
            self.finish(ours.ticket, Err(Undelivered::NoAnswer));
        }
    }
}
