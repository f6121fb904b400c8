//! The UPF, and the small data network behind it: names, ping, IPv6 router advertisements and the
//! connectivity probes of phones. Anything else is refused at once, or handed to the driver.

mod dns;
mod packet;
mod web;

use std::collections::VecDeque;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::Duration;

pub use self::packet::echo_reply;
use self::packet::{Content, Packet};
use self::web::WebServer;
use crate::{Network, Session};

/// The most packets that wait for a user plane.
const MAX_WAITING: usize = 64;
/// Enough to page a UE several times.
const LONGEST_WAIT: Duration = Duration::from_secs(12);

/// Counts of packets.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    pub uplink: u64,
    pub downlink: u64,
    /// Uplink packets that were answered with a TCP reset or an ICMP error.
    pub refused: u64,
    /// For a wrong format or address, a full queue, or a UE that could not be reached.
    pub dropped: u64,
}

struct Waiting {
    session: u8,
    packet: Vec<u8>,
    until: Duration,
}

#[non_exhaustive]
pub struct Upf {
    /// Whether the driver takes what is not for [`Self::SERVER`]. Otherwise that is refused.
    pub has_exit: bool,
    pub traffic: Traffic,
    waiting: VecDeque<Waiting>,
    web: WebServer,
}

impl std::fmt::Debug for Upf {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Upf({:?})", self.traffic)
    }
}

impl Upf {
    /// The built-in server, in the ranges for documentation (RFC 5737, RFC 3849).
    pub const SERVER: (Ipv4Addr, Ipv6Addr) =
        (Ipv4Addr::new(192, 0, 2, 53), Ipv6Addr::new(0x2001, 0xDB8, 0, 0, 0, 0, 0, 0x53));

    pub(crate) fn new(seed: u64) -> Self {
        let web = WebServer::new(seed);
        Self { has_exit: false, traffic: Traffic::default(), waiting: VecDeque::new(), web }
    }

    /// The PDU session of each downlink packet that waits, the oldest first.
    pub fn waiting(&self) -> impl Iterator<Item = u8> {
        self.waiting.iter().map(|waiting| waiting.session)
    }

    /// The oldest downlink packet of one of `sessions`.
    pub fn take_downlink(&mut self, sessions: &[u8]) -> Option<(u8, Vec<u8>)> {
        let index = self.waiting().position(|session| sessions.contains(&session))?;
        self.traffic.downlink += 1;
        self.waiting.remove(index).map(|waiting| (waiting.session, waiting.packet))
    }

    /// When to call [`Network::advance_data`] at the latest.
    pub fn next_deadline(&self) -> Option<Duration> {
        self.waiting.front().map(|oldest| oldest.until).into_iter().chain(self.web.deadline).min()
    }

    fn queue(&mut self, session: u8, packet: Vec<u8>, now: Duration) {
        if self.waiting.len() == MAX_WAITING {
            self.waiting.pop_front();
            self.traffic.dropped += 1;
        }
        self.waiting.push_back(Waiting { session, packet, until: now + LONGEST_WAIT });
    }

    /// Tells whether the packet is for the exit, or gives `None` for one that is dropped.
    fn serve(&mut self, session: &Session, octets: &[u8], now: Duration) -> Option<bool> {
        let packet = Packet::parse(octets)?;
        let (content, terms) = (packet.content(), &session.terms);
        let is_one_of = |(ipv4, ipv6): (Ipv4Addr, Ipv6Addr)| {
            [IpAddr::V4(ipv4), IpAddr::V6(ipv6)].contains(&packet.to)
        };
        let is_for_server = is_one_of(Self::SERVER);
        let is_for_router = is_one_of((terms.ipv4(0), packet::ROUTER));
        let answer = match content {
            Content::RouterSolicitation => packet::advertisement(session.ipv6_prefix()?, terms.mtu),
            _ if packet.to.is_multicast() => return Some(false),
            Content::Echo if packet.to == packet::ROUTER => packet.echo(),
            _ if !session.has(packet.from) => return None,
            _ if self.has_exit && !is_for_server => return Some(true),
            Content::Echo if is_for_server || is_for_router || is_one_of(terms.dns) => {
                packet.echo()
            }
            Content::Udp { to: dns::PORT, from, data } if is_for_server || is_one_of(terms.dns) => {
                packet.udp_reply(dns::PORT, from, &dns::answer(data)?)
            }
            Content::Tcp { to: web::PORT } if is_for_server => {
                self.web.receive(octets, now);
                return Some(false);
            }
            Content::Unanswerable => return None,
            _ => packet.refusal().inspect(|_| self.traffic.refused += 1)?,
        };
        self.queue(session.id, answer, now);
        Some(false)
    }
}

impl Network {
    /// Takes a packet of the UE's. Tells whether the driver is to pass it on to the outside.
    pub fn take_uplink(&mut self, session: u8, packet: &[u8], now: Duration) -> bool {
        self.upf.traffic.uplink += 1;
        let leaves =
            self.smf.find(session).and_then(|session| self.upf.serve(session, packet, now));
        self.upf.traffic.dropped += u64::from(leaves.is_none());
        self.advance_data(now);
        leaves == Some(true)
    }

    /// Queues a packet for the session that has its destination. Multicast is passed over.
    pub fn take_downlink(&mut self, packet: Vec<u8>, now: Duration) {
        let to = Packet::parse(&packet).map(|packet| packet.to);
        let mut sessions = nrss_nas::Access::ALL.into_iter().flat_map(|it| self.smf.sessions(it));
        let session = to.and_then(|to| sessions.find(|session| session.has(to))).map(|it| it.id);
        match session {
            Some(session) => self.upf.queue(session, packet, now),
            None => self.upf.traffic.dropped += u64::from(to.is_none_or(|to| !to.is_multicast())),
        }
    }

    /// Queues a router advertisement, if the session has IPv6 (TS 23.501 5.8.2.2.3).
    pub fn advertise_prefix(&mut self, session: u8, now: Duration) {
        if let Some(found) = self.smf.find(session)
            && let Some(prefix) = found.ipv6_prefix()
        {
            self.upf.queue(session, packet::advertisement(prefix, found.terms.mtu), now);
        }
    }

    /// Runs the timers of TCP, and drops the packets that have waited too long or lost their session.
    pub fn advance_data(&mut self, now: Duration) {
        self.upf.web.advance(now);
        while let Some(packet) = self.upf.web.next_packet() {
            self.take_downlink(packet, now);
        }
        let before = self.upf.waiting.len();
        self.upf.waiting.retain(|it| now < it.until && self.smf.find(it.session).is_some());
        self.upf.traffic.dropped += (before - self.upf.waiting.len()) as u64;
    }
}
