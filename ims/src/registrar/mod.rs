//! The network's end: P-CSCF, S-CSCF and IP-SM-GW in one, for one UE.

mod registration;
mod subscription;

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::Duration;

use nrss_nas::Vector;

use self::registration::{Binding, Challenge};
use self::subscription::Subscription;
use crate::agent::Agent;
use crate::{Cipher, Event, Incoming, Integrity, Message, header};

/// TS 24.341 5.3.1.2.
const SMS: &str = "application/vnd.3gpp.sms";
const ALLOWED: &str = "REGISTER, SUBSCRIBE, MESSAGE, OPTIONS, INVITE, ACK, CANCEL";
/// How long a UE may take over the next step of its registration.
const STEP_TIME: Duration = Duration::from_secs(2);

/// The subscriber's authentication centre.
pub trait Hss {
    /// The challenge with this RAND and the next sequence number.
    fn vector(&mut self, rand: [u8; 16]) -> Vector;
    /// Takes the card's sequence number from AUTS, if that is authentic.
    fn resynchronise(&mut self, rand: [u8; 16], auts: [u8; 14]) -> bool;
}

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RegistrarConfig {
    /// The subscriber's telephone number, with its `+`.
    pub number: String,
    /// The longest registration that is granted.
    pub expires_s: u32,
    /// The most preferred first.
    pub ciphers: Vec<Cipher>,
    pub integrity: Vec<Integrity>,
}

impl Default for RegistrarConfig {
    fn default() -> Self {
        Self {
            number: "+15555550100".to_owned(),
            // What a UE asks for (TS 24.229 5.1.1.2.1).
            expires_s: 600_000,
            ciphers: Cipher::ALL.to_vec(),
            integrity: Integrity::ALL.to_vec(),
        }
    }
}

/// How far the UE's last attempt to register has come.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Standing {
    /// No REGISTER has come.
    #[default]
    Silent,
    Challenged,
    Refused(&'static str),
    Registered,
    /// It has de-registered, or lost its address.
    Left,
    Expired,
}

pub struct Registrar {
    config: RegistrarConfig,
    agent: Agent,
    challenge: Option<Challenge>,
    binding: Option<Binding>,
    subscription: Option<Subscription>,
    standing: Standing,
    /// The source of the last packet.
    ue: Option<IpAddr>,
    /// Until then the UE's next step is expected.
    busy_until: Duration,
}

impl Registrar {
    /// In the ranges for documentation (RFC 5737, RFC 3849).
    pub const ADDRESS: (Ipv4Addr, Ipv6Addr) =
        (Ipv4Addr::new(192, 0, 2, 60), Ipv6Addr::new(0x2001, 0xDB8, 0, 0, 0, 0, 0, 0x60));

    pub fn new(config: RegistrarConfig, seed: u64) -> Self {
        Self {
            config,
            agent: Agent::new(&[Self::ADDRESS.0.into(), Self::ADDRESS.1.into()], seed),
            challenge: None,
            binding: None,
            subscription: None,
            standing: Standing::Silent,
            ue: None,
            busy_until: Duration::ZERO,
        }
    }

    pub fn standing(&self) -> Standing {
        self.standing
    }

    /// The address of the UE, while anything is kept for it.
    pub fn ue(&self) -> Option<IpAddr> {
        self.binding.as_ref().map(|binding| binding.flow.remote.ip()).or(self.ue)
    }

    /// Drops all that is kept for a UE that has lost its address.
    pub fn forget_ue(&mut self) {
        let standing = if self.binding.is_some() { Standing::Left } else { self.standing };
        let events = std::mem::take(&mut self.agent.transport.events);
        let seed = rand::Rng::random(&mut self.agent.random);
        *self = Self { standing, ..Self::new(self.config.clone(), seed) };
        self.agent.transport.events = events;
    }

    /// The UE has been told where to register, and so is about to.
    pub fn expect_ue(&mut self, now: Duration) {
        self.reach(Standing::Silent);
        self.busy_until = now + STEP_TIME;
    }

    /// Until when the UE's next step is expected. Releasing it before would only bring it back.
    pub fn busy_until(&self) -> Duration {
        self.busy_until
    }

    pub fn receive(&mut self, packet: &[u8], now: Duration) {
        self.ue = nrss_ip::Packet::parse(packet).map(|packet| packet.from).or(self.ue);
        for incoming in self.agent.receive(packet, now) {
            if incoming.message.status().is_some() {
                self.busy_until = now;
                self.take_response(&incoming.message);
            }
            self.agent.transport.tell(Event::Incoming(Box::new(incoming)));
        }
        self.advance(now);
    }

