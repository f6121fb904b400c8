//! The N3IWF's side of IKE_AUTH, with EAP-5G inside it (TS 24.502 7.3, TS 33.501 7.2.1).

use std::collections::VecDeque;
use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use super::{N3iwfConfig, UeId};
use crate::datagram::Path;
use crate::eap::Eap;
use crate::ike::{
    ChildChoice, Handshake, Header, Payload, Payloads, Proposal, Role, Selector, notify,
};
use crate::nas_stream::PROBE_INTERVAL;
use crate::tunnel::Tunnel;
use crate::{Ending, Error, Event};

// Inside the tunnel, from the range for test equipment (RFC 2544). Each UE has a TCP stack to
// itself, so all get the same address.
const NAS: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(198, 18, 0, 1), 20000);
const USER_PLANE: Ipv4Addr = Ipv4Addr::new(198, 18, 0, 2);
const UE: Ipv4Addr = Ipv4Addr::new(198, 18, 1, 1);

/// How long a peer that is not authenticated may stay silent.
const PATIENCE: Duration = Duration::from_secs(30);
const ID_FQDN: [u8; 4] = [2, 0, 0, 0];

/// What the first IKE_AUTH request asked for, and the last response grants.
struct Offer {
    identity: Vec<u8>,
    choice: ChildChoice,
    traffic: [Payload; 2],
    wants_address: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// EAP 5G-Start is sent.
    Started,
    /// The first NAS message has come.
    Relaying,
    /// EAP-Success is sent.
    Succeeded([u8; 32]),
}

/// How NAS has told us to end EAP.
#[derive(Clone, Copy)]
enum Decision {
    Admit([u8; 32]),
    Refuse,
}

pub(super) struct Session {
    pub(super) id: UeId,
    pub(super) tunnel: Tunnel,
    behind_nat: bool,
    generic_signature: bool,
    /// `None` until the first IKE_AUTH request.
    offer: Option<Offer>,
    stage: Stage,
    eap_identifier: u8,
    decision: Option<Decision>,
    /// NAS messages that wait for the UE's next request, or for the signalling SA.
    downlink: VecDeque<Vec<u8>>,
    /// Whether the layer above has been told of this SA.
    announced: bool,
    unacknowledged: bool,
}

impl Session {
    pub(super) fn new(id: UeId, tunnel: Tunnel, behind_nat: bool, generic_signature: bool) -> Self {
        Self {
            id,
            tunnel,
            behind_nat,
            generic_signature,
            offer: None,
            stage: Stage::Started,
            eap_identifier: 1,
            decision: None,
            downlink: VecDeque::new(),
            announced: false,
            unacknowledged: false,
        }
    }

    pub(super) fn handshake(&self) -> &Handshake {
        &self.tunnel.channel.keys.handshake
    }

    pub(super) fn is_half_open(&self) -> bool {
        !self.announced
    }

    pub(super) fn is_unauthenticated(&self) -> bool {
        !self.tunnel.is_established() && !self.tunnel.has_ended()
    }

    pub(super) fn is_leaving(&self) -> bool {
        !self.tunnel.is_open() || matches!(self.decision, Some(Decision::Refuse))
    }

    /// Greater for an SA that is nearer to being established.
    pub(super) fn progress(&self) -> impl Ord + use<> {
        (self.announced, self.stage != Stage::Started, matches!(self.stage, Stage::Succeeded(_)))
    }

    pub(super) fn take_events(&mut self) -> impl Iterator<Item = (UeId, Event)> {
        let (id, announced) = (self.id, self.announced);
        self.tunnel.events.drain(..).filter(move |_| announced).map(move |event| (id, event))
    }

    pub(super) fn send_nas(&mut self, nas: Vec<u8>) {
        if !self.is_leaving() {
            self.downlink.push_back(nas);
            self.pass_on();
        }
    }

    pub(super) fn authorise(&mut self, k_n3iwf: [u8; 32]) {
        self.decision.get_or_insert(Decision::Admit(k_n3iwf));
    }

