//! Short messages against pycrate, and against any octets.

use std::io::Write;
use std::process::Stdio;

use nrss_nas::sms::*;
use nrss_nas::{MessageType, NetworkTime, TimeZone};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::octets;

/// pycrate 0.8.1 reads the tens of a zone as sixteens, so this one has none.
const TIME: NetworkTime = NetworkTime {
    year: 2027,
    month: 1,
    day: 31,
    hour: 23,
    minute: 59,
    second: 8,
    zone: TimeZone(-6),
};
/// The whole default alphabet and its extension table.
const GSM7: &str = "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?¡\
    ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà\u{C}^{}\\[~]|€";

fn pycrate(requests: &[Value]) -> Option<Vec<Value>> {
    let mut python = nrss_test_support::python(&["pycrate_mobile"])?;
    python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/nas/sms_by_pycrate.py"));
    let child = python.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    requests.iter().for_each(|it| writeln!(child.stdin.as_ref().unwrap(), "{it}").unwrap());
    let output = String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap();
    let answers: Vec<Value> = output.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    assert_eq!(answers.len(), requests.len());
    Some(answers)
}

fn delivery(from: &str, data: UserData) -> Vec<u8> {
    let tpdu = Deliver::new(from.parse().unwrap(), TIME, data).encode().unwrap();
    let body = RelayBody::Data { centre: Some(Address::international(155501009)), tpdu };
    let body =
        ControlBody::Data(Relay { from_network: true, reference: 1, body }.encode().unwrap());
    Control { transaction: Transaction { value: 3, to_originator: false }, body }.encode().unwrap()
}

#[test]
fn pycrate_reads_each_part_of_what_is_delivered() {
    let texts = [
        ("+15550123", GSM7.to_owned(), 1),
        ("1234567", "a".repeat(160), 1),
        ("nrss", "seven77".to_owned(), 1),
        ("Eleven11111", "b".repeat(161), 2),
        ("*100#", "€".repeat(153), 3),
        ("1", "Ж".repeat(70), 1),
        ("1", "你好 ".repeat(45), 3),
        ("1", "😀".repeat(36), 2),
    ];
    let split = |text: &str| UserData::split(text, 9).unwrap();
    let parts = texts
        .iter()
        .flat_map(|(from, text, _)| split(text).into_iter().map(|it| delivery(from, it)));
    let requests: Vec<_> = parts.map(|pdu| json!({"octets": hex::encode(pdu)})).collect();
    let Some(answers) = pycrate(&requests) else { return };
    let mut answers = answers.iter();
    for (from, text, count) in texts {
        let mut read = String::new();
        for (number, part) in (1..=count).zip(answers.by_ref()) {
            assert_eq!(part["header"], json!((count > 1).then_some([0, 3, 9, count, number])));
            assert_eq!([&part["centre"], &part["from"]], ["155501009", from.trim_matches('+')]);
            assert_eq!(part["time"], json!([2027, 1, 31, 23, 59, 8, -1.5]));
            read += part["text"].as_str().unwrap();
        }
        assert_eq!(read, text);
    }
}

#[test]
fn pycrate_reads_each_kind_of_answer() {
    let relay = |body| {
        ControlBody::Data(Relay { from_network: true, reference: 1, body }.encode().unwrap())
    };
    let submit = Submit::new(7, Address::international(1), UserData::default());
    let (centre, tpdu) =
        (Some(Address::international(2)), StatusReport::delivered(&submit, TIME).encode());
    for (body, layers) in [
        (ControlBody::Ack, &["CP_ACK"][..]),
        (ControlBody::Error(96), &["CP_ERROR"]),
        (relay(RelayBody::Error { cause: 42, report: None }), &["CP_DATA", "RP_ERROR_MT"]),
        (
            relay(RelayBody::Ack(Some(Submit::acknowledgement(TIME)))),
            &["CP_DATA", "RP_ACK_MT", "SMS_SUBMIT_REPORT_RP_ACK"],
        ),
        (relay(RelayBody::Data { centre, tpdu }), &["CP_DATA", "RP_DATA_MT", "SMS_STATUS_REPORT"]),
    ] {
        let transaction = Transaction { value: 1, to_originator: true };
        let octets = hex::encode(Control { transaction, body }.encode().unwrap());
        let Some(read) = pycrate(&[json!({"any": octets})]) else { return };
        assert_eq!(read, [json!({"layers": layers, "octets": octets})]);
    }
}

