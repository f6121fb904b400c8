//! What both ends do alike: transactions, with their retransmissions, and the refusal of what is
//! malformed (RFC 3261 8, 17, 18.2).

use std::collections::VecDeque;
use std::net::IpAddr;
use std::time::Duration;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::agreement::Inlet;
use crate::message::{Defect, MAX_MESSAGE};
use crate::transport::Transport;
use crate::{Event, Flow, Incoming, Message, PORT, Protocol, Record, header};

// The values for a radio interface (TS 24.229 table 7.7.1).
const T1: Duration = Duration::from_secs(2);
const T2: Duration = Duration::from_secs(16);
/// Timers F and J.
const TRANSACTION_TIME: Duration = Duration::from_secs(128);
/// Of each kind. The oldest makes room.
const MAX_TRANSACTIONS: usize = 16;
/// So that a flood cannot hold up the rest of signalling, each packet or message uses this much of
/// an allowance, which time fills up to [`MOST_SAVED`].
pub(crate) const COST: Duration = Duration::from_millis(4);
const MOST_SAVED: Duration = Duration::from_millis(200);

/// A message that may have to be sent again.
struct Sent {
    message: Message,
    flow: Flow,
    until: Duration,
}

struct Unanswered {
    request: Sent,
    due: Duration,
    interval: Duration,
}

pub(crate) struct Agent {
    pub(crate) transport: Transport,
    pub(crate) random: StdRng,
    requests: VecDeque<Unanswered>,
    responses: VecDeque<Sent>,
    /// When the allowance is full again.
    rested_at: Duration,
}

impl Agent {
    pub(crate) fn new(addresses: &[IpAddr], seed: u64) -> Self {
        let (transport, random) = (Transport::new(addresses, seed), StdRng::seed_from_u64(seed));
        Self {
            transport,
            random,
            requests: VecDeque::new(),
            responses: VecDeque::new(),
            rested_at: Duration::ZERO,
        }
    }

    /// For a tag, a branch or a Call-ID.
    pub(crate) fn token(&mut self) -> String {
        format!("{:012x}", self.random.random::<u64>() >> 16)
    }

    /// `port` with a new SPI. Those below 256 are reserved (RFC 4303 2.1).
    pub(crate) fn inlet(&mut self, port: u16) -> Inlet {
        Inlet { port, spi: self.random.random_range(256..1 << 31) }
    }

    /// Gives the new requests and the final responses that `packet` completes.
    pub(crate) fn receive(&mut self, packet: &[u8], now: Duration) -> Vec<Incoming> {
        let mut new = Vec::new();
        if self.rested_at >= now + MOST_SAVED {
            self.transport
                .tell(Event::Refused("more than 250 packets or messages came in a second"));
            return new;
        }
        let frames = self.transport.receive(packet, now);
        self.rested_at = self.rested_at.max(now) + COST * frames.len().max(1) as u32;
        for (flow, mut octets, framing) in frames {
            let (message, defect) = Message::read(&octets);
            octets.truncate(MAX_MESSAGE);
            let record = Record { is_sent: false, name: message.name(), flow, octets };
            self.transport.tell(Event::Message(record));
            let incoming = Incoming { message, flow };
            match framing.or(defect) {
                Some(defect) => self.refuse(&incoming, defect, now),
                None if incoming.message.status().is_some() => {
                    new.extend(self.ends_transaction(&incoming.message).then_some(incoming));
                }
                None => new.extend((!self.repeat_response(&incoming, now)).then_some(incoming)),
            }
        }
        new
    }

    fn refuse(&mut self, incoming: &Incoming, Defect(status, why): Defect, now: Duration) {
        self.transport.tell(Event::Refused(why));
        let message = &incoming.message;
        if message.is_answerable() && message.method().is_some_and(|method| method != "ACK") {
            self.respond(incoming, message.refusal(status, why), now);
        }
    }

    fn ends_transaction(&mut self, response: &Message) -> bool {
        let (before, transaction) = (self.requests.len(), response.transaction());
        if response.status() >= Some(200) {
            self.requests.retain(|it| it.request.message.transaction() != transaction);
        }
        self.requests.len() < before
    }

