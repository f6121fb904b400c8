//! A UE's end: it registers over IPsec with a USIM, subscribes, and keeps both alive
//! (TS 24.229 5.1.1).

use std::net::IpAddr;
use std::time::Duration;

use nrss_nas::{Imsi, Vector};
use rand::Rng;

use crate::agent::Agent;
use crate::agreement::{Inlet, Mechanism};
use crate::associations::Agreement;
use crate::digest::{self, Credentials};
use crate::{Cipher, Flow, Incoming, Integrity, Message, PORT, Protocol, header};

/// 5.1.1.2.1 and 5.1.1.3.
const EXPIRES_S: u32 = 600_000;
const SERVER_PORT: u16 = 5062;
const CLIENT_PORTS: std::ops::Range<u16> = 50_000..51_000;
/// The challenges in a row that it answers (5.1.1.5.12).
const MAX_CHALLENGES: u8 = 3;
/// After a failure without Retry-After (RFC 5626 4.5).
const RETRY_TIME: Duration = Duration::from_secs(60);
const MMTEL: &str = "urn%3Aurn-7%3A3gpp-service.ims.icsi.mmtel";

/// Why a card does not take a challenge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Objection {
    Mac,
    Sequence { auts: [u8; 14] },
}

/// Runs AKA on RAND and AUTN.
pub type Card<'a> = dyn FnMut([u8; 16], [u8; 16]) -> Result<Vector, Objection> + 'a;

#[derive(Debug, Clone)]
pub struct ClientConfig {
    pub imsi: Imsi,
    /// Fifteen digits.
    pub imei: &'static str,
    pub address: IpAddr,
    /// Of the same version.
    pub pcscf: IpAddr,
    pub protocol: Protocol,
}

pub struct Client {
    config: ClientConfig,
    pub(crate) agent: Agent,
    /// TS 23.003 13.2.
    domain: String,
    call: String,
    sequence: u32,
    /// The client's and the server's, as last offered.
    inlets: [Inlet; 2],
    /// The SAs that REGISTER goes in, and the Security-Server that they came of.
    security: Option<(Agreement, String)>,
    authorization: String,
    challenges: u8,
    is_registered: bool,
    is_leaving: bool,
    /// When the next REGISTER is due, unless one is under way.
    due: Option<Duration>,
}

impl std::fmt::Debug for Client {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Client({}, registered: {})", self.config.address, self.is_registered)
    }
}

impl Client {
    /// It begins to register at once.
    pub fn new(config: ClientConfig, seed: u64, now: Duration) -> Self {
        let (mut agent, home) =
            (Agent::new(&[config.address], seed), config.imsi.home().to_string());
        let mut client = Self {
            domain: format!("ims.mnc{:0>3}.mcc{}.3gppnetwork.org", &home[3..], &home[..3]),
            call: agent.token(),
            sequence: 0,
            inlets: [agent.inlet(SERVER_PORT); 2],
            security: None,
            authorization: String::new(),
            challenges: 0,
            is_registered: false,
            is_leaving: false,
            due: Some(now),
            config,
            agent,
        };
        client.advance(now);
        client
    }

    pub fn is_registered(&self) -> bool {
        self.is_registered
    }

    pub fn deregister(&mut self, now: Duration) {
        (self.is_leaving, self.due) = (true, self.is_registered.then_some(now));
        self.agent.abandon_requests();
        self.advance(now);
    }

    pub fn receive(&mut self, packet: &[u8], card: &mut Card<'_>, now: Duration) {
        for incoming in self.agent.receive(packet, now) {
            let message = &incoming.message;
            match message.status() {
                Some(_) if !message.get("CSeq").ends_with("REGISTER") => {}
                Some(200) => self.take_acceptance(message, now),
                Some(401) if self.challenges < MAX_CHALLENGES => {
                    self.answer_challenge(message, card, now)
                }
                Some(_) => {
                    let after = header::bare(message.get("Retry-After")).parse::<u32>();
                    self.start_over(
                        now + after.map_or(RETRY_TIME, |it| Duration::from_secs(it.max(1).into())),
                    );
                }
                None => self.serve(&incoming, now),
            }
        }
        self.advance(now);
    }

