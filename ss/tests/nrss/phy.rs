//! `nrss phy`, and runs through the channel that it uses.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use nrss_radio::{Complex32, Recording};
use serde_json::{Value, json};

use crate::harness::Bench;

#[test]
fn a_curve_is_given_as_json_csv_and_a_plot() {
    for channel in ["pusch", "pdsch"] {
        let bench = Bench::new();
        let curve = bench
            .nrss(&format!(
                "phy bler --channel {channel} --mcs 9 --prb 6 --scs 15 --snr -6:24:15 --fading TDLC300-100 \
                 --rx 2 --harq 2 --blocks 60 --json --out curve"
            ))
            .json();
        let column = |name| -> Vec<f64> {
            let points = curve["points"].as_array().unwrap().iter();
            points.map(|point| point[name].as_f64().unwrap()).collect()
        };
        assert_eq!([column("snr_db"), column("blocks")], [[-6.0, 9.0, 24.0], [60.0; 3]]);
        assert!(
            column("bler")[0] > 0.5 && column("bler")[2] == 0.0 && column("bler_high")[2] > 0.05
        );
        assert_eq!(bench.json("curve/bler.json"), curve);
        let csv = bench.read("curve/bler.csv");
        assert!(
            csv.starts_with("snr_db,bler,") && csv.lines().nth(3).unwrap().starts_with("24.0,0.0,")
        );
        assert!(bench.read("curve/bler.svg").contains("TDLC300-100, 2 Rx"));
    }
}

#[test]
fn what_is_impossible_is_refused_with_the_nearest_legal_value() {
    let bench = Bench::new();
    for (arguments, hint) in [
        ("bler --mcs 29", "nearest legal value is 28"),
        ("bler --mcs -1", "nearest legal value is 0"),
        ("bler --prb 273", "nearest legal value is 106"),
        ("bler --prb 99999 --scs 15", "nearest legal value is 216"),
        ("bler --prb 0", "nearest legal value is 1"),
        ("bler --scs 60", "nearest legal value is 30"),
        ("bler --rx 4", "nearest legal value is 2"),
        ("bler --harq 0", "nearest legal value is 1"),
        ("bler --blocks 0", "nearest legal value is 1"),
        ("bler --snr 5:-5:1", "-5:5:1"),
        ("bler --snr 0:5:0", "nearest legal value is 0.01"),
        ("bler --snr -50:100:0.01", "nearest legal value is 0.15"),
        ("bler --snr 0:inf:1", "nearest legal value is 100"),
        ("bler --snr nan", "FROM:TO:STEP"),
        ("bler --fading TDLC300", "TDLC300-100"),
        ("bler --cfo nan", "frequency error"),
        ("conformance pbch", "no test has"),
        ("waveform --out cell --frames 100", "nearest legal value is 96"),
        ("waveform --out missing/cell", "missing/cell"),
    ] {
        bench.nrss(&format!("phy {arguments}")).ends_with(2).says(hint);
    }
}

#[test]
fn ctrl_c_keeps_the_finished_points() {
    let bench = Bench::new();
    let mut child = bench
        .command("phy bler --prb 4 --snr 0:100:0.1 --blocks 2000 --json --out curve")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    lines.find(|line| line.as_ref().unwrap().ends_with(" %      2000")).unwrap().unwrap();
    Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    let output = child.wait_with_output().unwrap();
    let curve: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &curve["complete"]), (Some(130), &json!(false)));
    assert_eq!(curve["points"][0]["blocks"], 2000);
    assert_eq!(bench.json("curve/bler.json"), curve);
}

#[test]
fn conformance_reports_the_chosen_rows() {
    let report = Bench::new().nrss("phy conformance qpsk 30kHz --effort 0.1 --json").json();
    let [test] = &report["tests"].as_array().unwrap()[..] else { panic!("{report}") };
    assert_eq!((&test["required_snr_db"], &test["met"]), (&json!(-2.9), &json!(true)));
    assert!((-6.5..-4.4).contains(&test["measured_snr_db"].as_f64().unwrap()), "{test}");
}

