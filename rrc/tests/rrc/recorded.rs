//! Messages of real handsets and of other people's base stations.

use std::collections::BTreeSet;
use std::fs;

use nrss_identity::{Plmn, Tai};
use nrss_phy::config::PrachRoot;
use nrss_phy::{CellConfig, CellPlan, DedicatedConfig, Mib, Prbs};
use nrss_rrc::*;
use serde_json::Value;

fn table(file: &str) -> Option<Vec<Vec<String>>> {
    let text = fs::read_to_string(nrss_test_support::data(file)?).unwrap();
    Some(text.lines().map(|line| line.split('\t').map(str::to_owned).collect()).collect())
}

fn traces() -> Option<Vec<(String, Channel, Vec<u8>)>> {
    let line =
        |row: Vec<String>| (row[0].clone(), row[1].parse().unwrap(), hex::decode(&row[2]).unwrap());
    Some(table("pdu/handset-rrc.tsv")?.into_iter().map(line).collect())
}

fn traced(name: &str) -> Option<Vec<u8>> {
    Some(traces()?.into_iter().find(|line| line.0.starts_with(name)).unwrap().2)
}

/// The traced cells had 52 blocks at 15 kHz.
fn traced_cell() -> CellConfig {
    CellPlan::new(3, 368_500, 10, 1).derive().unwrap()
}

#[test]
fn every_traced_message_is_read_under_its_name() {
    let Some(lines) = traces() else { return };
    assert_eq!(lines.len(), 38);
    for (label, channel, bytes) in lines {
        let name = match channel {
            Channel::UlCcch => UlCcch::decode(&bytes).map(|message| message.name()),
            Channel::UlDcch => UlDcch::decode(&bytes).map(|message| message.name()),
            Channel::DlCcch => DlCcch::decode(&bytes).map(|message| message.name()),
            _ => DlDcch::decode(&bytes).map(|message| message.name()),
        };
        let name = name.unwrap_or_else(|error| panic!("{label}: {error}"));
        assert!(label.split(['.', '-']).nth(2).unwrap().eq_ignore_ascii_case(name), "{label}");
        assert_eq!(describe(channel, &bytes).unwrap().0, name);
    }
}

#[test]
fn short_downlink_messages_equal_those_that_the_handsets_accepted() {
    let Some(lines) = traces() else { return };
    let has_no_cell_group = |line: &&(String, Channel, Vec<u8>)| {
        line.1 == Channel::DlDcch && !line.0.starts_with("edge30pro.f26")
    };
    for (label, _, bytes) in lines.iter().filter(has_no_cell_group) {
        assert_eq!(&DlDcch::decode(bytes).unwrap().encode().unwrap(), bytes, "{label}");
    }
}

#[test]
fn the_handsets_requests_and_capabilities_are_understood() {
    let Some(request) = traced("edge30pro.f01") else { return };
    let request = UlCcch::decode(&request).unwrap();
    assert!(matches!(request, UlCcch::SetupRequest { cause: EstablishmentCause::MoData, .. }));
    let capabilities = UlDcch::decode(&traced("edge30pro.f24").unwrap()).unwrap();
    assert!(
        matches!(capabilities, UlDcch::CapabilityInformation { transaction: 2, nr: Some(nr) } if nr.len() > 1400)
    );
    let enquiry = DlDcch::decode(&traced("pixel6a.f14").unwrap());
    assert_eq!(enquiry, Ok(DlDcch::CapabilityEnquiry { transaction: 0, bands: vec![3] }));
}

/// The paths of all the members of a message, without list positions.
fn members(value: &Value, path: &str, found: &mut BTreeSet<String>) {
    match value {
        Value::Object(object) => object.iter().for_each(|(key, member)| {
            found.insert(format!("{path}/{key}"));
            members(member, &format!("{path}/{key}"), found);
        }),
        Value::Array(items) => items.iter().for_each(|item| members(item, path, found)),
        _ => {}
    }
}