    pub(super) fn create_child(&mut self, session: u8, qfi: u8) {
        self.tunnel.create_child(session, qfi, USER_PLANE, UE);
    }

    pub(super) fn release(&mut self, now: Duration) {
        if self.tunnel.is_established() {
            self.tunnel.close(now);
        } else {
            self.decision = Some(Decision::Refuse);
        }
    }

    pub(super) fn next_deadline(&self) -> Option<Duration> {
        let overdue =
            (self.tunnel.is_established() && !self.unacknowledged).then(|| self.probe_overdue());
        [self.tunnel.next_deadline(), self.expiry(), overdue].into_iter().flatten().min()
    }

    /// By then a UE that can be heard has answered a probe.
    fn probe_overdue(&self) -> Duration {
        self.tunnel.heard + PROBE_INTERVAL * 3 / 2
    }

    fn expiry(&self) -> Option<Duration> {
        self.is_unauthenticated().then_some(self.tunnel.heard + PATIENCE)
    }

    pub(super) fn advance(&mut self, now: Duration) {
        if self.expiry().is_some_and(|expiry| now >= expiry) {
            self.tunnel.end(Ending::Silence, now);
        }
        self.pass_on();
        if self.is_unauthenticated() && self.tunnel.channel.owes_response() {
            self.conclude_eap(now);
        }
        self.tunnel.advance(now);
        // In EAP, only the UE's next request shows that it has our last response.
        let unacknowledged = match self.tunnel.is_established() {
            true => self.tunnel.has_unacknowledged() || now >= self.probe_overdue(),
            false => !self.tunnel.channel.owes_response(),
        };
        if std::mem::replace(&mut self.unacknowledged, unacknowledged) != unacknowledged
            && !self.tunnel.has_ended()
        {
            self.tunnel.events.push_back(Event::Unacknowledged(unacknowledged));
        }
    }

    /// Hands the waiting NAS messages to TCP, or one of them to EAP if it is our turn there.
    fn pass_on(&mut self) {
        if self.tunnel.is_established() {
            self.downlink.drain(..).for_each(|nas| self.tunnel.send_nas(&nas));
        } else if self.tunnel.channel.owes_response()
            && !matches!(self.decision, Some(Decision::Admit(_)))
            && let Some(nas) = self.downlink.pop_front()
        {
            self.eap_identifier = self.eap_identifier.wrapping_add(1);
            self.respond_with(&Eap::Downlink(nas));
        }
    }

    fn conclude_eap(&mut self, now: Duration) {
        match self.decision {
            Some(Decision::Admit(key)) => {
                self.stage = Stage::Succeeded(key);
                self.respond_with(&Eap::Success);
            }
            Some(Decision::Refuse) => self.fail_eap(Ending::Released, now),
            None => {}
        }
    }

    fn respond_with(&mut self, eap: &Eap) {
        self.tunnel.channel.respond(vec![Payload::Eap(eap.encode(self.eap_identifier))]);
    }

    fn fail_eap(&mut self, ending: Ending, now: Duration) {
        self.respond_with(&Eap::Failure);
        self.tunnel.end(ending, now);
    }

    pub(super) fn receive(
        &mut self,
        config: &N3iwfConfig,
        header: &Header,
        message: &[u8],
        path: Path,
        now: Duration,
    ) -> Result<(), Error> {
        let Some(request) = self.tunnel.receive_ike(header, message, path, now)? else {
            return Ok(());
        };
        if !std::mem::replace(&mut self.announced, true) {
            let opened = Event::Opened {
                algorithms: self.handshake().suite.to_string(),
                behind_nat: self.behind_nat,
            };
            self.tunnel.events.extend([opened, Event::Keys(self.tunnel.channel.key_row())]);
        }
        let outcome = request.and_then(|request| match self.stage {
            _ if self.offer.is_none() => self.start_eap(config, &request),
            Stage::Started | Stage::Relaying => self.take_eap(&request, now),
            Stage::Succeeded(key) => self.finish(config, &request, &key),
        });
        outcome.inspect_err(|&error| {
            self.tunnel.channel.respond(vec![Payload::refusal(error)]);
            self.tunnel.end(error.into(), now);
        })
    }

