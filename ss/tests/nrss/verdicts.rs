//! No verdict without evidence: benches and UEs that once got a wrong one.

use serde_json::Value;

use crate::harness::Bench;

fn with_ue(settings: &str) -> Bench {
    let bench = Bench::new();
    bench.write("ue.toml", format!("extends = 'reference'\n{settings}"));
    bench
}

#[track_caller]
fn assert_ends(case: &Value, verdict: &str, because: &str) {
    let reason = case["reason"].as_str().unwrap_or_default();
    assert!(case["verdict"] == verdict && reason.contains(because), "{case:#}");
}

fn verdicts(bench: &Bench) -> Vec<Value> {
    bench.cases().iter().map(|case| case["verdict"].clone()).collect()
}

#[test]
fn a_weak_link_neither_passes_a_fault_nor_fails_a_sound_ue() {
    for check in ["", "--no-bench-check"] {
        for (run, premise) in [
            ("9.1.1.3 --fault ignore-t3520 --snr 0", "a cell 6 dB below"),
            ("9.1.5.1.2 --snr 5", "a cell 11 dB below"),
            ("9.1.5.1.3 --snr -2.2 --profile loopback-n3 --seed 2", "dB stronger"),
        ] {
            assert_ends(&Bench::new().run(&format!("{run} {check}"), 3), "inconclusive", premise);
        }
    }
}

#[test]
fn the_bench_check_gives_the_margin_and_what_it_rules_out() {
    let bench = with_ue("reference.hides_slices = true");
    let ran = bench.nrss("run 9.1.2.2 9.1.5.1.2 --snr 9 --ue ue.toml");
    ran.ends_with(3).says("Cell G: SS-RSRP").says("too little for a verdict in 9.1.5.1.2:");
    ran.says("read slices answers, but shows none").says("read time and names works");
    assert_eq!(verdicts(&bench), ["pass", "inconclusive"]);
    let run = &bench.json("nrss-results/result.json")["runs"][0];
    for figure in [&run["bench"]["downlinks"][1]["sinr_db"], &run["bench"]["uplink_snr_db"]] {
        assert!((figure.as_f64().unwrap() - 9.0).abs() < 2.0, "{run:#}");
    }
    assert!(run["bench"]["power_headroom_db"].is_number() && run["device"]["imeisv"].is_string());
    assert!(bench.read("nrss-results/report.html").contains("Margin for these cases"));

    let bench = with_ue("reference.no_measurement_reports = true");
    bench.nrss("run 9.1.2.2 --ue ue.toml").ends_with(0).says("by its CQI, as it sent no report");
    assert!(
        !bench.nrss("run 9.1.2.2 --no-bench-check").ends_with(0).stderr.contains("Bench check")
    );
}

#[test]
fn a_plmn_is_not_forbidden_without_a_way_back_and_is_suspected_when_it_is() {
    const RUN: &str = "run 9.1.5.1.10 9.1.5.1.1 9.1.4.1 --profile direct --ue ue.toml";
    const NO_SELECTION: &str = "control.use.select-plmn = 'none'";
    let bench = with_ue(NO_SELECTION);
    bench.nrss(RUN).ends_with(3);
    assert_ends(&bench.cases()[0], "inconclusive", "would leave a forbidden PLMN");
    assert_eq!(verdicts(&bench)[1..], ["pass", "pass"]);

    let bench = with_ue(&format!("allow = ['lasting-changes']\n{NO_SELECTION}"));
    bench.nrss(RUN).ends_with(3);
    bench.cases()[1..].iter().for_each(|case| assert_ends(case, "inconclusive", "forbidden list"));
}

#[test]
fn a_voice_centric_ue_that_is_heard_again_has_not_left() {
    let bench = with_ue("reference.voice_centric = true");
    bench.nrss("run 9.1.5.2.2 9.1.7.1 --profile direct --ue ue.toml").ends_with(0);
    let case =
        bench.run("9.1.5.2.2 --profile direct --ue ue.toml --fault no-periodic-registration", 1);
    assert_eq!(case["step"], "22-23");
}

#[test]
fn the_habits_of_real_modems_fail_no_check() {
    const RUN: &str = "9.1.4.1 --profile direct --ue ue.toml";
    for habit in ["zone_only_on_change", "zone_with_universal_time"] {
        let bench = with_ue(&format!("reference.{habit} = true"));
        bench.nrss(&format!("run {RUN} --repeat 2")).ends_with(0);
        assert_eq!(bench.run(&format!("{RUN} --fault ignore-nitz"), 1)["step"], "14");
    }
    let case = with_ue("reference.card_network_name = 'Card'").run(RUN, 3);
    assert_ends(&case, "inconclusive", "may be its card's own");
}

#[test]
fn a_bare_ok_neither_fails_nor_passes_a_check_of_slices() {
    let bench = with_ue("reference.hides_slices = true");
    assert_ends(
        &bench.run("9.1.4.1 --profile direct --ue ue.toml", 3),
        "inconclusive",
        "has shown no slice",
    );
    let case = bench.run("9.1.5.1.3 --profile direct --ue ue.toml --fault keep-rejected-nssai", 3);
    assert_eq!(case["purposes"]["3"], "inconclusive");
}

