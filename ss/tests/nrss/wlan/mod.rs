//! The cases over WLAN, with the reference UE on the simulated WLAN.

mod peers;
mod sockets;
mod wireshark;

use serde_json::{Value, json};

use crate::harness::Bench;

fn departures(case: &Value) -> Vec<&str> {
    case["departures"]
        .as_array()
        .unwrap()
        .iter()
        .map(|note| note["step"].as_str().unwrap())
        .collect()
}

#[test]
fn nssai_handling_passes_with_no_set_up_and_shows_its_departures() {
    let evidence = |options: &str| {
        let bench = Bench::new();
        let case = bench.run(&format!("9.2.5.1.2 {options}"), 0);
        assert_eq!(case["purposes"], json!({"1": "pass", "2": "pass", "3": "pass", "4": "pass"}));
        assert_eq!(case["findings"], json!([]));
        assert_eq!(departures(&case), ["7", "27", "18", "19", "30", "40", "45", "47"]);
        bench.read("nrss-results/9.2.5.1.2.evidence.json")
    };
    let first = evidence("");
    assert!(first == evidence("--profile direct") && first != evidence("--seed 2"));
}

#[test]
fn the_strict_reading_checks_steps_19_and_27_as_printed() {
    let bench = Bench::new();
    bench.write(
        "ue.toml",
        "extends = 'reference'\nreadings = ['9.2.5.1.2-strict', '9.2.5.1.2-one-tai']",
    );
    assert_eq!(
        departures(&bench.run("9.2.5.1.2 --ue ue.toml", 0)),
        ["7", "18", "30", "35", "40", "45", "47"]
    );
    let case = bench.run("9.2.5.1.2 --ue ue.toml --fault ignore-rejected-nssai", 1);
    assert_eq!((&case["step"], &case["purposes"]["2"]), (&json!("19"), &json!("fail")));
}

#[test]
fn a_mismatch_at_step_2_is_inconclusive() {
    let case = Bench::new().run("9.2.5.1.2 --fault no-requested-nssai", 3);
    assert_eq!((&case["verdict"], &case["step"]), (&json!("inconclusive"), &json!("2")));
}

#[test]
fn a_bench_or_ue_without_wlan_is_not_applicable() {
    let bench = Bench::new();
    bench.write("ue.toml", "extends = 'reference'\npics.pc_WLAN = false");
    for (options, reason) in [("--ue ue.toml", "pc_WLAN"), ("--profile b210-n78", "wlan.kind")] {
        let case = bench.run(&format!("9.2.5.1.2 {options}"), 3);
        assert_eq!(case["verdict"], "not-applicable");
        assert!(case["reason"].as_str().unwrap().contains(reason), "{case:#}");
    }
}

#[test]
fn each_access_keeps_its_own_state_across_a_campaign() {
    Bench::new().nrss("run 9.1.5.1.3 9.2.5.1.2 9.1.5.2.7 --profile direct --repeat 2").ends_with(0);
}

#[test]
fn other_kinds_of_ue_pass() {
    for ue in [
        "reference.phone_like = true",
        "reference.pdu_sessions = 'on-request'\npics.pc_noOf_PDUsSameConnection = 0",
        "reference.pdu_sessions = 'new-connection'\npics.pc_noOf_PDUsSameConnection = 0\npics.pc_noOf_PDUsNewConnection = 1",
    ] {
        let bench = Bench::new();
        bench.write("ue.toml", format!("extends = 'reference'\n{ue}"));
        bench.nrss("run 9.2.5.1.2 --ue ue.toml --repeat 3").ends_with(0);
    }
}

#[test]
fn a_tenth_of_the_datagrams_may_be_lost_and_more_never_fails_the_ue() {
    let bench = Bench::new();
    bench.write("lossy.toml", "extends = 'direct'\nwlan.loss = 0.1");
    bench.nrss("run 9.2.5.1.2 --profile lossy.toml --repeat 5").ends_with(0);
    bench.write("lossy.toml", "extends = 'direct'\nwlan.loss = 0.4");
    bench
        .nrss("run 9.2.5.1.2 --profile lossy.toml --repeat 15")
        .ends_with(3)
        .says("the WLAN lost packets");
}

#[test]
fn silence_on_a_sound_tunnel_fails_the_ue() {
    let case = Bench::new().run("wlan-registration --fault no-registration-complete", 1);
    assert_eq!(case["reason"], "no REGISTRATION COMPLETE within 8.0 s");
}

#[test]
fn a_ue_without_k_n3iwf_gets_no_tunnel() {
    let bench = Bench::new();
    let case = bench.run("wlan-registration --fault wrong-n3iwf-key", 3);
    assert!(case["reason"].as_str().unwrap().contains("not made with K_N3IWF"), "{case:#}");
    assert!(!bench.read("nrss-results/wlan-registration.log").contains(" ESP"));
}

#[test]
fn another_subscriber_gets_no_nas_message_and_leaves_no_keys() {
    let bench = Bench::new();
    bench.write("ue.toml", "extends = 'reference'\ntiming.search_seconds = 5");
    bench
        .nrss("run wlan-registration --ue ue.toml --fault other-subscriber")
        .ends_with(3)
        .says("another IMSI");
    assert_eq!(bench.messages("wlan-registration"), [""; 0]);
    assert!(!bench.path("nrss-results/wlan-registration.keys").exists());
}

#[test]
fn a_certificate_is_generated_once_and_then_used() {
    let bench = Bench::new();
    bench.write(
        "p.toml",
        "extends = 'direct'\nwlan = { certificate = 'n3iwf.pem', key = 'n3iwf.key' }",
    );
    bench.nrss("run wlan-registration --profile p.toml").ends_with(0).says("is now in n3iwf.pem");
    let key = bench.read("n3iwf.key");
    bench.nrss("run wlan-registration --profile p.toml").ends_with(0);
    assert_eq!(key, bench.read("n3iwf.key"));
    bench
        .write("n3iwf.key", "junk")
        .nrss("check --profile p.toml")
        .ends_with(2)
        .says("no unencrypted P-256 private key");
}

#[test]
fn bad_settings_are_refused_with_their_cause() {
    for (setting, cause) in [
        ("address = '0.0.0.0'", "one address of this host"),
        ("nat_port = 500", "must differ"),
        ("loss = nan", "from 0 to 1"),
        ("algorithms.groups = []", "at least one"),
        ("algorithms.groups = ['modp1024']", "modp2048"),
        ("key = 'k.pem'", "go together"),
        ("key = '.'\ncertificate = 'c.pem'", "cannot read c.pem"),
    ] {
        let bench = Bench::new();
        bench.write("p.toml", format!("extends = 'direct'\n[wlan]\n{setting}"));
        bench.nrss("run 9.2.5.1.2 --profile p.toml").ends_with(2).says(cause);
    }
}