/// The names of the outermost members that only the first of two sets of messages has.
fn only_in(channel: Channel, these: &[Vec<u8>], those: &[Vec<u8>]) -> BTreeSet<String> {
    let [these, those] = [these, those].map(|messages| {
        let mut found = BTreeSet::new();
        messages
            .iter()
            .for_each(|bytes| members(&describe(channel, bytes).unwrap().1, "", &mut found));
        found
    });
    let outermost = these.difference(&those).filter_map(|path| path.rsplit_once('/'));
    let outermost = outermost.filter(|(parent, _)| parent.is_empty() || those.contains(*parent));
    outermost.map(|(_, name)| name.to_owned()).collect()
}

fn assert_in_manual(names: BTreeSet<String>) {
    let manual = nrss_test_support::workspace_root().join("docs/handset-configuration.md");
    let manual = fs::read_to_string(manual).unwrap();
    let unexplained: Vec<_> =
        names.iter().filter(|name| !manual.contains(&format!("`{name}`"))).collect();
    assert!(unexplained.is_empty(), "the manual does not explain {unexplained:?}");
}

#[test]
fn the_setup_adds_three_members_and_the_manual_lists_the_rest() {
    let Some(pixel) = traced("pixel6a.f02") else { return };
    let theirs = [pixel, traced("edge30pro.f02").unwrap()];
    let cell = traced_cell();
    let cell_group = CellGroup::new(&cell, &DedicatedConfig::derive(&cell, 0)).unwrap();
    let ours = [DlCcch::Setup { transaction: 0, cell_group }.encode().unwrap()];
    let mut added = only_in(Channel::DlCcch, &ours, &theirs);
    added.retain(|name| !name.starts_with("sl"));
    assert_eq!(
        Vec::from_iter(&added),
        ["firstActiveUplinkBWP-Id", "nrofHARQ-ProcessesForPDSCH", "radioLinkMonitoringConfig"]
    );
    assert_in_manual(added);
    assert_in_manual(only_in(Channel::DlCcch, &theirs, &ours));
}

#[test]
fn the_manual_lists_how_the_reconfiguration_differs() {
    let Some(theirs) = traced("edge30pro.f26") else { return };
    let Ok(DlDcch::Reconfiguration(changes)) = DlDcch::decode(&theirs) else { panic!() };
    let mut traced = Drb::new(1, 1, 1);
    traced.has_uplink_header = false;
    assert_eq!(changes.add_drbs, [traced]);
    let (ours, theirs) = ([DlDcch::Reconfiguration(changes).encode().unwrap()], [theirs]);
    assert_eq!(only_in(Channel::DlDcch, &ours, &theirs), BTreeSet::new());
    assert_in_manual(only_in(Channel::DlDcch, &theirs, &ours));
}

#[test]
fn the_traced_setups_give_their_physical_layer() {
    let Some(bytes) = traced("pixel6a.f02") else { return };
    let Ok(DlCcch::Setup { cell_group, .. }) = DlCcch::decode(&bytes) else { panic!() };
    let dedicated = cell_group.dedicated(&traced_cell()).unwrap();
    assert_eq!(dedicated.search_space.coreset.prbs, Prbs::new(0, 48));
    assert_eq!(dedicated.search_space.candidates, [2, 2, 2, 1, 0]);
    assert_eq!((dedicated.pucch_small.len(), dedicated.trs.len()), (8, 4));
    assert_eq!(dedicated.csi_rs.unwrap().subcarrier, 11);
    let Ok(DlCcch::Setup { cell_group, .. }) = DlCcch::decode(&traced("edge30pro.f02").unwrap())
    else {
        panic!()
    };
    let dedicated = cell_group.dedicated(&traced_cell()).unwrap();
    assert_eq!(dedicated.search_space.coreset.prbs, Prbs::new(6, 42));
    assert_eq!(dedicated.scheduling_request.unwrap().slots.offset, 39);
}

