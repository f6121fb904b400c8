//! IP packets of either version, and the answers that need no state.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use nrss_nas::PduAddress;
use smoltcp::phy::ChecksumCapabilities;
use smoltcp::wire::{
    Icmpv4Packet, Icmpv6Packet, IpProtocol, IpRepr, Ipv4Packet, Ipv6Packet, TcpPacket, UdpPacket,
};

/// The link-local address of the UPF. No session has its interface identifier.
pub(super) const ROUTER: Ipv6Addr = Ipv6Addr::new(0xFE80, 0, 0, 0, 0, 0, 0, 1);
const ALL_NODES: Ipv6Addr = Ipv6Addr::new(0xFF02, 0, 0, 0, 0, 0, 0, 1);
/// Neighbour discovery takes no other (RFC 4861 6.1.2).
const HOP_LIMIT: u8 = 255;
/// How much of a packet an ICMP error quotes (RFC 1812 4.3.2.3).
const QUOTED: usize = 528;
const ICMP_HEADER: usize = 8;
const UDP_HEADER: usize = 8;
const TCP_HEADER: usize = 20;

pub(super) struct Packet<'a> {
    pub(super) from: IpAddr,
    pub(super) to: IpAddr,
    /// `None` for a fragment.
    protocol: Option<IpProtocol>,
    payload: &'a [u8],
    whole: &'a [u8],
}

#[derive(Clone, Copy)]
pub(super) enum Content<'a> {
    RouterSolicitation,
    Echo,
    Udp {
        from: u16,
        to: u16,
        data: &'a [u8],
    },
    Tcp {
        to: u16,
    },
    Other,
    /// Any other ICMP message, a fragment, a broadcast or something damaged (RFC 1122 3.2.2).
    Unanswerable,
}

impl<'a> Packet<'a> {
    pub(super) fn parse(whole: &'a [u8]) -> Option<Self> {
        match whole.first()? >> 4 {
            4 => {
                let ip = Ipv4Packet::new_checked(whole).ok().filter(Ipv4Packet::verify_checksum)?;
                let protocol =
                    (!ip.more_frags() && ip.frag_offset() == 0).then(|| ip.next_header());
                let (from, to) = (ip.src_addr().into(), ip.dst_addr().into());
                Some(Self { from, to, protocol, payload: ip.payload(), whole })
            }
            6 => {
                let ip = Ipv6Packet::new_checked(whole).ok()?;
                let protocol = Some(ip.next_header()).filter(|it| *it != IpProtocol::Ipv6Frag);
                let (from, to) = (ip.src_addr().into(), ip.dst_addr().into());
                Some(Self { from, to, protocol, payload: ip.payload(), whole })
            }
            _ => None,
        }
    }

    pub(super) fn content(&self) -> Content<'a> {
        let (from, to) = (self.from.into(), self.to.into());
        let is_icmp = self.protocol == Some(icmp_of(self.to)) && self.payload.len() >= ICMP_HEADER;
        let content = match (self.protocol, self.to, self.payload) {
            _ if self.to == Ipv4Addr::BROADCAST || self.to.is_unspecified() => None,
            (_, IpAddr::V4(_), [8, 0, ..]) | (_, IpAddr::V6(_), [128, 0, ..]) if is_icmp => {
                Some(Content::Echo)
            }
            (_, IpAddr::V6(_), [133, 0, ..]) if is_icmp => Some(Content::RouterSolicitation),
            (None | Some(IpProtocol::Icmp | IpProtocol::Icmpv6), ..) => None,
            (Some(IpProtocol::Udp), ..) => UdpPacket::new_checked(self.payload)
                .ok()
                .filter(|udp| udp.verify_checksum(&from, &to))
                .map(|udp| Content::Udp {
                    from: udp.src_port(),
                    to: udp.dst_port(),
                    data: udp.payload(),
                }),
            (Some(IpProtocol::Tcp), ..) => TcpPacket::new_checked(self.payload)
                .ok()
                .filter(|tcp| tcp.verify_checksum(&from, &to))
                .map(|tcp| Content::Tcp { to: tcp.dst_port() }),
            _ => Some(Content::Other),
        };
        content.unwrap_or(Content::Unanswerable)
    }

    /// The answer to [`Content::Echo`].
    pub(super) fn echo(&self) -> Vec<u8> {
        icmp(self.to, self.from, [echo_reply_type(self.to), 0], &self.payload[4..])
    }

    pub(super) fn udp_reply(&self, from: u16, to: u16, data: &[u8]) -> Vec<u8> {
        let mut octets = [&[0; UDP_HEADER], data].concat();
        let mut udp = UdpPacket::new_unchecked(&mut octets);
        udp.set_src_port(from);
        udp.set_dst_port(to);
        udp.set_len((UDP_HEADER + data.len()) as u16);
        udp.fill_checksum(&self.to.into(), &self.from.into());
        build(self.to, self.from, IpProtocol::Udp, &octets)
    }

    /// What makes the sender give up at once. A reset gets none.
    pub(super) fn refusal(&self) -> Option<Vec<u8>> {
        // Destination unreachable: the port, or else administratively prohibited.
        let kind = match (self.protocol?, self.to) {
            (IpProtocol::Tcp, _) => return self.reset(),
            (IpProtocol::Udp, IpAddr::V4(_)) => [3, 3],
            (IpProtocol::Udp, IpAddr::V6(_)) => [1, 4],
            (_, IpAddr::V4(_)) => [3, 13],
            (_, IpAddr::V6(_)) => [1, 1],
        };
        let quoted = &self.whole[..self.whole.len().min(QUOTED)];
        Some(icmp(self.to, self.from, kind, &[&[0; 4], quoted].concat()))
    }

    /// RFC 9293 3.10.7.1.
    fn reset(&self) -> Option<Vec<u8>> {
        let theirs = TcpPacket::new_checked(self.payload).ok().filter(|tcp| !tcp.rst())?;
        let mut octets = [0; TCP_HEADER];
        let mut ours = TcpPacket::new_unchecked(&mut octets);
        ours.set_src_port(theirs.dst_port());
        ours.set_dst_port(theirs.src_port());
        ours.set_header_len(TCP_HEADER as u8);
        ours.set_rst(true);
        if theirs.ack() {
            ours.set_seq_number(theirs.ack_number());
        } else {
            ours.set_ack(true);
            ours.set_ack_number(theirs.seq_number() + theirs.segment_len());
        }
        ours.fill_checksum(&self.to.into(), &self.from.into());
        Some(build(self.to, self.from, IpProtocol::Tcp, &octets))
    }
}

