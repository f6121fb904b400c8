//! What both ends do with an IKE SA: child SAs, NAS over TCP, liveness and deletion.

use std::collections::VecDeque;
use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use nrss_ip::esp;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use smoltcp::wire::IpProtocol;

use crate::crypto::Protection;
use crate::datagram::{KEEPALIVE, Path};
use crate::gre::Flow;
use crate::ike::{
    Channel, ChildChoice, Exchange, Header, Incoming, Payload, Payloads, Proposal, Role, Selector,
    notify,
};
use crate::nas_stream::NasStream;
use crate::{Algorithms, Ending, Error, Event, KeyRow, gre};

/// The silence after which the N3IWF checks that the UE is alive (RFC 7296 2.4). The UE waits
/// twice as long, and so checks only an N3IWF that does not.
const LIVENESS: Duration = Duration::from_secs(10);
/// RFC 3948 section 4.
const NAT_KEEPALIVE: Duration = Duration::from_secs(20);
/// How long an ended SA still answers retransmissions.
const LINGER: Duration = Duration::from_secs(10);
/// How long a delete waits for the NAS messages before it to be acknowledged.
const FLUSH: Duration = Duration::from_secs(3);
/// The signalling SA, and one for each PDU session identity.
const MAX_CHILDREN: usize = 16;
/// The DCSI bit of 5G_QOS_INFO (TS 24.502 9.3.1.1).
const DEFAULT_CHILD_SA: u8 = 0x02;
/// User packets beyond this many that wait in either direction are dropped.
const MAX_PACKETS: usize = 256;
/// The payload of ESP in tunnel mode.
const IPV4: IpProtocol = IpProtocol::Unknown(4);

struct Child {
    protection: Protection,
    /// `None` for the signalling SA.
    flow: Option<Flow>,
    sender: esp::Sender,
    receiver: esp::Receiver,
}

impl Child {
    fn session(&self) -> Option<u8> {
        self.flow.map(|flow| flow.session)
    }
}

/// A request of ours.
enum Task {
    CheckLiveness,
    CreateChild { flow: Flow, spi: u32, nonce: Vec<u8>, payloads: Vec<Payload> },
    DeleteChild(u32),
    Delete,
}

#[derive(Clone, Copy)]
enum Life {
    Open,
    Closing { flush_until: Duration },
    Ended { forget_at: Duration },
}

pub(crate) struct Tunnel {
    pub(crate) channel: Channel,
    pub(crate) events: VecDeque<Event>,
    /// User data that has come, each packet with its PDU session.
    pub(crate) packets: VecDeque<(u8, Vec<u8>)>,
    pub(crate) algorithms: Algorithms,
    /// When the last authentic, new packet came.
    pub(crate) heard: Duration,
    random: StdRng,
    life: Life,
    /// The signalling SA is the first.
    children: Vec<Child>,
    stream: Option<NasStream>,
    /// The inner address of the UE.
    ue: Ipv4Addr,
    agenda: VecDeque<Task>,
    under_way: Option<Task>,
    next_keepalive: Option<Duration>,
}

impl Tunnel {
    pub(crate) fn new(
        channel: Channel,
        algorithms: Algorithms,
        seed: [u8; 32],
        now: Duration,
    ) -> Self {
        Self {
            next_keepalive: (channel.role == Role::Initiator).then_some(now + NAT_KEEPALIVE),
            channel,
            events: VecDeque::new(),
            packets: VecDeque::new(),
            algorithms,
            heard: now,
            random: StdRng::from_seed(seed),
            life: Life::Open,
            children: Vec::new(),
            stream: None,
            ue: Ipv4Addr::UNSPECIFIED,
            agenda: VecDeque::new(),
            under_way: None,
        }
    }

    pub(crate) fn is_established(&self) -> bool {
        self.stream.is_some()
    }

    pub(crate) fn is_open(&self) -> bool {
        matches!(self.life, Life::Open)
    }

    pub(crate) fn has_ended(&self) -> bool {
        matches!(self.life, Life::Ended { .. })
    }

    pub(crate) fn can_be_forgotten(&self, now: Duration) -> bool {
        matches!(self.life, Life::Ended { forget_at } if now >= forget_at)
    }

    pub(crate) fn has_unacknowledged(&self) -> bool {
        self.channel.awaits_response()
            || self.stream.as_ref().is_some_and(NasStream::has_unacknowledged)
    }

    pub(crate) fn receives_on(&self, spi: u32) -> bool {
        self.children.iter().any(|child| child.receiver.spi == spi)
    }