    pub fn advance(&mut self, now: Duration) {
        if self.due.is_some_and(|due| due <= now) {
            self.offer_anew();
            self.send_register(now);
        }
        self.agent.advance(now);
        if self.due.is_none() && !self.agent.awaits_response("REGISTER") {
            self.start_over(now + RETRY_TIME);
        }
        self.agent.transport.events.clear();
    }

    pub fn next_deadline(&self) -> Option<Duration> {
        self.due.into_iter().chain(self.agent.next_deadline()).min()
    }

    pub fn next_packet(&mut self) -> Option<Vec<u8>> {
        self.agent.transport.packets.pop_front()
    }

    fn start_over(&mut self, at: Duration) {
        (self.is_registered, self.security, self.challenges) = (false, None, 0);
        self.authorization.clear();
        self.due = (!self.is_leaving).then_some(at);
    }

    /// Each REGISTER that may be challenged has a new client port and new SPIs (TS 33.203 7.4).
    fn offer_anew(&mut self) {
        let port = self.agent.random.random_range(CLIENT_PORTS);
        self.inlets = [port, SERVER_PORT].map(|port| self.agent.inlet(port));
    }

    fn offer(&self, integrity: Integrity, cipher: Cipher) -> Mechanism {
        Mechanism { integrity, cipher, client: self.inlets[0], server: self.inlets[1] }
    }

    pub(crate) fn flow(&self) -> Flow {
        let ClientConfig { address, pcscf, protocol, .. } = self.config;
        let (local, remote) = ((address, PORT).into(), (pcscf, PORT).into());
        let protected = self.security.as_ref().map(|(agreement, _)| agreement.flow(protocol));
        protected.unwrap_or(Flow { local, remote, protocol, agreement: None })
    }

    fn contact(&self) -> String {
        format!("<sip:{}@{}>", self.config.imsi, self.flow().server())
    }

    /// The start of Authorization.
    fn credentials(&self, realm: &str, nonce: &str) -> String {
        let (imsi, domain) = (&self.config.imsi, &self.domain);
        format!(
            r#"Digest username="{imsi}@{domain}",realm="{realm}",uri="sip:{domain}",nonce="{nonce}""#
        )
    }

