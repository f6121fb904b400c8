//! Entries for `fuzz/` and the property tests. They reach the parsers behind the integrity checks,
//! which random input would never pass.

use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use nrss_ip::esp;

use crate::crypto::{Protection, Suite};
use crate::datagram::Path;
use crate::eap::Eap;
use crate::ike::{Auth, Channel, Exchange, Handshake, Header, Payloads, Proposal, Role};
use crate::nas_stream::NasStream;
use crate::{Algorithms, Cipher, Group, Hash, certificate, dns};

const HOST: SocketAddrV4 = SocketAddrV4::new(Ipv4Addr::new(192, 0, 2, 1), 1);
const PROTECTIONS: [Protection; 2] = [
    Protection { cipher: Cipher::Aes128Gcm, integrity: None },
    Protection { cipher: Cipher::Aes128Cbc, integrity: Some(Hash::Sha1) },
];

/// Reads `bytes` as each IKEv2, EAP, DNS and certificate format. What parses must encode to
/// something that parses to the same.
pub fn ike(bytes: &[u8]) {
    let algorithms = Algorithms::default();
    let in_message = Header::parse(bytes).and_then(|header| header.clear_payloads(bytes)).ok();
    let by_themselves =
        bytes.split_first().and_then(|(first, chain)| Payloads::parse(*first, chain).ok());
    for payloads in in_message.into_iter().chain(by_themselves) {
        let (first, chain) = payloads.encode();
        assert_eq!(Payloads::parse(first, &chain).as_ref(), Ok(&payloads));
        let proposals = payloads.proposals().unwrap_or_default();
        let _ = (
            Proposal::choose_ike(proposals, &algorithms, 31),
            Proposal::choose_esp(proposals, &algorithms),
        );
    }
    if let Ok((identifier, eap)) = Eap::parse(bytes) {
        assert_eq!(Eap::parse(&eap.encode(identifier)), Ok((identifier, eap)));
    }
    let _ = (dns::answer(bytes, "a", *HOST.ip()), dns::address_in(bytes, &dns::query(0, "a")));
    let _ = certificate::verify(bytes, &[], &Auth { method: 0, data: Vec::new() });
}

/// Has an IKE SA receive authentic fragments of any number, total and plaintext.
pub fn ike_fragments(fragments: &[(u8, u8, &[u8])]) {
    const ENCRYPTED_FRAGMENT: u8 = 53;
    let (path, spis) = (Path { local: HOST, remote: HOST, on_nat_port: true }, [1, 2]);
    let suite = Suite { protection: PROTECTIONS[0], prf: Hash::Sha1, group: Group::X25519 };
    let keys = Handshake { suite, spis, nonces: Default::default(), messages: Default::default() }
        .derive(&[]);
    let mut sender = keys.protectors[0].clone();
    let mut channel = Channel::new(Role::Responder, keys, path, true);
    let (exchange, first_payload) = (Exchange::Auth, ENCRYPTED_FRAGMENT);
    let mut header =
        Header { spis, first_payload, exchange, from_initiator: true, is_response: false, id: 1 };
    for &(number, total, text) in fragments {
        let (first, text) = text.split_first().unwrap_or((&0, &[]));
        let length = 8 + suite.protection.transform().overhead() + text.len();
        let fields = [u16::from(*first) << 8, length as u16, number.into(), total.into()];
        let clear = [header.encode(length), fields.map(u16::to_be_bytes).concat()].concat();
        if let Ok(Some(_)) = channel.receive(&header, &sender.seal(&clear, text.to_vec()), path) {
            channel.respond(Vec::new());
            header.id += 1;
        }
    }
}

/// Has an ESP SA receive each packet as it is, and then as the plaintext of an authentic one with
/// that sequence number. No number may be accepted twice. What comes out goes to TCP.
pub fn esp(packets: &[(u32, &[u8])]) {
    for protection in PROTECTIONS {
        let [encryption, integrity] =
            protection.transform().key_lengths().map(|length| vec![7; length]);
        let mut keys = protection.with_keys(encryption, integrity);
        let mut receiver = esp::Receiver::new(1, keys.clone());
        let mut stream =
            NasStream::new(Role::Responder, *HOST.ip(), HOST, 0).expect("HOST is a host");
        let mut accepted = vec![0];
        for &(sequence, bytes) in packets {
            assert!(receiver.open(bytes).is_err());
            let authentic =
                keys.seal(&[1, sequence].map(u32::to_be_bytes).concat(), bytes.to_vec());
            let Ok(opened) = receiver.open(&authentic) else { continue };
            assert!(!accepted.contains(&sequence));
            accepted.push(sequence);
            stream.receive(opened.payload, Duration::ZERO);
            stream.advance(Duration::ZERO);
        }
    }
}
