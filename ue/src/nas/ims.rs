//! The IMS client in its PDU session, and what a voice-centric UE does without it
//! (TS 24.229 annex U, TS 24.501 4.3.2).

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::Duration;

use nrss_ims::{Client, ClientConfig, Objection, Protocol};
use nrss_ip::Packet;
use nrss_nas::{Access, AkaAlgorithm, PduAddress, ProtocolOptions, SessionBody, SessionMessage};
use rand::Rng;

use super::{Entity, IMEI, Mode, Profile, Timer};
use crate::Settings;
use crate::timers::seconds;

/// How long a voice-centric UE gives its client. The maker chooses; this is the shortest reported.
const VOICE_PATIENCE: Duration = seconds(30);
/// For the router advertisement, and for the answer to a de-registration.
const SHORT_WAIT: Duration = seconds(1);

/// The UE's address and the P-CSCF's.
type Addresses = (IpAddr, IpAddr);

#[derive(Debug, Default)]
pub(super) struct State {
    session: Option<u8>,
    client: Option<Box<Client>>,
    /// Until the client starts. The UE's IPv6 address lacks its prefix yet.
    ipv4: Option<Addresses>,
    ipv6: Option<([u8; 8], Ipv6Addr)>,
    /// When it stops waiting for its de-registration.
    leaving_until: Option<Duration>,
}

impl State {
    pub(super) fn end_with(&mut self, session: u8) {
        if self.is_in(session) {
            *self = Self::default();
        }
    }

    pub(super) fn is_in(&self, session: u8) -> bool {
        self.session == Some(session)
    }

    fn is_registered(&self) -> bool {
        self.client.as_ref().is_some_and(|client| client.is_registered())
    }
}

impl Profile {
    pub(super) fn is_for_ims(&self, settings: &Settings) -> bool {
        settings.ims && self.dnn.eq_ignore_ascii_case("ims")
    }
}

