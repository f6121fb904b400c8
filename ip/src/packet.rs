//! IP packets of either version.

use std::net::{IpAddr, SocketAddr};

use smoltcp::phy::ChecksumCapabilities;
use smoltcp::wire::{IpProtocol, IpRepr, Ipv4Packet, Ipv6Packet, TcpPacket, UdpPacket};

/// Neighbour discovery takes no other (RFC 4861 6.1.2).
const HOP_LIMIT: u8 = 255;
const UDP_HEADER: usize = 8;

pub struct Packet<'a> {
    pub from: IpAddr,
    pub to: IpAddr,
    /// `None` for a fragment.
    pub protocol: Option<IpProtocol>,
    pub payload: &'a [u8],
    pub whole: &'a [u8],
}

impl<'a> Packet<'a> {
    pub fn parse(whole: &'a [u8]) -> Option<Self> {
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

    /// Its datagram, if it has an intact one.
    pub fn udp(&self) -> Option<UdpPacket<&'a [u8]>> {
        let udp = UdpPacket::new_checked(self.payload).ok();
        udp.filter(|_| self.protocol == Some(IpProtocol::Udp))
            .filter(|udp| udp.verify_checksum(&self.from.into(), &self.to.into()))
    }

    /// Its segment, if it has an intact one.
    pub fn tcp(&self) -> Option<TcpPacket<&'a [u8]>> {
        let tcp = TcpPacket::new_checked(self.payload).ok();
        tcp.filter(|_| self.protocol == Some(IpProtocol::Tcp))
            .filter(|tcp| tcp.verify_checksum(&self.from.into(), &self.to.into()))
    }

    /// The source and the destination of that datagram or segment.
    pub fn ends(&self) -> Option<(SocketAddr, SocketAddr)> {
        let of_udp = self.udp().map(|udp| (udp.src_port(), udp.dst_port()));
        let (from, to) =
            of_udp.or_else(|| self.tcp().map(|tcp| (tcp.src_port(), tcp.dst_port())))?;
        Some(((self.from, from).into(), (self.to, to).into()))
    }
}

/// Both addresses are of one version, and the whole is shorter than 64 KiB.
pub fn build(from: IpAddr, to: IpAddr, protocol: IpProtocol, payload: &[u8]) -> Vec<u8> {
    let header = IpRepr::new(from.into(), to.into(), protocol, payload.len(), HOP_LIMIT);
    let mut packet = [&vec![0; header.header_len()][..], payload].concat();
    header.emit(&mut packet[..], &ChecksumCapabilities::default());
    packet
}

/// A packet with one datagram.
pub fn udp(from: SocketAddr, to: SocketAddr, data: &[u8]) -> Vec<u8> {
    let mut octets = [&[0; UDP_HEADER], data].concat();
    let mut udp = UdpPacket::new_unchecked(&mut octets);
    udp.set_src_port(from.port());
    udp.set_dst_port(to.port());
    udp.set_len((UDP_HEADER + data.len()) as u16);
    udp.fill_checksum(&from.ip().into(), &to.ip().into());
    build(from.ip(), to.ip(), IpProtocol::Udp, &octets)
}
