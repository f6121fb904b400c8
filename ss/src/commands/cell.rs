//! `nrss cell`: keeps cells on air as a plain network, and shows what the UE does.

use std::path::PathBuf;
use std::time::Duration;

use nrss_nas::Access;
use nrss_network::Traffic;
use serde::Deserialize;
use serde::de::value::{Error, StrDeserializer};

use super::doctor::findings::Finding;
use super::doctor::{causes, ue};
use crate::api::{self, Listener};
use crate::cells::{self, Layout, Level, NgcCell};
use crate::config::SettingsArgs;
use crate::control::Action;
use crate::exit::{CommandResult, Exit};
use crate::link::LinkSetup;
use crate::report::RunningEvidence;
use crate::stop::{Outcome, Stop};
use crate::world::{Evidence, Milestone, Report, World, executor, levels};
use crate::{interrupt, panel, services, terminal};

const REPORT_INTERVAL: Duration = Duration::from_secs(2);
const FILING_INTERVAL: Duration = Duration::from_millis(200);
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
    /// Serve WLAN Cell 27 as well
    #[arg(long)]
    wlan: bool,
    /// Stop after this much air time, in place of at Ctrl-C
    #[arg(long)]
    seconds: Option<u32>,
    /// Serve the API on this Unix socket, for `nrss ctl` and Python
    #[arg(long, value_name = "PATH")]
    socket: Option<PathBuf>,
    /// Keep the log and the capture in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    panel: panel::Options,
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
    let setup = LinkSetup { wlan: args.wlan, ..LinkSetup::plain(&settings, &cells) };
    let mut listeners = Vec::from_iter(args.socket.as_deref().map(Listener::bind).transpose()?);
    let (inside, connector) = Listener::inside();
    let (_panel, feed) = args.panel.open(&args.settings, Some(connector))?;
    listeners.extend(feed.is_some().then_some(inside));
    let files = args.out.as_deref().map(RunningEvidence::create).transpose()?;
    let mut keeper = Keeper { files, place: 0 };
    let outcome = World::open(setup, Evidence::Kept).and_then(|world| {
        let (outcome, world) = executor::run(world, async |world| {
            services::start(world);
            services::page_for_data(world);
            api::serve_guests(world, listeners, feed.as_ref());
            turn_on(world, &cells, args.wlan)?;
            keep_up(world, &mut keeper, end).await
        });
        world.settle_all();
        keeper.file(&world).and(outcome)
    });
    keeper.files.map(RunningEvidence::finish).transpose()?;
    match outcome {
        Ok(()) => Ok(Exit::Success),
        Err(Stop::Interrupted) => Ok(Exit::Interrupted),
        Err(stop) => {
            terminal::progress(&format!("nrss: {}", stop.reason()));
            Ok(Exit::LeftOpen)
        }
    }
}

/// Moves the journal to the disk, or just empties it.
struct Keeper {
    files: Option<RunningEvidence>,
    place: usize,
}

impl Keeper {
    fn file(&mut self, world: &World) -> Outcome {
        let records = world.read_settled(&mut self.place);
        world.journal.discard_before(self.place);
        let Some(files) = &self.files else { return Ok(()) };
        files.add(records, world.settings.is_simulated()).map_err(Stop::Error)
    }
}

async fn keep_up(world: &World, keeper: &mut Keeper, end: Duration) -> Outcome {
    let (clock, mut view) = (&world.clock, View::default());
    let stop = || world.halted().cloned().or_else(|| world.controls.failure().map(Stop::from));
    while clock.now() < end {
        let has_news = || stop().is_some() || !world.observed().reports.is_empty();
        let report_time = end.min(clock.now() + REPORT_INTERVAL);
        while clock.now() < report_time && !has_news() {
            clock.until(report_time.min(clock.now() + FILING_INTERVAL), &has_news).await;
            keeper.file(world)?;
        }
        stop().map_or(Ok(()), Err)?;
        view.update(world);
    }
    Ok(())
}

fn turn_on(world: &World, cells: &[cells::Cell], wlan: bool) -> Outcome {
    let level = |cell: &cells::Cell| match cell.config.dl_center_hz() {
        _ if cell.name == cells[0].name => Level::Serving,
        hz if hz == cells[0].config.dl_center_hz() => Level::SuitableIntraFrequency,
        _ => Level::SuitableInterFrequency,
    };
    levels::set(world, &cells.iter().map(|cell| (cell.name, level(cell))).collect::<Vec<_>>())?;
    if wlan {
        levels::turn_wlan_on(world)?;
    }
    // Any other UE is the user's to operate.
    if world.settings.profile.radio.kind.has_reference_ue() {
        world.controls.start(Action::SwitchOn, true, &world.journal, world.clock.now());
    }
    Ok(())
}

/// Shows what changes between the UE's messages.
#[derive(Default)]
struct View {
    has_searched: bool,
    trouble: Option<String>,
    traffic: Traffic,
}

impl View {
    fn update(&mut self, world: &World) {
        let reports = std::mem::take(&mut world.observed().reports);
        for report in reports {
            match report {
                Report::Registered => causes::arrived(Milestone::Registration),
                Report::RegistrationStopped { reached, reason } => {
                    causes::stopped(world, reached, Some(&reason))
                }
                Report::Stopped(stop) => Finding::warning("progress", stop.reason()),
            }
            .show();
        }
        world
            .observed()
            .reception
            .uplink
            .take()
            .iter()
            .for_each(|quality| ue::uplink(quality).show());
        let trouble = world.observed().reception.trouble_counts();
        if trouble != self.trouble {
            trouble.iter().for_each(|counts| ue::trouble(counts).show());
            self.trouble = trouble;
        }
        let traffic @ Traffic { uplink, downlink, refused, dropped, .. } =
            world.network().upf.traffic;
        if std::mem::replace(&mut self.traffic, traffic) != traffic {
            terminal::progress(&format!(
                "packets so far: {uplink} up, {downlink} down, {refused} refused, {dropped} dropped"
            ));
        }
        if !world.port(Access::ThreeGpp).serving.is_held() {
            self.watch_attempt(world);
        }
    }

    /// The services tell of a UE that they know. This tells of one that does not get that far.
    fn watch_attempt(&mut self, world: &World) {
        let (now, reached) = (world.clock.now(), world.observed().reached);
        let is_known = reached >= Milestone::Identity
            || world.network().amf[Access::ThreeGpp].connection.is_some();
        let is_stuck = match reached {
            Milestone::Nothing => !self.has_searched && now >= SEARCH_TIME,
            _ => !is_known && now >= world.observed().reached_since + ATTEMPT_TIME,
        };
        if is_stuck {
            causes::stopped(world, reached, None).show();
        }
        if is_stuck || is_known {
            (world.observed().reached, self.has_searched) = (Milestone::Nothing, true);
        }
    }
}
