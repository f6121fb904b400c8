//! The cases pass with a conforming UE, and each purpose is seen to fail with a faulty one.

use serde_json::{Value, json};

use crate::harness::Bench;

#[track_caller]
fn assert_passes(case: &Value) {
    assert_eq!(case["verdict"], "pass", "{case:#}");
    assert!(
        case["purposes"].as_object().unwrap().values().all(|verdict| verdict == "pass"),
        "{case:#}"
    );
}

/// Runs each fault that `nrss list` names for `cases`, and gives those that went another way.
fn missed_faults(cases: &str, options: &str) -> Vec<String> {
    let bench = Bench::new();
    let mut missed = Vec::new();
    for case in bench.nrss(&format!("list --json {cases}")).json()["cases"].as_array().unwrap() {
        let (id, faults) = (case["id"].as_str().unwrap(), case["faults"].as_array().unwrap());
        for purpose in case["purposes"].as_array().unwrap() {
            assert!(
                faults.iter().any(|fault| fault["purpose"] == *purpose),
                "{id} has no fault for TP{purpose}"
            );
        }
        for fault in faults {
            let [name, purpose, step] =
                ["name", "purpose", "step"].map(|member| fault[member].as_str().unwrap());
            let ran = bench.nrss(&format!("run {id} --fault {name} {options}"));
            let result = bench.cases().pop().unwrap_or_default();
            if ran.status != 1 || result["step"] != step || result["purposes"][purpose] != "fail" {
                missed
                    .push(format!("{name} should fail TP{purpose} at step {step}: {}", ran.stdout));
            }
        }
    }
    missed
}

#[test]
fn every_case_passes_at_rrc_level() {
    let bench = Bench::new();
    bench.nrss("run --profile direct").ends_with(0);
    bench.cases().iter().for_each(assert_passes);

    // `list` and the progress line give the lengths that the cases declare, which allow for the
    // cell searches that this link does without.
    let listed = bench.nrss("list --json").json();
    for (listed, ran) in listed["cases"].as_array().unwrap().iter().zip(bench.cases()) {
        let [declared, taken] = [listed, &ran].map(|case| case["air_seconds"].as_f64().unwrap());
        let plausible = taken * 0.8 - 5.0..taken * 1.2 + 20.0;
        assert!(plausible.contains(&declared), "{} takes {taken:.0} s of air", ran["id"]);
    }
}

#[test]
fn every_purpose_has_a_fault_that_fails_it_at_its_step() {
    let missed = missed_faults("", "--profile direct");
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}

#[test]
fn configuration_update_passes_over_samples() {
    for options in ["", "--snr 5 --cfo 3000", "--profile loopback-n3"] {
        let case = Bench::new().run(&format!("9.1.4.1 {options}"), 0);
        assert_eq!(
            case["purposes"],
            json!({"1": "pass", "2": "pass", "3": "pass", "4": "pass", "5": "pass"})
        );
    }
}

#[test]
fn faults_of_configuration_update_show_over_samples() {
    let missed = missed_faults("9.1.4.1", "--profile loopback-n3");
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}

#[test]
fn cases_pass_over_samples_in_either_order() {
    for order in ["9.1.4.1 9.1.13.2 9.1.5.2.4 9.1.5.2.7", "9.1.5.2.7 9.1.5.2.4 9.1.13.2 9.1.4.1"] {
        let bench = Bench::new();
        bench.nrss(&format!("run {order}")).ends_with(0);
        let ids: Vec<Value> = bench
            .cases()
            .iter()
            .inspect(|case| assert_passes(case))
            .map(|case| case["id"].clone())
            .collect();
        assert_eq!(ids, order.split(' ').collect::<Vec<_>>());
    }
}

#[test]
fn handover_short_message_and_user_data_work_over_samples() {
    let bench = Bench::new();
    bench
        .nrss("run 9.1.3.1 9.1.5.1.9 9.1.6.1.1 9.1.6.1.3 9.1.7.2 --profile loopback-n3")
        .ends_with(0);
    bench.cases().iter().for_each(assert_passes);
}