    pub fn advance(&mut self, now: Duration) {
        if self.binding.take_if(|binding| binding.until <= now).is_some() {
            (self.standing, self.subscription) = (Standing::Expired, None);
        }
        self.agent.advance(now);
    }

    pub fn next_deadline(&self) -> Option<Duration> {
        self.binding.iter().map(|it| it.until).chain(self.agent.next_deadline()).min()
    }

    pub fn has_packets(&self) -> bool {
        !self.agent.transport.packets.is_empty()
    }

    pub fn next_packet(&mut self) -> Option<Vec<u8>> {
        self.agent.transport.packets.pop_front()
    }

    pub fn has_events(&self) -> bool {
        !self.agent.transport.events.is_empty()
    }

    pub fn next_event(&mut self) -> Option<Event> {
        self.agent.transport.events.pop_front()
    }

    /// Gives a request its default answer. Tells whether its body is a short message of the UE's,
    /// which [`Self::report_sms`] is to acknowledge.
    pub fn answer(&mut self, request: &Incoming, hss: &mut dyn Hss, now: Duration) -> bool {
        let message = &request.message;
        let Some(method) = message.method().filter(|method| *method != "ACK") else { return false };
        if self.agent.repeat_response(request, now) {
            return false;
        }
        let is_registered = self.binding.as_ref().is_some_and(|it| it.covers(request.flow));
        let is_sms = header::bare(message.get("Content-Type")).eq_ignore_ascii_case(SMS);
        let response = match method {
            "REGISTER" => Some(self.register(request, hss, now)),
            "OPTIONS" => Some(message.response(200).with("Allow", ALLOWED)),
            _ if !is_registered => Some(message.refusal(403, "the sender is not registered")),
            "SUBSCRIBE" => self.subscribe(request, now),
            "MESSAGE" if is_sms => Some(message.response(202)),
            "MESSAGE" => Some(message.response(415).with("Accept", SMS)),
            // Any other refusal would send a phone to look for another domain.
            "INVITE" => Some(message.refusal(603, "this network carries no calls")),
            // As the conformance test suite puts presence off.
            "PUBLISH" => Some(message.response(503).with("Retry-After", 7200)),
            "BYE" | "CANCEL" | "INFO" | "NOTIFY" | "PRACK" | "UPDATE" => {
                Some(message.response(481))
            }
            _ => Some(message.response(501).with("Allow", ALLOWED)),
        };
        if let Some(response) = response {
            self.agent.respond(request, response, now);
        }
        self.advance(now);
        is_registered && is_sms && method == "MESSAGE"
    }

    /// Answers a request otherwise. The registrar's state stays as it is.
    pub fn respond(&mut self, request: &Incoming, response: Message, now: Duration) {
        self.agent.respond(request, response, now);
        self.advance(now);
    }

    /// Sends an RP message in answer to the one in `request` (TS 24.341 5.3.3.4.3).
    pub fn report_sms(&mut self, request: &Incoming, relay: Vec<u8>, now: Duration) {
        let message = Message::request("MESSAGE", "")
            .with("In-Reply-To", request.message.get("Call-ID"))
            .with("Request-Disposition", "fork")
            .with_body(SMS, relay);
        self.send(message, now);
    }

    /// Sends a request to the registered contact, with the URI and the header fields that it
    /// lacks. Tells whether there is such a contact.
    pub fn send(&mut self, mut request: Message, now: Duration) -> bool {
        let Some(binding) = &self.binding else { return false };
        let method = request.method().unwrap_or_default().to_owned();
        if request.uri().is_empty() {
            request.start = Message::request(&method, header::uri(&binding.contact)).start;
        }
        let own = format!("<sip:nrss@{}>", binding.domain);
        let defaults = [
            ("From", format!("{own};tag={}", self.agent.token())),
            ("To", format!("<{}>", binding.identities[0])),
            ("Call-ID", self.agent.token()),
            ("CSeq", format!("1 {method}")),
            ("P-Asserted-Identity", own),
        ];
        for (name, value) in defaults {
            if request.get(name).is_empty() {
                request = request.with(name, value);
            }
        }
        self.agent.send(binding.flow, request, now);
        self.busy_until = now + STEP_TIME;
        self.advance(now);
        true
    }
}