    fn start_eap(&mut self, config: &N3iwfConfig, request: &Payloads) -> Result<(), Error> {
        if request.auth().is_ok() {
            return Err(Error::Authentication(
                "the peer sent AUTH at once, and so does not ask for EAP",
            ));
        }
        self.offer = Some(Offer {
            identity: request.initiator_id()?.to_vec(),
            choice: Proposal::choose_esp(request.proposals()?, &config.algorithms)?,
            traffic: [
                Payload::InitiatorTraffic(Selector::narrow(request.initiator_traffic()?, UE)?),
                Payload::ResponderTraffic(Selector::narrow(
                    request.responder_traffic()?,
                    *NAS.ip(),
                )?),
            ],
            wants_address: request.0.contains(&Payload::AddressRequest),
        });
        let identity = own_identity(config);
        let signed = self.tunnel.channel.keys.signed_octets(Role::Responder, &identity);
        let mut response = vec![Payload::ResponderId(identity)];
        response.extend(config.credentials.chain.iter().cloned().map(Payload::Certificate));
        response.push(Payload::Auth(config.credentials.sign(&signed, self.generic_signature)));
        response.push(Payload::Eap(Eap::Start.encode(self.eap_identifier)));
        self.tunnel.channel.respond(response);
        Ok(())
    }

    fn take_eap(&mut self, request: &Payloads, now: Duration) -> Result<(), Error> {
        match Eap::parse(request.eap()?)? {
            (identifier, _) if identifier != self.eap_identifier => {
                return Err(Error::Malformed("the EAP identifier"));
            }
            // A UE that has nothing to say must still answer each EAP request.
            (_, Eap::Uplink(_, nas)) if nas.is_empty() && self.stage == Stage::Relaying => {}
            (_, Eap::Uplink(parameters, nas)) => {
                let event = match std::mem::replace(&mut self.stage, Stage::Relaying) {
                    Stage::Started => Event::Initial { parameters, nas },
                    _ => Event::Nas(nas),
                };
                self.tunnel.events.push_back(event);
            }
            (_, Eap::Stop) => self.fail_eap(Ending::ByPeer, now),
            _ => self.fail_eap(Error::Authentication("the peer does not have EAP-5G").into(), now),
        }
        Ok(())
    }

    fn finish(
        &mut self,
        config: &N3iwfConfig,
        request: &Payloads,
        key: &[u8; 32],
    ) -> Result<(), Error> {
        let Some(Decision::Admit(_)) = self.decision else {
            return Err(Error::Authentication("the UE was released before it was authenticated"));
        };
        let offer = self.offer.take().ok_or(Error::Replay)?;
        let keys = &self.tunnel.channel.keys;
        keys.check_shared_key_auth(Role::Initiator, &offer.identity, key, request.auth()?)?;
        if !offer.wants_address && !request.0.contains(&Payload::AddressRequest) {
            return Err(Error::NoAddress);
        }
        let auth = keys.shared_key_auth(Role::Responder, &own_identity(config), key);
        let spi = self.tunnel.new_spi();
        self.tunnel.establish(offer.choice, spi, UE, NAS)?;
        let [initiator_traffic, responder_traffic] = offer.traffic;
        self.tunnel.channel.respond(vec![
            Payload::Auth(auth),
            Payload::AddressReply(UE),
            Payload::Sa(offer.choice.answer(spi)),
            initiator_traffic,
            responder_traffic,
            Payload::Notify(notify::NAS_IP4_ADDRESS, NAS.ip().octets().into()),
            Payload::Notify(notify::NAS_TCP_PORT, NAS.port().to_be_bytes().into()),
        ]);
        Ok(())
    }
}

fn own_identity(config: &N3iwfConfig) -> Vec<u8> {
    [&ID_FQDN, config.name.as_bytes()].concat()
}
