//! The network is indifferent to what handsets do unasked.

use crate::harness::Bench;

const FOUR: &str = "9.1.4.1 9.1.13.2 9.1.5.2.4 9.1.5.2.7";
const PHONE: &str = "extends = 'reference'\nreference.phone_like = true";

#[test]
fn cases_pass_with_a_phone_on_twenty_seeds() {
    let bench = Bench::new();
    bench
        .write("ue.toml", PHONE)
        .nrss(&format!("run {FOUR} --profile direct --ue ue.toml --repeat 20"))
        .ends_with(0);
    assert!(
        bench
            .messages("9.1.4.1")
            .iter()
            .filter(|name| *name == "PDU SESSION ESTABLISHMENT ACCEPT")
            .count()
            > 2
    );
}

#[test]
fn cases_pass_with_a_phone_when_a_tenth_of_the_blocks_are_lost() {
    let bench = Bench::new();
    bench
        .write("ue.toml", PHONE)
        .write("lossy.toml", "extends = 'loopback-n3'\nradio.air.block_loss = 0.1");
    bench.nrss(&format!("run {FOUR} --profile lossy.toml --ue ue.toml --repeat 2")).ends_with(0);
}

/// Those in which something stands in for a control, or the phone is kept quiet.
const BY_OTHER_MEANS: [&str; 9] = [
    "9.1.4.1",
    "9.1.5.1.3",
    "9.1.5.1.6",
    "9.1.5.1.10",
    "9.1.5.2.7",
    "9.1.6.1.2",
    "9.1.6.1.3",
    "9.1.7.1",
    "9.1.7.2",
];

#[test]
fn a_retail_phone_passes_by_those_means() {
    let (bench, cases) = (Bench::new(), BY_OTHER_MEANS.join(" "));
    let listed = bench.nrss(&format!("list {cases} --ue retail --profile x310-n78 --json")).json();
    assert_eq!(listed["totals"]["can_pass"], BY_OTHER_MEANS.len());
    bench.nrss(&format!("run {cases} --ue retail --profile direct")).ends_with(0);
    assert!(bench.cases().iter().all(|case| case["verdict"] == "pass"));
    let log = bench.read("nrss-results/9.1.5.2.7.log");
    assert!(log.find("svc data disable").unwrap() < log.find("svc data enable").unwrap());
}

#[test]
fn a_retail_phone_passes_over_samples() {
    Bench::new().run("9.1.7.2 --ue retail --profile loopback-n3", 0);
}

#[test]
fn no_fault_passes_by_those_means() {
    let bench = Bench::new();
    let listed = bench.nrss(&format!("list {} --json", BY_OTHER_MEANS.join(" "))).json();
    for case in listed["cases"].as_array().unwrap() {
        for fault in case["faults"].as_array().unwrap() {
            let [id, name, purpose] =
                [&case["id"], &fault["name"], &fault["purpose"]].map(|it| it.as_str().unwrap());
            bench
                .nrss(&format!("run {id} --fault {name} --ue retail --profile direct --retries 0"));
            assert_ne!(bench.cases()[0]["purposes"][purpose], "pass", "{id} with {name}");
        }
    }
}

#[test]
fn a_retail_phone_leaves_without_ims_and_the_report_says_why() {
    let bench = Bench::new();
    bench.write("no-ims.toml", "extends = 'direct'\nims.enabled = false");
    let case = bench.run("9.1.5.2.2 --ue retail --profile no-ims.toml", 3);
    assert!(case["reason"].to_string().contains("IMS is turned off in the profile"), "{case}");
}

#[test]
fn a_ue_that_opens_no_session_passes_registration() {
    let bench = Bench::new();
    for declared in
        ["", "pics.pc_noOf_PDUsSameConnection = 0\ncontrol.use.establish-pdu-session = 'none'"]
    {
        bench.write(
            "ue.toml",
            format!("extends = 'reference'\nreference.pdu_sessions = 'on-request'\n{declared}"),
        );
        let case = bench.run("registration --profile direct --ue ue.toml", 0);
        assert!(case["findings"].to_string().contains("has not opened its PDU sessions"), "{case}");
    }
}
