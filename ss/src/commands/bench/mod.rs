//! `nrss bench`: how fast this host is, and how good the receiver is.

mod air;
mod clock;
mod data;
mod histogram;
mod receiver;
mod rig;
pub(super) mod speed;

use std::time::Duration;

use nrss_identity::Plmn;

use crate::cells::{self, Layout};
use crate::config::SettingsArgs;
use crate::exit::{CommandResult, Exit};
use crate::terminal;

const MAX_SECONDS: u64 = 3600;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    settings: SettingsArgs,
    /// The air time of each slot and simulation measurement
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..=MAX_SECONDS))]
    seconds: u64,
    /// Measure sensitivity, false alarms and transmitter quality instead of speed
    #[arg(long)]
    receiver: bool,
    /// Measure only throughput and overload
    #[arg(long, conflicts_with = "receiver")]
    data: bool,
    /// The transport blocks at each point of an error curve
    #[arg(long, default_value_t = 300, requires = "receiver", value_parser = clap::value_parser!(u32).range(10..=1_000_000))]
    blocks: u32,
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let settings = args.settings.load()?;
    let profile = &settings.profile;
    if cfg!(debug_assertions) && !args.receiver && !args.data {
        terminal::progress("This is a development build: a release build is faster.");
    }
    let length = Duration::from_secs(args.seconds);
    let (value, lines) = if args.receiver {
        let report = receiver::measure(args.blocks)?;
        (serde_json::to_value(&report)?, report.lines())
    } else if args.data {
        let data = air::throughput(profile, length)?;
        (serde_json::json!({ "data": data }), data.lines())
    } else {
        let cell = cells::place(&Layout::CELL_A, profile, Plmn::TEST)?.remove(0);
        let report = speed::measure(&cell, profile.radio.sample_rate, args.seconds)?;
        let (air_speed, data) = (air::speed(profile, length)?, air::throughput(profile, length)?);
        let mut value = serde_json::to_value(&report)?;
        value["air_speed"] = serde_json::to_value(air_speed)?;
        value["data"] = serde_json::to_value(data)?;
        (value, [vec![air_speed.line()], data.lines(), report.lines()].concat())
    };
    if args.json {
        terminal::json(&value);
    } else {
        lines.iter().for_each(|line| terminal::result(line));
    }
    Ok(Exit::Success)
}

/// Rounds to three significant digits, which is more than a measurement repeats to.
fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}