impl Entity<'_> {
    /// Takes the network's answer to the request for the session of IMS.
    pub(super) fn start_ims(&mut self, answer: &SessionMessage) {
        self.own.timers.start(Timer::Voice, VOICE_PATIENCE);
        let SessionBody::PduSessionEstablishmentAccept(accept) = &answer.body else { return };
        let option = |wanted| {
            let mut options = accept.options.iter().flat_map(|options| &options.0);
            options.find(|(id, _)| *id == wanted).map_or(&[][..], |(_, value)| value)
        };
        let ipv4 =
            option(ProtocolOptions::PCSCF_IPV4).first_chunk().copied().map(Ipv4Addr::from_octets);
        let ipv6 =
            option(ProtocolOptions::PCSCF_IPV6).first_chunk().copied().map(Ipv6Addr::from_octets);
        let interface = match accept.address {
            Some(PduAddress::Ipv6(interface) | PduAddress::Ipv4v6(interface, _)) => Some(interface),
            _ => None,
        };
        let own = accept.address.and_then(PduAddress::ipv4);
        self.own.ims = State {
            session: Some(answer.session),
            ipv4: own.map(IpAddr::V4).zip(ipv4.map(IpAddr::V4)),
            ipv6: interface.zip(ipv6),
            ..State::default()
        };
        let wait = if self.own.ims.ipv6.is_some() { SHORT_WAIT } else { Duration::ZERO };
        self.own.timers.start(Timer::Ims, wait);
    }

    fn start_client(&mut self, (address, pcscf): Addresses) {
        let is_host =
            |it: IpAddr| !it.is_multicast() && !it.is_unspecified() && it != Ipv4Addr::BROADCAST;
        if is_host(address) && is_host(pcscf) {
            let protocol =
                if self.ue.settings.ims_over_tcp { Protocol::Tcp } else { Protocol::Udp };
            let config = ClientConfig {
                imsi: self.ue.usim.imsi.clone(),
                imei: IMEI,
                address,
                pcscf,
                protocol,
            };
            let client = Client::new(config, self.ue.rng.random(), self.own.timers.now());
            (self.own.ims.client, self.own.ims.ipv4, self.own.ims.ipv6) =
                (Some(Box::new(client)), None, None);
        }
    }

    /// Takes a packet of the session of IMS.
    pub(super) fn receive_ims(&mut self, packet: &[u8]) {
        if let Some(((interface, pcscf), prefix)) = self.own.ims.ipv6.zip(advertised_prefix(packet))
        {
            let address = u128::from(prefix) << 64 | u128::from(u64::from_be_bytes(interface));
            self.start_client((Ipv6Addr::from_bits(address).into(), pcscf.into()));
        }
        let (usim, highest) = (&self.ue.usim, &mut self.ue.memory.sqn);
        let mut card = |rand, autn| {
            let vector = usim.verify(rand, autn).ok_or(Objection::Mac)?;
            match highest.filter(|it| vector.sqn <= *it && usim.algorithm != AkaAlgorithm::Xor) {
                Some(sqn) => return Err(Objection::Sequence { auts: usim.auts(rand, sqn) }),
                None => *highest = Some(vector.sqn),
            }
            Ok(vector)
        };
        if let Some(client) = &mut self.own.ims.client {
            client.receive(packet, &mut card, self.own.timers.now());
            self.run_ims();
        }
    }

    /// Runs the client's timers, and queues its packets.
    pub(super) fn run_ims(&mut self) {
        if let Some(addresses) = self.own.ims.ipv4 {
            self.start_client(addresses);
        }
        let (ims, now) = (&mut self.own.ims, self.own.timers.now());
        let Some((session, client)) = ims.session.zip(ims.client.as_mut()) else { return };
        client.advance(now);
        while let Some(packet) = client.next_packet() {
            self.own.test.queue(session, packet);
        }
        let leaving = ims.leaving_until.filter(|until| *until > now);
        match client.next_deadline().into_iter().chain(leaving).min() {
            Some(deadline) => self.own.timers.start(Timer::Ims, deadline.saturating_sub(now)),
            None => _ = self.own.timers.stop(Timer::Ims),
        }
    }

    /// At switch-off a connected UE leaves IMS first. Tells whether it still waits for that.
    pub(super) fn leave_ims(&mut self) -> bool {
        let (ims, now) = (&mut self.own.ims, self.own.timers.now());
        let is_connected = ims.session.is_some_and(|session| self.own.user_plane.contains(session));
        if !is_connected || !ims.is_registered() {
            return false;
        }
        if ims.leaving_until.is_none() {
            ims.leaving_until = Some(now + SHORT_WAIT);
            ims.client.iter_mut().for_each(|client| client.deregister(now));
            self.run_ims();
        }
        self.return_looped_data();
        self.own.ims.leaving_until > Some(now)
    }

    /// Without IMS a voice-centric UE disables N1 mode, once it is idle, and tells nobody.
    pub(super) fn give_up_on_voice(&mut self) {
        if self.own.ims.is_registered()
            || !self.is_voice_centric()
            || self.access != Access::ThreeGpp
        {
            return;
        }
        if self.own.mode == Mode::Idle {
            self.leave_without_voice(None);
        } else {
            self.own.timers.start(Timer::Voice, SHORT_WAIT);
        }
    }
}

/// The first /64 in a router advertisement (RFC 4861 4.2, 4.6.2).
fn advertised_prefix(packet: &[u8]) -> Option<u64> {
    const ICMP: u8 = 58;
    let packet = Packet::parse(packet).filter(|it| it.protocol == Some(ICMP.into()))?;
    let mut options = packet.payload.strip_prefix(&[134, 0])?.get(14..)?;
    loop {
        let length = usize::from(*options.get(1).filter(|length| **length > 0)?);
        if let option @ [3, 4, 64, ..] = options.split_off(..8 * length)? {
            return option[16..].first_chunk().copied().map(u64::from_be_bytes);
        }
    }
}