    /// The values below 256 are reserved (RFC 4303 2.1).
    pub(crate) fn new_spi(&mut self) -> u32 {
        self.random.random_range(256..=u32::MAX)
    }

    /// Ends IKE_AUTH: installs the signalling SA, and starts TCP in it.
    pub(crate) fn establish(
        &mut self,
        choice: ChildChoice,
        own_spi: u32,
        ue: Ipv4Addr,
        nas: SocketAddrV4,
    ) -> Result<(), Error> {
        let role = self.channel.role;
        self.ue = ue;
        self.stream = Some(NasStream::new(role, ue, nas, self.random.random())?);
        let nonces = self.channel.keys.handshake.nonces.clone();
        self.install(None, choice, own_spi, &nonces, role == Role::Initiator);
        self.events.push_back(Event::Established);
        Ok(())
    }

    fn install(
        &mut self,
        flow: Option<Flow>,
        choice: ChildChoice,
        own_spi: u32,
        nonces: &[Vec<u8>; 2],
        we_asked: bool,
    ) {
        let [first, second] = self.channel.keys.child(choice.protection, nonces);
        let (sending, receiving) = if we_asked { (first, second) } else { (second, first) };
        // A peer may use one SPI in both directions, so our address tells them apart.
        let own = self.channel.path.local.ip().to_string();
        let rows = [
            KeyRow::esp([&own, "*"], choice.peer_spi, &sending),
            KeyRow::esp(["*", &own], own_spi, &receiving),
        ];
        self.events.extend(rows.map(Event::Keys));
        let (sender, receiver) =
            (esp::Sender::new(choice.peer_spi, sending), esp::Receiver::new(own_spi, receiving));
        self.children.push(Child { protection: choice.protection, flow, sender, receiver });
    }

    pub(crate) fn send_nas(&mut self, nas: &[u8]) {
        if let Some(stream) = &mut self.stream {
            stream.send(nas);
        }
    }

    /// TS 24.502 7.5.2. The SA has the algorithms of the signalling SA, which the UE is known to have.
    pub(crate) fn create_child(
        &mut self,
        session: u8,
        qfi: u8,
        user_plane: Ipv4Addr,
        ue: Ipv4Addr,
    ) {
        let Some(protection) = self.children.first().map(|child| child.protection) else {
            return;
        };
        let (spi, nonce) = (self.new_spi(), self.random.random::<[u8; 32]>().to_vec());
        let qos = [session, 1, qfi, DEFAULT_CHILD_SA];
        let payloads = vec![
            Payload::Sa(vec![Proposal::esp(protection, spi)]),
            Payload::Nonce(nonce.clone()),
            Payload::InitiatorTraffic(vec![Selector::host(user_plane)]),
            Payload::ResponderTraffic(vec![Selector::host(ue)]),
            Payload::Notify(notify::QOS_INFO, [&[qos.len() as u8], &qos[..]].concat()),
            Payload::Notify(notify::UP_IP4_ADDRESS, user_plane.octets().into()),
        ];
        self.delete_child(session);
        let flow = Flow { session, qfi, from: user_plane, to: ue };
        self.agenda.push_back(Task::CreateChild { flow, spi, nonce, payloads });
    }

    pub(crate) fn delete_child(&mut self, session: u8) {
        let gone = self.children.extract_if(.., |child| child.session() == Some(session));
        self.agenda.extend(gone.map(|child| Task::DeleteChild(child.receiver.spi)));
    }

    /// Deletes an established IKE SA (TS 24.502 7.4), once the NAS messages before have arrived.
    pub(crate) fn close(&mut self, now: Duration) {
        if self.is_open() {
            self.life = Life::Closing { flush_until: now + FLUSH };
            self.agenda = [Task::Delete].into();
        }
    }

    /// Ends the SA without another request.
    pub(crate) fn end(&mut self, ending: Ending, now: Duration) {
        if !self.has_ended() {
            self.life = Life::Ended { forget_at: now + LINGER };
            self.children.clear();
            self.stream = None;
            self.events.push_back(Event::Closed(ending));
        }
    }

