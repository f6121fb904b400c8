//! REGISTER: authentication, the security agreement and the binding (TS 24.229 5.2.2, 5.4.1).

use std::time::Duration;

use nrss_nas::Vector;
use rand::Rng;

use super::{Hss, Registrar, STEP_TIME, Standing};
use crate::agent::response_flow;
use crate::agreement::Mechanism;
use crate::associations::Agreement;
use crate::digest::{self, Credentials};
use crate::{Event, Flow, Incoming, Message, header};

/// Our protected server port. The client port changes with each agreement (TS 33.203 7.4).
const SERVER_PORT: u16 = 5062;
const CLIENT_PORTS: std::ops::Range<u16> = 51_000..52_000;
/// reg-await-auth (TS 24.229 table 7.9.1).
const CHALLENGE_TIME: Duration = Duration::from_secs(240);
/// Of what each NOTIFY repeats.
const MAX_ADDRESS: usize = 2000;

/// A status, and why.
type Refusal = (u16, &'static str);

pub(super) struct Challenge {
    vector: Vector,
    /// The temporary SAs, and the Security-Client that they came of.
    security: Option<(Agreement, Vec<Mechanism>)>,
    until: Duration,
}

pub(super) struct Binding {
    /// As the UE gave it, with its parameters.
    pub(super) contact: String,
    /// The public identities, the default first.
    pub(super) identities: Vec<String>,
    pub(super) domain: String,
    /// That of our requests.
    pub(super) flow: Flow,
    pub(super) until: Duration,
    vector: Vector,
}

impl Binding {
    /// Whether a request that came by `flow` is the registered UE's.
    pub(super) fn covers(&self, flow: Flow) -> bool {
        (flow.remote.ip(), flow.agreement) == (self.flow.remote.ip(), self.flow.agreement)
    }
}

impl Registrar {
    pub(super) fn register(
        &mut self,
        request: &Incoming,
        hss: &mut dyn Hss,
        now: Duration,
    ) -> Message {
        let response = match self.authenticate(request, hss, now) {
            Ok(Some(vector)) => self.bind(request, vector, now),
            Ok(None) => self.challenge(request, hss, now),
            Err(refusal) => Err(refusal),
        };
        let is_over = response.is_err() || self.standing == Standing::Left;
        self.busy_until = if is_over { now } else { now + STEP_TIME };
        response.unwrap_or_else(|(status, why)| {
            self.reach(Standing::Refused(why));
            self.agent.transport.tell(Event::Refused(why));
            request.message.refusal(status, why)
        })
    }

    /// A registration outlasts a further attempt that fails.
    pub(super) fn reach(&mut self, standing: Standing) {
        self.standing = if self.binding.is_some() { Standing::Registered } else { standing };
    }

    /// The vector that vouches for the request, or `None` if it is to be challenged.
    fn authenticate(
        &mut self,
        Incoming { message, flow }: &Incoming,
        hss: &mut dyn Hss,
        now: Duration,
    ) -> Result<Option<Vector>, Refusal> {
        let credentials = Credentials(message.get("Authorization"));
        let is_about = |vector: &Vector| credentials.get("nonce") == digest::nonce(vector);
        let is_right = |vector: &Vector| {
            credentials
                .get("response")
                .eq_ignore_ascii_case(&credentials.digest("REGISTER", vector.res()))
        };
        let answered = self.challenge.take_if(|it| now < it.until && is_about(&it.vector));
        let Some(Challenge { vector, security, .. }) = answered else {
            let bound = self.binding.as_ref().filter(|it| it.covers(*flow)).map(|it| &it.vector);
            return Ok(bound
                .filter(|it| flow.is_protected() || (is_about(it) && is_right(it)))
                .cloned());
        };
        if !credentials.get("auts").is_empty() {
            let is_authentic =
                credentials.auts().is_some_and(|it| hss.resynchronise(vector.rand, it));
            return if is_authentic { Ok(None) } else { Err((403, "its AUTS is wrong")) };
        }
        if credentials.get("response").is_empty() {
            return Err((403, "the UE finds the MAC of the challenge wrong, as with another key"));
        }
        if let Some((agreement, offered)) = security {
            if flow.agreement != Some(agreement) {
                return Err((
                    403,
                    "the answer to the challenge came outside its security associations",
                ));
            }
            if Mechanism::all(message, "Security-Verify") != [agreement.own.1]
                || Mechanism::all(message, "Security-Client") != offered
            {
                return Err((494, "its Security-Verify or Security-Client is not what was agreed"));
            }
        }
        if !is_right(&vector) {
            return Err((403, "its digest is wrong, as with another key"));
        }
        Ok(Some(vector))
    }

    fn challenge(
        &mut self,
        request: &Incoming,
        hss: &mut dyn Hss,
        now: Duration,
    ) -> Result<Message, Refusal> {
        let message = &request.message;
        let offered = Mechanism::all(message, "Security-Client");
        let agreement = self.agree(request, &offered)?;
        // Some clients take RES for text, which a zero octet would end.
        let vector = loop {
            let vector = hss.vector(self.agent.random.random());
            if !vector.res().contains(&0) {
                break vector;
            }
        };
        let named = Credentials(message.get("Authorization")).get("realm");
        let realm = if named.is_empty() { header::host(message.uri()) } else { named };
        let (realm, nonce) = (realm.replace(['"', '\\'], ""), digest::nonce(&vector));
        let mut response = message.response(401).with(
            "WWW-Authenticate",
            format!(r#"Digest realm="{realm}",nonce="{nonce}",algorithm=AKAv1-MD5,qop="auth""#),
        );
        if let Some(agreement) = agreement {
            response = response.with("Security-Server", format!("{};q=0.1", agreement.own.1));
            let transport = &mut self.agent.transport;
            let in_use = self.binding.as_ref().and_then(|it| it.flow.agreement);
            let rows = transport.associations.install(agreement, &vector, in_use);
            rows.into_iter().for_each(|row| transport.tell(Event::Keys(row)));
        }
        let security = agreement.map(|agreement| (agreement, offered));
        self.challenge = Some(Challenge { vector, security, until: now + CHALLENGE_TIME });
        self.reach(Standing::Challenged);
        Ok(response)
    }

    /// `None` for a UE that asks for no IPsec.
    fn agree(
        &mut self,
        request: &Incoming,
        offered: &[Mechanism],
    ) -> Result<Option<Agreement>, Refusal> {
        if request.message.get("Security-Client").is_empty() {
            return Ok(None);
        }
        let rank = |it: &Mechanism| {
            let integrity = self.config.integrity.iter().position(|own| *own == it.integrity)?;
            Some((integrity, self.config.ciphers.iter().position(|own| *own == it.cipher)?))
        };
        let theirs = *(offered.iter().filter(|it| rank(it).is_some()).min_by_key(|it| rank(it)))
            .ok_or((
                494,
                "its Security-Client has no usable mechanism with algorithms that are enabled",
            ))?;
        let port = self.agent.random.random_range(CLIENT_PORTS);
        let ours = Mechanism {
            client: self.agent.inlet(port),
            server: self.agent.inlet(SERVER_PORT),
            ..theirs
        };
        let Flow { local, remote, .. } = request.flow;
        Ok(Some(Agreement { own: (local.ip(), ours), peer: (remote.ip(), theirs) }))
    }

    /// RFC 3261 10.3. There is one contact, which the next replaces.
    fn bind(
        &mut self,
        request: &Incoming,
        vector: Vector,
        now: Duration,
    ) -> Result<Message, Refusal> {
        let (message, flow) = (&request.message, request.flow);
        let mut response = message.response(200);
        let asked = |contact: &str| {
            let seconds = header::parameter(contact, "expires").unwrap_or(message.get("Expires"));
            seconds.parse().unwrap_or(u32::MAX).min(self.config.expires_s)
        };
        let (identity, domain) = (header::uri(message.get("To")), header::host(message.uri()));
        // A UE may remove an old contact as it adds a new one.
        match message.list("Contact").into_iter().max_by_key(|contact| asked(contact)) {
            Some(contact) if asked(contact) == 0 => {
                (self.binding, self.subscription, self.standing) = (None, None, Standing::Left);
                self.agent.abandon_requests();
                return Ok(match contact {
                    "*" => response,
                    _ => response.with("Contact", header::with_parameter(contact, "expires", 0)),
                });
            }
            Some(contact)
                if contact == "*"
                    || contact.len() + identity.len() + domain.len() > MAX_ADDRESS =>
            {
                return Err((400, "its Contact or its identity is unusable"));
            }
            Some(contact) => {
                self.binding = Some(Binding {
                    contact: contact.to_owned(),
                    identities: self.identities(identity, domain),
                    domain: domain.to_owned(),
                    flow: flow
                        .agreement
                        .map_or(response_flow(request), |it| it.flow(flow.protocol)),
                    until: now + Duration::from_secs(asked(contact).into()),
                    vector,
                });
                self.standing = Standing::Registered;
            }
            None => {}
        }
        if let Some(binding) = &self.binding {
            let seconds = binding.until.saturating_sub(now).as_secs();
            let identities: Vec<_> =
                binding.identities.iter().map(|it| format!("<{it}>")).collect();
            response = response
                .with("Contact", header::with_parameter(&binding.contact, "expires", seconds))
                .with("P-Associated-URI", identities.join(", "))
                .with("Path", format!("<sip:term@{};lr>", flow.server()))
                .with("Service-Route", format!("<sip:orig@scscf.{};lr>", binding.domain));
        }
        Ok(response)
    }

    /// An identity of an ISIM is the default. One made of the IMSI is only for registering, and is
    /// left out (TS 23.003 13.4B).
    fn identities(&self, registered: &str, domain: &str) -> Vec<String> {
        let user = registered.split([':', '@']).nth(1).unwrap_or_default();
        let is_temporary =
            user.bytes().all(|it| it.is_ascii_digit()) && domain.ends_with(".3gppnetwork.org");
        let number = &self.config.number;
        let default =
            if is_temporary { format!("sip:{number}@{domain}") } else { registered.to_owned() };
        vec![default, format!("tel:{number}")]
    }
}
