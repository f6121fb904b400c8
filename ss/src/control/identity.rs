//! Asks a device what it is.

use std::thread;
use std::time::Duration;

use super::process::Task;
use super::{Dialogue, adb, at};
use crate::config::Settings;
use crate::config::control::AdbSettings;
use crate::results::Device;

const ADB_LIMIT: Duration = Duration::from_secs(3);
const POLL_INTERVAL: Duration = Duration::from_millis(2);

/// What the device tells over its AT port or adb. It blocks, for some seconds if nothing answers,
/// so call it after the cases.
pub(crate) fn identify(settings: &Settings) -> Device {
    let control = &settings.ue.control;
    let by_at = control.at.as_ref().map(at::identify).unwrap_or_default();
    by_at.or(control.adb.as_ref().filter(|adb| !adb.simulated).map(by_adb).unwrap_or_default())
}

fn by_adb(settings: &AdbSettings) -> Device {
    let property = |name| {
        let (command, mut dialogue) =
            (adb::command(settings, &format!("shell getprop {name}")), Dialogue::new());
        let mut task = Task::start(command, ADB_LIMIT, &mut dialogue).ok()?;
        loop {
            match task.poll(&mut dialogue) {
                Some(lines) => return lines.ok()?.pop(),
                None => thread::sleep(POLL_INTERVAL),
            }
        }
    };
    let Some(model) = property("ro.product.model") else { return Device::default() };
    let versions = ["ro.build.display.id", "gsm.version.baseband"].into_iter().filter_map(property);
    let firmware = versions.reduce(|build, baseband| format!("{build}, baseband {baseband}"));
    Device { model: Some(model), firmware, ..Device::default() }
}
