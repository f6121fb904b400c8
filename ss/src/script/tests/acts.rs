//! Whatever a UE may legally do, and whenever, no case fails it.

use nrss_ue::Act;

use super::reference::settings;
use crate::cases;
use crate::script::{Carried, RunOptions, execute};
use crate::verdict::Verdict;

#[test]
fn a_repetition_that_takes_the_turn_in_eap_5g_disturbs_the_case() {
    let mut settings = settings("direct");
    settings.ue.reference.acts = vec![Act::RepeatRegistration];
    let case = cases::ALL.iter().find(|case| case.id == "9.2.5.1.2").unwrap();
    let options = RunOptions { seed: 4, capture_mac: false, record_iq: None };
    let result = execute(case, &settings, options, &mut Carried::default()).unwrap().result;
    assert_eq!(result.verdict, Verdict::Inconclusive);
    assert!(result.reason.unwrap().contains("took the one turn that EAP-5G gave it"));
}

/// One seed for each pair. `nrss sweep` has the rest.
#[test]
fn no_act_fails_a_case() {
    let mut settings = settings("direct");
    let mut passes = 0;
    for (seed, (act, case)) in
        (0..).zip(Act::ALL.iter().flat_map(|act| cases::ALL.iter().map(move |case| (act, case))))
    {
        settings.ue.reference.acts = vec![*act];
        let options = RunOptions { seed, capture_mac: false, record_iq: None };
        let result = execute(case, &settings, options, &mut Carried::default()).unwrap().result;
        let is_right = matches!(result.verdict, Verdict::Pass | Verdict::Inconclusive);
        assert!(is_right, "{} with {act:?} on seed {seed}: {:?}", case.id, result.reason);
        passes += usize::from(result.verdict == Verdict::Pass);
    }
    assert!(2 * passes > Act::ALL.len() * cases::ALL.len(), "only {passes} passed");
}
