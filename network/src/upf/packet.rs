//! What a packet asks for, and the answers that need no state.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use nrss_ip::{Packet, build};
use nrss_nas::PduAddress;
use smoltcp::wire::{Icmpv4Packet, Icmpv6Packet, IpProtocol, TcpPacket};

/// The link-local address of the UPF. No session has its interface identifier.
pub(super) const ROUTER: Ipv6Addr = Ipv6Addr::new(0xFE80, 0, 0, 0, 0, 0, 0, 1);
const ALL_NODES: Ipv6Addr = Ipv6Addr::new(0xFF02, 0, 0, 0, 0, 0, 0, 1);
/// How much of a packet an ICMP error quotes (RFC 1812 4.3.2.3).
const QUOTED: usize = 528;
const ICMP_HEADER: usize = 8;
const TCP_HEADER: usize = 20;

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

pub(super) fn content<'a>(packet: &Packet<'a>) -> Content<'a> {
    let is_icmp =
        packet.protocol == Some(icmp_of(packet.to)) && packet.payload.len() >= ICMP_HEADER;
    let content = match (packet.protocol, packet.to, packet.payload) {
        _ if packet.to == Ipv4Addr::BROADCAST || packet.to.is_unspecified() => None,
        (_, IpAddr::V4(_), [8, 0, ..]) | (_, IpAddr::V6(_), [128, 0, ..]) if is_icmp => {
            Some(Content::Echo)
        }
        (_, IpAddr::V6(_), [133, 0, ..]) if is_icmp => Some(Content::RouterSolicitation),
        (None | Some(IpProtocol::Icmp | IpProtocol::Icmpv6), ..) => None,
        (Some(IpProtocol::Udp), ..) => packet.udp().map(|udp| Content::Udp {
            from: udp.src_port(),
            to: udp.dst_port(),
            data: udp.payload(),
        }),
        (Some(IpProtocol::Tcp), ..) => packet.tcp().map(|tcp| Content::Tcp { to: tcp.dst_port() }),
        _ => Some(Content::Other),
    };
    content.unwrap_or(Content::Unanswerable)
}

/// The answer to [`Content::Echo`].
pub(super) fn echo(packet: &Packet<'_>) -> Vec<u8> {
    icmp(packet.to, packet.from, [echo_reply_type(packet.to), 0], &packet.payload[4..])
}

/// What makes the sender give up at once. A reset gets none.
pub(super) fn refusal(packet: &Packet<'_>) -> Option<Vec<u8>> {
    // Destination unreachable: the port, or else administratively prohibited.
    let kind = match (packet.protocol?, packet.to) {
        (IpProtocol::Tcp, _) => return reset(packet),
        (IpProtocol::Udp, IpAddr::V4(_)) => [3, 3],
        (IpProtocol::Udp, IpAddr::V6(_)) => [1, 4],
        (_, IpAddr::V4(_)) => [3, 13],
        (_, IpAddr::V6(_)) => [1, 1],
    };
    let quoted = &packet.whole[..packet.whole.len().min(QUOTED)];
    Some(icmp(packet.to, packet.from, kind, &[&[0; 4], quoted].concat()))
}

/// RFC 9293 3.10.7.1.
fn reset(packet: &Packet<'_>) -> Option<Vec<u8>> {
    let theirs = TcpPacket::new_checked(packet.payload).ok().filter(|tcp| !tcp.rst())?;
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
    ours.fill_checksum(&packet.to.into(), &packet.from.into());
    Some(build(packet.to, packet.from, IpProtocol::Tcp, &octets))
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