    /// Gives back a message of IKE_AUTH, in which the two ends differ.
    pub(crate) fn receive_ike(
        &mut self,
        header: &Header,
        message: &[u8],
        path: Path,
        now: Duration,
    ) -> Result<Option<Result<Payloads, Error>>, Error> {
        let Some(Incoming { exchange, is_response, payloads }) =
            self.channel.receive(header, message, path)?
        else {
            return Ok(None);
        };
        self.heard = now;
        let from_ue = self.channel.role == Role::Responder;
        match (exchange, is_response) {
            // Two deletes may cross (RFC 7296 1.4.1).
            (Exchange::Informational, false) if self.has_ended() => {
                self.channel.respond(Vec::new())
            }
            _ if self.has_ended() => {}
            (Exchange::Auth, _) if !self.is_established() && is_response != from_ue => {
                return Ok(Some(payloads));
            }
            (_, true) => self.conclude(payloads.and_then(Payloads::without_error), now),
            (_, false) => {
                let answer = payloads.and_then(|payloads| self.answer(exchange, &payloads, now));
                self.channel.respond(answer.unwrap_or_else(|error| vec![Payload::refusal(error)]));
            }
        }
        Ok(None)
    }

    fn answer(
        &mut self,
        exchange: Exchange,
        request: &Payloads,
        now: Duration,
    ) -> Result<Vec<Payload>, Error> {
        match exchange {
            Exchange::Informational => Ok(self.take_information(request, now)),
            Exchange::CreateChild if self.is_established() => self.accept_child(request),
            _ => Err(Error::Replay),
        }
    }

    fn take_information(&mut self, request: &Payloads, now: Duration) -> Vec<Payload> {
        let mut deleted = Vec::new();
        for payload in &request.0 {
            match payload {
                Payload::DeleteIke => self.end(Ending::ByPeer, now),
                // RFC 7296 2.21.2: how an initiator says that it does not trust the responder.
                Payload::Notify(kind @ notify::AUTHENTICATION_FAILED, _) => {
                    self.end(Error::Notified(*kind).into(), now)
                }
                Payload::DeleteEsp(spis) => {
                    deleted.extend(
                        self.children.extract_if(.., |child| spis.contains(&child.sender.spi)),
                    );
                }
                _ => {}
            }
        }
        if deleted.iter().any(|child| child.flow.is_none()) {
            self.end(Ending::ByPeer, now);
        }
        let spis: Vec<u32> = deleted.iter().map(|child| child.receiver.spi).collect();
        if spis.is_empty() { Vec::new() } else { vec![Payload::DeleteEsp(spis)] }
    }

    /// Only the N3IWF creates child SAs. Rekeying is refused too, as RFC 7296 1.3 permits.
    fn accept_child(&mut self, request: &Payloads) -> Result<Vec<Payload>, Error> {
        let has_room = self.channel.role == Role::Initiator && self.children.len() < MAX_CHILDREN;
        let (true, Some(&[_length, session, ref flows @ ..])) =
            (has_room, request.notification(notify::QOS_INFO))
        else {
            return Err(Error::Full);
        };
        let choice = Proposal::choose_esp(request.proposals()?, &self.algorithms)?;
        let (spi, nonce) = (self.new_spi(), self.random.random::<[u8; 32]>().to_vec());
        let answer = vec![
            Payload::Sa(choice.answer(spi)),
            Payload::Nonce(nonce.clone()),
            Payload::InitiatorTraffic(request.initiator_traffic()?.to_vec()),
            Payload::ResponderTraffic(request.responder_traffic()?.to_vec()),
        ];
        let qfi = if let &[1..=u8::MAX, first, ..] = flows { first } else { 0 };
        let to = request.notification(notify::UP_IP4_ADDRESS).and_then(|it| it.first_chunk::<4>());
        let to = to.map_or(Ipv4Addr::UNSPECIFIED, |octets| (*octets).into());
        let flow = Flow { session, qfi, from: self.ue, to };
        self.install(Some(flow), choice, spi, &[request.nonce()?.to_vec(), nonce], false);
        self.events.push_back(Event::SessionSa { session, outcome: Ok(()) });
        Ok(answer)
    }

    fn conclude(&mut self, response: Result<Payloads, Error>, now: Duration) {
        match self.under_way.take() {
            Some(Task::CreateChild { flow, spi, nonce, .. }) => {
                let outcome = response.and_then(|response| {
                    let choice = Proposal::choose_esp(response.proposals()?, &self.algorithms)?;
                    if self
                        .children
                        .first()
                        .is_none_or(|first| first.protection != choice.protection)
                    {
                        return Err(Error::NoProposal);
                    }
                    self.install(
                        Some(flow),
                        choice,
                        spi,
                        &[nonce, response.nonce()?.to_vec()],
                        true,
                    );
                    Ok(())
                });
                self.events.push_back(Event::SessionSa { session: flow.session, outcome });
            }
            Some(Task::Delete) => self.end(Ending::Released, now),
            _ => {}
        }
    }

