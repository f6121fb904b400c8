use serde_json::json;

use super::*;
use crate::cases;
use crate::config::SettingsArgs;
use crate::evidence::Entry;
use crate::script::{self, Carried, RunOptions};

#[test]
fn every_message_of_the_suite_is_built_again_from_its_fields() {
    let arguments = SettingsArgs { profile: "direct".to_owned(), ue: "reference".to_owned() };
    let (settings, mut seen) = (arguments.load().unwrap(), std::collections::HashSet::new());
    for case in cases::ALL.iter() {
        let options = RunOptions { seed: 1, capture_mac: false, record_iq: None };
        let run = script::execute(case, &settings, options, &mut Carried::default()).unwrap();
        seen.extend(run.records.into_iter().filter_map(|record| match record.entry {
            Entry::Rrc { channel, bytes, .. } => Some((Some(channel), bytes)),
            Entry::Nas { plain, .. } => Some((None, plain)),
            _ => None,
        }));
    }
    assert!(seen.len() > 500, "{}", seen.len());
    for (channel, octets) in seen {
        let (name, fields) = describe(channel, &octets).unwrap();
        let coding = coding(channel, &name, &fields, &octets).unwrap_or_default();
        if let Some(channel) = channel {
            assert_eq!(misspelt_member(&nrss_rrc::describe(channel, &octets).unwrap().1), None);
        }
        let mut document = json!({"message": name, "fields": fields, "coding": coding});
        // Without the whole message to fall back on.
        document["coding"].as_object_mut().map(|coding| coding.shift_remove("octets"));
        assert_eq!(
            encode(channel, &document).map(hex::encode),
            Ok(hex::encode(octets)),
            "{document}"
        );
    }
}

#[test]
fn an_unknown_rrc_member_gets_the_nearest_name() {
    let refusal = |message: &str, fields: Value| {
        encode(Some(Channel::DlDcch), &json!({"message": message, "fields": fields})).unwrap_err()
    };
    let optional = json!({"rrc-TransactionIdentifier": 0, "redirectedCarierInfo": {}});
    assert!(refusal("RRCRelease", optional).ends_with("is `redirectedCarrierInfo`"));
    let list = json!([{"ratType": "nr"}]);
    let nested = json!({"rrc-TransactionIdentifier": 0, "ue-CapabilityRAT-RequestList": list});
    assert!(refusal("UECapabilityEnquiry", nested).ends_with("is `rat-Type`"));
    let misplaced = json!({"rrc-TransactionIdentifier": 0, "rat-Type": "nr"});
    assert!(refusal("RRCRelease", misplaced).ends_with("RRCRelease has no member `rat-Type`"));
}
