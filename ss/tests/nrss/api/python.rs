//! `nrss run FILE.py`.

use std::fs;

use serde_json::{Value, json};

use super::{copy_example, write_case};
use crate::harness::Bench;

const DIRECT: &str = "--profile direct --retries 0";

fn verdicts(bench: &Bench) -> Vec<String> {
    let line = |case: &Value| format!("{} {}", case["verdict"].as_str().unwrap(), case["reason"]);
    bench.cases().iter().map(line).collect()
}

#[test]
fn every_example_passes() {
    let (bench, mut files) = (Bench::new(), Vec::new());
    for entry in fs::read_dir(nrss_test_support::workspace_root().join("examples")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        // The example for pytest runs with the package.
        if name.ends_with(".py") && !name.starts_with("test_") {
            copy_example(&bench, &name);
            files.push(name);
        }
    }
    bench.nrss(&format!("run {} {DIRECT}", files.join(" "))).ends_with(0);
    assert_eq!(verdicts(&bench), vec!["pass null"; files.len()]);
}

#[test]
fn a_ue_that_ignores_the_reject_fails_the_examples_about_rejects() {
    let bench = Bench::new();
    for (name, step) in [("congestion.py", "3"), ("forbidden_area.py", "3")] {
        copy_example(&bench, name);
        let case = bench.run(&format!("{name} {DIRECT} --fault ignore-reject"), 1);
        assert_eq!((&case["step"], &case["purposes"]), (&json!(step), &json!({"1": "fail"})));
    }
    assert!(bench.path("nrss-results/earlier/1/congestion.pcapng").exists());
}

#[test]
fn case_9_1_4_1_in_python_has_the_messages_and_verdicts_of_the_built_in_one() {
    let bench = Bench::new();
    copy_example(&bench, "tc_9_1_4_1.py");
    let run = |case: &str, fault: &str| {
        bench.nrss(&format!("run {case} {DIRECT} --seed 7 {fault}"));
        let result = bench.cases().remove(0);
        let files = result["files"].as_str().unwrap();
        let mut evidence = bench.json(&format!("nrss-results/{files}.evidence.json"));
        let records = evidence["records"].as_array_mut().unwrap();
        records.retain(|it| {
            ["rrc", "nas", "check"].iter().any(|kind| it["entry"].get(kind).is_some())
        });
        (["verdict", "step", "purposes"].map(|key| result[key].clone()), records.clone())
    };
    for fault in [
        "",
        "no-configuration-update-complete",
        "keep-old-guti",
        "acknowledge-nitz",
        "ignore-nitz",
        "keep-allowed-nssai",
        "no-re-registration",
        "ignore-new-allowed-nssai",
        "delete-current-plmn-slices",
        "keep-other-plmn-slices",
    ] {
        let option = if fault.is_empty() { String::new() } else { format!("--fault {fault}") };
        let (rust, python) = (run("9.1.4.1", &option), run("tc_9_1_4_1.py", &option));
        assert_eq!(rust.0[0], if fault.is_empty() { "pass" } else { "fail" }, "{fault}");
        assert_eq!(python.0, rust.0, "{fault}");
        python.1.iter().zip(&rust.1).for_each(|(ours, theirs)| assert_eq!(ours, theirs, "{fault}"));
        assert_eq!(python.1.len(), rust.1.len(), "{fault}");
    }
    let rust = include_str!("../../../src/cases/identity/tc_9_1_4_1.rs");
    assert!(bench.read("tc_9_1_4_1.py").lines().count() <= rust.lines().count());
}

#[test]
fn a_broken_script_is_an_error_at_its_line_and_the_campaign_goes_on() {
    let scripts = [
        ("raises", "1 / 0", "ZeroDivisionError"),
        ("asserts", "assert t.status()['registered']", "AssertionError"),
        ("exits", "raise SystemExit(0)", "SystemExit"),
        ("vanishes", "t.wait(1); __import__('os')._exit(0)", "the script exited"),
        ("sleeps", "__import__('time').sleep(1000)", "the script hangs"),
        ("spins", "while True: t.status()", "the script hangs"),
        ("babbles", "t.wait(1); t._connection.stream.send(b'?\\n'); t.wait(1)", "nonsense"),
        ("bloats", "t.wait(1); t.finding('x' * 300_000)", "cut off"),
        ("misspells", "t.expect('REGISTRATION REQEST')", "is `REGISTRATION REQUEST`"),
        ("reverses", "t.expect_none('REGISTRATION ACCEPT', 1)", "no message that a script can"),
        ("mistypes", "t.expect('REGISTRATION REQUEST', {'ngksi': 'nokye'})", "template is wrong"),
        ("strays", "t.serve_only('G')", "lacks Cell G"),
        ("stumbles", "t.wait(1))", "SyntaxError"),
    ];
    let bench = Bench::new();
    for (name, line, words) in scripts {
        let options = if words.contains("hangs") { "patience=3" } else { "" };
        write_case(&bench, name, options, &format!("t.step('1').check().switch_on()\n{line}"));
    }
    let files = scripts.map(|(name, ..)| format!("{name}.py")).join(" ");
    bench.nrss(&format!("run {files} registration {DIRECT} --jobs 2")).ends_with(3);
    let mut verdicts = verdicts(&bench);
    assert_eq!((verdicts.pop().unwrap().as_str(), verdicts.len()), ("pass null", scripts.len()));
    for ((name, _, words), verdict) in scripts.iter().zip(verdicts) {
        let is_placed = verdict.starts_with(&format!("error \"{name}.py:5: "));
        assert!(is_placed && verdict.contains(words), "{verdict}");
    }
}

