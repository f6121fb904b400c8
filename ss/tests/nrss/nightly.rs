//! Nightly runs: what changed, what is known, and which device it was.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;

use serde_json::json;

use crate::harness::Bench;

const NIGHT: &str = "run 9.1.3.1 9.1.5.2.4 9.1.5.2.7 --profile direct";
const FAULT: &str = "--fault no-connection-recovery";

#[test]
fn a_second_night_with_a_fault_is_a_regression() {
    let bench = Bench::new();
    bench.nrss(&format!("{NIGHT} --out monday --label <v1>")).ends_with(0);
    bench.nrss(&format!("{NIGHT} --out tuesday --label v2 {FAULT}")).ends_with(1);
    let ran = bench.nrss("compare monday tuesday --html changes.html");
    ran.ends_with(1).says("Regressions\n  9.1.5.2.4\n    old: pass\n    new: fail at step 4");
    ran.says("REGISTRATION REQUEST at step 4: sent -> not sent");
    assert!(!ran.stdout.contains("registration-type"), "{}", ran.stdout);
    let page = bench.read("changes.html");
    assert!(
        page.contains("9.1.5.2.4") && page.contains("at step 4") && page.contains("&lt;v1&gt;")
    );

    let json = bench.nrss("compare monday tuesday --json").ends_with(1).stdout.clone();
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!([&json["regressions"], &json["fixed"]], [&json!(["9.1.5.2.4"]), &json!([])]);
    assert_eq!(json["cases"][0]["new"]["step"], "4");
    assert_eq!(bench.nrss("compare tuesday monday --json").json()["fixed"], json!(["9.1.5.2.4"]));
}

#[test]
fn equal_nights_on_different_seeds_show_no_difference() {
    let bench = Bench::new();
    for seed in [1, 77] {
        bench
            .nrss(&format!("run --profile direct {FAULT} --seed {seed} --out {seed}"))
            .ends_with(1);
    }
    bench.nrss("compare 1 77").ends_with(0).says("No difference.");
}

#[test]
fn a_change_in_the_ues_messages_is_shown_where_the_verdicts_are_the_same() {
    let bench = Bench::new();
    bench.write("ue.toml", "extends = 'reference'\nreference.voice_centric = true");
    bench.nrss("run registration --profile direct --out old").ends_with(0);
    bench.nrss("run registration --profile direct --out new --ue ue.toml").ends_with(0);
    bench.nrss("compare old new").ends_with(0).says("usage-setting");
    bench.nrss("run 9.1.5.2.4 --profile direct --out other").ends_with(0);
    bench.nrss("compare old other").ends_with(3).says("Only in the old run");
}

#[test]
fn a_known_failure_keeps_the_status_and_one_that_passes_is_pointed_out() {
    let bench = Bench::new();
    bench.write("known", "9.1.5.2.4 at step 4: ticket 81\n9.1.5.2.7 ticket 82");
    let ran = bench.nrss(&format!("{NIGHT} {FAULT} --known known"));
    ran.ends_with(0).says("known: ticket 81").says("2 pass, 1 fail; 1 known");
    ran.says("9.1.5.2.7: now passes, though it is listed as known: ticket 82");
    assert_eq!(bench.cases()[1]["verdict"], "fail");
    assert!(
        bench.read("nrss-results/junit.xml").contains("failures=\"0\" errors=\"0\" skipped=\"1\"")
    );

    bench.write("known", "9.1.5.2.4 at step 5: ticket 81");
    bench.nrss(&format!("{NIGHT} {FAULT} --known known")).ends_with(1);
    bench.write("known", "9.1.5.2.44 ticket 81");
    bench.nrss(&format!("{NIGHT} --known known")).ends_with(2).says("line 1");
}

#[test]
fn cases_are_left_out_by_name_or_for_want_of_a_control() {
    let bench = Bench::new();
    bench.write(
        "ue.toml",
        "extends = 'reference'\ncontrol.use.read-nitz = 'none'\npics.pc_5GC_NSSRG = false",
    );
    let choice = "9.1.4.1 9.1.13.2 9.1.5.2 --exclude 9.1.5.2.1,9.1.5.2.2 --exclude 9.1.5.2.8 \
                  --profile direct --ue ue.toml";
    let totals = "Total 4: 2 can pass, 1 cannot, 1 not applicable";
    bench.nrss(&format!("list {choice}")).ends_with(0).says(totals);
    bench.nrss(&format!("run {choice} --can-pass")).ends_with(0);
    assert_eq!(
        bench.json("nrss-results/result.json")["planned"],
        json!(["9.1.5.2.4", "9.1.5.2.7"])
    );
    bench.nrss("run 9.1.4.1 --exclude 9.1").ends_with(3);
}

#[test]
fn a_rerun_can_supersede_what_it_repeated() {
    let bench = Bench::new();
    bench.nrss(&format!("{NIGHT} {FAULT} --out night")).ends_with(1);
    bench.nrss("run --rerun night --ue reference --out rerun").ends_with(0);
    bench.nrss("merge night rerun --out all").ends_with(1).says("(unstable)");
    let ran = bench.nrss("merge night rerun --supersede --out nrss-results");
    ran.ends_with(0).says("3 pass.").says("warning: the devices differ");
    assert_eq!(bench.cases()[2]["attempts"][0]["verdict"], "fail");
    assert!(bench.read("nrss-results/9.1.5.2.4-attempt-1.log").contains("fail at step 4"));
}

#[test]
fn the_results_say_which_device_was_tested() {
    let bench = Bench::new();
    bench.run("9.1.3.1 --profile direct --label build-7", 0);
    for file in ["result.json", "junit.xml", "report.html"] {
        let text = bench.read(&format!("nrss-results/{file}"));
        assert!(text.contains("build-7") && text.contains("0010101234567801"), "{file}");
    }

    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    bench.write("ue.toml", format!("control.at.address = '{}'", listener.local_addr().unwrap()));
    std::thread::spawn(move || {
        let (mut port, _) = listener.accept().unwrap();
        for command in BufReader::new(port.try_clone().unwrap()).split(b'\r').map_while(Result::ok)
        {
            let answer = match &command[..] {
                b"AT+CGMI" => "RDY\r\nAcme",
                b"AT+CGMM" => "+CGMM: \"M5\"",
                b"AT+CGMR" => "Revision: 1.2\r\n+CREG: 0",
                _ => "",
            };
            write!(port, "\r\n{answer}\r\nOK\r\n").unwrap();
        }
    });
    bench.run("9.1.13.2 --profile direct --ue ue.toml", 3);
    let device = json!({"model": "Acme M5", "firmware": "1.2", "imeisv": null});
    assert_eq!(bench.json("nrss-results/result.json")["runs"][0]["device"], device);
}

#[test]
fn the_report_of_a_thousand_failures_is_small_and_names_each() {
    let bench = Bench::new();
    bench.run(&format!("9.1.5.2.4 --profile direct {FAULT} --jobs 1"), 1);
    // The same result a thousand times takes less time to make than a thousand runs.
    let mut results = bench.json("nrss-results/result.json");
    results["cases"] = vec![results["cases"][0].clone(); 1000].into();
    bench.write("nrss-results/result.json", results.to_string());
    bench.nrss("merge nrss-results --out all").ends_with(1).says("1000 fail");
    let report = bench.read("all/report.html");
    assert!(report.len() < 5_000_000, "{}", report.len());
    assert!((2..=1000).all(|run| report.contains(&format!(">9.1.5.2.4-{run}<"))));
}
