//! pycrate, which holds the whole Release 18 module, as a second opinion on every type.

use std::collections::BTreeSet;
use std::io::{Seek, Write};

use nrss_rrc::{Channel, UlDcch, describe};
use nrss_rrc_types::{self as asn, Pdu};
use serde_json::Value;

use crate::samples;

/// Runs the script in a mode, and gives the JSON value on each line that it prints.
fn pycrate(mode: &str, input: &str) -> Option<Vec<Value>> {
    let mut python = nrss_test_support::python(&["pycrate_asn1dir"])?;
    let mut stdin = tempfile::tempfile().unwrap();
    stdin.write_all(input.as_bytes()).and_then(|()| stdin.rewind()).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rrc/second_opinion.py");
    let output = python.args([script, mode]).stdin(stdin).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let lines = String::from_utf8(output.stdout).unwrap();
    Some(lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect())
}

fn reread<P: Pdu>(bytes: &[u8]) -> (Value, Vec<u8>) {
    let pdu =
        P::from_uper(bytes).unwrap_or_else(|error| panic!("{} {bytes:02x?}: {error}", P::NAME));
    (pdu.to_json().unwrap(), pdu.to_uper().unwrap())
}

/// Checks that we read from the bytes what pycrate has, and that both encode it to those bytes.
fn assert_agreement(opinion: &Value) {
    let (pdu, bytes) = (opinion["type"].as_str().unwrap(), bytes(opinion));
    let (mut value, encoded) = match pdu {
        asn::BcchBchMessage::NAME => reread::<asn::BcchBchMessage>(&bytes),
        asn::BcchDlSchMessage::NAME => reread::<asn::BcchDlSchMessage>(&bytes),
        asn::PcchMessage::NAME => reread::<asn::PcchMessage>(&bytes),
        asn::DlCcchMessage::NAME => reread::<asn::DlCcchMessage>(&bytes),
        asn::DlDcchMessage::NAME => reread::<asn::MeasuringDlDcch>(&bytes),
        asn::UlCcchMessage::NAME => reread::<asn::UlCcchMessage>(&bytes),
        asn::UlCcch1Message::NAME => reread::<asn::UlCcch1Message>(&bytes),
        asn::UlDcchMessage::NAME => reread::<asn::MeasuringUlDcch>(&bytes),
        asn::CellGroupConfig::NAME => reread::<asn::CellGroupConfig>(&bytes),
        asn::UeCapabilityRequestFilterNr::NAME => {
            reread::<asn::UeCapabilityRequestFilterNr>(&bytes)
        }
        asn::UeNrCapability::NAME => reread::<asn::UeNrCapability>(&bytes),
        _ => panic!("{pdu}"),
    };
    flatten_additions(&mut value);
    assert_eq!(value, opinion["value"], "{pdu}");
    assert_eq!(encoded, bytes, "{pdu}");
}

fn bytes(opinion: &Value) -> Vec<u8> {
    hex::decode(opinion["hex"].as_str().unwrap()).unwrap()
}

/// rasn nests an extension addition group, which X.697 does not.
fn flatten_additions(value: &mut Value) {
    match value {
        Value::Object(members) => {
            if let Some(Value::Object(added)) = members.remove("addition") {
                members.extend(added);
            }
            members.values_mut().for_each(flatten_additions);
        }
        Value::Array(items) => items.iter_mut().for_each(flatten_additions),
        _ => {}
    }
}

#[test]
fn pycrate_reads_everything_that_we_send() {
    let line = |(channel, _, bytes): &(Channel, &str, Vec<u8>)| {
        format!("{}-Message {}\n", channel.name().to_uppercase(), hex::encode(bytes))
    };
    let messages = samples::encoded();
    let mut input: String = messages.iter().map(line).collect();
    input +=
        &format!("UE-NR-Capability {}\n", hex::encode(nrss_rrc::nr_capability(&[1, 78]).unwrap()));
    input += "UE-CapabilityRequestFilterNR 80040020\n";
    let Some(opinions) = pycrate("read", &input) else { return };
    assert!(opinions.len() > messages.len() + 2, "the cell groups are read too");
    opinions.iter().for_each(assert_agreement);
}

#[test]
fn we_read_and_rewrite_every_member_of_the_subset_as_pycrate_does() {
    let Some(opinions) = pycrate("subset", "") else { return };
    let types: BTreeSet<_> = opinions.iter().map(|opinion| opinion["type"].as_str()).collect();
    assert_eq!(types.len(), 11);
    opinions.iter().for_each(assert_agreement);
}

#[test]
fn uplink_messages_of_release_18_are_read() {
    let Some(opinions) = pycrate("uplink", "") else { return };
    let mut names = BTreeSet::new();
    for opinion in &opinions {
        let bytes = bytes(opinion);
        let message = UlDcch::decode(&bytes).unwrap_or_else(|error| panic!("{opinion}: {error}"));
        let name = opinion["name"].as_str().unwrap();
        assert_eq!(
            (message.name(), describe(Channel::UlDcch, &bytes).unwrap().0.as_str()),
            (name, name)
        );
        if let UlDcch::SetupComplete { nas, .. } | UlDcch::InformationTransfer { nas } = &message {
            assert_eq!(hex::encode(nas), opinion["nas"]);
        }
        names.insert(name);
    }
    assert_eq!(names.len(), 27);
}
