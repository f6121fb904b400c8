//! Campaigns, and the output folder.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::harness::{Bench, Ran};
use crate::isolated;

const FOUR: &str = "9.1.4.1 9.1.5.2.4 9.1.5.2.7 9.1.13.2 --profile direct";

fn ids(bench: &Bench, folder: &str) -> Vec<String> {
    let results = bench.json(&format!("{folder}/result.json"));
    results["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|case| case["id"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn an_earlier_run_is_set_aside_and_other_files_stay() {
    let bench = Bench::new();
    bench.run("9.1.5.2.4 --profile direct", 0);
    let first = bench.read("nrss-results/result.json");
    bench.write("nrss-results/notes.log", "mine").run("9.1.13.2 --profile direct", 0);
    assert_eq!(bench.read("nrss-results/earlier/1/result.json"), first);
    assert!(bench.path("nrss-results/earlier/1/9.1.5.2.4.pcapng").exists());
    assert_eq!(bench.read("nrss-results/notes.log"), "mine");
    assert_eq!(ids(&bench, "nrss-results"), ["9.1.13.2"]);
}

#[test]
fn repetitions_have_their_own_seeds_and_files() {
    let bench = Bench::new();
    bench
        .nrss("run 9.1.5.2.4 --profile direct --repeat 3 --seed 5")
        .ends_with(0)
        .says("3 pass in 3 runs (stable)");
    assert_eq!(
        bench.cases().iter().map(|case| case["seed"].as_u64().unwrap()).collect::<Vec<_>>(),
        [5, 6, 7]
    );
    assert!(bench.path("nrss-results/9.1.5.2.4-3.log").exists());
}

#[test]
fn a_rerun_takes_only_what_did_not_pass_with_the_options_of_that_run() {
    let bench = Bench::new();
    bench.write("mine.toml", "extends = 'reference'");
    bench
        .nrss(&format!("run {FOUR} --ue mine.toml --fault no-connection-recovery --seed 7"))
        .ends_with(1);
    // A rerun of a rerun too, and from another working folder.
    bench.nrss("run --rerun nrss-results").ends_with(1).says("--profile direct");
    let mut elsewhere = bench.command("run --rerun . --out ../again");
    Ran::from(elsewhere.current_dir(bench.path("nrss-results"))).ends_with(1);
    assert_eq!(ids(&bench, "again"), ["9.1.5.2.4"]);
    let run = &bench.json("again/result.json")["runs"][0];
    assert!(run["ue"].as_str().unwrap().ends_with("mine.toml") && run["seed"] == 7);

    bench.write("mine.toml", "extends = 'reference'\ntiming.search_seconds = 99");
    bench
        .nrss("run --rerun again")
        .ends_with(1)
        .says("differ from that run's: ue.timing.search_seconds");
    std::fs::remove_file(bench.path("mine.toml")).unwrap();
    bench.nrss("run --rerun again").ends_with(2).says("mine.toml: there is no such file");
    bench.nrss("run --rerun again --ue reference").ends_with(0);
}

#[test]
fn a_rerun_of_a_merge_of_two_devices_asks_which() {
    let bench = Bench::new();
    bench.run("9.1.5.2.4 --profile direct --fault no-connection-recovery", 1);
    bench.nrss("run 9.1.5.2.7 --profile direct --out other").ends_with(0);
    bench.nrss("merge nrss-results other --out all").ends_with(1).says("the devices differ");
    bench.nrss("run --rerun all").ends_with(2).says("say which");
}

#[test]
fn cases_side_by_side_give_the_same_results_in_the_same_order() {
    let bench = Bench::new();
    let [one, three] = [1, 3].map(|jobs| {
        let options = format!("--repeat 2 --fault no-connection-recovery --jobs {jobs}");
        let ran = bench.nrss(&format!("run {FOUR} {options}"));
        let steps = ran.ends_with(1).stderr.lines().filter(|line| !line.starts_with('['));
        let logs = bench.cases().into_iter().map(|case| {
            bench.read(&format!("nrss-results/{}.log", case["files"].as_str().unwrap()))
        });
        (logs.collect::<Vec<_>>(), steps.collect::<String>())
    });
    assert!(one == three && one.0.len() == 8);
    bench.nrss("run --jobs 2 --profile ueransim").ends_with(2).says("--jobs needs");
}

#[test]
fn a_case_in_error_is_attempted_again_and_each_attempt_is_kept() {
    let bench = Bench::new();
    let fails_once = "['sh', '-c', 'test -e tried || { touch tried; echo no relay; exit 1; }']";
    bench.write(
        "ue.toml",
        format!("extends = 'reference'\ncontrol.commands.switch-off = {fails_once}"),
    );
    let case = bench.run("registration --profile direct --ue ue.toml --retries 3", 0);
    let [attempt] = &case["attempts"].as_array().unwrap()[..] else { panic!("{case}") };
    assert_eq!([&attempt["verdict"], &attempt["files"]], ["error", "registration-attempt-1"]);
    for file in ["registration-attempt-1.log", "report.html", "junit.xml"] {
        assert!(bench.read(&format!("nrss-results/{file}")).contains("no relay"), "{file}");
    }

    let failure =
        bench.run("9.1.5.2.4 --profile direct --fault no-connection-recovery --retries 3", 1);
    assert!(failure["attempts"].is_null());
}

#[test]
fn every_printed_verdict_is_kept_when_the_disk_fills() {
    let bench = Bench::new();
    let script = "mkdir disk
        for size in 1100 1300 1500 1700 1900; do
            mount -t tmpfs -o size=${size}k none disk
            $NRSS run 9.1.5.2.4 --profile direct --repeat 999 --out disk >$size.txt && exit 1
            cp disk/result.json $size.json
            $NRSS merge disk --out rebuilt-$size >/dev/null || test $? = 3
        done";
    let Some(ran) = isolated::run(&bench, script) else { return };
    ran.ends_with(0).says("No space left");
    for size in (1100..2000).step_by(200) {
        let printed = bench.read(&format!("{size}.txt")).matches(": pass").count();
        let kept = bench.json(&format!("{size}.json"))["cases"].as_array().unwrap().len();
        assert!(printed == kept && kept > 0, "{printed} printed, {kept} kept");
    }
}

#[test]
fn shards_cover_the_campaign_and_merge() {
    let bench = Bench::new();
    bench.nrss(&format!("run {FOUR} --shard 1/2 --out one")).ends_with(0);
    bench
        .nrss(&format!("run {FOUR} --shard 2/2 --out two --fault no-connection-recovery"))
        .ends_with(1);
    bench.nrss("merge one two --out all").ends_with(1).says("3 pass, 1 fail");
    assert_eq!(ids(&bench, "all"), ["9.1.4.1", "9.1.5.2.7", "9.1.5.2.4", "9.1.13.2"]);
    assert!(bench.read("all/report.html").contains("NSSAI DELETE REQUEST"));
}

#[test]
fn a_case_is_not_disturbed_by_slices_that_a_failed_one_stored() {
    let bench = Bench::new();
    bench
        .nrss("run 9.1.4.1 9.1.13.2 --profile direct --fault ignore-new-allowed-nssai")
        .ends_with(1);
    assert_eq!(
        bench.messages("9.1.4.1").iter().filter(|name| *name == "NSSAI DELETE RESPONSE").count()
            % 3,
        0
    );
    assert!(bench.messages("9.1.4.1").contains(&"NSSAI DELETE RESPONSE".to_owned()));
    assert!(!bench.read("nrss-results/9.1.13.2.log").contains("slices stored from before"));
}

#[test]
fn a_signal_in_mid_campaign_leaves_the_finished_results() {
    for (signal, status) in [("INT", Some(130)), ("TERM", Some(130)), ("KILL", None)] {
        let bench = Bench::new();
        let mut command = bench.command("run 9.1.5.2.4 --profile direct --repeat 100000");
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let mut progress = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(progress.any(|line| line.starts_with("[3/")));
        assert!(
            Command::new("kill")
                .args(["-s", signal, &child.id().to_string()])
                .status()
                .unwrap()
                .success()
        );
        progress.for_each(drop);
        let ended = child.wait_with_output().unwrap();
        assert_eq!(ended.status.code(), status);
        let merged = bench.nrss("merge nrss-results --out all").stdout;
        let printed = String::from_utf8(ended.stdout).unwrap();
        for summary in [merged].into_iter().chain(status.map(|_| printed)) {
            assert!(
                summary.contains("of 100000 runs (interrupted)") && !summary.contains("stable")
            );
        }

        assert!(bench.cases().len() >= 2);
        for case in bench.cases() {
            assert_eq!(case["verdict"], "pass");
            assert!(
                bench
                    .messages(case["files"].as_str().unwrap())
                    .contains(&"REGISTRATION ACCEPT".to_owned())
            );
        }
        assert!(bench.read("nrss-results/junit.xml").trim_end().ends_with("</testsuites>"));
    }
}

#[test]
fn an_unwritable_output_folder_is_found_before_the_run() {
    let bench = Bench::new();
    let ran = bench.write("file", "").nrss("run 9.1.4.1 --out file/results");
    ran.ends_with(2).says("file/results");
    assert!(!ran.stderr.contains("preamble"));
}

#[test]
fn results_of_a_later_format_or_with_foreign_paths_are_refused() {
    let bench = Bench::new();
    bench.run("9.1.5.2.4 --profile direct", 0);
    let results = bench.read("nrss-results/result.json");
    bench.write("nrss-results/result.json", results.replacen("\"format\": 1", "\"format\": 2", 1));
    bench.nrss("merge nrss-results --out all").ends_with(2).says("it has format 2");
    bench.write(
        "nrss-results/result.json",
        results.replace("\"id\": \"9.1.5.2.4\"", "\"id\": \"../x\""),
    );
    bench.nrss("merge nrss-results --out all").ends_with(2).says("is not a case");
}

#[test]
fn a_blocked_standard_error_does_not_hold_up_signalling() {
    let bench = Bench::new();
    // Nobody reads this pipe, and the steps of these runs fill it several times over.
    let (mut unread, stderr) = std::io::pipe().unwrap();
    let mut command = bench.command("run 9.1.4.1 --profile direct --repeat 40 -vv");
    let output = command.stderr(stderr).output().unwrap();
    drop(command);
    assert!(String::from_utf8_lossy(&output.stdout).contains("40 pass in 40 runs"));
    let steps = std::io::read_to_string(&mut unread).unwrap();
    assert!(steps.contains("[1/40]") && !steps.contains("[40/40]"));
}
