//! Single formats: known values, and seeded properties.

use std::net::Ipv4Addr;

use nrss_identity::Plmn;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::pair::{CREDENTIALS, Pair, parameters};
use crate::crypto::Secret;
use crate::eap::Eap;
use crate::{Algorithms, Credentials, CredentialsError, Error, dns, fuzzing};

#[test]
fn eap_5g_has_the_layout_of_ts_24_502() {
    let uplink = "0207002afe0028af000000030200 0014 010600f110fe0041 020300f110 03020102 040103 0004 7e004179";
    for (message, octets) in [
        (Eap::Start, "0107000efe0028af000000030100"),
        (Eap::Downlink(vec![0x7E, 0, 0x5B, 1]), "01070014fe0028af000000030200 0004 7e005b01"),
        (Eap::Uplink(parameters(), vec![0x7E, 0, 0x41, 0x79]), uplink),
        (Eap::Success, "03070004"),
    ] {
        let octets = hex::decode(octets.replace(' ', "")).unwrap();
        assert_eq!(message.encode(7), octets);
        assert_eq!(Eap::parse(&octets), Ok((7, message)));
    }
}

#[test]
fn degenerate_diffie_hellman_values_are_refused() {
    for group in Algorithms::default().groups {
        let secret = Secret::new(group, &mut StdRng::seed_from_u64(1));
        let zero = vec![0; secret.public().len()];
        let one = match group {
            crate::Group::X25519 => [&[1], &zero[1..]].concat(),
            _ => [&zero[1..], &[1]].concat(),
        };
        for value in [&zero[..], &one, &[], &secret.public()[1..]] {
            assert_eq!(
                secret.agree(value),
                Err(Error::Malformed("the Diffie-Hellman value")),
                "{group:?}"
            );
        }
    }
}

#[test]
fn credentials_are_read_back_and_checked() {
    let (certificate, key) = (CREDENTIALS.certificates_pem(), CREDENTIALS.key_pem());
    let both = format!("a comment\n{key}\n{certificate}{certificate}");
    assert_eq!(Credentials::from_pem(&both, &both).unwrap().chain, [CREDENTIALS.certificate(); 2]);
    let error = |certificate: &str, key: &str| Credentials::from_pem(certificate, key).err();
    assert_eq!(error(&key, &key), Some(CredentialsError::Certificate));
    assert_eq!(error(&certificate, &certificate), Some(CredentialsError::Key));
    assert_eq!(error(&certificate.repeat(30), &key), Some(CredentialsError::TooLong));
    assert_eq!(
        error(&certificate, &Credentials::generate("a", [5; 32]).key_pem()),
        Some(CredentialsError::Mismatch)
    );
}

#[test]
fn dns_answers_for_the_n3iwf_only() {
    let (name, address) = (dns::n3iwf_name(Plmn::TEST), Ipv4Addr::new(192, 0, 2, 1));
    assert_eq!(name, "n3iwf.5gc.mnc001.mcc001.pub.3gppnetwork.org");
    let resolve = |asked: &str| {
        let query = dns::query(9, asked);
        dns::address_in(&dns::answer(&query, &name, address).unwrap().0, &query).ok()
    };
    assert_eq!(resolve(&name.to_uppercase()), Some(address));
    assert_eq!(resolve(&format!("tac-lb01.tac-hb00.tac.{name}")), Some(address));
    assert_eq!((resolve(&format!("x{name}")), resolve("example.org")), (None, None));
    let response = dns::answer(&dns::query(9, &name), &name, address).unwrap().0;
    assert!(dns::answer(&response, &name, address).is_err());
}

/// Well-formed input for the mutations to start from.
static SAMPLES: std::sync::LazyLock<Vec<Vec<u8>>> = std::sync::LazyLock::new(|| {
    use crate::ike::{Payload, Payloads, Selector};
    let mut pair = Pair::new();
    pair.run(0);
    let (first, chain) = Payloads(vec![
        Payload::InitiatorTraffic(vec![Selector::ANY]),
        Payload::AddressReply(Ipv4Addr::LOCALHOST),
        Payload::DeleteEsp(vec![1, 2]),
        Payload::InitiatorId(vec![11; 8]),
    ])
    .encode();
    let mut samples: Vec<Vec<u8>> =
        pair.sent[..2].iter().map(|datagram| datagram.payload.clone()).collect();
    samples.push([vec![first], chain].concat());
    samples.push(Eap::Uplink(parameters(), vec![1; 9]).encode(1));
    samples.extend([dns::query(0, "a"), CREDENTIALS.certificate().to_vec()]);
    samples
});

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn mutated_messages_parse_or_are_refused(sample: Index, changes in vec(any::<(Index, u8)>(), 0..4), cut: Option<Index>) {
        let mut bytes = sample.get(&SAMPLES).clone();
        changes.iter().for_each(|(position, octet)| *position.get_mut(&mut bytes) = *octet);
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        fuzzing::ike(&bytes);
    }

    #[test]
    fn authentic_fragments_of_any_shape_are_survived(parts in vec((0..4u8, 0..4u8, vec(0..50u8, 0..12)), 0..8)) {
        let parts: Vec<_> = parts.iter().map(|(number, total, text)| (*number, *total, &text[..])).collect();
        fuzzing::ike_fragments(&parts);
    }

    #[test]
    fn authentic_esp_of_any_contents_is_survived(packets in vec((0..200u32, vec(0..6u8, 0..40)), 0..6)) {
        fuzzing::esp(&packets.iter().map(|(sequence, bytes)| (*sequence, &bytes[..])).collect::<Vec<_>>());
    }
}