#[test]
fn what_pycrate_submits_is_read() {
    let part = |reference| json!({"reference": reference, "number": 2, "count": 3});
    let headers = [
        (json!([]), Value::Null),
        (json!([0, 9, 3, 2]), part(9)),
        (json!([8, 260, 3, 2]), part(260)),
    ];
    let mut asked = Vec::new();
    for (charset, text) in [(0, GSM7), (0, "nine99999"), (0, "x"), (2, "Привет, 世界 😀")]
    {
        for ((header, part), validity) in
            headers.iter().flat_map(|it| [0, 1, 2, 3].map(|v| (it, v)))
        {
            asked.push(json!({"charset": charset, "text": text, "header": header, "validity": validity, "part": part}));
        }
    }
    for (made, asked) in pycrate(&asked).into_iter().flatten().zip(&asked) {
        let (name, control) = describe(&octets(made["octets"].as_str().unwrap())).unwrap();
        assert_eq!(name, "CP-DATA (RP-DATA, SMS-SUBMIT)", "{asked} {control}");
        let (relay, submit) = (&control["rp"], &control["rp"]["tp"]);
        assert_eq!(
            [&control["transaction"], &relay["reference"], &submit["reference"]],
            [5, 42, 7]
        );
        assert_eq!([&relay["service-centre"], &submit["to"]], ["+155501009", "+15550123"]);
        assert_eq!((&submit["text"], &submit["part"]), (&asked["text"], &asked["part"]));
    }
}

#[test]
fn what_cannot_be_coded_is_refused() {
    assert_eq!(UserData::split(&"a".repeat(255 * 153), 0).unwrap().len(), 255);
    assert!(UserData::split(&"a".repeat(255 * 153 + 1), 0).is_err());
    for address in ["", "+", "+1a", "123456789012345678901", "Twelve121212", "Ж"] {
        assert_eq!(address.parse::<Address>(), Err(Error::Address(address.to_owned())));
    }
    // 161 septets, and a header that is longer than the user data.
    assert!(Submit::decode(&[octets("01000181f10000a1"), vec![0; 141]].concat()).is_err());
    assert!(Submit::decode(&octets("41000181f1000402 0500")).is_err());
}

#[test]
fn a_letter_that_straddles_two_parts_is_joined_and_endless_parts_are_let_go() {
    let part = |reference, number, body: &[u8]| UserData {
        scheme: 8,
        header: Some(vec![0, 3, reference, 2, number]),
        body: body.to_vec(),
    };
    let (mut joiner, party) = (Joiner::default(), Address::international(1));
    assert!((0..100).all(|it| joiner.add(party.clone(), part(it, 2, &[0xDE, 0])).is_none()));
    let whole = joiner.add(party.clone(), part(99, 1, &[0xD8, 0x3D])).unwrap();
    assert_eq!(whole.text().unwrap(), "😀");
    assert_eq!(joiner.add(party, part(0, 1, &[0xD8, 0x3D])), None);
}

#[test]
fn a_transport_message_explains_its_short_message_and_is_encoded_from_its_octets() {
    let pdu = octets("7e0067020015 090112 002a00039121430a 01070181f1000002e834");
    let (_, mut fields) = nrss_nas::describe(&pdu).unwrap();
    let compose = |fields: &Value| {
        MessageType::of(&pdu).unwrap().compose(fields.as_object().unwrap(), &Value::Null)
    };
    assert_eq!(compose(&fields), Ok(pdu.clone()));
    let text = &mut fields["payload-container"]["sms"]["rp"]["tp"]["text"];
    assert_eq!(std::mem::replace(text, "ho".into()), "hi");
    assert!(compose(&fields).unwrap_err().to_string().contains("`sms` differs"));
}

const SAMPLES: &[&str] = &[
    "090112 002a00039121430a 01070181f1000002e834",
    "090119 002a000391214311 51070181f10000a7090500030102 01d069",
    "390121 0101039121430019 0407d06ef97c0e0008 72101332958049 06004100420043",
    "89010d 032a4109 0100 72101332958049",
    "890104 052a0160",
    "091051",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(23_040), ..ProptestConfig::default() })]

    #[test]
    fn altered_messages(sample in select(SAMPLES), changes in prop::collection::vec(any::<(Index, u8)>(), 0..3), cut in any::<Option<Index>>()) {
        let mut pdu = octets(sample);
        for (position, octet) in changes {
            *position.get_mut(&mut pdu) = octet;
        }
        pdu.truncate(cut.map_or(pdu.len(), |cut| cut.index(pdu.len())));
        prop_assert_eq!(describe(&pdu).is_ok(), Control::decode(&pdu).is_ok());
        if let Ok(submit) = Submit::decode(pdu.get(11..).unwrap_or_default()) {
            prop_assert_eq!(Submit::decode(&submit.encode().unwrap()), Ok(submit));
        }
    }

    #[test]
    fn any_text_survives_in_any_order(text in "[a@€\\n]{0,200}|[aЖ😀\\x00]{0,90}", turn in any::<Index>()) {
        let (mut parts, mut joiner) = (UserData::split(&text, 1).unwrap(), Joiner::default());
        let by = turn.index(parts.len());
        parts.rotate_left(by);
        let whole = parts.into_iter().find_map(|part| {
            let tpdu = Submit::new(0, Address::international(1), part).encode().unwrap();
            Submit::decode(&tpdu).map(|submit| joiner.add(submit.to, submit.data)).unwrap()
        });
        prop_assert_eq!(whole.unwrap().text(), Some(text));
    }
}
