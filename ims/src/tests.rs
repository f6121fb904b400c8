//! Both ends in memory. `ims.rs` of the end-to-end tests has SIPp, scapy and tshark judge them.

use std::time::Duration;

use nrss_nas::{AkaAlgorithm, Usim};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use crate::fuzzing::{self, Pair, UE};
use crate::{
    Cipher, Event, Integrity, Message, PORT, Protocol, Record, Registrar, RegistrarConfig, Standing,
};

const REGISTRATION: [&str; 8] =
    ["REGISTER", "401", "REGISTER", "200", "SUBSCRIBE", "200", "NOTIFY", "200"];
const OFFER: &str = "Security-Client: ipsec-3gpp; alg=hmac-md5-96; spi-c=901; spi-s=902; port-c=6401; port-s=6400\r\n";

impl Pair {
    fn registered(protocol: Protocol) -> Self {
        let mut pair = Self::new(RegistrarConfig::default(), UE, protocol);
        assert_eq!(pair.exchange(), REGISTRATION);
        pair
    }

    fn records(&mut self) -> Vec<Record> {
        self.settle();
        let record = |event| if let Event::Message(it) = event { Some(it) } else { None };
        self.events.drain(..).filter_map(record).collect()
    }

    /// The method or the status of each message since the last call.
    fn exchange(&mut self) -> Vec<String> {
        self.records().iter().map(|it| it.name.split(' ').nth(1).unwrap().to_owned()).collect()
    }

    fn wait(&mut self, seconds: u64) {
        let end = self.now + Duration::from_secs(seconds);
        while self.now < end {
            self.settle();
            let deadlines = [self.client.next_deadline(), self.registrar.next_deadline()];
            self.now = deadlines.into_iter().flatten().fold(end, Duration::min);
        }
    }

    /// The first thing that the registrar sends in return.
    fn ask(&mut self, request: &str, protocol: Protocol, is_protected: bool) -> Option<Message> {
        self.inject(request.as_bytes(), protocol, is_protected);
        self.records().iter().find(|it| it.is_sent).map(|it| Message::parse(&it.octets))
    }
}

/// With compact names and a folded line. `more` ends its header.
fn request(method: &str, more: &str) -> String {
    let branch = more.bytes().fold(0_u32, |sum, octet| sum.wrapping_mul(31) ^ u32::from(octet));
    format!(
        "{method} sip:ims.example SIP/2.0\r\nv: SIP/2.0/UDP 10.45.0.3\r\n ;branch=z9hG4bK{branch}\r\n\
        f: <sip:user@ims.example>;tag=1\r\nt: <sip:user@ims.example>\r\ni: call\r\nCSeq: 1 {method}\r\n{more}\r\n"
    )
}

#[test]
fn a_ue_registers_and_leaves_with_each_algorithm_transport_and_version_of_ip() {
    for (cipher, integrity) in
        Cipher::ALL.into_iter().flat_map(|it| Integrity::ALL.map(|hash| (it, hash)))
    {
        for (address, protocol) in [UE, "2001:db8:45:2::3".parse().unwrap()]
            .into_iter()
            .flat_map(|it| [(it, Protocol::Udp), (it, Protocol::Tcp)])
        {
            let config = RegistrarConfig {
                ciphers: vec![cipher],
                integrity: vec![integrity],
                ..Default::default()
            };
            let mut pair = Pair::new(config, address, protocol);
            let protection: Vec<_> =
                pair.records().iter().map(|it| it.flow.is_protected()).collect();
            assert_eq!(protection, [false, false, true, true, true, true, true, true]);
            assert!(
                pair.client.is_registered() && pair.registrar.standing() == Standing::Registered
            );
            pair.wait(10_000);
            assert!(
                pair.events.iter().all(|it| matches!(it, Event::Packet { .. }))
                    && pair.events.len() < 4
            );
            pair.client.deregister(pair.now);
            assert_eq!(pair.exchange(), ["REGISTER", "200"]);
            assert!(!pair.client.is_registered() && pair.registrar.standing() == Standing::Left);
        }
    }
}