#[test]
fn a_slow_reading_does_not_outlast_t3510() {
    let bench = with_ue(
        "reference.at_delay_ms = 16000\ncontrol.timeouts = { at_seconds = 60, port_seconds = 300 }",
    );
    for (case, step) in [("9.1.5.1.3", "55"), ("9.2.5.1.2", "30")] {
        let case = bench.run(&format!("{case} --profile direct --ue ue.toml"), 3);
        assert_ends(&case, "inconclusive", "before its own timer");
        assert_eq!((&case["step"], &case["purposes"]["4"]), (&step.into(), &"pass".into()));
    }
}

#[test]
fn a_request_that_the_text_forbids_and_ts_24_501_allows_is_put_to_a_fair_test() {
    let case = Bench::new().run("9.1.13.2 --profile direct --fault ignore-nssrg", 1);
    assert!(case["departures"].to_string().contains("TS 24.501 5.4.4.3 lets a UE request"));
    let bench = with_ue("reference.requests_whole_allowed_nssai = true");
    let case = bench.run("9.1.13.2 --profile direct --ue ue.toml", 0);
    assert!(case["departures"].to_string().contains("TS 24.501 5.4.4.3 lets a UE request"));
}

#[test]
fn leftover_slices_fail_unless_the_suites_reading_is_chosen() {
    const RUN: &str = "9.1.4.1 --profile direct --fault keep-other-plmn-slices";
    assert_eq!(Bench::new().run(RUN, 1)["purposes"]["5"], "fail");
    let case = with_ue("readings = ['9.1.4.1-as-suite']").run(&format!("{RUN} --ue ue.toml"), 0);
    assert!(case["findings"].to_string().contains("slices of PLMN"));
}

/// Such a UE opens its session late, and acknowledges the accept just as it is switched off.
#[test]
fn an_earlier_acknowledgement_does_not_prove_that_a_message_arrived() {
    let bench = with_ue("reference.phone_like = true");
    let run = "9.1.6.1.1 --profile direct --ue ue.toml --fault identify-while-switching-off";
    for seed in [1, 2] {
        assert_eq!(bench.run(&format!("{run} --seed {seed}"), 1)["purposes"]["3"], "fail");
    }
}

#[test]
fn an_update_of_its_own_over_wlan_leaves_the_ue_its_registration_area() {
    let acts = "--act request-mico --act change-usage-setting --act modify-unknown-session";
    let case = Bench::new().run(&format!("9.2.5.1.2 --profile direct {acts} --seed 3575"), 0);
    assert_eq!(case["purposes"]["4"], "pass");
}

#[test]
fn a_slice_of_the_sweep_has_no_wrong_verdict() {
    for sweep in ["--runs 400", "--samples --runs 40 9.1.1 9.1.2 9.1.4 9.1.6.1.3 9.1.13"] {
        let tally = Bench::new().nrss(&format!("sweep {sweep} --json")).json();
        assert_eq!(tally["withheld"], Value::Array(Vec::new()), "{tally:#}");
        assert!(
            tally["faulty"]["fail"].as_u64() > Some(0) && tally["clean"]["pass"].as_u64() > Some(0)
        );
    }
}

#[test]
fn the_cell_serves_both_accesses_without_a_case() {
    let bench = with_ue("reference.acts = ['blank-routing-indicator']");
    let ran = bench.nrss("cell --profile direct --ue ue.toml --wlan --seconds 60");
    ran.ends_with(0).says("routing indicator of the UE's SUCI has no digit");
    ran.says("27 <-- PDU SESSION ESTABLISHMENT ACCEPT")
        .says("A  <-- PDU SESSION ESTABLISHMENT ACCEPT");
    assert!(!ran.stdout.contains("problem"), "{}", ran.stdout);
}

#[test]
fn each_act_gets_its_answer_under_a_case() {
    for (act, answer) in [
        (
            "change-usage-setting",
            "the UE updated its registration unasked, since its usage setting",
        ),
        ("release-unknown-session", "<-- PDU SESSION RELEASE REJECT"),
        ("modify-unknown-session", "<-- PDU SESSION MODIFICATION REJECT"),
        ("send-status", "the UE sent 5GMM STATUS"),
    ] {
        let ran =
            Bench::new().nrss(&format!("run 9.1.4.1 --profile direct --act {act} --repeat 8"));
        assert_ne!(ran.says(answer).status, 1, "{}", ran.stdout);
    }
}

#[test]
fn a_de_registration_during_authentication_is_accepted_and_disturbs_the_case() {
    let bench = Bench::new();
    let ran =
        bench.nrss("run 9.1.4.1 --profile direct --act deregister-in-authentication --repeat 4");
    ran.ends_with(3)
        .says("<-- DEREGISTRATION ACCEPT")
        .says("disturbed: the UE de-registered unasked");
}

#[test]
fn what_a_phone_does_as_it_goes_off_hides_no_fault_afterwards() {
    let bench = with_ue("reference.phone_like = true");
    bench
        .nrss("run 9.1.1.4 --profile direct --ue ue.toml --fault accept-wrong-mac --repeat 8")
        .ends_with(1);
    assert_eq!(verdicts(&bench), ["fail"; 8]);
}

#[test]
fn an_answer_at_switch_off_is_caught_over_samples() {
    assert_eq!(Bench::new().run("9.1.6.1.1 --fault accept-while-switching-off", 1)["step"], "4");
}
