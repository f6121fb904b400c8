//! SMS from Python, and Wireshark's reading of it.

use super::write_case;
use crate::capture::{FAULTY, tshark};
use crate::harness::Bench;

const HOSTILE: &str = r"<script>alert(1)</script>\x1b[2J\r\nOK\u202e";

#[test]
fn wireshark_reads_each_text_in_both_directions() {
    let (bench, texts) =
        (Bench::new(), ["@£ {€} é".to_owned(), "ab€".repeat(80), "Ж世".repeat(50)]);
    let body = format!(
        "for text in {texts:?}: t.sms(text, 'nrss'); t.release(); t.compose_sms(text); t.expect_sms(text); t.wait(5)
        t.step('1').check().sms('')"
    );
    write_case(&bench, "texts", "start='idle'", &body);
    bench.run("texts.py --profile direct", 0);
    let read = |filter: &str, field: &str| {
        tshark(&bench, "texts", &["-o", "gsm_sms.reassemble:FALSE"], filter, field)
    };
    let Some(faulty) = read(FAULTY, "_ws.col.Info") else { return };
    assert_eq!(faulty, [""; 0]);
    for address in ["gsm_sms.tp-oa == \"nrss\"", "gsm_sms.tp-da == \"12025550123\""] {
        let parts = read(address, "gsm_sms.sms_text").unwrap();
        assert_eq!((parts.len(), parts.concat()), (6, texts.concat()));
    }
    let causes = read("nr-rrc.establishmentCause", "nr-rrc.establishmentCause").unwrap();
    // mt-Access is 2, and mo-SMS 7.
    assert_eq!(causes[1..5], ["2", "7", "2", "7"]);
}

#[test]
fn a_text_stays_text_in_every_output() {
    let bench = Bench::new();
    let body = format!("t.compose_sms('{HOSTILE}')\nt.step('1').check().expect_sms('other')");
    write_case(&bench, "hostile", "start='connected'", &body);
    let ran = bench.nrss("run hostile.py --profile direct");
    ran.ends_with(1).says(
        r#"SMS from the UE to +12025550123: "<script>alert(1)</script>\u{1b}[2J\r\nOK\u{202e}""#,
    );
    let file = |name: &str| bench.read(&format!("nrss-results/{name}"));
    for output in
        [&ran.stdout, &ran.stderr, &file("hostile.log"), &file("report.html"), &file("junit.xml")]
    {
        assert!(!output.contains(['\x1B', '\r', '\u{202E}']));
    }
    assert!(!(file("report.html") + &file("junit.xml")).contains("<script>alert"));
}

#[test]
fn what_cannot_be_sent_is_no_fault_of_the_ue() {
    let bench = Bench::new();
    bench.write("ue.toml", "extends = 'reference'\nreference.sms = false");
    for (body, ue, verdict, reason) in [
        ("t.sms('a')", "ue.toml", "inconclusive", "not registered for SMS over NAS"),
        ("t.sms('a', 'far too long a name')", "reference", "error", "11 plain letters"),
        (
            "t.reject_sms(21); t.compose_sms('a'); t.wait(1)",
            "reference",
            "inconclusive",
            "+CMS ERROR: 21",
        ),
    ] {
        write_case(&bench, "refused", "start='idle'", &format!("t.step('1').check()\n{body}"));
        bench.nrss(&format!("run refused.py --profile direct --retries 0 --ue {ue}"));
        let case = bench.cases().remove(0);
        assert!(
            case["verdict"] == verdict && case["reason"].to_string().contains(reason),
            "{case}"
        );
    }
}
