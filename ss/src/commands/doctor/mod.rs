//! `nrss doctor`: why can the phone not see the cell? It examines host, radio and UE in turn.

mod cable;
pub(super) mod causes;
pub(super) mod findings;
mod host;
mod levels;
mod measured;
mod radio;
mod setups;
mod trial;
pub(super) mod ue;

use std::path::PathBuf;

use serde_json::json;

use self::findings::{Finding, Findings, Part};
use self::levels::Reading;
use self::measured::{Measured, MeasuredFile};
use super::cabling::{self, Placed};
use crate::cells::{self, Layout};
use crate::config::SettingsArgs;
use crate::config::radio::RadioKind;
use crate::exit::{CommandResult, Exit};
use crate::{interrupt, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    settings: SettingsArgs,
    /// TX is cabled to RX through an attenuator: decode our own cell in place of waiting for a UE
    #[arg(long, conflicts_with = "only")]
    cable: bool,
    /// Examine only these parts
    #[arg(long, value_name = "PART", value_delimiter = ',')]
    only: Vec<Part>,
    /// Calibrate the level of each channel from the UE's reports
    #[arg(long, conflicts_with_all = ["cable", "only", "rsrp"])]
    calibrate: bool,
    /// The same from what the UE shows for a serving cell on each channel; no radio is opened
    #[arg(long, value_name = "CHANNEL=DBM", value_delimiter = ',')]
    #[arg(conflicts_with_all = ["cable", "only"])]
    rsrp: Vec<Reading>,
    /// Save the measured delays and levels as a profile that extends this one
    #[arg(long, value_name = "FILE")]
    write: Option<PathBuf>,
    /// The length of the streaming trial
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..=3600))]
    seconds: u64,
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let settings = args.settings.load()?;
    let home = settings.subscription.usim.imsi.home();
    let cells = cells::place(&Layout::CELL_A, &settings.profile, home)?;
    let permission = settings.permit_transmission(&cells);
    let has_radio = settings.profile.radio.kind == RadioKind::Soapy;
    let (profile, is_by_hand) = (&settings.profile, !args.rsrp.is_empty());
    let needs_radio = args.cable || args.calibrate || is_by_hand || args.write.is_some();
    if !has_radio && (needs_radio || args.only.iter().any(|part| *part != Part::Ue)) {
        return Err("this profile has no real radio, so only its UE can be examined".into());
    }
    let placed = if has_radio { Placed::all(&settings)? } else { Vec::new() };
    let setups = setups::all(profile, &placed);
    if args.cable {
        permission.clone()?;
        let sent: Vec<_> = setups.iter().flatten().map(|seat| seat.cell.clone()).collect();
        settings.permit_transmission(&sent)?;
    }
    if is_by_hand {
        levels::check_complete(&args.rsrp, &cabling::cables(profile, &placed))?;
    }
    let open = |path: &PathBuf| MeasuredFile::open(path, &args.settings.profile);
    let (file, mut measured) = (args.write.as_ref().map(open).transpose()?, Measured::default());
    let parts = match (has_radio && !is_by_hand && !args.calibrate, args.cable) {
        (false, _) => &[Part::Ue][..],
        (true, true) => &[Part::Radio],
        (true, false) => &[Part::Host, Part::Radio, Part::Ue],
    };
    interrupt::watch();
    let (mut findings, mut refused) = (Findings::new(!args.json), false);
    for &part in parts.iter().filter(|part| args.only.is_empty() || args.only.contains(part)) {
        // Each part needs the one before, and would only repeat its problem.
        if findings.has_problem() || interrupt::requested() {
            break;
        }
        findings.begin(part);
        match (part, &permission) {
            (Part::Host, _) => host::examine(&settings.profile, &cells[0], &mut findings),
            (Part::Radio, _) => {
                let (may_transmit, cable, seconds) = (permission.is_ok(), args.cable, args.seconds);
                let options = radio::Options { may_transmit, cable, seconds };
                radio::examine(profile, &setups, options, &mut findings, &mut measured);
            }
            (Part::Ue, _) if is_by_hand => {
                levels::calibrate(profile, &args.rsrp, &mut findings, &mut measured)
            }
            (Part::Ue, Ok(())) if args.calibrate => {
                let readings =
                    levels::ask_ue(&settings, &placed, &mut findings).unwrap_or_default();
                levels::calibrate(profile, &readings, &mut findings, &mut measured)
            }
            (Part::Ue, Ok(())) => ue::examine(&settings, cells.clone(), &mut findings),
            (Part::Ue, Err(refusal)) => {
                findings.add(Finding::problem("permission", refusal));
                refused = true;
            }
        }
    }
    if let Some(file) = file.filter(|_| !interrupt::requested()) {
        findings.add(file.save(&measured, profile));
    }
    if args.json {
        terminal::json(&json!({ "findings": findings.all() }));
    }
    Ok(match (interrupt::requested(), refused, findings.has_problem()) {
        (true, ..) => Exit::Interrupted,
        (_, true, _) => Exit::Refused,
        (.., true) => Exit::Failed,
        _ => Exit::Success,
    })
}
