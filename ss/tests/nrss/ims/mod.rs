//! The IMS registrar and the reference UE's client.

mod peers;

use serde_json::Value;

use crate::harness::{Bench, Ran};

const PHONE: &str = "extends = 'reference'\n[reference]\nims = true\nvoice_centric = true\n";
const RUN: &str = "--profile ./bench.toml --ue ue.toml --retries 0";

fn bench(profile: &str, reference: &str) -> Bench {
    let bench = Bench::new();
    bench.write("bench.toml", format!("extends = 'direct'\n{profile}"));
    bench.write("ue.toml", format!("{PHONE}{reference}"));
    bench
}

/// The `fields` of the packets that pass `filter`, a line for each.
fn wireshark(bench: &Bench, stem: &str, filter: &str, fields: &[&str]) -> Option<Vec<String>> {
    let mut tshark = nrss_test_support::tool("tshark")?;
    tshark.env("WIRESHARK_CONFIG_DIR", bench.path(&format!("{stem}.keys")));
    tshark
        .arg("-r")
        .arg(bench.path(&format!("{stem}.pcapng")))
        .args(["-n", "-Y", filter, "-Tfields"]);
    tshark.args(["ip", "udp", "tcp"].map(|protocol| format!("-o{protocol}.check_checksum:TRUE")));
    let ran = Ran::from(tshark.args(fields.iter().map(|field| format!("-e{field}"))));
    let line =
        |line: &str| line.replace("True", "1").split_whitespace().collect::<Vec<_>>().join(" ");
    Some(ran.ends_with(0).stdout.lines().map(line).collect())
}

#[test]
fn wireshark_deciphers_and_verifies_the_protected_registration() {
    for (profile, reference) in [
        ("", "ipv6 = true"),
        ("ims.ciphers = ['des-ede3-cbc']\nims.integrity = ['hmac-md5-96']", "ims_over_tcp = true"),
    ] {
        let bench = bench(profile, reference);
        bench.run(&format!("9.1.4.1 {RUN}"), 0);
        let fields = ["sip.Method", "sip.Status-Code", "esp.icv_good", "reginfo.registration.aor"];
        let filter =
            "(sip && (ip || ipv6)) || esp.icv_bad == 1 || (esp && _ws.expert.severity >= warning)";
        let Some(seen) = wireshark(&bench, "nrss-results/9.1.4.1", filter, &fields) else { return };
        let notify = "NOTIFY 1 sip:+15555550100@ims.mnc001.mcc001.3gppnetwork.org,tel:+15555550100";
        assert_eq!(
            seen[..8],
            ["REGISTER", "401", "REGISTER 1", "200 1", "SUBSCRIBE 1", "200 1", notify, "200 1"]
        );
        assert!(bench.read("nrss-results/9.1.4.1.log").contains("P-Associated-URI: <sip:+1555"));
        assert!(bench.read("nrss-results/report.html").contains("P-Associated-URI: &lt;sip:+1555"));
    }
}

#[test]
fn a_voice_centric_ue_stays_with_ims_and_leaves_without_for_a_reason_that_the_report_gives() {
    const CASES: &str = "9.1.5.1.4 9.1.5.2.2 9.1.5.2.7 9.1.7.1";
    bench("", "").nrss(&format!("run {CASES} {RUN}")).ends_with(0);
    let bench = bench("ims.enabled = false", "");
    bench.nrss(&format!("run {CASES} {RUN}")).ends_with(3);
    for case in bench.cases() {
        let reason = case["reason"].as_str().unwrap();
        assert!(
            case["verdict"] == "inconclusive"
                && reason.contains("IMS is turned off in the profile"),
            "{case}"
        );
    }
}

#[test]
fn doctor_tells_a_phone_that_registers_from_one_that_does_not_start_ims() {
    const DOCTOR: &str = "doctor --profile ./bench.toml --ue ue.toml";
    let bench = bench("", "");
    bench.nrss(DOCTOR).says("the UE has registered in IMS");
    bench.write("ue.toml", PHONE.replace("ims = true", "")).nrss(DOCTOR).says("no SIP REGISTER");
}

const SCRIPTS: &str = r#"
from nrss import case

@case("claims", "A script takes SIP from the registrar")
def claims(t):
    t.claim("SIP REGISTER")
    t.step("1").switch_on()
    t.register()
    t.expect("SIP REGISTER", {"Expires": 600000, "security-client": "*", "security-verify": None})
    t.send("SIP RESPONSE", {"status": 503, "retry-after": 9})
    t.step("2").check().expect_none("SIP REGISTER", seconds=8)
    t.expect("SIP REGISTER")
    t.answer_sip()
    t.unclaim("SIP REGISTER")
    t.wait(2)
    t.send("SIP MESSAGE", {"content-type": "text/html", "x-note": "<script>a", "body": "\x1b[2J"})
    t.expect("SIP RESPONSE", {"status": 200, "cseq": "1 MESSAGE"})

@case("slip", "A slip of the pen")
def slip(t):
    t.step("1").check().expect("SIP REGISTER", {"expirse": 0})
"#;

#[test]
fn a_script_claims_answers_and_sends_sip() {
    let verdicts = |bench: &Bench| -> Vec<Value> {
        bench.cases().iter().map(|it| it["verdict"].clone()).collect()
    };
    let on = bench("", "");
    on.write("sip.py", SCRIPTS)
        .nrss(&format!("run sip.py {RUN}"))
        .says("the nearest known one is `expires`");
    assert_eq!(verdicts(&on), ["pass", "error"]);
    let [log, page] =
        ["claims.log", "report.html"].map(|it| on.read(&format!("nrss-results/{it}")));
    assert!(log.contains("x-note: <script>a") && !log.contains('\x1b'));
    assert!(page.contains("x-note: &lt;script&gt;a") && !page.contains("<script>a"));
    let off = bench("ims.enabled = false", "");
    off.write("sip.py", SCRIPTS).nrss(&format!("run sip.py {RUN}")).says("IMS is turned off");
    assert_eq!(verdicts(&off)[0], "inconclusive");
}
