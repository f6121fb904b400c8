//! Runs one case, from the opening of its link to its result.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use nrss_nas::{Access, Guti};

use super::case::{Case, Control, Need};
use super::judge::Ending;
use super::scorecard::Scorecard;
use super::test::Test;
use super::{probes, state};
use crate::config::Settings;
use crate::evidence::Record;
use crate::link::{Leftovers, LinkSetup};
use crate::results::CaseResult;
use crate::stop::{Outcome, Stop};
use crate::survey::Survey;
use crate::verdict::Verdict;
use crate::world::executor::{self, guarded};
use crate::world::{Evidence, Kept, World};

pub(crate) struct RunOptions {
    pub(crate) seed: u64,
    pub(crate) capture_mac: bool,
    pub(crate) record_iq: Option<PathBuf>,
}

/// It is shown the world of each case, and must change nothing in it.
pub(crate) trait Onlooker: Send + Sync {
    fn attend(&self, case: &Case, world: &Rc<World>);
}

/// What one case of a campaign hands to the next.
#[derive(Default)]
pub(crate) struct Carried {
    pub(super) leftovers: Leftovers,
    pub(crate) survey: Survey,
    onlooker: Option<Arc<dyn Onlooker>>,
    /// The last sequence number of authentication. A card that is ahead of it resynchronises.
    sqn: u64,
    /// The last that the UE was given, by which it is known without being asked.
    guti: Option<Guti>,
}

impl Carried {
    /// For a case that runs beside the others, with a UE of its own on the same bench.
    pub(crate) fn of_bench(survey: &Survey) -> Self {
        Self { survey: survey.clone(), ..Self::default() }
    }

    pub(crate) fn watched_by(self, onlooker: Option<Arc<dyn Onlooker>>) -> Self {
        Self { onlooker, ..self }
    }

    pub(super) fn show(&self, case: &Case, world: &Rc<World>) {
        self.onlooker.iter().for_each(|onlooker| onlooker.attend(case, world));
    }
}

#[derive(Default)]
pub(crate) struct Execution {
    pub(crate) result: CaseResult,
    pub(crate) records: Vec<Record>,
    pub(crate) link_failed: bool,
    /// Whether it was left open by chance, so that another attempt may reach a verdict.
    pub(crate) disturbed: bool,
}

/// Runs `case` on a fresh link. `None` if it was interrupted before it had a verdict.
pub(crate) fn execute(
    case: &'static Case,
    settings: &Settings,
    options: RunOptions,
    carried: &mut Carried,
) -> Option<Execution> {
    let started = Instant::now();
    let result = blank_result(case, options.seed);
    let mut execution = Execution { result, ..Execution::default() };
    let ending = match case.obstacle(settings) {
        Some(reason) => Ending::new(Verdict::NotApplicable, None, Some(reason)),
        None if let Some(reason) = case.deterrent(settings, &carried.survey) => {
            Ending::new(Verdict::Inconclusive, None, Some(reason))
        }
        None => match open(case, settings, options, carried) {
            Ok(world) => conduct(case, world, carried, &mut execution)?,
            Err(stop) => {
                execution.link_failed = matches!(stop, Stop::Link(_));
                Ending::new(Verdict::Error, None, Some(stop.reason().to_owned()))
            }
        },
    };
    let result = &mut execution.result;
    Ending {
        verdict: result.verdict,
        step: result.step,
        reason: result.reason,
        mismatches: result.mismatches,
        was_disturbed: execution.disturbed,
    } = ending;
    result.wall_seconds = started.elapsed().as_secs_f64();
    Some(execution)
}

fn blank_result(case: &Case, seed: u64) -> CaseResult {
    CaseResult {
        id: case.id.to_owned(),
        title: case.title.to_owned(),
        verdict: Verdict::Error,
        step: None,
        reason: None,
        purposes: Scorecard::new(case.purposes).verdicts(),
        mismatches: Vec::new(),
        departures: Vec::new(),
        findings: Vec::new(),
        air_seconds: 0.0,
        wall_seconds: 0.0,
        started_unix: SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs(),
        seed,
        repetition: 1,
        files: case.id.to_owned(),
        ..CaseResult::default()
    }
}

