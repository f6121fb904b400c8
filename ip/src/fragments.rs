//! Fragmentation and reassembly (RFC 791 3.2, RFC 8200 4.5).

use std::collections::VecDeque;
use std::net::IpAddr;
use std::time::Duration;

use smoltcp::wire::{IpProtocol, Ipv4Packet};

use crate::{Packet, build};

/// The least that IPv6 allows.
const MTU: usize = 1280;
/// Leaves room for the headers of either version, and is a multiple of 8.
const PIECE: usize = MTU - 48;
const MAX_PAYLOAD: usize = 65_000;
const MAX_UNFINISHED: usize = 4;
const PATIENCE: Duration = Duration::from_secs(60);

/// `packet` in pieces that fit any link, which `identification` joins.
pub fn fragment(packet: &Packet<'_>, identification: u16) -> Vec<Vec<u8>> {
    let Some(protocol) = packet.protocol.filter(|_| packet.whole.len() > MTU) else {
        return vec![packet.whole.to_vec()];
    };
    let piece = |(index, data): (usize, &[u8])| {
        let offset = (index * PIECE) as u16;
        let has_more = (index + 1) * PIECE < packet.payload.len();
        if packet.to.is_ipv6() {
            let words = [offset | u16::from(has_more), 0, identification].map(u16::to_be_bytes);
            let payload = [&[protocol.into(), 0], words.as_flattened(), data].concat();
            return build(packet.from, packet.to, IpProtocol::Ipv6Frag, &payload);
        }
        let mut ip = Ipv4Packet::new_unchecked(build(packet.from, packet.to, protocol, data));
        ip.set_ident(identification);
        ip.set_dont_frag(false);
        ip.set_more_frags(has_more);
        ip.set_frag_offset(offset);
        ip.fill_checksum();
        ip.into_inner()
    };
    packet.payload.chunks(PIECE).enumerate().map(piece).collect()
}

struct Fragment<'a> {
    identification: u32,
    protocol: IpProtocol,
    offset: usize,
    is_last: bool,
    data: &'a [u8],
}

impl<'a> Fragment<'a> {
    fn of(packet: &Packet<'a>) -> Option<Self> {
        if packet.to.is_ipv4() {
            let ip = Ipv4Packet::new_checked(packet.whole).ok()?;
            return Some(Self {
                identification: ip.ident().into(),
                protocol: ip.next_header(),
                offset: ip.frag_offset().into(),
                is_last: !ip.more_frags(),
                data: packet.payload,
            });
        }
        let (&[protocol, _, high, low, a, b, c, d], data) = packet.payload.split_first_chunk()?;
        Some(Self {
            identification: u32::from_be_bytes([a, b, c, d]),
            protocol: protocol.into(),
            offset: (u16::from_be_bytes([high, low]) & !7).into(),
            is_last: low & 1 == 0,
            data,
        })
    }
}

struct Unfinished {
    key: (IpAddr, IpAddr, u32),
    payload: Vec<Option<u8>>,
    length: Option<usize>,
    until: Duration,
}

/// Keeps the fragments of a few packets. The oldest makes room for a further one.
#[derive(Default)]
pub struct Reassembly(VecDeque<Unfinished>);

impl Reassembly {
    /// The whole packet, if `packet` is one or completes one.
    pub fn take(&mut self, packet: &Packet<'_>, now: Duration) -> Option<Vec<u8>> {
        if packet.protocol.is_some() {
            return Some(packet.whole.to_vec());
        }
        let Fragment { identification, protocol, offset, is_last, data } = Fragment::of(packet)?;
        let end = Some(offset + data.len()).filter(|end| *end <= MAX_PAYLOAD)?;
        let key = (packet.from, packet.to, identification);
        self.0.retain(|it| now < it.until);
        let known = self.0.iter().position(|it| it.key == key).and_then(|at| self.0.remove(at));
        let mut parts = known.unwrap_or(Unfinished {
            key,
            payload: Vec::new(),
            length: None,
            until: now + PATIENCE,
        });
        parts.payload.resize(parts.payload.len().max(end), None);
        parts.payload.splice(offset..end, data.iter().copied().map(Some));
        parts.length = is_last.then_some(end).or(parts.length);
        let whole: Option<Vec<u8>> =
            parts.length.and_then(|length| parts.payload[..length].iter().copied().collect());
        if whole.is_none() {
            self.0.push_front(parts);
            self.0.truncate(MAX_UNFINISHED);
        }
        Some(build(packet.from, packet.to, protocol, &whole?))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn host(is_ipv6: bool) -> IpAddr {
        if is_ipv6 { "2001:db8::1" } else { "192.0.2.1" }.parse().unwrap()
    }

    proptest! {
        #[test]
        fn fragments_fit_any_link_and_join_in_any_order(is_ipv6: bool, length in 0..6000usize, turn in 0..5usize) {
            let data: Vec<u8> = (0..length).map(|index| (index % 251) as u8).collect();
            let whole = build(host(is_ipv6), host(is_ipv6), IpProtocol::Udp, &data);
            let mut pieces = fragment(&Packet::parse(&whole).unwrap(), 7);
            prop_assert!(pieces.iter().all(|piece| piece.len() <= MTU));
            let turn = turn % pieces.len();
            pieces.rotate_left(turn);
            let mut reassembly = Reassembly::default();
            let take = |piece: &Vec<u8>| reassembly.take(&Packet::parse(piece).unwrap(), Duration::ZERO);
            prop_assert_eq!(pieces.iter().filter_map(take).collect::<Vec<_>>(), [whole]);
        }

        #[test]
        fn any_fragments_take_bounded_memory(pieces: Vec<(u16, u8)>) {
            let mut reassembly = Reassembly::default();
            for (place, identification) in pieces.into_iter().take(12) {
                let [high, low] = place.to_be_bytes();
                let payload = [17, 0, high, low, 0, 0, 0, identification % 8, 1, 2, 3];
                let piece = build(host(true), host(true), IpProtocol::Ipv6Frag, &payload);
                reassembly.take(&Packet::parse(&piece).unwrap(), Duration::ZERO);
                prop_assert!(reassembly.0.len() <= MAX_UNFINISHED);
            }
        }
    }
}
