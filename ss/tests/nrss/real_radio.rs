//! `nrss run` against `nrss ue` through libSoapySDR. The UE is controlled only through its terminal.

use std::collections::BTreeSet;
use std::fs;

use serde_json::json;

use crate::virtual_bench::{PROFILES, VirtualBench, at_once};

pub(crate) fn passes_9_1_4_1(bench: &VirtualBench) -> serde_json::Value {
    let case = bench.run("9.1.4.1", 0);
    assert_eq!(
        case["purposes"],
        json!({"1": "pass", "2": "pass", "3": "pass", "4": "pass", "5": "pass"})
    );
    assert!(bench.files.read("nrss-results/9.1.4.1.log").contains("+C5GNSSAIRDP"));
    case
}

/// The reference UE searches and decodes on the thread that streams, so its count shows that
/// allocations are seen.
fn passes_without_allocating((profile, _): (&str, &str)) {
    let Some(bench) = VirtualBench::new(profile) else { return };
    let bench = bench.counting_allocations();
    let mut ue = bench.start_ue("--off");
    passes_9_1_4_1(&bench);
    ue.stop("INT");
    let ports: &[&str] = match profile {
        "b210-n78" | "b200-n78" | "limesdr-mini-n3" => &["0"],
        "n310-n78" => &["0", "2"],
        _ => &["0", "1"],
    };
    let events = bench.events();
    let signals: BTreeSet<_> =
        events.iter().filter_map(|line| line.strip_prefix("signal ")).collect();
    assert_eq!(Vec::from_iter(signals), ports, "{profile}");
    let [network, ue] = ["air.network.log", "air.ue.log"].map(|file| {
        let log = bench.files.read(file);
        let count = log.lines().find_map(|line| line.strip_prefix("allocations "));
        count.unwrap().parse::<u32>().unwrap()
    });
    assert!(network == 0 && ue > 100, "{profile}: {network} and {ue} allocations");
}

#[test]
fn each_n78_profile_passes_9_1_4_1_with_no_allocation_on_the_sample_thread() {
    at_once(
        PROFILES.into_iter().filter(|(name, _)| name.contains("n78")),
        passes_without_allocating,
    );
}

#[test]
fn each_other_profile_passes_9_1_4_1_with_no_allocation_on_the_sample_thread() {
    at_once(
        PROFILES.into_iter().filter(|(name, _)| !name.contains("n78")),
        passes_without_allocating,
    );
}

#[test]
#[ignore = "takes two minutes, and needs real-time rights and two idle cores"]
fn every_profile_passes_9_1_4_1_in_real_time() {
    let mut failed = Vec::new();
    for (profile, _) in PROFILES {
        let Some(bench) = VirtualBench::new(profile) else { return };
        let bench = bench.in_real_time();
        let _ue = bench.start_ue("--off");
        match std::panic::catch_unwind(|| passes_9_1_4_1(&bench)) {
            Ok(case) => println!(
                "{profile}: {} s of air in {} s, {}",
                case["air_seconds"], case["wall_seconds"], case["findings"]
            ),
            Err(_) => failed.push(profile),
        }
    }
    assert_eq!(failed, [""; 0]);
}

#[test]
fn a_fault_of_the_ue_still_fails_on_a_radio() {
    let Some(bench) = VirtualBench::new("b210-n3") else { return };
    bench.set_ue_file("timing.response_seconds = 2");
    let _ue = bench.start_ue("--off --fault acknowledge-nitz");
    assert_eq!(bench.run("9.1.4.1", 1)["step"], "13");
}

#[test]
fn lost_samples_are_repaired_and_counted() {
    at_once(["b210-n3", "limesdr-n3"], |profile| {
        let Some(bench) = VirtualBench::new(profile) else { return };
        let bench = bench.with("overflow_every_ms=37,late_every_ms=53", "");
        let _ue = bench.start_ue("--off");
        let findings = bench.run("registration", 0)["findings"].to_string();
        assert!(findings.contains("our radio had") && !findings.contains(" 0 late"), "{findings}");
    });
}

#[test]
fn trouble_that_rlc_repairs_does_not_void_a_check_of_silence() {
    let Some(bench) = VirtualBench::new("b210-n3") else { return };
    let bench = bench.with("overflow_every_ms=1900", "");
    let _ue = bench.start_ue("--off");
    let case = bench.run("9.1.4.1", 0);
    assert!(case["findings"].to_string().contains("overflows"), "{case}");
}

#[test]
fn a_radio_too_troubled_to_carry_a_cell_is_an_error() {
    let Some(bench) = VirtualBench::new("limesdr-n3") else { return };
    let bench = bench.with("late_every_ms=2", "");
    bench.set_ue_file("timing.search_seconds = 2");
    let _ue = bench.start_ue("--off");
    let case = bench.run("registration", 3);
    assert_eq!(case["verdict"], "error");
    assert!(case["reason"].as_str().unwrap().contains("late bursts"), "{case}");
}

#[test]
fn an_unplugged_radio_ends_the_run_and_the_finished_results_stay() {
    at_once(
        [("", "no samples for 3 s"), ("hang", "driver has not returned")],
        |(driver, reason)| {
            let Some(bench) = VirtualBench::new("b210-n3") else { return };
            // After the bench check and `registration`, and well within the 17 s of 9.1.4.1.
            let bench = bench.with(&format!("unplug_after_ms=10000,{driver}"), "");
            let _ue = bench.start_ue("--off");
            bench
                .nrss("run registration 9.1.4.1 9.1.5.2.4")
                .ends_with(3)
                .says("the campaign ends here");
            let cases = bench.files.cases();
            assert_eq!(
                cases.iter().map(|case| &case["verdict"]).collect::<Vec<_>>(),
                ["pass", "error"]
            );
            let said = cases[1]["reason"].as_str().unwrap();
            assert!(said.contains("unplugged?") && said.contains(reason), "{said}");
            // Another attempt opens the radio anew, unless the driver still has it.
            let opened = bench.events().iter().filter(|event| *event == "opened").count();
            assert_eq!(opened > 1, driver.is_empty(), "{opened}");
        },
    );
}

/// Which of the two it is depends on the rights of whoever runs the tests.
#[test]
fn the_sample_thread_is_promoted_and_pinned_or_the_user_is_told_why_not() {
    let Some(bench) = VirtualBench::new("b210-n3") else { return };
    let bench = bench.in_real_time();
    let mut network = bench.start("cell");
    bench.wait_for("air.network.log", "signal 0");
    let read = |task: &fs::DirEntry, name| fs::read_to_string(task.path().join(name)).unwrap();
    let tasks = fs::read_dir(format!("/proc/{}/task", network.id())).unwrap();
    let task = tasks.flatten().find(|task| read(task, "comm") == "samples\n").unwrap();
    let (stat, status) = (read(&task, "stat"), read(&task, "status"));
    network.stop("INT");
    let is_fifo = stat.split(' ').nth(40) == Some("1");
    let cpus = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap();
    assert!(!is_fifo || cpus.trim().parse::<u32>().is_ok(), "{cpus}");
    assert_eq!(bench.files.read("network.txt").contains("rtprio 50"), !is_fifo);
    assert_eq!(bench.driver_events()[0] == "usb-thread real-time", is_fifo);
}