    /// Tells whether the session has a child SA with room for the packet.
    pub(crate) fn send_packet(&mut self, session: u8, packet: &[u8]) -> bool {
        let has_room = self.channel.output.len() < MAX_PACKETS;
        let child = self.children.iter_mut().find(|it| has_room && it.session() == Some(session));
        let sealed = child.and_then(|child| child.sender.seal(IPV4, &child.flow?.wrap(packet)?));
        let datagram = sealed.map(|sealed| self.channel.path.datagram(sealed));
        datagram.map(|datagram| self.channel.output.push_back(datagram)).is_some()
    }

    pub(crate) fn receive_esp(
        &mut self,
        packet: &[u8],
        path: Path,
        now: Duration,
    ) -> Result<(), Error> {
        let spi = esp::spi(packet)?;
        let child = self
            .children
            .iter_mut()
            .find(|child| child.receiver.spi == spi)
            .ok_or(Error::UnknownSpi)?;
        let opened = child.receiver.open(packet)?;
        let ip_packet = (opened.protocol == IPV4).then_some(opened.payload);
        let is_signalling = child.flow.is_none();
        let data = child.session().zip(ip_packet.as_deref().and_then(gre::unwrap));
        if let Some((session, packet)) = data.filter(|_| self.packets.len() < MAX_PACKETS) {
            self.packets.push_back((session, packet.to_vec()));
        }
        self.heard = now;
        self.events.extend((is_signalling && opened.follows_gap).then_some(Event::Loss));
        if opened.is_newest {
            self.channel.follow(path);
        }
        if let (true, Some(stream), Some(packet)) = (is_signalling, &mut self.stream, ip_packet) {
            stream.receive(packet, now);
            self.run_stream(now);
        }
        Ok(())
    }

    fn run_stream(&mut self, now: Duration) {
        let (Some(stream), Some(signalling)) = (&mut self.stream, self.children.first_mut()) else {
            return;
        };
        self.events.extend(stream.advance(now).into_iter().map(Event::Nas));
        while let Some(packet) = stream.next_packet() {
            let sealed = signalling.sender.seal(IPV4, &packet);
            self.channel.output.extend(sealed.map(|sealed| self.channel.path.datagram(sealed)));
        }
    }

    pub(crate) fn advance(&mut self, now: Duration) {
        if !self.has_ended() && !self.channel.retransmit(now) {
            self.end(Ending::Silence, now);
        }
        if self.has_ended() {
            return;
        }
        self.run_stream(now);
        if self.next_keepalive.is_some_and(|due| now >= due) {
            self.next_keepalive = Some(now + NAT_KEEPALIVE);
            self.channel.output.push_back(self.channel.path.datagram(KEEPALIVE.into()));
        }
        if self.next_request_time().is_some_and(|due| now >= due) {
            self.start_request(now);
        }
    }

    fn next_request_time(&self) -> Option<Duration> {
        let stream = self.stream.as_ref().filter(|_| !self.channel.awaits_response())?;
        Some(match self.life {
            Life::Closing { flush_until } if stream.has_unacknowledged() => flush_until,
            _ if !self.agenda.is_empty() => Duration::ZERO,
            _ if self.channel.role == Role::Responder => self.heard + LIVENESS,
            _ => self.heard + 2 * LIVENESS,
        })
    }

    fn start_request(&mut self, now: Duration) {
        let mut task = self.agenda.pop_front().unwrap_or(Task::CheckLiveness);
        let (exchange, payloads) = match &mut task {
            Task::CheckLiveness => (Exchange::Informational, Vec::new()),
            Task::CreateChild { payloads, .. } => (Exchange::CreateChild, std::mem::take(payloads)),
            Task::DeleteChild(spi) => {
                (Exchange::Informational, vec![Payload::DeleteEsp(vec![*spi])])
            }
            Task::Delete => (Exchange::Informational, vec![Payload::DeleteIke]),
        };
        self.channel.request(exchange, payloads, now);
        self.under_way = Some(task);
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        if let Life::Ended { forget_at } = self.life {
            return Some(forget_at);
        }
        let stream = self.stream.as_ref().and_then(NasStream::next_deadline);
        [self.channel.next_deadline(), stream, self.next_keepalive, self.next_request_time()]
            .into_iter()
            .flatten()
            .min()
    }
}