#[test]
fn a_registration_is_renewed_at_half_its_time_and_otherwise_expires() {
    let mut pair =
        Pair::new(RegistrarConfig { expires_s: 100, ..Default::default() }, UE, Protocol::Udp);
    pair.wait(160);
    assert_eq!(pair.exchange()[8..], ["REGISTER", "200"].repeat(3));
    pair.registrar.advance(Duration::from_secs(255));
    assert_eq!(pair.registrar.standing(), Standing::Expired);
}

#[test]
fn a_card_that_is_ahead_resynchronises_and_one_with_another_key_is_refused() {
    let mut pair = Pair::new(RegistrarConfig::default(), UE, Protocol::Udp);
    pair.card.1 = 5000;
    assert_eq!(pair.exchange(), [&REGISTRATION[..2], &REGISTRATION].concat());
    assert!(pair.network.1 > 5000);

    let mut pair = Pair::new(RegistrarConfig::default(), UE, Protocol::Udp);
    pair.card.0 = Usim::new(pair.card.0.imsi, [7; 16], AkaAlgorithm::Xor);
    assert_eq!(pair.exchange(), ["REGISTER", "401", "REGISTER", "403"]);
    assert!(matches!(pair.registrar.standing(), Standing::Refused(why) if why.contains("MAC")));
}

#[test]
fn a_lost_challenge_is_repeated_as_it_was() {
    for protocol in [Protocol::Udp, Protocol::Tcp] {
        let mut pair = Pair::new(RegistrarConfig::default(), UE, protocol);
        pair.losses = 2;
        pair.wait(30);
        assert!(pair.client.is_registered());
        let mut challenges = pair.records();
        challenges.retain(|it| it.name.contains("401"));
        assert!(challenges.iter().all(|it| it.octets == challenges[0].octets));
    }
}

