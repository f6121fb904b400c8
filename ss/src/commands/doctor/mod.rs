//! `nrss doctor`: why can the phone not see the cell? It examines host, radio and UE in turn.

mod cable;
pub(super) mod causes;
pub(super) mod findings;
mod host;
mod radio;
mod trial;
pub(super) mod ue;

use serde_json::json;

use self::findings::{Finding, Findings, Part};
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
    if args.cable {
        permission.clone()?;
    }
    if !has_radio && (args.cable || args.only.iter().any(|part| *part != Part::Ue)) {
        return Err("this profile has no real radio, so only its UE can be examined".into());
    }
    let parts = match (has_radio, args.cable) {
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
                radio::examine(&settings.profile, &cells[0], options, &mut findings);
            }
            (Part::Ue, Ok(())) => ue::examine(&settings, cells.clone(), &mut findings),
            (Part::Ue, Err(refusal)) => {
                findings.add(Finding::problem("permission", refusal));
                refused = true;
            }
        }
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