fn recorded_sib1() -> Option<Vec<u8>> {
    let rows = table("iq/srsran4g/expected.tsv")?;
    Some(hex::decode(&rows.iter().find(|row| row[1] == "BCCH-DL-SCH").unwrap()[2]).unwrap())
}

#[test]
fn a_recorded_sib1_gives_its_cell() {
    let Some(bytes) = recorded_sib1() else { return };
    let sib1 = Sib1::decode(&bytes).unwrap();
    assert_eq!(sib1.info.plmns, [Plmn::TEST]);
    let mib = Mib::from_bytes([0x62, 0x63, 0x04]).unwrap();
    let cell = sib1.cell_config(500, 1_842_050_000, 0, &mib).unwrap();
    assert_eq!((cell.band, cell.downlink.prbs, cell.dl_center_hz()), (3, 52, 1_842_500_000));
    assert_eq!(cell.ul_center_hz(), 1_747_500_000);
    assert!(matches!(cell.prach.root, PrachRoot::Long(_)));
}

#[test]
fn the_manual_lists_how_sib1_differs() {
    let Some(theirs) = recorded_sib1() else { return };
    let info = CellInfo::new(Tai { plmn: Plmn::TEST, tac: 1 }, 1);
    let system = SystemInformation::new(&traced_cell(), &info, &OtherSi::default()).unwrap();
    let (ours, theirs) = ([system.sib1().to_vec()], [theirs]);
    assert_in_manual(
        &only_in(Channel::BcchDlSch, &ours, &theirs) | &only_in(Channel::BcchDlSch, &theirs, &ours),
    );
}

#[test]
fn the_setups_of_openairinterface_are_read() {
    for folder in ["oai-n78-20mhz", "oai-n66-5mhz"] {
        let Some(rows) = table(&format!("iq/{folder}/mac-pdus.tsv")) else { return };
        let pdus =
            rows.iter().filter(|row| row[0] == "DL").map(|row| hex::decode(&row[4]).unwrap());
        // Msg4 is the contention resolution element, then a CCCH subheader with a length of one or two octets.
        let msg4 = pdus.into_iter().find(|pdu| pdu[0] == 62).unwrap();
        let setup = &msg4[if msg4[7] == 0 { 9 } else { 10 }..];
        let Ok(DlCcch::Setup { cell_group, .. }) = DlCcch::decode(setup) else {
            panic!("{folder}")
        };
        let dedicated = cell_group.dedicated(&traced_cell()).unwrap();
        assert!(!dedicated.search_space.common && dedicated.scheduling_request.is_some());
    }
}

/// The value of the first member of this name.
fn member<'a>(value: &'a Value, name: &str) -> Option<&'a Value> {
    match value {
        Value::Object(object) => {
            object.get(name).or_else(|| object.values().find_map(|it| member(it, name)))
        }
        Value::Array(items) => items.iter().find_map(|it| member(it, name)),
        _ => None,
    }
}

#[test]
fn a_handover_says_where_the_ssb_is_what_to_monitor_and_how_loud_to_send() {
    let mut cell = traced_cell();
    cell.ssb.period_ms = 20;
    let dedicated = DedicatedConfig::derive(&cell, 0);
    let handover = nrss_rrc::Handover::new(0, &cell, &dedicated, 0x4603, vec![1]).unwrap();
    let tree = describe(Channel::DlDcch, &DlDcch::Handover(handover).encode().unwrap()).unwrap().1;
    let text = |name| member(&tree, name).unwrap_or_else(|| panic!("{name}")).to_string();
    assert!(text("smtc").contains(r#"{"sf20":0}"#));
    assert!(text("radioLinkMonitoringConfig").contains(r#""purpose":"rlf""#));
    assert!(text("p0-AlphaSets").contains(r#""alpha":"alpha1""#));
    assert_eq!([text("firstActiveUplinkBWP-Id"), text("msg3-DeltaPreamble")], ["0", "6"]);
}
