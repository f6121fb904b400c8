//! How `nrss check` and `nrss run` put a case's cells on each shipped radio. No radio is opened.

use serde_json::{Value, json};

use crate::harness::Bench;

fn plan(bench: &Bench, profile: &str, id: &str) -> String {
    let report = bench.nrss(&format!("check --profile {profile} --json")).json();
    let case = report["cases"].as_array().unwrap().iter().find(|case| case["id"] == id);
    case.unwrap()["plan"].as_str().unwrap().to_owned()
}

#[test]
fn each_profile_has_its_plan_for_cells_a_and_g() {
    for (profile, strategy, channel_of_g) in [
        ("b210-n78", "one channel, retuned", 0),
        ("b210-n78-dual", "one shared LO, moved", 1),
        ("b210-n78-10mhz", "one shared LO with", 1),
        ("b210-n3", "one shared LO", 1),
        ("b200-n78", "one channel, retuned", 0),
        ("x310-n78", "a tuner per channel", 1),
        ("n310-n78", "a tuner per channel", 2),
        ("limesdr-n3", "one shared LO", 1),
        ("limesdr-mini-n3", "summed", 0),
    ] {
        let plan = plan(&Bench::new(), profile, "9.1.4.1");
        assert!(plan.starts_with(strategy), "{profile}: {plan}");
        assert!(plan.contains(&format!("Cell G on channel {channel_of_g}")), "{profile}: {plan}");
    }
}

#[test]
fn a_case_that_does_not_fit_is_not_applicable() {
    let bench = Bench::new();
    bench.write(
        "bench.toml",
        "extends = 'limesdr-mini-n3'\ncell = { band = 'n78', bandwidth_mhz = 20, arfcns = [640000, 641500] }",
    );
    let reason = "it needs 3600 MHz, and the radio tunes from 10 to 3500 MHz";
    assert_eq!(plan(&bench, "bench.toml", "9.1.4.1"), format!("not applicable: {reason}"));
    let case = bench.run("9.1.4.1 --profile bench.toml", 3);
    assert_eq!([&case["verdict"], &case["reason"]], ["not-applicable", reason]);
}

#[test]
fn a_calibrated_bench_gives_its_levels_in_dbm() {
    let bench = Bench::new();
    bench.write("bench.toml", "extends = 'loopback-n3'\nbench.serving_level_dbm = -80");
    let ran = bench.nrss("cell --profile bench.toml --cells A,B,G --seconds 1");
    ran.ends_with(0)
        .says("A: serving, -80 dBm")
        .says("neighbour, -86 dBm")
        .says("neighbour, -91 dBm");
}

fn check(lines: &str) -> Value {
    let bench = Bench::new();
    bench.write("bench.toml", format!("extends = 'x310-n78'\n{lines}"));
    bench.nrss("check --profile bench.toml --json").json()
}

fn case<'a>(report: &'a Value, id: &str) -> &'a Value {
    report["cases"].as_array().unwrap().iter().find(|case| case["id"] == id).unwrap()
}

#[test]
fn a_tied_cell_is_on_its_channel_in_every_case_and_others_of_one_frequency_are_summed() {
    let free = check("");
    assert_eq!(case(&free, "9.1.6.1.3")["channels"], json!({"A": 0, "B": 0}));
    assert_eq!(case(&free, "9.1.4.1")["channels"], json!({"A": 0, "G": 1}));
    let tied = check("cells = { A.channel = 1, B.channel = 0, G.channel = 0 }");
    for case in tied["cases"].as_array().unwrap() {
        // Cell C has no tie, and follows G in the case that puts it on that frequency.
        let of_c = if case["id"] == "11.3.8" { 0 } else { 1 };
        for (cell, channel) in [("A", 1), ("B", 0), ("C", of_c), ("G", 0), ("H", 0)] {
            assert!(case["channels"].get(cell).is_none_or(|on| on == channel), "{case}");
        }
    }
    assert_eq!(case(&tied, "9.1.6.1.3")["channels"], json!({"A": 1, "B": 0}));
    // This case puts G on the frequency of A.
    let moved = check("cells.G = { channel = 1, band = 'n41', arfcn = 518598 }");
    let moved = case(&moved, "9.1.5.1.3a")["plan"].as_str().unwrap();
    assert!(
        moved.ends_with("channel 0 at 3427.5 MHz, Cell G on channel 1 at 3427.5 MHz"),
        "{moved}"
    );
}

#[test]
fn a_case_whose_cells_the_profile_sets_at_odds_is_not_applicable() {
    for (lines, id, reason) in [
        ("cells.B.arfcn = 640000", "9.1.6.1.3", Some("Cells A and B on one frequency")),
        ("cells.A.arfcn = 640000", "9.1.6.1.3", None),
        ("cells.B.tac = 1", "9.1.6.1.3", Some("Cells A and B in different tracking areas")),
        ("cells.A.tac = 99", "9.1.6.1.2", None),
        ("cells = { A.channel = 0, G.channel = 0 }", "9.1.5.1.10", Some("share channel 0")),
    ] {
        let report = check(lines);
        let case = case(&report, id);
        assert_eq!(case["applicable"], reason.is_none(), "{lines}: {case}");
        assert!(case["plan"].as_str().unwrap().contains(reason.unwrap_or("Cell A")), "{case}");
    }
}

