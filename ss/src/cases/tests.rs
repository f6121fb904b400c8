use super::{ALL, example};
use crate::config::SettingsArgs;
use crate::script::{self, Carried, RunOptions};
use crate::verdict::Verdict;

fn manual(page: &str) -> String {
    std::fs::read_to_string(nrss_test_support::workspace_root().join("docs").join(page)).unwrap()
}

#[test]
fn the_manuals_example_passes_and_catches_its_fault() {
    assert!(manual("writing-a-case.md").contains(include_str!("example.rs")));
    let run = |faults: &[nrss_ue::Fault]| {
        let mut settings =
            SettingsArgs { profile: "direct".to_owned(), ue: "reference".to_owned() }
                .load()
                .unwrap();
        settings.ue.reference.faults = faults.to_vec();
        let options = RunOptions { seed: 1, capture_mac: false, record_iq: None };
        let result = script::execute(&example::CASE, &settings, options, &mut Carried::default())
            .unwrap()
            .result;
        (result.verdict, result.step)
    };
    let (fault, step) = example::CASE.purposes[0].faults[0];
    assert_eq!(run(&[]), (Verdict::Pass, None));
    assert_eq!(run(&[fault]), (Verdict::Fail, Some(step.to_owned())));
}

#[test]
fn the_manual_has_every_case() {
    let page = manual("cases.md");
    let missing: Vec<&str> =
        ALL.iter().map(|case| case.id).filter(|id| !page.contains(&format!("| {id} |"))).collect();
    assert_eq!(missing, [""; 0]);
}

#[test]
fn the_independent_passes_are_those_of_the_manual() {
    let page = manual("independent-ues.md");
    for case in ALL.iter() {
        let row = page.lines().find(|line| line.starts_with(&format!("| {} |", case.id)));
        let has_passed = row.is_some_and(|row| row.contains("**pass**"));
        assert_eq!(super::has_independent_pass(case.id), has_passed, "{}", case.id);
    }
}
