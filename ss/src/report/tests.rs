//! The files of a made-up campaign. The tests of the binary check those of real runs.

use std::time::Duration;

use nrss_rrc::Channel;
use serde_json::json;

use super::*;
use crate::evidence::{Direction, Entry};
use crate::link::UplinkQuality;
use crate::results::Results;
use crate::statistics::Interval;
use crate::verdict::Verdict;

const HOSTILE: &str =
    "<script>alert(1)</script>\"><img src=x>\x1b[2J\u{202e}\u{0}\u{ffff}\nforged]]>";

fn case(verdict: Verdict) -> CaseResult {
    let note = json!([{"step": HOSTILE, "text": HOSTILE}]);
    let case = json!({
        "id": "9.1.4.1", "title": HOSTILE, "verdict": verdict, "step": HOSTILE, "reason": HOSTILE,
        "purposes": {"1": "pass", "2": "inconclusive"},
        "mismatches": [{"field": HOSTILE, "expected": HOSTILE, "received": HOSTILE}],
        "departures": note, "findings": note, "air_seconds": 1.0, "wall_seconds": 0.5,
        "started_unix": u64::MAX, "seed": 1, "repetition": 1, "files": "9.1.4.1",
    });
    serde_json::from_str(&case.to_string()).unwrap()
}

fn results(verdicts: &[Verdict]) -> Results {
    let run = json!({
        "version": HOSTILE, "started": HOSTILE, "command": [HOSTILE], "seed": 1, "profile": HOSTILE,
        "ue": HOSTILE, "settings": {HOSTILE: [HOSTILE]}, "label": HOSTILE,
        "device": {"model": HOSTILE, "firmware": HOSTILE, "imeisv": HOSTILE},
    });
    let cases: Vec<_> = verdicts.iter().map(|verdict| case(*verdict)).collect();
    let results =
        json!({"format": 1, "planned": ["9.1.4.1", HOSTILE], "runs": [run], "cases": cases});
    serde_json::from_str(&results.to_string()).unwrap()
}

fn records() -> Vec<Record> {
    let (direction, text) = (Direction::Uplink, || HOSTILE.to_owned());
    let quality = |value| UplinkQuality {
        level_dbfs: value,
        snr_db: value,
        timing_us: value,
        frequency_error_hz: value,
        constellation: vec![[value, 0.7]],
    };
    let entries = [
        Entry::Rrc { direction, channel: Channel::UlDcch, name: text(), bytes: vec![0x3A] },
        Entry::Nas { direction, name: text(), protection: text(), plain: text().into_bytes() },
        Entry::Control { direction, text: text() },
        Entry::Note(text()),
        Entry::Output(text()),
        Entry::Statistics(Box::new(Interval {
            preambles: u32::MAX,
            uplink_snr_db: Some(f32::NAN),
            peak_dbfs: Some(f32::NEG_INFINITY),
            ..Interval::default()
        })),
        Entry::Quality(quality(0.7)),
        Entry::Quality(quality(f32::NAN)),
        Entry::Quality(quality(f32::INFINITY)),
    ];
    entries
        .map(|entry| Record { time: Duration::MAX, step: text(), cell: Some(text()), entry })
        .into()
}

fn assert_inert(text: &str) {
    assert!(!text.contains(|c: char| (c.is_control() && c != '\n') || c == '\u{202e}'));
    assert!(!text.contains("\nforged") && text.contains("\\u{1b}[2J"));
}

#[test]
fn hostile_text_stays_text_in_every_file() {
    let results = results(&[Verdict::Fail]);
    let page = {
        let mut sections = Sections::default();
        let section = sections.of_case(0, &results.cases[0], &records());
        sections.page_around(&results).join(&section)
    };
    for markup in [&page, &junit(&results)] {
        assert_inert(markup);
        assert!(
            markup.contains("&lt;script&gt;")
                && !markup.contains("<script")
                && !markup.contains("<img")
        );
    }
    assert!(!page.contains("NaN") && !junit(&results).contains('\u{ffff}'));
    assert_inert(&log::log(&results.cases[0], &records()));
    assert!(pcapng::capture(&results.cases[0], &records()).len().is_multiple_of(4));
}

#[test]
fn junit_shows_only_a_pass_as_passed() {
    use Verdict::{Error, Fail, Inconclusive, NotApplicable, Pass};
    let Some(mut python) = nrss_test_support::python(&[]) else { return };
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, junit(&results(&[Pass, Fail, Inconclusive, Error, NotApplicable])))
        .unwrap();
    let script = "import sys, xml.etree.ElementTree as xml
suite = xml.parse(sys.argv[1]).find('testsuite')
print(*map(suite.get, ['tests', 'failures', 'errors', 'skipped']), *(case[0].tag for case in suite.iter('testcase')))";
    let output = python.args(["-c", script]).arg(file.path()).output().unwrap();
    assert_eq!(
        String::from_utf8_lossy(&output.stdout),
        "6 1 3 1 system-out failure error error skipped error\n"
    );
}

#[test]
fn fields_are_indented_and_plain_lists_stay_on_a_line() {
    let fields = json!({"a": {"list": [1, 2], "flag": null}, "items": [{"b": "x"}]});
    assert_eq!(
        fields::lines(&fields),
        ["a", "  list: [1, 2]", "  flag", "items", "  [0]", "    b: x"]
    );
}
