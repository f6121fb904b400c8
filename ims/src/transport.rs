//! SIP in IP packets: over UDP or TCP, in ESP or without, in fragments or whole.

use std::collections::VecDeque;
use std::fmt;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use nrss_ip::{Packet, Reassembly};
use smoltcp::wire::IpProtocol;

use crate::Event;
use crate::associations::{Agreement, Associations};
use crate::connections::{Connections, Frame};

/// The only port that takes SIP without ESP.
pub const PORT: u16 = 5060;
/// Of events and of packets, each. A driver that takes them after each call loses none, but in a
/// flood.
const MAX_WAITING: usize = 256;
/// A response repeats so little that it stays far below this.
const MAX_DATAGRAM: usize = 60_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Protocol {
    Udp,
    Tcp,
}

impl fmt::Display for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Udp { "UDP" } else { "TCP" })
    }
}

/// The way that a message takes, as this end sees it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Flow {
    pub(crate) local: SocketAddr,
    pub(crate) remote: SocketAddr,
    pub protocol: Protocol,
    pub(crate) agreement: Option<Agreement>,
}

impl Flow {
    pub fn is_protected(&self) -> bool {
        self.agreement.is_some()
    }

    /// Where this end takes requests, for Via and Contact.
    pub(crate) fn server(&self) -> SocketAddr {
        (self.local.ip(), self.agreement.map_or(PORT, |it| it.own.1.server.port)).into()
    }
}

pub(crate) struct Transport {
    addresses: Vec<IpAddr>,
    reassembly: Reassembly,
    identification: u16,
    pub(crate) associations: Associations,
    pub(crate) connections: Connections,
    pub(crate) packets: VecDeque<Vec<u8>>,
    pub(crate) events: VecDeque<Event>,
}

impl Transport {
    pub(crate) fn new(addresses: &[IpAddr], seed: u64) -> Self {
        Self {
            addresses: addresses.to_vec(),
            reassembly: Reassembly::default(),
            identification: 0,
            associations: Associations::default(),
            connections: Connections::new(addresses, seed),
            packets: VecDeque::new(),
            events: VecDeque::new(),
        }
    }

    pub(crate) fn tell(&mut self, event: Event) {
        self.events.extend((self.events.len() < MAX_WAITING).then_some(event));
    }

    /// Gives the messages that `octets` complete.
    pub(crate) fn receive(&mut self, octets: &[u8], now: Duration) -> Vec<Frame> {
        self.tell(Event::Packet { is_sent: false, octets: octets.to_vec() });
        self.unwrap(octets, now).unwrap_or_default()
    }

    fn unwrap(&mut self, octets: &[u8], now: Duration) -> Option<Vec<Frame>> {
        let packet = Packet::parse(octets).filter(|it| self.addresses.contains(&it.to))?;
        let whole = self.reassembly.take(&packet, now)?;
        let packet = Packet::parse(&whole)?;
        let opened = (packet.protocol == Some(IpProtocol::IpSecEsp))
            .then(|| self.associations.open(&packet))
            .transpose();
        let opened = opened.inspect_err(|why| self.tell(Event::Refused(why))).ok()?;
        let agreement = opened.as_ref().map(|(_, agreement)| *agreement);
        let packet = opened.as_ref().map_or(Some(packet), |(plain, _)| Packet::parse(plain))?;
        let (remote, local) = packet.ends()?;
        if remote.port() == 0 || (agreement.is_none() && local.port() != PORT) {
            return None;
        }
        let flow = |protocol| Flow { local, remote, protocol, agreement };
        Some(match packet.udp().map(|udp| udp.payload()) {
            Some(keep_alive) if keep_alive.trim_ascii().is_empty() => Vec::new(),
            Some(datagram) => vec![(flow(Protocol::Udp), datagram.to_vec(), None)],
            None => self.connections.receive(flow(Protocol::Tcp), &packet, now),
        })
    }

    /// What goes over TCP leaves at the next [`Self::advance`].
    pub(crate) fn send(&mut self, flow: Flow, octets: &[u8]) {
        match flow.protocol {
            Protocol::Udp if octets.len() > MAX_DATAGRAM => {}
            Protocol::Udp => {
                self.emit(flow.agreement, nrss_ip::udp(flow.local, flow.remote, octets))
            }
            Protocol::Tcp => self.connections.send(flow, octets),
        }
    }

    pub(crate) fn advance(&mut self, now: Duration) {
        for (flow, segment) in self.connections.advance(now) {
            // A reset for no connection goes in the newest SA of its ports, if they are protected.
            let ends = Packet::parse(&segment).and_then(|packet| packet.ends());
            let of_ports = || ends.and_then(|ends| self.associations.between(ends));
            self.emit(flow.map_or_else(of_ports, |flow| flow.agreement), segment);
        }
    }

    fn emit(&mut self, agreement: Option<Agreement>, plain: Vec<u8>) {
        let octets = match agreement {
            Some(set) => Packet::parse(&plain).and_then(|it| self.associations.seal(set, &it)),
            None => Some(plain),
        };
        let Some(packet) = octets.as_deref().and_then(Packet::parse) else { return };
        self.identification = self.identification.wrapping_add(1);
        for octets in nrss_ip::fragment(&packet, self.identification) {
            self.packets.extend((self.packets.len() < MAX_WAITING).then(|| octets.clone()));
            self.tell(Event::Packet { is_sent: true, octets });
        }
    }
}