/// RFC 4861 4.2, with the MTU and one prefix that is autonomous, not on-link and never expires
/// (TS 29.061 11.2.1.3.2).
pub(super) fn advertisement(prefix: Ipv6Addr, mtu: u16) -> Vec<u8> {
    const ROUTER_SECONDS: u16 = 64_800;
    let header = [&[64, 0][..], &ROUTER_SECONDS.to_be_bytes(), &[0; 8]].concat();
    let mtu = [&[5, 1, 0, 0][..], &u32::from(mtu).to_be_bytes()].concat();
    let prefix = [&[3, 4, 64, 0x40][..], &[0xFF; 8], &[0; 4], &prefix.octets()].concat();
    icmp(ROUTER.into(), ALL_NODES.into(), [134, 0], &[header, mtu, prefix].concat())
}

/// An ICMP echo reply from and to `address`, which an IP stack that sees it does not answer.
pub fn echo_reply(address: PduAddress, data: &[u8]) -> Vec<u8> {
    let host: IpAddr = match address {
        PduAddress::Ipv4(host) | PduAddress::Ipv4v6(_, host) => host.into(),
        PduAddress::Ipv6(interface) => {
            Ipv6Addr::from_bits(0xFE80 << 112 | u128::from(u64::from_be_bytes(interface))).into()
        }
    };
    icmp(host, host, [echo_reply_type(host), 0], &[&[0, 1, 0, 1], data].concat())
}

fn echo_reply_type(address: IpAddr) -> u8 {
    if address.is_ipv4() { 0 } else { 129 }
}

fn icmp_of(address: IpAddr) -> IpProtocol {
    if address.is_ipv4() { IpProtocol::Icmp } else { IpProtocol::Icmpv6 }
}

/// `body` is all that follows the checksum.
fn icmp(from: IpAddr, to: IpAddr, [kind, code]: [u8; 2], body: &[u8]) -> Vec<u8> {
    let mut octets = [&[kind, code, 0, 0], body].concat();
    match (from, to) {
        (IpAddr::V6(from), IpAddr::V6(to)) => {
            Icmpv6Packet::new_unchecked(&mut octets).fill_checksum(&from, &to)
        }
        _ => Icmpv4Packet::new_unchecked(&mut octets).fill_checksum(),
    }
    build(from, to, icmp_of(to), &octets)
}

/// Both addresses are of one version.
fn build(from: IpAddr, to: IpAddr, protocol: IpProtocol, payload: &[u8]) -> Vec<u8> {
    let header = IpRepr::new(from.into(), to.into(), protocol, payload.len(), HOP_LIMIT);
    let mut packet = [&vec![0; header.header_len()][..], payload].concat();
    header.emit(&mut packet[..], &ChecksumCapabilities::default());
    packet
}