#[test]
fn check_refuses_a_bench_that_cannot_be() {
    for (lines, cause) in [
        (
            "cell.arfcns = [628500, 628600]",
            "Cells A and E overlap: their centres are 1.50 MHz apart",
        ),
        ("cells.G.arfcn = 632000", "Cells E and F overlap"),
        (
            "radio.soapy.tx_gain_db = 80",
            "`radio.soapy.tx_gain_db` is 80, which is not between 0 and 31.5",
        ),
        ("channel.1.rx_gain_db = -3", "`channel.1.rx_gain_db` is -3"),
        ("channel.1.cable_loss_db = -30", "`channel.1.cable_loss_db` is -30"),
        ("channel.1.tx_gain_db = nan", "`channel.1.tx_gain_db` is NaN"),
        ("bench.serving_level_dbm = 20", "`bench.serving_level_dbm` is 20"),
        ("channel.0.rx_antenna = 'TX/RX'", "receives on RX2"),
        ("channel.2.tx_gain_db = 1", "[channel.2] names channel 2, and `radio.channels` is 2"),
        ("channel.A.tx_gain_db = 1", "name a channel by its number"),
        ("cells.G.channel = 2", "`cells.G.channel` names channel 2"),
        ("cells.G.band = 'n41'", "Cell G:"),
        ("cells.G.tac = 0", "0 is not a TAC"),
        ("channel.1.full_scale_dbm = -12", "channel 0 has no `full_scale_dbm`"),
        ("radio.soapy = { full_scale_dbm = -12, cable_loss_db = 70 }", "Take out 6 dB"),
    ] {
        let bench = Bench::new();
        bench.write("bench.toml", format!("extends = 'x310-n78'\n{lines}"));
        bench.nrss("check --profile bench.toml").ends_with(2).says(cause);
    }
}

/// -12 dBm, less 14 dB of back-off, 28.85 dB for 768 subcarriers and the cable, leaves 6.85 dB and
/// 18.35 dB to gain.
#[test]
fn the_gain_of_a_calibrated_channel_makes_up_for_its_cable() {
    let bench = Bench::new();
    let lines = "radio.soapy = { full_scale_dbm = -12, cable_loss_db = 40 }\nchannel.1.cable_loss_db = 51.5";
    bench.write("bench.toml", format!("extends = 'x310-n78'\n{lines}\ncells.G.channel = 1"));
    bench
        .nrss("check --profile bench.toml")
        .says("\n0        RF A  TX/RX  RX2  7 dB     15 dB    40 dB       -88 dBm  A B C D I\n")
        .says("\n1        RF B  TX/RX  RX2  19 dB    15 dB    51.5 dB     -88 dBm  B C E G H I\n");
}

#[test]
fn levels_read_by_hand_become_a_profile() {
    let bench = Bench::new();
    bench.write("bench.toml", "extends = 'x310-n78'\nbench.serving_level_dbm = -85");
    let doctor =
        |arguments| bench.nrss(&format!("doctor --write levels.toml --profile {arguments}"));
    let gains = || {
        let cabling = &bench.nrss("check --profile levels.toml --json").json()["cabling"];
        [0, 1].map(|channel| cabling[channel]["tx_gain_db"].as_f64().unwrap())
    };
    doctor("bench.toml --rsrp 0=-80").ends_with(2).says("channel 1 has cells, and no reading");
    doctor("bench.toml --rsrp 0=-80,1=-120").ends_with(1).says("14 dB too little");
    assert!(!bench.path("levels.toml").exists());
    doctor("bench.toml --rsrp 0=-80.5,1=-92.5dBm").ends_with(0);
    assert_eq!(gains(), [6.0, 18.0]);
    doctor("levels.toml --rsrp 0=-85,1=-87").ends_with(0);
    assert_eq!(gains(), [6.0, 20.0]);
    doctor("x310-n78 --rsrp 0=-85,1=-87").ends_with(2).says("measurements of another profile");
    let onto_own = "doctor --profile bench.toml --write bench.toml --rsrp 0=-85,1=-87";
    bench.nrss(onto_own).ends_with(2).says("nrss did not write it");
}

#[test]
fn the_manual_has_the_cells_that_check_prints() {
    let manual = include_str!("../../../docs/configuration.md");
    let report = Bench::new().nrss("check --json").json();
    for (row, key) in [("Cell", "name"), ("Frequency", "frequency"), ("TAC", "tac"), ("PCI", "pci")]
    {
        let cells = report["cells"].as_array().unwrap().iter();
        let values: String =
            cells.map(|cell| format!(" {} |", cell[key]).replace('"', "")).collect();
        assert!(manual.contains(&format!("\n| {row} |{values}\n")), "{row}:{values}");
    }
}