    fn send_register(&mut self, now: Duration) {
        if self.authorization.is_empty() {
            self.authorization = self.credentials(&self.domain, "") + r#",response="""#;
        }
        (self.sequence, self.due) = (self.sequence.wrapping_add(1), None);
        let identity = format!("<sip:{}@{}>", self.config.imsi, self.domain);
        let (allocation, serial) = self.config.imei.split_at(8);
        let instance = format!("<urn:gsma:imei:{allocation}-{serial:.6}-0>");
        let features =
            format!(r#"+sip.instance="{instance}";+g.3gpp.icsi-ref="{MMTEL}";+g.3gpp.smsip"#);
        let offers = Integrity::ALL
            .map(|integrity| Cipher::ALL.map(|it| self.offer(integrity, it).to_string()));
        let request = Message::request("REGISTER", &format!("sip:{}", self.domain))
            .with("From", format!("{identity};tag={}", self.call))
            .with("To", identity)
            .with("Call-ID", &self.call)
            .with("CSeq", format!("{} REGISTER", self.sequence))
            .with("Contact", format!("{};{features}", self.contact()))
            .with("Expires", if self.is_leaving { 0 } else { EXPIRES_S })
            .with("Supported", "path")
            .with("Authorization", &self.authorization)
            .with("Security-Client", offers.as_flattened().join(", "));
        self.send(request, now);
    }

    fn send(&mut self, request: Message, now: Duration) {
        let mut request = request.with("Require", "sec-agree").with("Proxy-Require", "sec-agree");
        if let Some((_, server)) = &self.security {
            request = request.with("Security-Verify", server);
        }
        self.agent.send(self.flow(), request, now);
    }

    /// 5.1.1.5.1 and 5.1.1.5.3.
    fn answer_challenge(&mut self, response: &Message, card: &mut Card<'_>, now: Duration) {
        let asked = Credentials(response.get("WWW-Authenticate"));
        let theirs = Mechanism::all(response, "Security-Server").first().copied();
        let Some(((rand, autn), theirs)) = asked.challenge().zip(theirs) else {
            return self.start_over(now + RETRY_TIME);
        };
        self.challenges += 1;
        let mut credentials =
            self.credentials(asked.get("realm"), asked.get("nonce")) + ",algorithm=AKAv1-MD5";
        if !asked.get("qop").is_empty() {
            credentials += &format!(r#",qop=auth,nc=00000001,cnonce="{}""#, self.agent.token());
        }
        let signed = |password| {
            format!(
                r#"{credentials},response="{}""#,
                Credentials(&credentials).digest("REGISTER", password)
            )
        };
        let outcome = card(rand, autn);
        self.authorization = match &outcome {
            Ok(vector) => signed(vector.res()),
            Err(Objection::Mac) => format!(r#"{credentials},response="""#),
            // RFC 3310 3.4.
            Err(Objection::Sequence { auts }) => {
                format!(r#"{},auts="{}""#, signed(&[]), digest::base64(auts))
            }
        };
        if let Ok(vector) = &outcome {
            let own = (self.config.address, self.offer(theirs.integrity, theirs.cipher));
            let (agreement, in_use) =
                (Agreement { own, peer: (self.config.pcscf, theirs) }, self.flow().agreement);
            self.agent.transport.associations.install(agreement, vector, in_use);
            self.security = Some((agreement, response.list("Security-Server").join(", ")));
        } else {
            self.offer_anew();
        }
        self.send_register(now);
    }

    /// 5.1.1.2.1, 5.1.1.3 and 5.1.1.4.1.
    fn take_acceptance(&mut self, response: &Message, now: Duration) {
        let own = self.contact();
        let contact =
            response.list("Contact").into_iter().find(|it| header::uri(it) == header::uri(&own));
        let granted = contact
            .and_then(|it| header::parameter(it, "expires"))
            .unwrap_or(response.get("Expires"));
        let Some(seconds @ 1..) = granted.parse::<u32>().ok().filter(|_| !self.is_leaving) else {
            return self.start_over(now + RETRY_TIME);
        };
        let lifetime = Duration::from_secs(seconds.into());
        let early = if seconds > 1200 { Duration::from_secs(600) } else { lifetime / 2 };
        (self.due, self.challenges) = (Some(now + lifetime - early), 0);
        if std::mem::replace(&mut self.is_registered, true) {
            return;
        }
        let identity = response.list("P-Associated-URI").first().map_or("", |it| header::uri(it));
        let pcscf = format!("<sip:{};lr>", self.flow().remote);
        let request = Message::request("SUBSCRIBE", identity)
            .with("Route", [vec![&*pcscf], response.list("Service-Route")].concat().join(", "))
            .with("From", format!("<{identity}>;tag={}", self.agent.token()))
            .with("To", format!("<{identity}>"))
            .with("Call-ID", self.agent.token())
            .with("CSeq", "1 SUBSCRIBE")
            .with("Contact", own)
            .with("Event", "reg")
            .with("Expires", EXPIRES_S);
        self.send(request, now);
    }

    fn serve(&mut self, request: &Incoming, now: Duration) {
        let status = match request.message.method() {
            _ if !request.flow.is_protected() => return,
            Some("ACK") => return,
            Some("NOTIFY" | "MESSAGE" | "OPTIONS") => 200,
            Some("INVITE") => 603,
            _ => 501,
        };
        self.agent.respond(request, request.message.response(status), now);
    }
}