#[test]
fn a_script_cannot_catch_a_failure_and_a_mismatch_names_its_field() {
    let bench = Bench::new();
    let body = "t.step('1').check().switch_on()
        try: t.expect('REGISTRATION REQUEST', {'5gmm-capability': None})
        except Stopped: pass";
    write_case(&bench, "catches", "", body);
    let case = bench.run(&format!("catches.py {DIRECT}"), 1);
    // The IE is sent only ciphered, so it shows only once NAS is secured.
    assert_eq!(case["mismatches"][0]["field"], "5gmm-capability");
    assert_eq!(case["mismatches"][0]["expected"], "absent");
}

#[test]
fn a_script_reaches_every_layer() {
    let bench = Bench::new();
    let body = "t.subscribe(); t.switch_on(); t.reject_connection(wait_seconds=1)
        t.amend('PDU SESSION ESTABLISHMENT ACCEPT', {'unknown-ies': '6f0177'})
        t.register({'t3512-value': 1800})
        t.send('UECapabilityEnquiry', {'ue-CapabilityRAT-RequestList': [{'rat-Type': 'nr'}]})
        t.expect('UECapabilityInformation', {'ue-CapabilityRAT-ContainerList': [{'rat-Type': 'nr'}]})
        t.send_nas(bytes([0x7E, 0, 0x5B, 3]))
        t.expect('IDENTITY RESPONSE', {'mobile-identity': {'imei': ANY}})
        t.send_nas('7e005b03', header='plain')
        t.expect_none('IDENTITY RESPONSE', 3)
        t.level('B', 'serving'); t.hand_over('B'); assert t.status()['cell'] == 'B'
        sent = {it['message']: it for it in t.events() if 'message' in it}
        assert sent['REGISTRATION ACCEPT']['fields']['t3512-value'] == 1800
        assert '6f0177' in sent['PDU SESSION ESTABLISHMENT ACCEPT']['octets']
        assert 'RRCReject' in sent";
    write_case(&bench, "layers", "cells='AB', together=True", body);
    assert_eq!(bench.run(&format!("layers.py {DIRECT}"), 0)["verdict"], "pass");
}

#[test]
fn a_script_challenges_the_ue_and_moves_it_by_levels_and_system_information() {
    let bench = Bench::new();
    let body = "t.switch_on(); t.expect('REGISTRATION REQUEST')
        t.flawed_challenge('mac'); t.authenticate(); t.flawed_challenge('non5g')
        t.authenticate(eap=True); t.secure(); t.accept(); t.complete(); t.release()
        t.level('A', -9); t.level('B', -12); assert t.status()['cells']['B']['level'] == -12
        t.expect_none('REGISTRATION REQUEST', 10)
        t.system_information('A', {'cellSelectionInfo': {'q-RxLevMin': -45}})
        t.expect('REGISTRATION REQUEST', within=30); assert t.status()['cell'] == 'B'";
    let options = "cells='AB', together=True, weakest_cell=-12, system_information='nr2'";
    write_case(&bench, "moves", options, body);
    for link in [DIRECT, "--profile loopback-n3"] {
        assert_eq!(bench.run(&format!("moves.py {link}"), 0)["verdict"], "pass");
    }
    let case = bench.run(&format!("moves.py {DIRECT} --fault accept-wrong-mac"), 1);
    assert!(case["reason"].as_str().unwrap().contains("expected AUTHENTICATION FAILURE"));
}

#[test]
fn the_package_and_the_manual_have_every_call() {
    let root = nrss_test_support::workspace_root();
    let read = |path: &str| fs::read_to_string(root.join(path)).unwrap();
    let (package, manual) = (read("python/nrss/network.py"), read("docs/api.md"));
    for method in Bench::new().nrss("ctl schema").json()["methods"].as_array().unwrap() {
        let name = method["name"].as_str().unwrap();
        let is_the_runners = ["rpc.discover", "declare", "abort", "end"].contains(&name);
        assert!(is_the_runners || package.contains(&format!("    def {name}(")), "{name}");
        assert!(manual.contains(&format!("`{name}(")), "{name}");
    }
}
