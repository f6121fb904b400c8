//! The speed of the simulated air under a script, and its throughput, with the whole reference UE.

use std::cell::Cell;
use std::error::Error;
use std::time::Duration;

use serde::Serialize;

use super::clock::thread_time;
use super::data::{self, Throughput};
use super::rounded;
use crate::cases::Case;
use crate::config::radio::RadioKind;
use crate::config::{Profile, Settings, SettingsArgs};
use crate::script::{self, Carried, RunOptions, Test, state};
use crate::stop::{Outcome, Stop};
use crate::verdict::Verdict;

/// Enough for MCS 28, as a cable gives.
const CLEAR_SNR_DB: f32 = 35.0;

/// Air time over processor time.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub(super) struct AirSpeed {
    idle: f64,
    connected: f64,
}

impl AirSpeed {
    pub(super) fn line(self) -> String {
        let Self { idle, connected } = self;
        format!("Simulated air: {idle} times real time when idle, {connected} when connected")
    }
}

const GUARD_SECONDS: u32 = 4 * super::MAX_SECONDS as u32;

static WAITING: Case = Case {
    id: "bench",
    guard_seconds: GUARD_SECONDS,
    preamble: &state::idle,
    body: &body,
    ..Case::USUAL
};

static LOADED: Case = Case {
    id: "bench",
    guard_seconds: GUARD_SECONDS,
    preamble: &state::connected,
    body: &load,
    ..Case::USUAL
};

// A script has neither arguments nor results.
thread_local! {
    static LENGTH: Cell<Duration> = Cell::default();
    static SPEED: Cell<AirSpeed> = Cell::default();
    static THROUGHPUT: Cell<Throughput> = Cell::default();
}

async fn body(t: &mut Test) -> Outcome {
    let idle = time_a_wait(t.step("idle")).await?;
    t.step("paging").service().connect().await?;
    let connected = time_a_wait(t.step("connected")).await?;
    if !t.is_connected() {
        return Err(Stop::internal("the connection did not last"));
    }
    SPEED.set(AirSpeed { idle, connected });
    Ok(())
}

async fn load(t: &mut Test) -> Outcome {
    THROUGHPUT.set(data::measure(t.step("data"), LENGTH.get()).await?);
    Ok(())
}

async fn time_a_wait(t: &mut Test) -> Outcome<f64> {
    let start = thread_time();
    t.wait(LENGTH.get()).await?;
    Ok(rounded(LENGTH.get().div_duration_f64(thread_time() - start)))
}

pub(super) fn speed(profile: &Profile, length: Duration) -> Result<AirSpeed, Box<dyn Error>> {
    run(&WAITING, &simulated(profile)?, length).map(|()| SPEED.get())
}

pub(super) fn throughput(
    profile: &Profile,
    length: Duration,
) -> Result<Throughput, Box<dyn Error>> {
    let mut settings = simulated(profile)?;
    settings.profile.radio.air.snr_db = CLEAR_SNR_DB;
    run(&LOADED, &settings, length).map(|()| THROUGHPUT.get())
}

/// Puts the cell of `profile` on the default simulated air, whatever radio the profile names.
fn simulated(profile: &Profile) -> Result<Settings, Box<dyn Error>> {
    let mut settings =
        SettingsArgs { profile: "loopback".to_owned(), ue: "reference".to_owned() }.load()?;
    assert_eq!(settings.profile.radio.kind, RadioKind::Loopback);
    settings.profile.cell = profile.cell.clone();
    settings.profile.radio.sample_rate = profile.radio.sample_rate;
    Ok(settings)
}

fn run(case: &'static Case, settings: &Settings, length: Duration) -> Result<(), Box<dyn Error>> {
    LENGTH.set(length);
    let options = RunOptions { seed: 1, capture_mac: false, record_iq: None };
    let execution = script::execute(case, settings, options, &mut Carried::default());
    let result = execution.ok_or("interrupted")?.result;
    if result.verdict != Verdict::Pass {
        let reason = result.reason.unwrap_or_default();
        return Err(format!("the reference UE failed on this profile's cell: {reason}").into());
    }
    Ok(())
}
