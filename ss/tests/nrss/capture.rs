//! Wireshark's reading of the captures of real runs.

use crate::harness::{Bench, Ran};

/// One line for each packet of a case that passes `filter`, with no stored preference.
pub(crate) fn tshark(
    bench: &Bench,
    case: &str,
    options: &[&str],
    filter: &str,
    field: &str,
) -> Option<Vec<String>> {
    let mut tshark = nrss_test_support::tool("tshark")?;
    tshark.env("WIRESHARK_CONFIG_DIR", bench.path("no-preferences"));
    tshark.arg("-r").arg(bench.path(&format!("nrss-results/{case}.pcapng")));
    tshark.args(options);
    let ran = Ran::from(tshark.args(["-n", "-Y", filter, "-T", "fields", "-e", field]));
    Some(ran.ends_with(0).stdout.lines().map(str::to_owned).collect())
}

/// Wireshark has no keys, and would hold a MAC-I against the zeros of NIA0.
const WITH_MAC: &[&str] =
    &["--enable-heuristic", "mac_nr_udp", "-o", "pdcp-nr.verify_integrity:FALSE"];
pub(crate) const FAULTY: &str = "_ws.malformed || _ws.expert.severity >= error";

fn letters(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase()
}

#[test]
fn each_rrc_and_deciphered_nas_message_is_a_sound_packet_with_its_step() {
    let bench = Bench::new();
    bench.run("9.1.4.1", 0);
    let Some(faulty) = tshark(&bench, "9.1.4.1", &[], FAULTY, "_ws.col.Info") else { return };
    assert_eq!(faulty, [""; 0]);

    let messages = bench.messages_and_broadcasts("9.1.4.1");
    assert_eq!(messages[..3], ["MIB", "SIB1", "SystemInformation"]);
    let summaries = tshark(&bench, "9.1.4.1", &[], "frame", "_ws.col.Info").unwrap();
    assert_eq!(summaries.len(), messages.len());
    // Wireshark 4.0 has no names for the test-mode messages of 5GS.
    for (summary, name) in
        summaries.iter().zip(&messages).filter(|(_, name)| !name.starts_with("NSSAI DELETE"))
    {
        let name = name.split(" (").next().unwrap();
        assert!(
            letters(summary).contains(&letters(name)),
            "Wireshark reads our {name} as {summary}"
        );
    }
    let updates =
        tshark(&bench, "9.1.4.1", &[], "nas_5gs.mm.message_type == 0x54", "frame.comment").unwrap();
    let places = [
        "step 1, Cell A",
        "step 12, Cell A",
        "step 32, Cell A",
        "step 46, Cell A",
        "step 66, Cell G",
    ];
    assert!(
        updates.len() == 5
            && updates.iter().zip(places).all(|(comment, place)| comment.starts_with(place)),
        "{updates:?}"
    );
    assert_eq!(tshark(&bench, "9.1.4.1", WITH_MAC, "mac-nr", "frame.number").unwrap(), [""; 0]);
}

#[test]
fn wireshark_reads_the_messages_that_only_some_cases_have() {
    for (case, filters) in [
        ("6.1.2.12", &["nr-rrc.cellReservedForOtherUse"][..]),
        ("8.1.1.1.1", &["nr-rrc.pagingRecordList == 3"]),
        ("8.1.1.2.3", &["nr-rrc.waitTime == 10"]),
        ("11.3.4", &["nr-rrc.uac_ImplicitACBarringList == 63"]),
        ("11.3.12", &["nr-rrc.accessCategory == 7 && nr-rrc.uac_BarringFactor == 0"]),
        ("9.1.8.2", &["gsm_sms"]),
        ("9.1.9.5", &["nas_5gs.mm.ue_radio_cap_id"]),
        (
            "9.1.10.1",
            &[
                "nas_5gs.mm.message_type == 0x50 && eap",
                "nas_5gs.mm.message_type == 0x51 && eap",
                "nas_5gs.mm.message_type == 0x52 && eap",
            ],
        ),
        (
            "10.1.1.1",
            &["nas_5gs.sm.message_type == 0xc5 && eap", "nas_5gs.sm.message_type == 0xc6 && eap"],
        ),
        ("10.1.5.1", &["nas_5gs.sm.message_type == 0xc9"]),
        ("10.1.8.4", &["nas_5gs.mm.5gmm_cause == 69"]),
    ] {
        let bench = Bench::new();
        bench.run(&format!("{case} --profile direct"), 0);
        let Some(faulty) = tshark(&bench, case, &[], FAULTY, "_ws.col.Info") else { return };
        assert_eq!(faulty, [""; 0], "{case}");
        for filter in filters {
            let packets = tshark(&bench, case, &[], filter, "frame.number").unwrap();
            assert!(!packets.is_empty(), "{case}: {filter}");
        }
    }
}

#[test]
fn mac_pdus_are_captured_on_request() {
    let bench = Bench::new();
    bench.run("registration --capture-mac", 0);
    let Some(faulty) = tshark(&bench, "registration", WITH_MAC, FAULTY, "_ws.col.Info") else {
        return;
    };
    assert_eq!(faulty, [""; 0]);
    let directions =
        tshark(&bench, "registration", WITH_MAC, "mac-nr && rlc-nr", "mac-nr.direction").unwrap();
    assert!(
        ["0", "1"].iter().all(|direction| directions
            .iter()
            .filter(|seen| seen == direction)
            .count()
            > 5)
    );
}
