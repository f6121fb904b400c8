//! SMS over NAS (TS 24.501 5.4.5), and the store of messages.

use std::collections::{BTreeMap, VecDeque};

use nrss_nas::sms::{
    Address, Control, ControlBody, Deliver, Endpoint, Relay, RelayBody, StatusReport, Ticket,
    Transaction, Undelivered,
};
use nrss_nas::{Access, End, PayloadType, UlNasTransport};

use super::{Entity, Nas, Timer};
use crate::Fault;
use crate::timers::seconds;

/// The RP cause "memory capacity exceeded".
const MEMORY_FULL: u8 = 22;

/// Where a stored message stands, in the order of TS 27.005 3.1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Unread,
    Read,
    Unsent,
    Sent,
}

#[derive(Debug, Clone)]
pub(crate) struct Stored {
    pub(crate) status: Status,
    pub(crate) centre: Option<Address>,
    pub(crate) tpdu: Vec<u8>,
}

/// What the host has yet to hear of.
#[derive(Debug)]
pub(crate) enum Arrival {
    /// With its place in the store.
    Message(u8),
    StatusReport(Stored),
}

#[derive(Debug)]
pub(crate) struct Messages {
    pub(crate) endpoint: Endpoint,
    /// By their places, from 1.
    pub(crate) stored: BTreeMap<u8, Stored>,
    pub(crate) arrivals: VecDeque<Arrival>,
    /// The access whose last REGISTRATION ACCEPT has allowed SMS, and which carries it.
    access: Option<Access>,
}

impl Default for Messages {
    fn default() -> Self {
        let (stored, arrivals) = Default::default();
        Self { endpoint: Endpoint::new(End::Ue), stored, arrivals, access: None }
    }
}

impl Messages {
    pub(crate) const CAPACITY: u8 = 255;
}

/// Gives the place of `message`, if there is room for it.
pub(crate) fn store(stored: &mut BTreeMap<u8, Stored>, message: Stored) -> Option<u8> {
    let place = (1..=Messages::CAPACITY).find(|place| !stored.contains_key(place))?;
    stored.insert(place, message);
    Some(place)
}

impl Nas {
    /// Queues an SMS-SUBMIT. `None` unless the UE is registered and allowed SMS.
    pub(crate) fn submit(&mut self, centre: Option<&Address>, tpdu: Vec<u8>) -> Option<Ticket> {
        let access = self.shared.sms.access.filter(|it| self.accesses[*it as usize].registered)?;
        let ticket = self.shared.sms.endpoint.send(centre, vec![tpdu]).ok()?;
        self.accesses[access as usize].timers.start(Timer::SmsService, seconds(60));
        Some(ticket)
    }

    pub(crate) fn sms_outcome(&self, ticket: Ticket) -> Option<Result<(), Undelivered>> {
        self.shared.sms.endpoint.outcome(ticket)
    }
}

impl Entity<'_> {
    /// 5.5.1.2.4. With both accesses to choose from, 3GPP access carries the messages.
    pub(super) fn note_sms_allowed(&mut self, is_allowed: bool) {
        if !is_allowed {
            self.ue.sms.endpoint.abort();
        }
        let access = if self.other.registered { Access::ThreeGpp } else { self.access };
        self.ue.sms.access = (is_allowed && self.ue.settings.sms).then_some(access);
    }

    fn carries_sms(&self) -> bool {
        self.ue.sms.access == Some(self.access)
    }

    pub(super) fn has_sms_pending(&self) -> bool {
        self.carries_sms() && self.ue.sms.endpoint.has_output()
    }

    pub(super) fn send_sms(&mut self) {
        if !self.carries_sms() {
            return;
        }
        let now = self.own.timers.now();
        self.ue.sms.endpoint.links &= !self.has(Fault::UnlinkedSms);
        while let Some(payload) = self.ue.sms.endpoint.poll(now) {
            let is_final =
                |it: Control| it.body == ControlBody::Ack && !it.transaction.to_originator;
            if self.has(Fault::NoFinalCpAck) && Control::decode(&payload).is_ok_and(is_final) {
                continue;
            }
            self.send(UlNasTransport::new(PayloadType::SMS, payload));
        }
        match self.ue.sms.endpoint.next_deadline() {
            Some(deadline) => self.own.timers.start(Timer::Sms, deadline.saturating_sub(now)),
            None => self.own.timers.keep(|timer| !matches!(timer, Timer::Sms | Timer::SmsService)),
        }
    }

    /// TS 24.011 5.3.4. A message that has not begun waits for the next connection.
    pub(super) fn interrupt_sms(&mut self) {
        if self.carries_sms() {
            self.ue.sms.endpoint.disconnect();
        }
    }

    pub(super) fn abort_sms(&mut self) {
        if self.carries_sms() {
            self.ue.sms.endpoint.abort();
        }
    }

    pub(super) fn receive_sms(&mut self, payload: &[u8]) {
        let is_delivery = Transaction::of(payload).is_some_and(|it| !it.to_originator);
        if self.ue.sms.access.is_none() || (is_delivery && self.has(Fault::IgnoreSms)) {
            return;
        }
        self.ue.sms.access = Some(self.access);
        let Messages { endpoint, stored, arrivals, .. } = &mut self.ue.sms;
        let mut take = |request| {
            let Ok(RelayBody::Data { centre, tpdu }) = request else {
                return Err(nrss_nas::sms::cause::INVALID_MANDATORY_INFORMATION);
            };
            let message = Stored { status: Status::Unread, centre, tpdu };
            arrivals.push_back(match Deliver::decode(&message.tpdu) {
                Ok(_) => Arrival::Message(store(stored, message).ok_or(MEMORY_FULL)?),
                Err(_) if StatusReport::decode(&message.tpdu).is_ok() => {
                    Arrival::StatusReport(message)
                }
                Err(error) => return Err(error.cause()),
            });
            Ok(Some(Deliver::ACKNOWLEDGEMENT.to_vec()))
        };
        let now = self.own.timers.now();
        // The endpoint has answered what it cannot read.
        endpoint.receive(payload, now, &mut |rpdu| Relay::answer(rpdu, End::Ue, &mut take)).ok();
    }
}