pub(super) fn open(
    case: &Case,
    settings: &Settings,
    options: RunOptions,
    carried: &mut Carried,
) -> Outcome<World> {
    let setup = LinkSetup {
        settings,
        cells: &case.cells(settings).map_err(Stop::internal)?,
        wlan: case.layout.wlan,
        cells_on_together: case.layout.on_together,
        seed: options.seed,
        leftovers: std::mem::take(&mut carried.leftovers),
        capture_mac: options.capture_mac,
        record_iq: options.record_iq,
    };
    let world = World::open(setup, Evidence::Kept)?;
    world.network().amf.keys.sqn = carried.sqn;
    carried.guti.into_iter().for_each(|guti| world.network().amf.recognise(guti));
    Ok(world)
}

pub(super) fn close(world: World, carried: &mut Carried) -> Kept {
    carried.sqn = world.network().amf.keys.sqn;
    carried.guti = world.network().amf.last_assigned().or(carried.guti);
    let (kept, leftovers) = world.close();
    carried.leftovers = leftovers;
    kept
}

fn conduct(
    case: &Case,
    world: World,
    carried: &mut Carried,
    execution: &mut Execution,
) -> Option<Ending> {
    let result = &mut execution.result;
    let (ending, world) = executor::run(world, async |world| {
        carried.show(case, world);
        let mut t = begin(case, world, carried.survey.clone());
        let ending = run_to_end(case, &mut t).await;
        result.purposes = t.judge.scorecard.verdicts();
        ending
    });
    world.sum_up_radio();
    let trouble = world.observed().reception.trouble_counts();
    trouble.iter().for_each(|counts| {
        world.journal.finding(format!("our radio had {counts} during the case"))
    });
    execution.link_failed = matches!(world.halted(), Some(Stop::Link(_)));
    result.air_seconds = world.clock.now().as_secs_f64();
    let kept = close(world, carried);
    (execution.records, result.findings, result.departures) =
        (kept.records, kept.findings, kept.departures);
    ending
}

pub(super) fn begin(case: &Case, world: &Rc<World>, survey: Survey) -> Test {
    world.journal.begin_step("preamble");
    let access = if case.layout.is_wlan() { Access::NonThreeGpp } else { Access::ThreeGpp };
    let guard_time = Duration::from_secs(case.guard_seconds.into());
    let mut t = Test::start(world, access, case.purposes, Some(guard_time));
    (t.judge.survey, t.judge.weakest_cell) = (survey, case.weakest_cell);
    t
}

pub(super) async fn preamble_and_body(case: &Case, t: &mut Test) -> Outcome {
    if case.control.contains(&Control::KnowSlices) {
        t.learning().begin();
    }
    if case.needs.iter().any(|need| matches!(need, Need::Quiet)) {
        t.quieten().await?;
    }
    case.preamble.run(t).await?;
    t.judge.body_started = Some(t.now());
    t.premises.restart_guard();
    case.body.run(t).await
}

async fn run_to_end(case: &Case, t: &mut Test) -> Option<Ending> {
    let world = t.peer.world.clone();
    let note_halt = |outcome: &Outcome| {
        if let Err(stop @ Stop::Link(_)) = outcome {
            world.halt(stop.clone());
        }
    };
    let outcome = guarded(Box::pin(preamble_and_body(case, t))).await;
    let (reached_body, completed) = (t.judge.body_started.is_some(), outcome.is_ok());
    let outcome = guarded(Box::pin(probes::cross_examine(t, outcome))).await;
    if matches!(outcome, Err(Stop::Interrupted)) {
        return None;
    }
    note_halt(&outcome);
    let ending = t.judge.conclude(&world, outcome);
    if world.halted().is_none() {
        let [restore, cleanup] = [case.restore.filter(|_| !completed), case.cleanup]
            .map(|it| it.filter(|_| reached_body));
        let outcome = guarded(Box::pin(state::postamble(t, completed, restore, cleanup))).await;
        let outcome = outcome.and(guarded(Box::pin(t.let_speak())).await);
        note_halt(&outcome);
        if let Err(stop) = outcome {
            t.finding(format!("the postamble did not complete: {}", t.attribute(stop).reason()));
        }
    }
    Some(ending)
}
