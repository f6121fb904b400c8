//! User data in a child SA: GRE in an inner IPv4 packet (TS 24.502 8.3, 9.3.3).

use std::net::Ipv4Addr;

use smoltcp::phy::ChecksumCapabilities;
use smoltcp::wire::{IpProtocol, Ipv4Packet, Ipv4Repr};

const GRE: u8 = 47;
/// The first two octets of a header with a key and nothing else.
const KEY_PRESENT: [u8; 2] = [0x20, 0];
const HEADER: usize = 8;
/// What fits in one UDP datagram, with room for all headers.
const MAX_PACKET: usize = 60_000;

/// How one end sends the packets of a PDU session.
#[derive(Clone, Copy)]
pub(crate) struct Flow {
    pub(crate) session: u8,
    pub(crate) qfi: u8,
    pub(crate) from: Ipv4Addr,
    pub(crate) to: Ipv4Addr,
}

impl Flow {
    pub(crate) fn wrap(self, packet: &[u8]) -> Option<Vec<u8>> {
        let header = Ipv4Repr {
            src_addr: self.from,
            dst_addr: self.to,
            next_header: IpProtocol::from(GRE),
            payload_len: HEADER + Some(packet.len()).filter(|length| *length <= MAX_PACKET)?,
            hop_limit: 64,
        };
        let mut inner = vec![0; header.buffer_len()];
        inner.extend([&KEY_PRESENT[..], &[0, 0, self.qfi & 0x3F, 0, 0, 0], packet].concat());
        header.emit(&mut Ipv4Packet::new_unchecked(&mut inner), &ChecksumCapabilities::default());
        Some(inner)
    }
}

/// `None` for a fragment, and for anything but GRE with a key.
pub(crate) fn unwrap(inner: &[u8]) -> Option<&[u8]> {
    let packet = Ipv4Packet::new_checked(inner).ok()?;
    let header = Ipv4Repr::parse(&packet, &ChecksumCapabilities::default()).ok()?;
    let is_gre = u8::from(header.next_header) == GRE && packet.payload().starts_with(&KEY_PRESENT);
    packet.payload().get(HEADER..).filter(|_| is_gre)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_key_holds_the_qos_flow_and_a_cut_packet_is_dropped() {
        let flow =
            Flow { session: 1, qfi: 9, from: [10, 0, 0, 1].into(), to: [10, 0, 0, 2].into() };
        let inner = flow.wrap(b"data").unwrap();
        assert_eq!((inner[9], hex::encode(&inner[20..28])), (47, "2000000009000000".to_owned()));
        assert_eq!(unwrap(&inner), Some(&b"data"[..]));
        assert!((0..inner.len()).all(|length| unwrap(&inner[..length]).is_none()));
    }
}
