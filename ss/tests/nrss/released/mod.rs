//! Files of release 0.1.0 still work. That release wrote those in `0.1.0/`: never write them again.
//!
//! `bench.toml` and `ue.toml` spell out the settings that its `nrss check` printed, and `night` is
//! its run on them, without the files that are made from the evidence.

use std::path::Path;
use std::process::Command;

use serde_json::json;

use crate::harness::Bench;
use crate::isolated;

fn bench() -> Bench {
    let bench = Bench::new();
    let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/nrss/released/0.1.0/.");
    assert!(
        Command::new("cp").arg("-r").arg(stored).arg(bench.path("")).status().unwrap().success()
    );
    bench
}

#[test]
fn its_profiles_and_ue_files_are_read() {
    let bench = bench();
    let modem = bench.nrss("check --profile radio.toml --ue modem.toml --json").json();
    assert_eq!(modem["profile"]["radio"]["kind"], "soapy");
    assert_eq!(modem["ue"]["control"]["at"]["port"], "/dev/ttyUSB2");
    let program = bench.nrss("check --profile bench.toml --ue program.toml --json").json();
    assert_eq!(program["ue"]["control"]["program"]["run"], json!(["{env:NRSS_SRSUE}", "{config}"]));
}

#[test]
fn its_output_folder_is_merged() {
    let bench = bench();
    bench.nrss("merge night --out all").ends_with(1).says("1 pass, 1 fail");
    let report = bench.read("all/report.html");
    assert!(report.contains("REGISTRATION ACCEPT") && report.contains("<svg"));
    assert!(bench.read("all/wlan-registration.log").contains("IKE_AUTH"));
}

#[test]
fn its_output_folder_is_rerun_with_the_same_settings_and_compared() {
    let bench = bench();
    let ran = bench.nrss("run --rerun night");
    ran.ends_with(1).says("--profile bench.toml --ue ue.toml --fault no-connection-recovery");
    assert!(!ran.says("--snr 20").stderr.contains("settings differ"), "{}", ran.stderr);
    assert_eq!(
        [&bench.cases()[0]["id"], &bench.cases()[0]["seed"]],
        [&json!("9.1.5.2.4"), &json!(3)]
    );

    bench.nrss("run --rerun night --ue ue.toml --profile direct").ends_with(0);
    let changes = bench.nrss("compare night nrss-results --json").json();
    assert_eq!(
        [&changes["fixed"], &changes["removed"]],
        [&json!(["9.1.5.2.4"]), &json!(["wlan-registration"])]
    );
}

#[test]
fn a_ue_registers_with_the_identity_in_its_stored_state() {
    let bench = bench();
    let tmsi = bench.json("state.json")["guti"]["tmsi"].as_u64().unwrap();
    bench.write("at.toml", "extends = 'reference'\ncontrol.at.port = 'at'");
    let script = "$NRSS ue --wlan --off --profile wlan --at-port at --state state.json &
        until [ -e at ]; do kill -0 $!; sleep 0.05; done
        $NRSS run wlan-registration --profile wlan --ue at.toml --seed 2";
    let Some(ran) = isolated::run(&bench, script) else { return };
    ran.ends_with(0);
    let log = bench.read("nrss-results/wlan-registration.log");
    let (before_accept, _) = log.split_once("REGISTRATION ACCEPT").unwrap();
    assert!(before_accept.contains(&format!("tmsi: {tmsi}")));
}