    /// Tells whether `request` has been answered before.
    pub(crate) fn repeat_response(&mut self, request: &Incoming, now: Duration) -> bool {
        let transaction = request.message.transaction();
        let is_its = |it: &&Sent| {
            let is_same_way = it.flow == response_flow(request);
            now < it.until && is_same_way && it.message.transaction() == transaction
        };
        let earlier = self.responses.iter().find(is_its);
        earlier.inspect(|it| transmit(&mut self.transport, it)).is_some()
    }

    /// Sends `response`, and gives its To, which has a tag.
    pub(crate) fn respond(
        &mut self,
        request: &Incoming,
        mut response: Message,
        now: Duration,
    ) -> String {
        if let Some(to) = response.get_mut("To").filter(|to| header::parameter(to, "tag").is_none())
        {
            *to = header::with_parameter(to, "tag", self.token());
        }
        // RFC 3581 4.
        let (via, source) = (request.message.top_via(), request.flow.remote);
        if header::parameter(via, "rport").is_some() && !request.flow.is_protected() {
            let seen = header::with_parameter(via, "received", source.ip());
            let seen = header::with_parameter(&seen, "rport", source.port());
            response.get_mut("Via").into_iter().for_each(|it| *it = it.replacen(via, &seen, 1));
        }
        let (to, flow) = (response.get("To").to_owned(), response_flow(request));
        let sent = Sent { message: response, flow, until: now + TRANSACTION_TIME };
        transmit(&mut self.transport, &sent);
        if sent.message.status() >= Some(200) {
            self.responses.push_front(sent);
            self.responses.truncate(MAX_TRANSACTIONS);
        }
        to
    }

    /// Sends a request, with Via and Max-Forwards added, until it has a final response.
    pub(crate) fn send(&mut self, flow: Flow, mut message: Message, now: Duration) {
        let via =
            format!("SIP/2.0/{} {};branch=z9hG4bK{}", flow.protocol, flow.server(), self.token());
        message.headers.splice(..0, [("Via".into(), via), ("Max-Forwards".into(), "70".into())]);
        let request = Sent { message, flow, until: now + TRANSACTION_TIME };
        transmit(&mut self.transport, &request);
        let due = if flow.protocol == Protocol::Udp { now + T1 } else { request.until };
        self.requests.push_front(Unanswered { request, due, interval: T1 });
        self.requests.truncate(MAX_TRANSACTIONS);
    }

    pub(crate) fn awaits_response(&self, method: &str) -> bool {
        self.requests.iter().any(|it| it.request.message.method() == Some(method))
    }

    pub(crate) fn abandon_requests(&mut self) {
        self.requests.clear();
    }

    pub(crate) fn advance(&mut self, now: Duration) {
        self.requests.retain(|it| now < it.request.until);
        for unanswered in self.requests.iter_mut().filter(|it| it.due <= now) {
            transmit(&mut self.transport, &unanswered.request);
            unanswered.interval = T2.min(unanswered.interval * 2);
            unanswered.due = unanswered.request.until.min(now + unanswered.interval);
        }
        self.transport.advance(now);
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        self.requests.iter().map(|it| it.due).chain(self.transport.connections.deadline).min()
    }
}

fn transmit(transport: &mut Transport, Sent { message, flow, .. }: &Sent) {
    let (name, octets) = (message.name(), message.encode());
    transport.tell(Event::Message(Record {
        is_sent: true,
        name,
        flow: *flow,
        octets: octets.clone(),
    }));
    transport.send(*flow, &octets);
}

/// 18.2.2. In ESP, all UDP goes from a client port to a server port (TS 33.203 7.1).
pub(crate) fn response_flow(Incoming { message, flow }: &Incoming) -> Flow {
    let (via, mut back) = (message.top_via(), *flow);
    match (flow.protocol, flow.agreement) {
        (Protocol::Udp, Some(agreement)) => return agreement.flow(Protocol::Udp),
        (Protocol::Udp, None) if header::parameter(via, "rport").is_none() => {
            back.remote.set_port(header::port(header::bare(via)).unwrap_or(PORT));
        }
        _ => {}
    }
    back
}
