//! The UPF, and the small data network behind it: names, ping, IPv6 router advertisements and the
//! connectivity probes of phones. Anything else is refused at once, or handed to the driver.

mod dns;
mod packet;
mod web;

use std::collections::VecDeque;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::Duration;

use nrss_ims::Registrar;
use nrss_ip::Packet;

use self::packet::Content;
pub use self::packet::echo_reply;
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
    /// It has the packets for [`Registrar::ADDRESS`]. `None` with IMS off.
    pub ims: Option<Registrar>,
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
        Self {
            has_exit: false,
            traffic: Traffic::default(),
            ims: None,
            waiting: VecDeque::new(),
            web,
        }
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
        let ims = self.ims.as_ref().and_then(Registrar::next_deadline);
        [self.waiting.front().map(|oldest| oldest.until), self.web.deadline, ims]
            .into_iter()
            .flatten()
            .min()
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
        let (content, terms) = (packet::content(&packet), &session.terms);
        let is_one_of = |(ipv4, ipv6): (Ipv4Addr, Ipv6Addr)| {
            [IpAddr::V4(ipv4), IpAddr::V6(ipv6)].contains(&packet.to)
        };
        let is_for_server = is_one_of(Self::SERVER);
        let is_for_ims = self.ims.is_some() && is_one_of(Registrar::ADDRESS);
        let is_for_router = is_one_of((terms.ipv4(0), packet::ROUTER));
        let answer = match content {
            Content::RouterSolicitation => packet::advertisement(session.ipv6_prefix()?, terms.mtu),
            _ if packet.to.is_multicast() => return Some(false),
            Content::Echo if packet.to == packet::ROUTER => packet::echo(&packet),
            _ if !session.has(packet.from) => return None,
            Content::Echo if is_for_ims => packet::echo(&packet),
            Content::Udp { to, .. } | Content::Tcp { to } if is_for_ims && to != nrss_ims::PORT => {
                packet::refusal(&packet).inspect(|_| self.traffic.refused += 1)?
            }
            _ if is_for_ims => {
                return self.ims.as_mut().map(|ims| ims.receive(octets, now)).and(Some(false));
            }
            _ if self.has_exit && !is_for_server => return Some(true),
            Content::Echo if is_for_server || is_for_router || is_one_of(terms.dns) => {
                packet::echo(&packet)
            }
            Content::Udp { to: dns::PORT, from, data } if is_for_server || is_one_of(terms.dns) => {
                nrss_ip::udp(
                    (packet.to, dns::PORT).into(),
                    (packet.from, from).into(),
                    &dns::answer(data)?,
                )
            }
            Content::Tcp { to: web::PORT } if is_for_server => {
                self.web.receive(octets, now);
                return Some(false);
            }
            Content::Unanswerable => return None,
            _ => packet::refusal(&packet).inspect(|_| self.traffic.refused += 1)?,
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
        let session = to.and_then(|to| self.smf.session_of(to)).map(|it| it.id);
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

    /// Runs the timers of TCP and SIP, and drops the packets that have waited too long or lost their session.
    pub fn advance_data(&mut self, now: Duration) {
        self.advance_ims(now);
        self.upf.web.advance(now);
        while let Some(packet) = self.upf.web.next_packet() {
            self.take_downlink(packet, now);
        }
        let before = self.upf.waiting.len();
        self.upf.waiting.retain(|it| now < it.until && self.smf.find(it.session).is_some());
        self.upf.traffic.dropped += (before - self.upf.waiting.len()) as u64;
    }
}