#[test]
fn an_answer_outside_the_agreed_associations_is_refused_though_its_digest_is_right() {
    for (offer, status) in [(OFFER, 403), ("", 200)] {
        let mut pair = Pair::registered(Protocol::Udp);
        let challenge = pair.ask(&request("REGISTER", offer), Protocol::Udp, false).unwrap();
        let asked = crate::digest::Credentials(challenge.get("WWW-Authenticate"));
        let (rand, autn) = asked.challenge().unwrap();
        let start =
            format!(r#"Digest username="u",realm="ims.example",nonce="{}""#, asked.get("nonce"));
        let digest = crate::digest::Credentials(&start)
            .digest("REGISTER", pair.card.0.verify(rand, autn).unwrap().res());
        let more = format!(
            "{offer}m: <sip:u@10.45.0.3>\r\nAuthorization: {start},response=\"{digest}\"\r\n"
        );
        let response = pair.ask(&request("REGISTER", &more), Protocol::Udp, false).unwrap();
        assert_eq!(response.status(), Some(status));
        // The identity of an ISIM is the default one.
        assert_eq!(
            response.get("P-Associated-URI").starts_with("<sip:user@ims.example>"),
            status == 200
        );
    }
}

#[test]
fn each_other_request_has_its_answer() {
    let mut pair = Pair::registered(Protocol::Udp);
    for (method, more, is_protected, status) in [
        ("INVITE", "", true, Some(603)),
        ("ACK", "", true, None),
        ("INVITE", "", false, Some(403)),
        ("PUBLISH", "", true, Some(503)),
        ("SUBSCRIBE", "o: presence\r\n", true, Some(489)),
        ("MESSAGE", "c: text/plain\r\n", true, Some(415)),
        ("MESSAGE", "c: application/vnd.3gpp.sms\r\n", true, Some(202)),
        ("BYE", "", true, Some(481)),
        ("DANCE", "", true, Some(501)),
        ("REGISTER", "Security-Client: tls\r\n", false, Some(494)),
        ("OPTIONS", "no colon\r\n", true, Some(400)),
        ("OPTIONS", "Subject: a\nInjected: b\r\n", true, Some(400)),
        ("OPTIONS", "l: 5\r\n", true, Some(400)),
        ("OPTIONS", &format!("Subject: {}\r\n", "a".repeat(20_000)), true, Some(513)),
    ] {
        let response = pair.ask(&request(method, more), Protocol::Udp, is_protected);
        assert_eq!(response.and_then(|it| it.status()), status, "{method} {more:.40}");
    }
    assert_eq!(pair.registrar.standing(), Standing::Registered);
}

#[test]
fn over_tcp_messages_are_cut_by_their_length_and_an_endless_one_is_refused() {
    let mut pair = Pair::registered(Protocol::Tcp);
    let three = (1..=3)
        .map(|it| request("OPTIONS", &format!("l: {it}\r\n")) + &"x".repeat(it) + "\r\n\r\n");
    for piece in three.collect::<String>().as_bytes().chunks(7) {
        pair.inject(piece, Protocol::Tcp, true);
    }
    assert_eq!(pair.exchange(), ["OPTIONS", "200"].repeat(3));
    let endless = request("OPTIONS", "").trim_end().to_owned() + &"\r\nSubject: more".repeat(3000);
    let huge = request("OPTIONS", "l: 18446744073709551615\r\n");
    for (text, status) in [(endless, 513), (huge, 513), (request("OPTIONS", ""), 400)] {
        assert_eq!(pair.ask(&text, Protocol::Tcp, false).and_then(|it| it.status()), Some(status));
        pair.wait(100);
    }
}

#[test]
fn only_so_much_of_a_flood_is_read() {
    let mut pair = Pair::registered(Protocol::Udp);
    let (from, to) = ((UE, PORT).into(), (Registrar::ADDRESS.0, PORT).into());
    let (packet, mut answers) = (nrss_ip::udp(from, to, request("OPTIONS", "").as_bytes()), 0);
    for tick in 0..10_000 {
        pair.registrar.receive(&packet, Duration::from_secs(9) + Duration::from_micros(100) * tick);
        while let Some(event) = pair.registrar.next_event() {
            answers += usize::from(matches!(event, Event::Incoming(_)));
        }
    }
    assert_eq!(answers, 300);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_message_reads_as_it_was_written(values in vec("[!-~]([ -~é]{0,20}[!-~])?", 5), body: Vec<u8>) {
        let names = ["Via", "From", "To", "Call-ID", "X"].into_iter().zip(values);
        let start = Message::request("MESSAGE", "sip:a").with("CSeq", "1 MESSAGE");
        let written = names.fold(start, |it, (name, value)| it.with(name, value)).with_body("a/b", body);
        let length = written.body.len();
        prop_assert_eq!(Message::read(&written.encode()), (written.with("Content-Length", length), None));
    }

    #[test]
    fn damaged_requests_are_survived(changes in vec((any::<u8>(), 0..3usize, vec((any::<Index>(), prop::sample::select(&b"\r\n\";,<>=:@*0 \\\xFF"[..])), 0..4)), 1..5)) {
        let more = format!("{OFFER}m: <sip:u@10.45.0.3>;+a=\"<b>\";expires=9\r\no: reg\r\nAuthorization: Digest realm=\"r\"\r\nl: 0\r\n");
        let damage = |(way, kind, places): &(u8, usize, Vec<(Index, u8)>)| {
            let mut octets = request(["REGISTER", "SUBSCRIBE", "MESSAGE"][*kind], &more).into_bytes();
            places.iter().for_each(|(place, octet)| *place.get_mut(&mut octets) = *octet);
            (*way, octets)
        };
        let inputs: Vec<_> = changes.iter().map(damage).collect();
        fuzzing::sip(&inputs.iter().map(|(way, octets)| (*way, &octets[..])).collect::<Vec<_>>());
    }
}
