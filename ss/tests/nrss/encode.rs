//! `nrss encode`. The round trip of the suite's own messages is tested beside the codec.

use std::fs;

use serde_json::json;

use crate::harness::{Bench, Ran};

fn encode(kind: &str, json: &str) -> Ran {
    Ran::from(Bench::new().command("encode").args([kind, json]))
}

#[test]
fn the_messages_of_real_handsets_come_back_octet_for_octet() {
    let (bench, mut lines) = (Bench::new(), 0);
    for layer in ["mac", "rrc", "nas"] {
        let Some(path) = nrss_test_support::data(&format!("pdu/handset-{layer}.tsv")) else {
            return;
        };
        for line in fs::read_to_string(path).unwrap().lines() {
            let [label, kind, digits] = line.split('\t').collect::<Vec<_>>()[..] else {
                panic!("{line}")
            };
            let decoded = bench.nrss(&format!("decode {kind} {digits} --json")).json();
            assert!(decoded["coding"]["octets"].is_null(), "{label} is not built from its fields");
            assert_eq!(encode(kind, &decoded.to_string()).stdout.trim(), digits, "{label}");
            lines += 1;
        }
    }
    assert_eq!(lines, 138);
}

#[test]
fn an_ie_keeps_its_coding_until_its_value_is_changed() {
    // T3346 is 30 times 2 s here, and would be coded as 1 minute.
    let mut decoded = Bench::new().nrss("decode nas-dl 7e0044165f011e --json").json();
    decoded["fields"]["5gmm-cause"] = json!(3);
    assert_eq!(encode("nas-dl", &decoded.to_string()).stdout, "7e0044035f011e\n");
    decoded["fields"]["t3346-value"] = json!(300);
    assert_eq!(encode("nas-dl", &decoded.to_string()).stdout, "7e0044035f0125\n");
}

#[test]
fn a_mistake_is_named_with_the_nearest_right_name() {
    let reject = |fields| json!({"message": "REGISTRATION REJECT", "fields": fields});
    let release = |fields| json!({"message": "RRCRelease", "fields": fields});
    for (kind, document, words) in [
        ("nas-dl", json!({"message": "REGISTRATON REJECT"}), "is `REGISTRATION REJECT`"),
        ("nas-dl", reject(json!({"5gmm-cause": 22, "t3346": 60})), "is `t3346-value`"),
        ("nas-dl", reject(json!({"5gmm-cause": "congestoin"})), "is congestion"),
        ("nas-dl", reject(json!({})), "`5gmm-cause`"),
        ("nas-dl", json!([]), "as `nrss decode --json` does"),
        ("dl-dcch", json!({"message": "RRCRelaese"}), "is `RRCRelease`"),
        ("dl-dcch", release(json!({})), "rrc_transaction_identifier: it is missing"),
        ("dl-dcch", release(json!({"rrc-TransactionIdentifier": 0, "x": 1})), "no member `x`"),
    ] {
        encode(kind, &document.to_string()).ends_with(2).says(words);
    }
}
