//! `nrss cell`: keeps cells on air as a plain network, and shows what the UE does.

use std::time::Duration;

use nrss_nas::{
    Cause, DeregistrationAccept, Message, RegistrationKind, RegistrationReject, ServiceReject,
};
use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};

use super::doctor::findings::Finding;
use super::doctor::{causes, ue};
use crate::cells::{self, Layout, Level, NgcCell};
use crate::config::SettingsArgs;
use crate::control::Action;
use crate::exit::{CommandResult, Exit};
use crate::runner::{Integrity, Milestone, Outcome, Received, Stop, Test, Unasked};
use crate::{interrupt, terminal};

const REPORT_INTERVAL: Duration = Duration::from_secs(2);
/// How long a UE has from its first preamble to its identity. T3570 and T300 fit in it.
const ATTEMPT_TIME: Duration = Duration::from_secs(8);
/// How long the cells are on before their not being found is remarked on.
const SEARCH_TIME: Duration = Duration::from_secs(30);

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    settings: SettingsArgs,
    /// The cells of TS 38.508-1, A to J. The first is serving, and the others are its neighbours
    #[arg(long, value_name = "NAME", value_delimiter = ',', default_value = "A", value_parser = cell_name)]
    cells: Vec<NgcCell>,
    /// Stop after this much air time, in place of at Ctrl-C
    #[arg(long)]
    seconds: Option<u32>,
}

fn cell_name(text: &str) -> Result<NgcCell, Error> {
    NgcCell::deserialize(StrDeserializer::new(&text.to_uppercase()))
}

pub(crate) fn run(args: Args) -> CommandResult {
    let settings = args.settings.load()?;
    let (profile, names) = (&settings.profile, args.cells);
    if let Some(twice) = (1..names.len()).find(|&n| names[..n].contains(&names[n])) {
        return Err(format!("Cell {} is named twice", names[twice]).into());
    }
    let layout = Layout::of(names.leak()).together();
    let cells = cells::place(&layout, profile, settings.subscription.usim.imsi.home())?;
    settings.permit_transmission(&cells)?;
    let plan = crate::radio::plan(profile, &cells, true)
        .map_err(|reason| format!("these cells do not fit the radio: {reason}"))?;
    terminal::result(&crate::radio::describe(&plan, &cells, profile));
    interrupt::watch();
    let end = args.seconds.map_or(Duration::MAX, |seconds| Duration::from_secs(seconds.into()));
    match Test::bring_up(&settings, cells).and_then(|mut test| keep_up(&mut test, end)) {
        Ok(()) => Ok(Exit::Success),
        Err(Stop::Interrupted) => Ok(Exit::Interrupted),
        Err(stop) => {
            terminal::progress(&format!("nrss: {}", stop.reason()));
            Ok(Exit::LeftOpen)
        }
    }
}

fn keep_up(t: &mut Test, end: Duration) -> Outcome {
    turn_on(t)?;
    let mut view = View::default();
    while t.now() < end {
        match serve_next(t, end) {
            Ok(()) => {}
            Err(Stop::Deviation { reason, .. } | Stop::Inconclusive(reason)) => {
                Finding::warning("progress", reason).show();
                abandon(t)?;
            }
            Err(stop) => return Err(stop),
        }
        view.update(t);
        t.discard_evidence();
    }
    Ok(())
}

fn turn_on(t: &mut Test) -> Outcome {
    let first = &t.cells()[0];
    let level = |cell: &cells::Cell| match cell.config.dl_center_hz() {
        _ if cell.name == first.name => Level::Serving,
        hz if hz == first.config.dl_center_hz() => Level::SuitableIntraFrequency,
        _ => Level::SuitableInterFrequency,
    };
    let levels: Vec<_> = t.cells().iter().map(|cell| (cell.name, level(cell))).collect();
    t.set_levels(&levels)?;
    // Any other UE is the user's to operate.
    if t.settings.profile.radio.kind.has_reference_ue() {
        t.suggest(Action::SwitchOn)?;
    }
    Ok(())
}

/// Answers the next message of the UE under test, if one comes soon.
fn serve_next(t: &mut Test, end: Duration) -> Outcome {
    let deadline = end.min(t.now() + REPORT_INTERVAL);
    t.wait_for(deadline, Unasked::WhileConnected, |t| t.peek().is_some())?;
    let Some(received) = t.take() else { return Ok(()) };
    t.contact.reach(Milestone::Identity);
    let is_known = t.core.registered_at.is_some() && received.integrity == Integrity::Verified;
    match &received.message {
        Ok(Message::RegistrationRequest(request)) => {
            if is_known || request.registration_type.kind == RegistrationKind::INITIAL {
                return register(t, &received);
            }
            start_afresh(t, RegistrationReject::new(Cause::IDENTITY_CANNOT_BE_DERIVED))
        }
        Ok(Message::ServiceRequest(request)) if is_known => t.accept_service(request),
        Ok(Message::ServiceRequest(_)) => {
            start_afresh(t, ServiceReject::new(Cause::IDENTITY_CANNOT_BE_DERIVED))
        }
        _ => serve_other(t, &received),
    }
}

fn register(t: &mut Test, request: &Received) -> Outcome {
    match ue::register(t, request) {
        Ok(()) => causes::arrived(Milestone::Registration).show(),
        Err(Stop::Deviation { reason, .. } | Stop::Inconclusive(reason)) => {
            causes::stopped(t, Some(&reason)).show();
            t.core.deregister();
            abandon(t)?;
        }
        Err(stop) => return Err(stop),
    }
    Ok(())
}

/// Gives up a procedure that went wrong, and leaves the next move to the UE.
fn abandon(t: &mut Test) -> Outcome {
    t.discard_evidence();
    t.discard_received();
    t.undisturbed(Test::release)
}

/// On cause #9 a UE that was registered before we started registers anew (TS 24.501 5.5.1.3.5, 5.6.1.5).
fn start_afresh(t: &mut Test, reject: impl Into<Message>) -> Outcome {
    t.send(reject)?;
    t.core.forget_ue();
    t.release()
}

fn serve_other(t: &mut Test, received: &Received) -> Outcome {
    let Ok(Message::DeregistrationRequest(request)) = &received.message else { return Ok(()) };
    if !request.deregistration_type.switch_off {
        t.send(DeregistrationAccept::new())?;
    }
    t.core.deregister();
    t.release()
}

/// Shows what changes between the UE's messages.
#[derive(Default)]
struct View {
    has_searched: bool,
    trouble: Option<String>,
}

impl View {
    fn update(&mut self, t: &mut Test) {
        t.contact.uplink.take().iter().for_each(|quality| ue::uplink(quality).show());
        if t.radio_trouble() != self.trouble {
            self.trouble = t.radio_trouble();
            self.trouble.iter().for_each(|counts| ue::trouble(counts).show());
        }
        let is_stuck = match t.contact.reached {
            Milestone::Nothing => !self.has_searched && t.now() >= SEARCH_TIME,
            _ if t.is_connected() || t.contact.reached >= Milestone::Identity => {
                (t.contact.reached, self.has_searched) = (Milestone::Nothing, true);
                false
            }
            _ => t.now() >= t.contact.since + ATTEMPT_TIME,
        };
        if is_stuck {
            causes::stopped(t, None).show();
            (t.contact.reached, self.has_searched) = (Milestone::Nothing, true);
        }
    }
}