#[test]
fn a_waveform_is_a_cell_and_loops_without_a_seam() {
    for (profile, name) in [("loopback", "cell"), ("loopback-n3", "cell.sigmf")] {
        let bench = Bench::new();
        bench.nrss(&format!("phy waveform --profile {profile} --out {name}")).ends_with(0);
        let cell =
            bench.nrss(&format!("scan {name} --json --plot cell.svg")).json()["cells"][0].take();
        assert_eq!((&cell["plmns"], &cell["warning"]), (&json!(["00101"]), &Value::Null));
        assert!(cell["evm_percent"].as_f64().unwrap() < 0.1, "{cell}");
        assert!(bench.read("cell.svg").contains("EVM"));

        // Where a longer file goes on, the loop has the same samples, but for the SFN in the PBCH.
        bench
            .nrss(&format!("phy waveform --profile {profile} --out long --frames 32"))
            .ends_with(0);
        let [mut short, mut long] =
            [name, "long"].map(|name| Recording::open(&bench.path(name)).unwrap());
        let (len, period) = (short.samples(), (short.sample_rate() * 0.02) as usize);
        let [mut looped, mut continued] = [(); 2].map(|()| vec![Complex32::ZERO; 2 * period]);
        short.read(len - period as u64, &mut looped[..period]).unwrap();
        short.read(0, &mut looped[period..]).unwrap();
        long.read(len - period as u64, &mut continued).unwrap();
        let differing = looped.iter().zip(&continued).filter(|(a, b)| a != b).count();
        let symbol = short.sample_rate() / 14e3 / cell["ssb_scs_khz"].as_f64().unwrap() * 15.0;
        assert!(2 * len == long.samples() && (differing as f64) < 3.1 * symbol, "{differing}");
    }
}

#[test]
fn a_waveform_of_a_real_network_is_refused() {
    Bench::new()
        .write("bench.toml", "extends = 'loopback'\ncells.A.plmn = '26201'")
        .nrss("phy waveform --profile bench.toml --out cell")
        .ends_with(2)
        .says("not a test network");
}

#[test]
fn the_ue_registers_through_fading_and_each_radios_defects() {
    for (profile, preset, antennas) in
        [("loopback", "b2xx", 1), ("loopback", "x310", 2), ("loopback-n3", "limesdr", 2)]
    {
        let bench = Bench::new();
        bench.write("bench.toml", format!("extends = '{profile}'\nradio.rx_antennas = {antennas}"));
        let air = format!("--fading TDLC300-100 --preset {preset} --snr 20");
        bench.run(&format!("registration --profile bench.toml {air}"), 0);
    }
}

#[test]
fn the_air_of_a_run_has_the_fading_and_the_defects_that_are_asked_for() {
    let bench = Bench::new();
    // The uplink's level and SNR, as the network measured them.
    let heard = |settings: &str, options: &str| -> Vec<(f64, f64)> {
        bench.write("bench.toml", format!("extends = 'loopback'\n{settings}"));
        bench.run(&format!("registration --profile bench.toml {options}"), 0);
        let evidence = bench.json("nrss-results/registration.evidence.json");
        let entries = evidence["records"]
            .as_array()
            .unwrap()
            .iter()
            .map(|record| &record["entry"]["quality"]);
        let reading =
            |quality: &Value| quality["level_dbfs"].as_f64().zip(quality["snr_db"].as_f64());
        entries.filter_map(reading).collect()
    };
    let (level, snr) = heard("", "")[0];
    assert!(heard("", "--fading TDLA30-10").iter().any(|other| (other.0 - level).abs() > 2.0));
    assert!(heard("radio.air.image_db = -15\nradio.air.phase_noise_deg = 8", "")[0].1 < snr - 5.0);
    assert!((heard("radio.rx_antennas = 2", "")[0].1 - snr - 3.0).abs() < 1.5);
    bench
        .nrss("run registration --profile direct --fading TDLA30-10")
        .ends_with(2)
        .says("simulated air");
}
