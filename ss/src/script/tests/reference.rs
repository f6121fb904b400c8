//! A script against the reference UE.

use crate::cases::{self, Case};
use crate::config::{Settings, SettingsArgs};
use crate::link::{self, Link, LinkSetup};
use crate::script::{Test, execution};
use crate::world::{Evidence, World, executor};

pub(super) fn settings(profile: &str) -> Settings {
    SettingsArgs { profile: profile.to_owned(), ue: "reference".to_owned() }.load().unwrap()
}

pub(super) fn case(id: &str) -> &'static Case {
    cases::select(&[id.to_owned()]).unwrap()[0]
}

/// At RRC level, with the cells of 9.1.4.1.
pub(super) fn with_reference_ue<T>(script: impl AsyncFnOnce(&mut Test) -> T) -> T {
    on_profile("direct", case("9.1.4.1"), |link| link, script)
}

pub(super) fn on_profile<T>(
    profile: &str,
    case: &Case,
    wrap: impl FnOnce(Box<dyn Link>) -> Box<dyn Link>,
    script: impl AsyncFnOnce(&mut Test) -> T,
) -> T {
    with_settings(settings(profile), case, wrap, script)
}

pub(super) fn with_settings<T>(
    settings: Settings,
    case: &Case,
    wrap: impl FnOnce(Box<dyn Link>) -> Box<dyn Link>,
    script: impl AsyncFnOnce(&mut Test) -> T,
) -> T {
    let cells = case.cells(&settings).unwrap();
    let setup = LinkSetup { wlan: case.layout.wlan, ..LinkSetup::plain(&settings, &cells) };
    let mut link = link::open(setup).unwrap();
    let control = crate::control::open(&settings, link.take_at_pipe());
    let world = World::new(settings, cells, wrap(link), control, 1, Evidence::Kept).unwrap();
    executor::run(world, async |world| {
        script(&mut execution::begin(case, world, Default::default())).await
    })
    .0
}