#[test]
fn paging_reject_barring_and_sms_work_over_samples() {
    let bench = Bench::new();
    bench
        .nrss("run 6.1.2.15 8.1.1 9.1.8.2 9.1.10.1 10.1.1.1 11.3.8 11.3.12 --profile loopback-n3")
        .ends_with(0);
    bench.cases().iter().for_each(assert_passes);
}

#[test]
fn a_case_of_absolute_levels_needs_them_known() {
    Bench::new()
        .nrss("list 6.1.2.1 --profile zmq-n3")
        .says("not applicable: it needs cells at known levels");
}

#[test]
fn a_neighbour_on_the_frequency_does_not_answer_the_ues_preambles() {
    assert_passes(&Bench::new().run("9.1.6.1.2", 0));
}

#[test]
fn a_ue_that_is_allowed_to_store_nothing_fails_only_where_storing_is_the_purpose() {
    let bench = Bench::new();
    let case = bench.run("9.1.4.1 --profile direct --fault forget-at-switch-off", 1);
    assert_eq!(case["step"], "17-30");
    bench.write("ue.toml", "extends = 'reference'\nallow = ['no-storage']");
    bench.nrss("run --profile direct --ue ue.toml --fault forget-at-switch-off").ends_with(1);
    let with = |verdict: &str| {
        let cases = bench.cases().into_iter().filter(|case| case["verdict"] == verdict);
        cases
            .map(|case| case["id"].as_str().unwrap().to_owned())
            .filter(|id| id.starts_with("9.1."))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(with("fail"), "9.1.5.1.2 9.1.5.1.10");
    assert_eq!(
        with("inconclusive"),
        "9.1.1.2 9.1.1.3 9.1.1.5 9.1.1.6 9.1.3.1 9.1.5.1.1 9.1.5.1.3 9.1.5.1.3a 9.1.5.1.6 9.1.5.1.11 \
         9.1.5.1.12 9.1.5.1.13 9.1.9.1 9.1.10.4 9.1.13.1 9.1.13.2"
    );
}

#[test]
fn a_silent_switch_off_is_a_finding_where_allowed_and_fails_its_own_case() {
    let bench = Bench::new();
    bench.write("ue.toml", "allow = ['no-switch-off-deregistration']");
    let options = "--profile direct --ue ue.toml --fault silent-switch-off";
    let case = bench.run(&format!("9.1.1.4 {options}"), 0);
    assert!(case["findings"].to_string().contains("no DEREGISTRATION REQUEST"), "{case:#}");
    assert_eq!(bench.run(&format!("9.1.6.1.1 {options}"), 1)["step"], "2");
}

#[test]
fn a_failed_case_undoes_what_it_did_to_the_ue() {
    for (case, fault, undoing) in [
        ("9.1.6.1.2", "ignore-t3521", "AT+COPS=0"),
        ("9.1.7.2", "ignore-t3517", "AT+CGDCONT=9"),
        ("9.1.5.1.10", "keep-guti-after-reject", "AT+COPS=1,2"),
        ("9.1.5.1.4", "ignore-mico", "AT+CMICO=2,0"),
    ] {
        let bench = Bench::new();
        let result = bench.run(&format!("{case} --profile direct --fault {fault}"), 1);
        assert!(!result["findings"].to_string().contains("postamble did not"), "{result:#}");
        let evidence = bench.json(&format!("nrss-results/{case}.evidence.json"));
        let undoes = |record: &Value| {
            record["step"] == "postamble" && record["entry"].to_string().contains(undoing)
        };
        assert!(evidence["records"].as_array().unwrap().iter().any(undoes), "{case}");
    }
}

#[test]
fn the_list_says_whether_the_files_can_run_a_case() {
    let bench = Bench::new();
    bench.nrss("list 9.1.6.1.3").says("cells: A, B (on air together)").says("can run");
    bench.nrss("list 9.1.2.2").says("An independent UE has passed");
    bench.nrss("list 9.1.2.3").says("Only nrss's own reference UE has passed");
    bench
        .nrss("list 9.1.4.1 --ue reference-no-at")
        .says("cannot pass: the UE file has no control to read time");
    bench
        .nrss("list 9.1.6.1.3 --profile ueransim --ue ueransim")
        .says("not applicable: the UERANSIM link cannot carry a handover");
}

#[test]
fn a_seed_repeats_a_run_byte_for_byte() {
    let evidence = |seed: u32| {
        let bench = Bench::new();
        bench.run(&format!("9.1.4.1 --snr 5 --profile loopback-n3 --seed {seed}"), 0);
        bench.read("nrss-results/9.1.4.1.evidence.json")
    };
    let first = evidence(7);
    assert!(first == evidence(7));
    assert!(first != evidence(8));
}

#[test]
fn a_failure_leaves_later_purposes_not_run_and_shows_the_field() {
    let case = Bench::new().run("9.1.4.1 --profile direct --fault keep-allowed-nssai", 1);
    assert_eq!(
        case["purposes"],
        json!({"1": "pass", "2": "pass", "3": "fail", "4": "not-run", "5": "not-run"})
    );
    assert_eq!(case["mismatches"][0]["field"], "Requested NSSAI");
}

#[test]
fn nssrg_as_intended_passes_and_fails() {
    let bench = Bench::new();
    bench.write("ue.toml", "extends = 'reference'\nreadings = ['9.1.13.2-as-intended']");
    let case = bench.run("9.1.13.2 --profile direct --ue ue.toml", 0);
    assert!(case["departures"].to_string().contains("configured {4,5} is sent"));
    for fault in ["ignore-nssrg", "ignore-updated-slices"] {
        let case = bench.run(&format!("9.1.13.2 --profile direct --ue ue.toml --fault {fault}"), 1);
        assert_eq!(case["step"], "26");
    }
}

#[test]
fn nssrg_as_published_does_not_fail_a_ue_that_loses_its_allowed_nssai() {
    let case = Bench::new().run("9.1.13.2 --profile direct --fault ignore-updated-slices", 3);
    assert_eq!((&case["step"], &case["purposes"]["1"]), (&json!("26"), &json!("inconclusive")));
}

#[test]
fn a_preamble_that_does_not_complete_is_inconclusive() {
    for fault in [
        "no-cell-search",
        "no-setup-complete",
        "wrong-key",
        "no-authentication-response",
        "reject-security-mode",
    ] {
        let case = Bench::new().run(&format!("9.1.4.1 --profile direct --fault {fault}"), 3);
        assert_eq!(
            (&case["verdict"], &case["step"]),
            (&json!("inconclusive"), &json!("preamble")),
            "{fault}"
        );
        assert!(case["purposes"].as_object().unwrap().values().all(|verdict| verdict == "not-run"));
    }
}

#[test]
fn an_undeclared_capability_makes_a_case_not_applicable() {
    let bench = Bench::new();
    bench.write("ue.toml", "extends = 'reference'\npics.pc_5GC_NSSRG = false");
    let case = bench.run("9.1.13.2 --profile direct --ue ue.toml", 3);
    assert_eq!(case["verdict"], "not-applicable");
    assert!(case["reason"].as_str().unwrap().contains("pc_5GC_NSSRG"));
}

#[test]
fn every_algorithm_secures_nas_and_rrc() {
    for (ciphering, integrity) in [(0, 2), (1, 1), (3, 3)] {
        let bench = Bench::new();
        let pixit = format!(
            "[pixit]\npx_NAS_5GC_CipheringAlgorithm = {ciphering}\npx_NR_CipheringAlgorithm = {ciphering}\n\
             px_NAS_5GC_IntegrityAlgorithm = {integrity}\npx_NR_IntegrityProtAlgorithm = {integrity}"
        );
        assert_passes(
            &bench
                .write("ue.toml", pixit)
                .run("registration --profile loopback-n3 --ue ue.toml", 0),
        );
    }
}

#[test]
fn step_53_takes_the_branch_that_the_ue_chooses() {
    for (kind, authentications) in [("mobility", 2), ("initial", 3)] {
        let bench = Bench::new();
        bench.write("ue.toml", format!("reference.new_plmn_registration = '{kind}'"));
        assert_passes(&bench.run("9.1.4.1 --profile loopback-n3 --ue ue.toml", 0));
        let messages = bench.messages("9.1.4.1");
        assert_eq!(
            messages.iter().filter(|name| *name == "AUTHENTICATION RESPONSE").count(),
            authentications
        );
    }
}

#[test]
fn pdu_sessions_follow_what_the_ue_declares() {
    for (policy, new) in [("new-connection", 1), ("on-request", 0)] {
        let bench = Bench::new();
        let pics =
            format!("pics.pc_noOf_PDUsSameConnection = 0\npics.pc_noOf_PDUsNewConnection = {new}");
        bench.write("ue.toml", format!("{pics}\nreference.pdu_sessions = '{policy}'"));
        assert_passes(&bench.run("9.1.4.1 --profile direct --ue ue.toml", 0));
        assert!(bench.messages("9.1.4.1").contains(&"PDU SESSION ESTABLISHMENT ACCEPT".to_owned()));
    }
}

#[test]
fn without_at_control_only_the_purposes_that_need_it_are_open() {
    let case = Bench::new().run("9.1.4.1 --profile direct --ue reference-no-at", 3);
    let open = "inconclusive";
    assert_eq!(case["purposes"], json!({"1": "pass", "2": open, "3": open, "4": open, "5": open}));
    let case = Bench::new()
        .run("9.1.4.1 --profile direct --ue reference-no-at --fault keep-allowed-nssai", 1);
    assert_eq!((&case["step"], &case["purposes"]["3"]), (&json!("33"), &json!("fail")));
}

#[test]
fn another_subscriber_is_released_unharmed_and_leaves_no_identity() {
    let bench = Bench::new();
    bench.write("ue.toml", "timing.search_seconds = 5");
    let ran = bench.nrss("run registration --profile loopback-n3 --ue ue.toml --fault other-subscriber --capture-mac");
    ran.ends_with(3).says("a UE with another IMSI than the UE file's was released");
    let messages = bench.messages("registration");
    assert!(
        !messages.is_empty()
            && messages.iter().all(|name| ["RRCSetup", "RRCRelease"].contains(&name.as_str())),
        "{messages:?}"
    );
    assert!(!bench.read("nrss-results/registration.evidence.json").contains("\"mac\""));
    for file in std::fs::read_dir(bench.path("nrss-results")).unwrap() {
        // Its MSIN is all nines, as digits and in BCD alike.
        let contents = std::fs::read(file.unwrap().path()).unwrap();
        assert!(
            !hex::encode(&contents).contains("99999999")
                && !String::from_utf8_lossy(&contents).contains("10999999999")
        );
    }
}

#[test]
fn the_generic_procedure_can_authenticate_by_eap() {
    let bench = Bench::new();
    bench
        .write("ue.toml", "extends = 'reference'\npixit.px_NAS_5GC_AuthenticationType = 'eap-aka'");
    assert_passes(&bench.run("9.1.4.1 --profile direct --ue ue.toml", 0));
    assert!(!bench.messages("9.1.4.1").contains(&"AUTHENTICATION RESULT".to_owned()));
    for case in ["9.1.6.1.2", "9.2.5.1.2", "wlan-registration"] {
        assert_passes(&bench.run(&format!("{case} --profile direct --ue ue.toml"), 0));
    }
}

#[test]
fn a_ue_without_test_mode_can_pass_where_deleting_slices_only_tidies_up() {
    let bench = Bench::new();
    bench.write("ue.toml", "allow = ['no-test-mode']");
    assert_passes(&bench.run("9.1.4.1 --profile direct --ue ue.toml", 0));
    assert_eq!(bench.run("9.1.5.1.3a --profile direct --ue ue.toml", 3)["step"], "19-20");
}

#[test]
fn a_check_whose_stimulus_never_reached_the_ue_is_open() {
    let bench = Bench::new();
    bench.write("ue.toml", "control.use.register = 'prompt'");
    assert_eq!(bench.run("9.1.5.1.6 --profile direct --ue ue.toml", 3)["step"], "19");
}

#[test]
fn a_clock_is_not_held_against_a_ue_that_refused_automatic_updates() {
    let bench = Bench::new();
    bench.write("ue.toml", "control.at.commands.watch-nitz = ['AT+UNKNOWN']");
    let case = bench.run("9.1.4.1 --profile direct --ue ue.toml --fault ignore-nitz", 3);
    assert_eq!((&case["step"], &case["purposes"]["2"]), (&json!("14"), &json!("inconclusive")));
}
