//! The SAs between a UE and its P-CSCF: ESP in transport mode, in sets of four (TS 33.203 7.1).

use std::collections::VecDeque;
use std::net::{IpAddr, SocketAddr};

use nrss_ip::{Packet, Rejection, esp};
use nrss_nas::Vector;
use smoltcp::wire::IpProtocol;

use crate::agreement::Mechanism;
use crate::{Flow, Protocol};

/// Those in use, those before them, and two attempts at new ones.
const MAX_SETS: usize = 4;

/// What names a set: the addresses, and each end's ports and SPIs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Agreement {
    pub(crate) own: (IpAddr, Mechanism),
    pub(crate) peer: (IpAddr, Mechanism),
}

impl Agreement {
    /// From our client port to the peer's server port: that of our requests, and of all UDP.
    pub(crate) fn flow(self, protocol: Protocol) -> Flow {
        let local = (self.own.0, self.own.1.client.port).into();
        let remote = (self.peer.0, self.peer.1.server.port).into();
        Flow { local, remote, protocol, agreement: Some(self) }
    }
}

/// The two SAs between two ports.
struct Pair {
    ends: (SocketAddr, SocketAddr),
    sender: esp::Sender,
    receiver: esp::Receiver,
}

/// The newest first.
#[derive(Default)]
pub(crate) struct Associations(VecDeque<(Agreement, [Pair; 2])>);

impl Associations {
    /// Adds a set, but never at the cost of that `in_use`. Gives its rows for Wireshark.
    pub(crate) fn install(
        &mut self,
        agreement: Agreement,
        vector: &Vector,
        in_use: Option<Agreement>,
    ) -> Vec<String> {
        let Agreement { own: (own_ip, own), peer: (peer_ip, peer) } = agreement;
        let (keys, mut rows) = (own.keys(vector), Vec::new());
        let (here, there) = (own_ip.to_string(), peer_ip.to_string());
        let pairs = [(own.client, peer.server), (own.server, peer.client)].map(|(own, peer)| {
            rows.push(esp::wireshark_row([&here, &there], peer.spi, &keys));
            rows.push(esp::wireshark_row([&there, &here], own.spi, &keys));
            Pair {
                ends: ((own_ip, own.port).into(), (peer_ip, peer.port).into()),
                sender: esp::Sender::new(peer.spi, keys.clone()),
                receiver: esp::Receiver::new(own.spi, keys.clone()),
            }
        });
        if self.0.len() == MAX_SETS
            && let Some(oldest) = self.0.iter().rposition(|(it, _)| Some(*it) != in_use)
        {
            self.0.remove(oldest);
        }
        self.0.push_front((agreement, pairs));
        rows
    }

    /// The packet as it was before ESP, and the set that it came in.
    pub(crate) fn open(
        &mut self,
        packet: &Packet<'_>,
    ) -> Result<(Vec<u8>, Agreement), &'static str> {
        let spi = esp::spi(packet.payload).ok();
        let mut all =
            self.0.iter_mut().flat_map(|(set, pairs)| pairs.iter_mut().map(|it| (*set, it)));
        let (agreement, pair) = all
            .find(|(_, pair)| Some(pair.receiver.spi) == spi)
            .ok_or("an ESP packet has the SPI of no security association")?;
        let opened = pair.receiver.open(packet.payload).map_err(|rejection| match rejection {
            Rejection::Integrity => "an ESP packet fails its integrity check, as with another IK",
            Rejection::Replay => "an ESP packet is a replay",
            _ => "an ESP packet is malformed, as with another CK",
        })?;
        let plain = nrss_ip::build(packet.from, packet.to, opened.protocol, &opened.payload);
        match Packet::parse(&plain).and_then(|plain| plain.ends()) {
            Some((from, to)) if (to, from) == pair.ends => Ok((plain, agreement)),
            Some(_) => Err("an ESP packet is for other ports than its security association"),
            None => Err("an ESP packet holds no intact UDP or TCP, as with another CK"),
        }
    }

    /// The newest set that joins these two ports, ours first.
    pub(crate) fn between(&self, ends: (SocketAddr, SocketAddr)) -> Option<Agreement> {
        self.0.iter().find(|(_, pairs)| pairs.iter().any(|it| it.ends == ends)).map(|it| it.0)
    }

    /// Protects a packet in the set of `agreement`. `None` if that is gone.
    pub(crate) fn seal(&mut self, agreement: Agreement, packet: &Packet<'_>) -> Option<Vec<u8>> {
        let (_, pairs) = self.0.iter_mut().find(|(it, _)| *it == agreement)?;
        let ends = packet.ends()?;
        let pair = pairs.iter_mut().find(|pair| pair.ends == ends)?;
        let sealed = pair.sender.seal(packet.protocol?, packet.payload)?;
        Some(nrss_ip::build(packet.from, packet.to, IpProtocol::IpSecEsp, &sealed))
    }
}
