//! Cells on the channels of the virtual device, on the engineer's terms.

use serde_json::{Value, json};

use crate::doctor::finding;
use crate::real_radio::passes_9_1_4_1;
use crate::virtual_bench::{VirtualBench, at_once};

#[test]
fn cell_g_can_be_in_another_band_or_in_fdd_beside_tdd() {
    at_once([("n41", 518598), ("n3", 368500)], |(band, arfcn)| {
        let Some(bench) = VirtualBench::new("x310-n78") else { return };
        let lines =
            format!("cells.G = {{ channel = 1, band = '{band}', arfcn = {arfcn}, tac = 77 }}");
        let bench = bench.with("", &lines);
        bench.files.write("device.toml", format!("reference.bands = [78, {}]", &band[1..]));
        let _ue = bench.start_ue("--off --ue device.toml");
        passes_9_1_4_1(&bench);
        assert!(bench.events().contains(&"signal 1".into()));
    });
}

#[test]
fn a_campaign_opens_the_device_once_and_is_silent_between_cases() {
    let Some(bench) = VirtualBench::new("limesdr-n3") else { return };
    let _ue = bench.start_ue("--off");
    // The bench check and the second case have two channels, and the others have one.
    bench.nrss("run registration 9.1.5.1.1 9.1.3.1 9.1.6.1.3 9.1.2.1 --repeat 2").ends_with(0);
    let events = bench.events();
    let between: Vec<_> = events.iter().filter(|event| !event.starts_with("signal")).collect();
    // On a busy host signalling may stall, and the case is then tried again.
    let cases = bench.files.cases();
    let retries: usize =
        cases.iter().filter_map(|it| it["attempts"].as_array()).map(Vec::len).sum();
    let each_case = ["tx-stream", "end-of-burst", "tx-gain-down"].repeat(11 + retries);
    assert_eq!(between, [&["opened"], &each_case[..], &["closed"]].concat());
    assert_eq!(bench.driver_events().iter().filter(|event| *event == "calibrated").count(), 6);
}

#[test]
fn the_lime_profiles_outlast_a_driver_thread_that_is_kept_waiting() {
    let fewest_packets = "radio.soapy.stream_args = 'latency=0'";
    let benches =
        [("limesdr-n3", "", 0), ("limesdr-mini-n3", "", 0), ("limesdr-n3", fewest_packets, 1)];
    for (profile, lines, status) in benches {
        let Some(bench) = VirtualBench::new(profile) else { return };
        let ran = bench.with("stall_ms=4", lines).nrss("doctor --only radio --seconds 1 --json");
        let text = finding(ran.ends_with(status), "streaming")["text"].to_string();
        assert_eq!(text.contains(" 0 timestamp jumps"), status == 0, "{text}");
    }
}

fn findings(report: &Value, check: &str, names: &[&str]) -> Vec<Vec<Value>> {
    let found = report["findings"].as_array().unwrap().iter().filter(|it| it["check"] == check);
    found.map(|it| names.iter().map(|name| it["values"][name].clone()).collect()).collect()
}

#[test]
fn doctor_measures_each_channel_as_cases_tune_it_and_writes_a_profile() {
    let Some(bench) = VirtualBench::new("limesdr-n3") else { return };
    let bench = bench.with("cable,apart_samples=-20", "cells = { A.channel = 0, G.channel = 1 }");
    let report = bench.nrss("doctor --cable --seconds 1 --write measured.toml --json").json();
    let heard = findings(&report, "cable", &["channel", "mhz"]);
    assert!(heard.contains(&vec![json!(1), json!(1852.5)]), "{heard:?}");
    assert_eq!(
        json!(findings(&report, "timing", &["channel", "delay_samples"])),
        json!([[0, 66], [1, 66]])
    );
    assert_eq!(bench.events().iter().filter(|event| *event == "opened").count(), 1);
    let cabling = &bench.files.nrss("check --profile measured.toml --json").json()["cabling"];
    assert_eq!(
        [&cabling[0]["time_advance_samples"], &cabling[1]["time_advance_samples"]],
        [58, 58]
    );
}

#[test]
fn an_unplugged_channel_stops_the_case_at_its_cell_and_does_not_fail_the_ue() {
    // In the second, the UE has been heard on the cell's frequency through the other cable.
    let benches = [
        ("b210-n78-dual", "", "9.1.4.1", "Cell G"),
        ("b210-n3", "cells.B.channel = 1", "9.1.5.2.8", "Cell B"),
    ];
    at_once(benches, |(profile, lines, id, cell)| {
        let Some(bench) = VirtualBench::new(profile) else { return };
        let bench = bench.with("cut=1", lines);
        bench.set_ue_file("timing.search_seconds = 4");
        let _ue = bench.start_ue("--off");
        // A busy host can stall signalling, which rightly ends an attempt in `error`.
        let case = bench.run(&format!("{id} --retries 5"), 3);
        assert_eq!(case["verdict"], "inconclusive", "{case}");
        assert!(case["reason"].as_str().unwrap().contains(cell), "{case}");
    });
}

#[test]
fn calibration_makes_up_for_a_cable_that_loses_12_db_more() {
    let Some(bench) = VirtualBench::new("b210-n3") else { return };
    // Half a decibel more puts both levels in the middle of a reporting step, out of the noise's reach.
    let bench = bench.with("loss0_db=0.5,loss1_db=12.5", "bench.serving_level_dbm = -85");
    let _ue = bench.start_ue("--off");
    let report = bench.nrss("doctor --calibrate --write levels.toml --json").json();
    let before = findings(&report, "level", &["rsrp_dbm"]).concat();
    assert_eq!(before[0].as_f64().unwrap() - before[1].as_f64().unwrap(), 12.0);
    bench.nrss_with("levels.toml", "run 9.1.6.1.3").ends_with(0);
    let results = bench.files.json("nrss-results/result.json");
    let heard = results["runs"][0]["bench"]["downlinks"].as_array().unwrap();
    assert_eq!(heard.len(), 2);
    for cell in heard {
        // The report is the lower end of its step.
        assert!([-86.0, -85.0].contains(&cell["rsrp_dbm"].as_f64().unwrap()), "{cell}");
    }
}
