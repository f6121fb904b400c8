//! Sending, claiming and expecting messages by name, on RRC, 5GMM, 5GSM and SIP.

use std::rc::Rc;
use std::time::Duration;

use nrss_ims::Incoming;
use nrss_nas::{self as nas, Message, MessageKind, SecurityHeader, SessionKind};
use nrss_network::{Received, SessionRequest};
use nrss_rrc::{Channel, UlDcch};
use serde_json::Value;

use super::claims::{bounded, find, remove};
use super::refusal::Reply;
use super::session::{Role, Session};
use crate::data::{Kind, Members, sip, template};
use crate::evidence::Entry;
use crate::fields::Fields;
use crate::services::ims;
use crate::stop::{Outcome, Stop};
use crate::world::{Inbox, RrcMessage};

const MOBILITY_FROM_UE: [&str; 18] = [
    nas::RegistrationRequest::NAME,
    nas::RegistrationComplete::NAME,
    nas::DeregistrationRequest::NAME,
    nas::NetworkDeregistrationAccept::NAME,
    nas::ServiceRequest::NAME,
    nas::ConfigurationUpdateComplete::NAME,
    nas::AuthenticationResponse::NAME,
    nas::AuthenticationFailure::NAME,
    nas::IdentityResponse::NAME,
    nas::SecurityModeComplete::NAME,
    nas::SecurityModeReject::NAME,
    nas::MobilityStatus::NAME,
    nas::UlNasTransport::NAME,
    nas::CloseTestLoopComplete::NAME,
    nas::OpenTestLoopComplete::NAME,
    nas::ActivateTestModeComplete::NAME,
    nas::DeactivateTestModeComplete::NAME,
    nas::NssaiDeleteResponse::NAME,
];

const SESSION_FROM_UE: [&str; 5] = [
    nas::PduSessionEstablishmentRequest::NAME,
    nas::PduSessionModificationRequest::NAME,
    nas::PduSessionReleaseRequest::NAME,
    nas::PduSessionReleaseComplete::NAME,
    nas::SessionStatus::NAME,
];

/// TS 24.501 4.4.6, as `decode` names them.
const CLEARTEXT_IES: [&str; 7] = [
    "ngksi",
    "5gs-registration-type",
    "5gs-mobile-identity",
    "ue-security-capability",
    "additional-guti",
    "ue-status",
    "eps-nas-message-container",
];

