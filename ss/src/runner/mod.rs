//! Runs one case: the [`Test`] that its script drives, and the verdict that comes of it.
//!
//! A script is a straight line of blocking steps. Whenever it waits, the runner pumps the link and
//! reacts to what a handset sends unasked, so a script names only what its table lists.

mod admission;
mod blame;
mod bring_up;
mod connection;
mod control;
mod journal;
mod mobility;
mod nas;
mod pump;
mod scorecard;
mod stop;
mod test;
#[cfg(test)]
mod tests;
mod wlan;

use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::time::{Instant, SystemTime, UNIX_EPOCH};

use self::blame::Ending;
pub(crate) use self::bring_up::{Contact, Milestone};
pub(crate) use self::connection::Connection;
pub(crate) use self::nas::{Integrity, Received};
pub(crate) use self::pump::Unasked;
use self::scorecard::Scorecard;
pub(crate) use self::stop::{Fields, Outcome, Stop};
pub(crate) use self::test::Test;
use crate::cases::Case;
use crate::config::Settings;
use crate::evidence::Record;
use crate::link::{self, Leftovers, LinkSetup};
use crate::results::CaseResult;
use crate::verdict::Verdict;

pub(crate) struct RunOptions {
    pub(crate) seed: u64,
    pub(crate) capture_mac: bool,
    pub(crate) record_iq: Option<PathBuf>,
}

/// What one case of a campaign hands to the next.
#[derive(Default)]
pub(crate) struct Carried {
    leftovers: Leftovers,
    /// The last sequence number of authentication. A card that is ahead of it resynchronises.
    sqn: u64,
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
    let mut execution =
        Execution { result: blank_result(case, options.seed), ..Execution::default() };
    let ending = match case.obstacle(settings) {
        Some(reason) => Ending::before_start(Verdict::NotApplicable, reason),
        None => match conduct(case, settings, options, carried, &mut execution) {
            Ok(ending) => ending,
            Err(Stop::Interrupted) => return None,
            Err(stop) => {
                execution.link_failed = matches!(stop, Stop::Link(_));
                Ending::before_start(Verdict::Error, stop.reason().to_owned())
            }
        },
    };
    let result = &mut execution.result;
    Ending {
        verdict: result.verdict,
        step: result.step,
        reason: result.reason,
        mismatches: result.mismatches,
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

fn conduct(
    case: &'static Case,
    settings: &Settings,
    options: RunOptions,
    carried: &mut Carried,
    execution: &mut Execution,
) -> Outcome<Ending> {
    let cells = case.cells(settings).map_err(Stop::internal)?;
    let mut link = link::open(LinkSetup {
        settings,
        cells: &cells,
        wlan: case.layout.wlan,
        cells_on_together: case.layout.on_together,
        seed: options.seed,
        leftovers: std::mem::take(&mut carried.leftovers),
        capture_mac: options.capture_mac,
        record_iq: options.record_iq,
    })?;
    let control = crate::control::open(settings, link.take_at_pipe());
    let mut test = Test::new(case, settings.clone(), cells, link, control, options.seed);
    test.core.sqn = carried.sqn;

    let outcome = guarded(&mut test, |t| {
        (case.preamble)(t)?;
        t.begin_body();
        (case.body)(t)
    });
    if matches!(outcome, Err(Stop::Interrupted)) {
        return Err(Stop::Interrupted);
    }
    execution.link_failed = matches!(outcome, Err(Stop::Link(_)));
    let (reached_body, completed) = (test.in_body(), outcome.is_ok());
    let ending = test.conclude(outcome);
    if !execution.link_failed {
        test.begin_postamble();
        let [restore, cleanup] = [case.restore.filter(|_| !completed), case.cleanup]
            .map(|script| script.filter(|_| reached_body));
        if let Err(stop) = guarded(&mut test, |t| t.postamble(completed, restore, cleanup)) {
            execution.link_failed = matches!(stop, Stop::Link(_));
            test.finding(format!("the postamble did not complete: {}", stop.reason()));
        }
    }
    carried.sqn = test.core.sqn;
    carried.leftovers = test.finish(execution);
    Ok(ending)
}

/// A fault of our own ends one case in `error`, and the campaign keeps its results.
fn guarded(test: &mut Test, script: impl FnOnce(&mut Test) -> Outcome) -> Outcome {
    panic::catch_unwind(AssertUnwindSafe(|| script(test))).unwrap_or_else(|_| {
        Err(link::LinkError(
            "nrss met an internal error; please report the message that it printed".to_owned(),
        )
        .into())
    })
}
