//! The N3IWF: answers IKE_SA_INIT, and keeps a bounded table of UEs.

mod session;

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use subtle::ConstantTimeEq;

use self::session::Session;
use crate::crypto::Secret;
use crate::datagram::{Content, Path};
use crate::ike::{
    Channel, Exchange, Handshake, Header, Payload, Payloads, Proposal, Role, nat_hash, notify,
};
use crate::tunnel::Tunnel;
use crate::{Algorithms, Credentials, Datagram, Ending, Endpoint, Error, Event, Hash};

pub(crate) const MAX_SESSIONS: usize = 16;
/// With this many SAs that are not authenticated, a new peer must first show that it receives at
/// its address (RFC 7296 2.6).
const COOKIE_THRESHOLD: usize = 4;
/// RFC 7296 section 2 asks for 3000. The message is kept until IKE_AUTH ends.
const MAX_INIT_OCTETS: usize = 4096;

/// Names an IKE SA until its [`Event::Closed`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct UeId(pub u16);

#[derive(Clone)]
pub struct N3iwfConfig {
    pub endpoint: Endpoint,
    /// The DNS name that it gives as its identity.
    pub name: String,
    pub credentials: Credentials,
    pub algorithms: Algorithms,
}

/// A call about a UE whose SA has gone does nothing.
pub struct N3iwf {
    config: N3iwfConfig,
    random: StdRng,
    cookie_key: [u8; 32],
    /// Oldest first.
    sessions: Vec<Session>,
    last_id: u16,
    now: Duration,
    output: VecDeque<Datagram>,
    events: VecDeque<(UeId, Event)>,
}

impl N3iwf {
    /// All keys follow from `seed`.
    pub fn new(config: N3iwfConfig, seed: [u8; 32]) -> Self {
        let mut random = StdRng::from_seed(seed);
        Self {
            config,
            cookie_key: random.random(),
            random,
            sessions: Vec::new(),
            last_id: 0,
            now: Duration::ZERO,
            output: VecDeque::new(),
            events: VecDeque::new(),
        }
    }

    /// How many IKE SAs it holds, in any state.
    pub fn held(&self) -> usize {
        self.sessions.len()
    }

    pub fn next_datagram(&mut self) -> Option<Datagram> {
        self.output.pop_front()
    }

    pub fn next_event(&mut self) -> Option<(UeId, Event)> {
        self.events.pop_front()
    }

    pub fn next_deadline(&self) -> Option<Duration> {
        self.sessions.iter().filter_map(Session::next_deadline).min()
    }

    pub fn advance(&mut self, now: Duration) {
        self.now = now;
        for session in &mut self.sessions {
            session.advance(now);
            self.output.append(&mut session.tunnel.channel.output);
            self.events.extend(session.take_events());
        }
        self.sessions.retain(|session| !session.tunnel.can_be_forgotten(now));
    }

    /// Sends in EAP-5G until [`Self::authorise`], and over TCP after it.
    pub fn send_nas(&mut self, ue: UeId, nas: Vec<u8>) {
        self.with(ue, |session, _| session.send_nas(nas));
    }

    /// Ends EAP with success. [`Event::Established`] follows if the UE has the same key.
    pub fn authorise(&mut self, ue: UeId, k_n3iwf: [u8; 32]) {
        self.with(ue, |session, _| session.authorise(k_n3iwf));
    }

    /// Creates the default child SA of a PDU session. [`Event::SessionSa`] follows.
    pub fn create_session_sa(&mut self, ue: UeId, pdu_session: u8, qfi: u8) {
        self.with(ue, |session, _| session.create_child(pdu_session, qfi));
    }

    pub fn delete_session_sa(&mut self, ue: UeId, pdu_session: u8) {
        self.with(ue, |session, _| session.tunnel.delete_child(pdu_session));
    }

    /// Sends user data. Tells whether the PDU session has a child SA with room for it.
    pub fn send_packet(&mut self, ue: UeId, pdu_session: u8, packet: &[u8]) -> bool {
        let session = self.sessions.iter_mut().find(|session| session.id == ue);
        session.is_some_and(|session| session.tunnel.send_packet(pdu_session, packet))
    }

