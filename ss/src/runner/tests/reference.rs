//! The runner against the reference UE.

use crate::cases::{self, Case};
use crate::config::SettingsArgs;
use crate::link::{self, Leftovers, Link, LinkSetup};
use crate::runner::Test;

/// At RRC level, with the cells of 9.1.4.1.
pub(super) fn with_reference_ue(
    wrap: impl FnOnce(Box<dyn Link>) -> Box<dyn Link>,
) -> (&'static Case, Test) {
    on_profile("direct", "9.1.4.1", wrap)
}

pub(super) fn on_profile(
    profile: &str,
    case: &str,
    wrap: impl FnOnce(Box<dyn Link>) -> Box<dyn Link>,
) -> (&'static Case, Test) {
    let settings =
        SettingsArgs { profile: profile.to_owned(), ue: "reference".to_owned() }.load().unwrap();
    let case = cases::select(&[case.to_owned()]).unwrap()[0];
    let cells = case.cells(&settings).unwrap();
    let mut link = link::open(LinkSetup {
        settings: &settings,
        cells: &cells,
        wlan: case.layout.wlan,
        cells_on_together: true,
        seed: 1,
        leftovers: Leftovers::default(),
        capture_mac: false,
        record_iq: None,
    })
    .unwrap();
    let control = crate::control::open(&settings, link.take_at_pipe());
    (case, Test::new(case, settings, cells, wrap(link), control, 1))
}
