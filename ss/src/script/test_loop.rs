//! UE test loop mode B, which gives a UE uplink data to send (TS 38.509 5.3.4.2).

use std::net::Ipv6Addr;

use nrss_nas::{
    ActivateTestMode, ActivateTestModeComplete, CloseTestLoop, CloseTestLoopComplete, LoopMode,
    PduAddress,
};

use super::test::Test;
use crate::stop::{Outcome, Stop};

impl Test {
    pub(crate) fn test_loop(&mut self) -> TestLoop<'_> {
        TestLoop(self)
    }
}

pub(crate) struct TestLoop<'t>(&'t mut Test);

impl TestLoop<'_> {
    /// Steps 9a1 and 9a2 of TS 38.508-1 Table 4.5.2.2-2.
    pub(super) async fn activate_if_wanted(self) -> Outcome {
        if std::mem::take(&mut self.0.memory.wants_test_mode) {
            self.0.send(ActivateTestMode::new(LoopMode::B)).await?;
            self.0.expect::<ActivateTestModeComplete>().await?;
        }
        Ok(())
    }

    /// The UE is to return the next packet after this many seconds. Switch-off opens the loop.
    pub(crate) async fn close(self, delay_seconds: u8) -> Outcome {
        self.0.send(CloseTestLoop::mode_b(delay_seconds)).await?;
        self.0.expect::<CloseTestLoopComplete>().await.map(drop)
    }

    /// Sends an IP packet in the UE's first PDU session, and gives that session.
    pub(crate) async fn send_packet(self) -> Outcome<u8> {
        let t = self.0;
        t.peer.await_turn().await?;
        let drbs = t.connection(|ours| ours.drbs.clone())?;
        let usable = |it: &nrss_network::Session| Some((it.id, *drbs.get(&it.id)?, it.address?));
        let first = t.world().network().smf.sessions(t.peer.access).find_map(usable);
        let none = || {
            Stop::Inconclusive(
                "the UE has no PDU session of an IP type; give it an APN for IPv4".to_owned(),
            )
        };
        let (session, drb, address) = first.ok_or_else(none)?;
        let packet = echo_reply(address);
        t.world().journal.note(format!("an IP packet is sent in PDU session {session}"));
        t.peer.line()?.send_data(drb, packet.clone())?;
        let is_first = std::cell::Cell::new(true);
        let claim =
            t.peer.port().data.claim(move |it| {
                it.session == Some(session) && it.sdu == packet && is_first.take()
            });
        t.memory.looped_packet = Some(claim);
        let patience = t.response_time();
        if !t.rrc().is_delivered_within(patience).await? {
            return Err(Stop::Disturbed("the UE did not acknowledge the IP packet".to_owned()));
        }
        Ok(session)
    }

    pub(crate) async fn expect_packet_back(self) -> Outcome {
        let (peer, since) = (&self.0.peer, self.0.peer.now());
        let claim = self
            .0
            .memory
            .looped_packet
            .take()
            .ok_or_else(|| Stop::internal("no packet was sent"))?;
        if !peer.wait_for(peer.response_time(), &|| claim.inbox().has_any()).await? {
            return Err(peer.missing("return of the IP packet", since));
        }
        peer.world.journal.note("the IP packet has returned in its PDU session");
        Ok(())
    }
}

/// An ICMP echo reply from and to `address`, which an IP stack that sees it does not answer.
fn echo_reply(address: PduAddress) -> Vec<u8> {
    const ICMP: u8 = 1;
    const ICMPV6: u8 = 58;
    const HOPS: u8 = 64;
    let message = |kind: u8| [kind, 0, 0, 0, 0, 1, 0, 1, b'n', b'r', b's', b's'];
    match address {
        PduAddress::Ipv4(host) | PduAddress::Ipv4v6(_, host) => {
            let (host, message) = (host.octets(), message(0));
            let header = [
                &[0x45, 0, 0, 20 + message.len() as u8, 0, 1, 0, 0, HOPS, ICMP, 0, 0],
                &host[..],
                &host,
            ]
            .concat();
            [with_checksum(&header, 10, &[]), with_checksum(&message, 2, &[])].concat()
        }
        PduAddress::Ipv6(interface) => {
            let host =
                Ipv6Addr::from_bits(0xFE80 << 112 | u128::from(u64::from_be_bytes(interface)))
                    .octets();
            let (ends, message) = (host.repeat(2), message(129));
            let length = message.len() as u8;
            let pseudo_header = [&ends[..], &[0, length, 0, ICMPV6]].concat();
            [
                &[0x60, 0, 0, 0, 0, length, ICMPV6, HOPS],
                &ends[..],
                &with_checksum(&message, 2, &pseudo_header),
            ]
            .concat()
        }
    }
}

/// `octets`, an even number, with the checksum of RFC 1071 over them and `also` at `position`.
fn with_checksum(octets: &[u8], position: usize, also: &[u8]) -> Vec<u8> {
    let words = octets.chunks_exact(2).chain(also.chunks_exact(2));
    let sum: u32 = words.map(|word| u32::from(u16::from_be_bytes([word[0], word[1]]))).sum();
    let folded = ((sum - 1) % 0xFFFF + 1) as u16;
    let mut summed = octets.to_vec();
    summed[position..position + 2].copy_from_slice(&(!folded).to_be_bytes());
    summed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_checksum_is_that_of_rfc_1071s_example() {
        let example = hex::decode("0001f203f4f5f6f70000").unwrap();
        assert_eq!(with_checksum(&example, 8, &[])[8..], (!0xDDF2u16).to_be_bytes());
    }
}