/// The mailbox that a message of the UE's comes to.
#[derive(Clone, Copy)]
enum Layer {
    Mobility(&'static str),
    Session(&'static str),
    Rrc,
    Sip(&'static str),
}

/// A wait for a message that can never come would fail the UE, or pass it for nothing.
fn layer_of(kind: &Kind) -> Reply<Layer> {
    let among = |names: &[&'static str]| names.iter().copied().find(|name| *name == kind.name());
    let layer = match kind {
        Kind::Nas(_) => among(&MOBILITY_FROM_UE)
            .map(Layer::Mobility)
            .or_else(|| among(&SESSION_FROM_UE).map(Layer::Session)),
        Kind::Rrc(channel, name) => (*channel == Channel::UlDcch
            && !["RRCSetupComplete", "ULInformationTransfer"].contains(&name.as_str()))
        .then_some(Layer::Rrc),
        Kind::Sip(name) => Some(Layer::Sip(name)),
    };
    layer.ok_or_else(|| format!("{} is no message that a script can receive", kind.name()).into())
}

pub(super) fn check_receivable(kind: &Kind) -> Reply<()> {
    layer_of(kind).map(drop)
}

impl Session<'_> {
    /// Keeps each such message from its service, if `takes` then agrees.
    pub(super) fn claim(&mut self, kind: &Kind, takes: Rc<dyn Fn() -> bool>) -> Reply<()> {
        let (layer, peer, name) = (layer_of(kind)?, self.t.peer(), kind.name().to_owned());
        let (port, claims) = (peer.port(), &mut self.claims);
        match layer {
            _ if claims.has(&name) => {}
            Layer::Mobility(wanted) => {
                let wants = move |it: &Received| it.name() == wanted && takes();
                claims.mobility.push((name, bounded(&port.nas, &peer.inbox, wants)));
            }
            Layer::Session(wanted) => {
                let wants = move |it: &SessionRequest| it.name() == wanted && takes();
                claims.sessions.push((name, bounded(&port.sessions, &Inbox::default(), wants)));
            }
            Layer::Sip(wanted) => {
                ims::require(&self.world)?;
                let wants = move |it: &Incoming| sip::is_named(&it.message, wanted) && takes();
                claims.sip.push((name, bounded(&self.world.sip, &Inbox::default(), wants)));
            }
            Layer::Rrc => {
                let wanted = name.clone();
                let wants = move |it: &RrcMessage| is_named(it, &wanted) && takes();
                claims.rrc.push((name, bounded(&port.rrc, &Inbox::default(), wants)));
            }
        }
        Ok(())
    }

    pub(super) fn unclaim(&mut self, kind: &Kind) {
        let (claims, name) = (&mut self.claims, kind.name());
        remove(&mut claims.mobility, name);
        remove(&mut claims.rrc, name);
        if let Some(claim) = remove(&mut claims.sip, name) {
            self.world.sip.give_back(claim);
        }
        if let Some(claim) = remove(&mut claims.sessions, name) {
            self.t.peer().port().sessions.give_back(claim);
        }
    }

    /// Whether a claimed message of this name waits.
    pub(super) fn holds(&self, name: &str) -> bool {
        let claims = &self.claims;
        find(&claims.mobility, name).is_some_and(|it| it.inbox().has_any())
            || find(&claims.sessions, name).is_some_and(|it| it.inbox().has_any())
            || find(&claims.rrc, name).is_some_and(|it| it.inbox().has_any())
            || find(&claims.sip, name).is_some_and(|it| it.inbox().has_any())
    }

    /// Gives the fields of the message, which must come `within` this time and fit `template`.
    pub(super) async fn expect(
        &mut self,
        kind: Kind,
        template: &Members,
        within: Option<Duration>,
    ) -> Reply {
        let (layer, template, since) = (layer_of(&kind)?, kind.spelled(template)?, self.t.now());
        let octets = match layer {
            Layer::Mobility(name) => self.expect_mobility(name, &template, within).await?,
            _ => {
                let time = within.unwrap_or(self.t.response_time());
                let octets = self.await_other(&kind, layer, time).await?;
                octets.ok_or_else(|| self.t.peer().missing(kind.name(), since))?
            }
        };
        let fields = kind.fields(&octets).map_err(Stop::Error)?;
        self.memory.received = Some((kind, octets));
        self.verify(&template).await.map(|()| fields.into())
    }

    async fn expect_mobility(
        &mut self,
        name: &'static str,
        template: &Members,
        within: Option<Duration>,
    ) -> Outcome<Vec<u8>> {
        let begins = [nas::RegistrationRequest::NAME, nas::ServiceRequest::NAME].contains(&name);
        let time =
            within.unwrap_or(if begins { self.t.search_time() } else { self.t.response_time() });
        let received = if self.role == Role::Guest {
            self.t.take_named(name, time).await?
        } else {
            let kind = template.get("5gs-registration-type").map(Value::to_string);
            let may_be_update =
                kind.is_none_or(|it| !it.contains("initial") && !it.contains("periodic"));
            self.t.expect_named(name, time, may_be_update).await?
        };
        if let Ok(Message::ServiceRequest(request)) = received.message {
            self.memory.service_request = Some(request);
        }
        Ok(received.plain.1.unwrap_or(received.plain.0))
    }

    /// The octets of a 5GSM, RRC or SIP message, if one comes in `time`.
    async fn await_other(
        &mut self,
        kind: &Kind,
        layer: Layer,
        time: Duration,
    ) -> Reply<Option<Vec<u8>>> {
        let (name, is_standing) = (kind.name(), self.claims.has(kind.name()));
        let answers = self.claims.rrc_answers.as_ref().filter(|_| matches!(layer, Layer::Rrc));
        let mut early = std::iter::from_fn(|| answers?.inbox().take());
        if let Some(Ok(message)) = early.find(|it| is_named(it, name)) {
            return Ok(Some(self.octets_of(&message)?));
        }
        self.claim(kind, Rc::new(|| true))?;
        let waited = self.t.peer().wait_for(time, &|| self.holds(name)).await;
        let request = find(&self.claims.sessions, name).and_then(|it| it.inbox().take());
        let message = find(&self.claims.rrc, name).and_then(|it| it.inbox().take());
        let sip = find(&self.claims.sip, name).and_then(|it| it.inbox().take());
        if !is_standing {
            self.unclaim(kind);
        }
        waited?;
        if let Some(incoming) = sip {
            let octets = incoming.message.encode();
            if incoming.message.method().is_some() {
                self.memory.sip_request = Some(incoming);
            }
            return Ok(Some(octets));
        }
        if let Some(request) = request {
            return Ok(Some(self.memory.session_request.insert(request).transport.payload.clone()));
        }
        Ok(message.and_then(Result::ok).map(|message| self.octets_of(&message)).transpose()?)
    }

    /// As they came, since `message` has only the members that the services read.
    fn octets_of(&self, message: &UlDcch) -> Outcome<Vec<u8>> {
        let octets = self.world.journal.latest(&|entry| match entry {
            Entry::Rrc { channel: Channel::UlDcch, bytes, .. } => {
                UlDcch::decode(bytes).is_ok_and(|it| it == *message).then(|| bytes.clone())
            }
            _ => None,
        });
        octets.ok_or_else(|| Stop::Error(format!("the {} is too old to be read", message.name())))
    }

    /// Compares the last message that was expected.
    pub(super) async fn verify(&mut self, template: &Members) -> Reply<()> {
        let (kind, mut octets) =
            self.memory.received.clone().ok_or("no message has been expected")?;
        let template = kind.spelled(template)?;
        // A UE without keys sends the other IEs only once it is secured (TS 24.501 4.4.6).
        if kind.name() == nas::RegistrationRequest::NAME
            && template.keys().any(|ie| !CLEARTEXT_IES.contains(&ie.as_str()))
        {
            octets = self.whole_request().await?;
        }
        let mismatches = template::mismatches(&kind, &octets, &template)?;
        let subject = match layer_of(&kind)? {
            Layer::Mobility(name) | Layer::Session(name) | Layer::Sip(name) => name,
            Layer::Rrc => "RRC message",
        };
        let note = |fields: Fields, it: crate::results::Mismatch| {
            fields.differs(&it.field, it.expected, it.received)
        };
        Ok(mismatches.into_iter().fold(Fields::of(subject), note).verify()?)
    }

    pub(super) async fn whole_request(&mut self) -> Outcome<Vec<u8>> {
        self.t.registration().whole_request().await?;
        Ok(self.t.peer().context(|context| context.request_octets.clone()))
    }

    pub(super) async fn expect_none(&mut self, kind: &Kind, window: Duration) -> Reply<()> {
        let (layer, start) = (layer_of(kind)?, self.t.now());
        if let Layer::Mobility(name) = layer {
            return Ok(self.t.expect_none_named(name, window).await?);
        }
        if self.await_other(kind, layer, window).await?.is_none() {
            return Ok(self.t.trust_silence(start)?);
        }
        let (after, window) = ((self.t.now() - start).as_secs_f64(), window.as_secs_f64());
        let name = kind.name();
        let reason =
            format!("the UE sent {name} after {after:.1} s, where none may come for {window:.1} s");
        Err(Stop::deviation(reason).into())
    }

    pub(super) async fn send(
        &mut self,
        kind: &Kind,
        mut fields: Members,
        header: Option<SecurityHeader>,
    ) -> Reply<()> {
        match kind {
            Kind::Nas(of) if of.is_session_management() => {
                fields = kind.spelled(&fields)?;
                let request = self.memory.session_request.as_ref();
                if let Some(Ok(request)) = request.map(|request| &request.message) {
                    fields.entry("pdu-session-identity").or_insert(request.session.into());
                    fields
                        .entry("procedure-transaction-identity")
                        .or_insert(request.transaction.into());
                }
            }
            Kind::Nas(_) => {}
            Kind::Sip(name) => return self.send_sip(name, &kind.spelled(&fields)?),
            Kind::Rrc(Channel::DlDcch, _) => {
                let transaction = self.t.connection(|ours| ours.next_transaction())?;
                fields.entry("rrc-TransactionIdentifier").or_insert(transaction.into());
                return self.send_rrc(kind.compose(&fields, &Value::Null)?).await;
            }
            Kind::Rrc(_, name) => return Err(format!("{name} is a message of the UE's").into()),
        }
        self.send_nas(kind.compose(&fields, &Value::Null)?, header).await
    }

    /// A response is to the request that was expected last.
    fn send_sip(&self, name: &str, fields: &Members) -> Reply<()> {
        let request = (name == sip::RESPONSE).then(|| self.sip_request()).transpose()?;
        let message = sip::compose(name, fields, request.map(|it| &it.message))?;
        Ok(ims::send(&self.world, message, request)?)
    }

    pub(super) fn sip_request(&self) -> Reply<&Incoming> {
        Ok(self.memory.sip_request.as_ref().ok_or("no SIP request has been expected")?)
    }

    /// A 5GSM message goes inside a DL NAS TRANSPORT.
    pub(super) async fn send_nas(
        &mut self,
        mut plain: Vec<u8>,
        header: Option<SecurityHeader>,
    ) -> Reply<()> {
        if let [0x2E, session, ..] = plain[..] {
            let transport = nas::DlNasTransport::new(nas::PayloadType::SESSION_MANAGEMENT, plain);
            plain =
                Message::from(transport.session(session)).encode().map_err(|it| it.to_string())?;
        }
        Ok(self.t.send_octets(header, plain).await?)
    }

    pub(super) async fn send_rrc(&mut self, octets: Vec<u8>) -> Reply<()> {
        self.t.peer().await_turn().await?;
        let answers = bounded(&self.t.peer().port().rrc, &Inbox::default(), |_| true);
        self.claims.rrc_answers = Some(answers);
        Ok(self.t.send_rrc_octets(octets)?)
    }

    /// The default REGISTRATION ACCEPT, with `changes`.
    pub(super) async fn accept(&mut self, changes: &Members) -> Reply<()> {
        let kind = Kind::named(nas::RegistrationAccept::NAME, Kind::of_nas())?;
        kind.spelled(changes)?;
        self.t.peer().await_turn().await?;
        let accept = Message::from(self.t.registration().default_accept()?);
        let plain = kind.amend(&accept.encode().map_err(Stop::internal)?, changes)?;
        self.send_nas(plain, None).await
    }
}

fn is_named(message: &RrcMessage, name: &str) -> bool {
    message.as_ref().is_ok_and(|message| message.name() == name)
}