    /// User data that has come, with its PDU session.
    pub fn next_packet(&mut self) -> Option<(UeId, u8, Vec<u8>)> {
        self.sessions.iter_mut().find_map(|session| {
            let (pdu_session, packet) = session.tunnel.packets.pop_front()?;
            Some((session.id, pdu_session, packet))
        })
    }

    /// Deletes the IKE SA, or ends EAP with failure.
    pub fn release(&mut self, ue: UeId) {
        self.with(ue, Session::release);
    }

    /// Forgets the UE without signalling, unless it is being released.
    pub fn forget(&mut self, ue: UeId) {
        self.sessions.retain(|session| session.id != ue || session.is_leaving());
    }

    fn with(&mut self, ue: UeId, act: impl FnOnce(&mut Session, Duration)) {
        if let Some(session) = self.sessions.iter_mut().find(|session| session.id == ue) {
            act(session, self.now);
        }
    }

    /// The error says why the datagram was discarded or refused. It needs no action.
    pub fn receive(&mut self, datagram: &Datagram, now: Duration) -> Result<(), Error> {
        let on_nat_port = datagram.to.port() == self.config.endpoint.nat_port;
        let path = Path { local: datagram.to, remote: datagram.from, on_nat_port };
        match Content::of(&datagram.payload, on_nat_port) {
            Content::Keepalive => Ok(()),
            Content::Esp(packet) => {
                let spi = nrss_ip::esp::spi(packet)?;
                let session =
                    self.sessions.iter_mut().find(|session| session.tunnel.receives_on(spi));
                session.ok_or(Error::UnknownSpi)?.tunnel.receive_esp(packet, path, now)
            }
            Content::Ike(message) => {
                let header = Header::parse(message)?;
                if header.exchange == Exchange::Init {
                    return self.receive_init(&header, message, path, now);
                }
                let session = self
                    .sessions
                    .iter_mut()
                    .find(|session| session.handshake().spis == header.spis);
                session.ok_or(Error::UnknownSpi)?.receive(&self.config, &header, message, path, now)
            }
        }
    }

    fn receive_init(
        &mut self,
        header: &Header,
        message: &[u8],
        path: Path,
        now: Duration,
    ) -> Result<(), Error> {
        let is_request = header.from_initiator && !header.is_response && header.id == 0;
        if !is_request
            || header.spis[0] == 0
            || header.spis[1] != 0
            || message.len() > MAX_INIT_OCTETS
        {
            return Err(Error::Malformed("the IKE_SA_INIT request"));
        }
        // RFC 7296 2.1: a retransmission is known by the whole message.
        if let Some(session) =
            self.sessions.iter().find(|session| session.handshake().messages[0] == message)
        {
            if !session.is_half_open() {
                return Err(Error::Replay);
            }
            self.output.push_back(path.ike(&session.handshake().messages[1]));
            return Ok(());
        }
        let outcome = header
            .clear_payloads(message)
            .and_then(|request| self.open(header, message, &request, path, now));
        let notification = match outcome {
            Ok(ref objection) => objection.clone(),
            Err(
                error @ (Error::NoProposal | Error::NoNatTraversal | Error::UnknownCritical(_)),
            ) => Some(Payload::refusal(error)),
            // RFC 7296 3.10.1: INVALID_SYNTAX answers only a message that is authentic.
            Err(_) => None,
        };
        let answer = notification
            .map(|payload| Header::init_message(header.spis, true, &Payloads(vec![payload])));
        self.output.extend(answer.map(|answer| path.ike(&answer)));
        outcome.map(drop)
    }

