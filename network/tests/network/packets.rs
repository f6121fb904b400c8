//! The built-in data network. `data.rs` of the end-to-end tests puts Linux in front of it.

use std::net::{IpAddr, Ipv4Addr};
use std::time::Duration;

use nrss_network::{Network, Upf};
use proptest::prelude::*;
use smoltcp::phy::ChecksumCapabilities;
use smoltcp::wire::{IpRepr, TcpPacket, UdpPacket};

use crate::rig::Rig;

const NOW: Duration = Duration::ZERO;
const UE: IpAddr = IpAddr::V4(Ipv4Addr::new(10, 45, 0, 3));
const SERVER: IpAddr = IpAddr::V4(Upf::SERVER.0);
const ELSEWHERE: IpAddr = IpAddr::V4(Ipv4Addr::new(198, 51, 100, 1));
const SESSION: u8 = 2;
const TCP: u8 = 6;
const UDP: u8 = 17;

/// With an IPv4v6 session.
fn network() -> Network {
    let mut rig = Rig::registered();
    rig.answers("7e00670100072e0202c1ffff93120281");
    rig.network
}

/// With right checksums, where the payload is long enough to have one.
fn packet(from: IpAddr, to: IpAddr, protocol: u8, mut payload: Vec<u8>) -> Vec<u8> {
    let (from, to, length) = (from.into(), to.into(), payload.len());
    if protocol == UDP && length >= 8 {
        let mut udp = UdpPacket::new_unchecked(&mut payload);
        udp.set_len(length as u16);
        udp.fill_checksum(&from, &to);
    } else if protocol == TCP && length >= 20 {
        TcpPacket::new_unchecked(&mut payload).fill_checksum(&from, &to);
    }
    let header = IpRepr::new(from, to, protocol.into(), length, 64);
    let mut packet = [vec![0; header.header_len()], payload].concat();
    header.emit(&mut packet[..], &ChecksumCapabilities::default());
    packet
}

fn datagram(to: IpAddr, port: u8, data: &[u8]) -> Vec<u8> {
    packet(UE, to, UDP, [&[0xC0, 0, 0, port, 0, 0, 0, 0], data].concat())
}

fn answer(network: &mut Network, packet: &[u8]) -> Option<Vec<u8>> {
    assert!(!network.take_uplink(SESSION, packet, NOW), "a packet would leave the process");
    network.upf.take_downlink(&[SESSION]).map(|(_, packet)| packet)
}

#[test]
fn the_host_of_a_probe_has_an_address_and_a_time_server_has_none() {
    let ask = |name: &[u8]| {
        let query = [b"\x12\x34\x01\0\0\x01\0\0\0\0\0\0", name, b"\0\0\x01\0\x01"].concat();
        hex::encode(&answer(&mut network(), &datagram(SERVER, 53, &query)).unwrap()[28..])
    };
    let found = ask(b"\x07CAPTIVE\x05apple\x03com");
    assert!(found.starts_with("1234858000010001") && found.ends_with("0004c0000235"), "{found}");
    assert!(ask(b"\x04time\x05apple\x03com").starts_with("1234858300010000"));
}

#[test]
fn anything_else_is_refused_or_with_an_exit_leaves() {
    let mut network = network();
    let time_request = datagram(ELSEWHERE, 123, &[0x23; 48]);
    let refusal = answer(&mut network, &time_request).unwrap();
    assert_eq!((&refusal[20..22], &refusal[28..]), (&[3, 3][..], &time_request[..]));
    let syn = hex::decode("c00001bb00000007000000005002ffff00000000").unwrap();
    let reset = answer(&mut network, &packet(UE, ELSEWHERE, TCP, syn)).unwrap();
    assert_eq!(hex::encode(&reset[20..34]), "01bbc00000000000000000085014");
    assert_eq!(network.upf.traffic.refused, 2);

    network.upf.has_exit = true;
    assert!(network.take_uplink(SESSION, &time_request, NOW));
    let with_another_source = packet(SERVER, ELSEWHERE, UDP, vec![1; 8]);
    assert_eq!(
        (answer(&mut network, &with_another_source), network.upf.traffic.dropped),
        (None, 1)
    );
}

#[test]
fn packets_for_an_unreachable_ue_are_bounded_in_number_and_time() {
    let mut network = network();
    (0..1000).for_each(|_| network.take_downlink(packet(ELSEWHERE, UE, UDP, vec![1; 8]), NOW));
    assert_eq!((network.upf.waiting().count(), network.upf.traffic.dropped), (64, 936));
    network.advance_data(network.upf.next_deadline().unwrap());
    assert_eq!((network.upf.waiting().count(), network.upf.traffic.dropped), (0, 1000));
}

proptest! {
    #[test]
    fn no_packet_leaves_or_gets_more_than_one_answer(
        is_ipv6: bool,
        to_server: bool,
        protocol in prop::sample::select(vec![1, TCP, UDP, 47, 58]),
        start in prop::sample::select(vec![[0xC0, 0, 0, 53], [0xC0, 0, 0, 80], [8, 0, 0, 0], [128, 0, 0, 0], [133, 0, 0, 0]]),
        rest: Vec<u8>,
        cut in 0..400usize,
    ) {
        let (from, to) = match (is_ipv6, to_server) {
            (false, _) => (UE, if to_server { SERVER } else { ELSEWHERE }),
            (true, true) => ("2001:db8:45:2::9".parse().unwrap(), Upf::SERVER.1.into()),
            (true, false) => ("2001:db8:45:2::9".parse().unwrap(), "2001:db8:1::1".parse().unwrap()),
        };
        let (mut network, whole) = (network(), packet(from, to, protocol, [&start[..], &rest].concat()));
        for octets in [&whole[..], &whole[..cut.min(whole.len())], &rest] {
            answer(&mut network, octets);
            prop_assert_eq!(network.upf.waiting().count(), 0);
        }
    }

    #[test]
    fn any_query_is_answered_under_its_identifier(id: [u8; 2], name in "[\x01-\x05a-c]{0,300}", tail: Vec<u8>) {
        let query = [&id[..], b"\x01\0\0\x01\0\0\0\0\0\0", name.as_bytes(), b"\0\0\x01\0\x01", &tail].concat();
        let response = answer(&mut network(), &datagram(SERVER, 53, &query)).unwrap();
        prop_assert_eq!(&response[28..31], [id[0], id[1], 0x85]);
        prop_assert!(response.len() <= 28 + query.len());
    }
}
