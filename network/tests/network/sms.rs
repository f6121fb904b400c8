//! The SMSF's answers, octet for octet (TS 24.011 clauses 5 and 9).

use std::time::Duration;

use nrss_nas::sms::{Address, Undelivered};
use nrss_nas::{NetworkTime, TimeZone};
use nrss_network::{Reaction, Smsf};

use crate::rig::{NR, Rig};

const TIME: NetworkTime =
    NetworkTime { year: 2030, month: 1, day: 2, hour: 3, minute: 4, second: 5, zone: TimeZone(0) };
/// Transaction 2, reference 0x2A, and "hi" to the number 1.
const SUBMIT: &str = "290112002a00039121430a01070181f1000002e834";
const ACCEPTED: &str = "a9010d032a4109010003102030405000";

fn sent(smsf: &mut Smsf, seconds: u64) -> Vec<String> {
    let next = || smsf.endpoint(NR).poll(Duration::from_secs(seconds));
    std::iter::from_fn(next).map(hex::encode).collect()
}

fn answers(smsf: &mut Smsf, payload: &str) -> Vec<String> {
    smsf.receive(NR, &hex::decode(payload).unwrap(), TIME, Duration::ZERO);
    sent(smsf, 0)
}

#[test]
fn a_message_is_taken_once_and_its_answer_is_repeated_once() {
    let smsf = &mut Smsf::default();
    for _ in 0..2 {
        assert_eq!(answers(smsf, SUBMIT), ["a904", ACCEPTED]);
    }
    assert_eq!(smsf.centre.read().unwrap().text().unwrap(), "hi");
    assert_eq!(smsf.centre.read(), None);
    assert_eq!([9, 10, 20].map(|at| sent(smsf, at)), [&[][..], &[ACCEPTED], &[]]);
    assert!(!smsf.endpoint(NR).is_busy());
}

#[test]
fn a_status_report_follows_the_end_of_its_transaction() {
    let smsf = &mut Smsf::default();
    assert_eq!(answers(smsf, &SUBMIT.replace("0a0107", "0a2107")), ["a904", ACCEPTED]);
    let report = "090120 0100 0791212055 0501f0 00 14 0607 0181f1 03102030405000 03102030405000 00";
    assert_eq!(answers(smsf, "2904"), [report.replace(' ', "")]);
}

#[test]
fn each_layer_refuses_what_it_cannot_read() {
    for (payload, expected) in [
        ("29", &[][..]),
        ("7904", &[]),
        ("2310", &[]),
        ("291051", &[]),
        ("a90102032a", &[]),
        ("2904", &["a91051"]),
        ("2902", &["a91061"]),
        ("290105002a", &["a91060"]),
        ("29010100", &["a904"]),
        ("290104042a016f", &["a904"]),
        ("290102022a", &["a904", "a90104052a0151"]),
        ("290102072a", &["a904", "a90104052a0161"]),
        ("290105012a000000", &["a904", "a90104052a0161"]),
        ("290104002a0003", &["a904", "a90104052a0160"]),
        ("290107002a0000020107", &["a904", "a90104052a0160"]),
        ("290102062a", &["a904", "a90102032a"]),
    ] {
        let smsf = &mut Smsf::default();
        assert_eq!(answers(smsf, payload), expected, "{payload}");
        assert!(!smsf.centre.has_unread());
    }
}

#[test]
fn an_endless_stream_is_refused_as_congestion() {
    let smsf = &mut Smsf::default();
    let refused = (0..1000).filter(|count| {
        let payload = SUBMIT.replacen('2', &(count % 7).to_string(), 1);
        answers(smsf, &payload)[1].ends_with("052a012a")
    });
    assert_eq!(refused.count(), 700);
    assert_eq!(std::iter::from_fn(|| smsf.centre.read()).count(), 32);
}

#[test]
fn a_delivery_ends_with_the_first_part_that_is_not_acknowledged() {
    for (answer, outcome) in [
        ("89010404000116", Undelivered::Relay(22)),
        ("8901020209", Undelivered::WrongAnswer),
        ("891011", Undelivered::Control(17)),
        ("8904", Undelivered::NoAnswer),
    ] {
        let smsf = &mut Smsf::default();
        let ticket = smsf.deliver(NR, &Address::international(1), &"a".repeat(200), TIME).unwrap();
        assert_eq!(sent(smsf, 0).len(), 1);
        assert!(answers(smsf, answer).iter().all(|sent| sent == "0904"));
        assert_eq!((sent(smsf, 40).len(), smsf.outcome(NR, ticket)), (0, Some(Err(outcome))));
    }
}

#[test]
fn a_ue_that_has_not_asked_for_sms_is_not_allowed_it() {
    let reaction = Rig::registered().reaction(&format!("7e0067020015{SUBMIT}"));
    assert!(
        matches!(reaction, Reaction::Forward { sms, answers, .. } if sms.is_empty() && answers.is_empty())
    );
}