    /// Makes an IKE SA, or gives the notification that has the peer try again.
    fn open(
        &mut self,
        header: &Header,
        message: &[u8],
        request: &Payloads,
        path: Path,
        now: Duration,
    ) -> Result<Option<Payload>, Error> {
        let (peer_nonce, (guessed, peer_value)) = (request.nonce()?, request.key_exchange()?);
        if let Some(cookie) = self.missing_cookie(header, request, peer_nonce, *path.remote.ip()) {
            return Ok(Some(Payload::Notify(notify::COOKIE, cookie)));
        }
        let (suite, proposal) =
            Proposal::choose_ike(request.proposals()?, &self.config.algorithms, guessed)?;
        if suite.group.id() != guessed {
            return Ok(Some(Payload::Notify(
                notify::INVALID_KE_PAYLOAD,
                suite.group.id().to_be_bytes().into(),
            )));
        }
        request.notification(notify::NAT_DETECTION_SOURCE_IP).ok_or(Error::NoNatTraversal)?;
        let secret = Secret::new(suite.group, &mut self.random);
        let shared = secret.agree(peer_value)?;
        self.make_room(now)?;

        let spis = [header.spis[0], self.random.random_range(1..=u64::MAX)];
        let nonce = self.random.random::<[u8; 32]>().to_vec();
        let may_fragment = request.notification(notify::FRAGMENTATION_SUPPORTED).is_some();
        let hashes = request.notification(notify::SIGNATURE_HASH_ALGORITHMS).unwrap_or_default();
        let generic_signature = hashes.chunks(2).any(|hash| hash == notify::SHA_256);
        // A source that is not ours makes the UE see a NAT, and so put ESP into UDP.
        let nowhere = SocketAddrV4::new(Ipv4Addr::UNSPECIFIED, 0);
        let mut response = vec![
            Payload::Sa(vec![proposal]),
            Payload::KeyExchange { group: guessed, value: secret.public() },
            Payload::Nonce(nonce.clone()),
            Payload::Notify(notify::NAT_DETECTION_SOURCE_IP, nat_hash(spis, nowhere)),
            Payload::Notify(notify::NAT_DETECTION_DESTINATION_IP, nat_hash(spis, path.remote)),
        ];
        response.extend(
            may_fragment.then(|| Payload::Notify(notify::FRAGMENTATION_SUPPORTED, Vec::new())),
        );
        response.extend(
            generic_signature.then(|| {
                Payload::Notify(notify::SIGNATURE_HASH_ALGORITHMS, notify::SHA_256.into())
            }),
        );
        let response = Header::init_message(spis, true, &Payloads(response));
        self.output.push_back(path.ike(&response));

        let handshake = Handshake {
            suite,
            spis,
            nonces: [peer_nonce.to_vec(), nonce],
            messages: [message.to_vec(), response],
        };
        let channel = Channel::new(Role::Responder, handshake.derive(&shared), path, may_fragment);
        let tunnel =
            Tunnel::new(channel, self.config.algorithms.clone(), self.random.random(), now);
        let seen_source = nat_hash(header.spis, path.remote);
        let behind_nat =
            request.notified(notify::NAT_DETECTION_SOURCE_IP).all(|hash| hash != seen_source);
        let id = self.free_id();
        self.sessions.push(Session::new(id, tunnel, behind_nat, generic_signature));
        Ok(None)
    }

    fn missing_cookie(
        &self,
        header: &Header,
        request: &Payloads,
        nonce: &[u8],
        source: Ipv4Addr,
    ) -> Option<Vec<u8>> {
        let pending = self.sessions.iter().filter(|session| session.is_unauthenticated()).count();
        let cookie = Hash::Sha256
            .hmac(&self.cookie_key, &[nonce, &source.octets(), &header.spis[0].to_be_bytes()]);
        let shown =
            request.notification(notify::COOKIE).is_some_and(|shown| shown.ct_eq(&cookie).into());
        (pending >= COOKIE_THRESHOLD && !shown).then_some(cookie)
    }

    /// Gives up an SA that is not authenticated: of the address with the most, the oldest of those
    /// that have come least far. A flood then displaces only itself.
    fn make_room(&mut self, now: Duration) -> Result<(), Error> {
        if self.sessions.len() < MAX_SESSIONS {
            return Ok(());
        }
        let address = |session: &Session| *session.tunnel.channel.path.remote.ip();
        let candidates = || {
            self.sessions.iter().enumerate().filter(|(_, session)| !session.tunnel.is_established())
        };
        let victim = candidates().min_by_key(|(_, session)| {
            let neighbours = candidates().filter(|(_, other)| address(other) == address(session));
            (!session.tunnel.has_ended(), Reverse(neighbours.count()), session.progress())
        });
        let mut victim = self.sessions.remove(victim.ok_or(Error::Full)?.0);
        victim.tunnel.end(Ending::Displaced, now);
        self.events.extend(victim.take_events());
        Ok(())
    }

    fn free_id(&mut self) -> UeId {
        loop {
            self.last_id = self.last_id.wrapping_add(1);
            if self.sessions.iter().all(|session| session.id.0 != self.last_id) {
                return UeId(self.last_id);
            }
        }
    }
}
