//! Experiments after a case, where its verdict needs proof that the case itself has not given.

use nrss_nas::RegistrationRequest;

use super::state;
use super::test::Test;
use crate::cells::{Level, NgcCell};
use crate::config::carrier;
use crate::stop::{Outcome, Stop};

/// Gives the outcome of the preamble and body, with each stop attributed.
pub(super) async fn cross_examine(t: &mut Test, outcome: Outcome) -> Outcome {
    let silent_since =
        if let Err(Stop::Missing { since, .. }) = outcome { Some(since) } else { None };
    // It may have left at any time while it was waited for.
    let reason_to_leave = t.excuses().reason_to_leave(t.now());
    let is_idle = !t.is_connected();
    let outcome = outcome.map_err(|stop| t.attribute(stop));
    let step = t.world().journal.step();
    let proof = match &outcome {
        Ok(()) if t.judge.has_doubts(&t.peer.world) && is_idle && t.is_registered() => {
            t.step("probe");
            answers_paging(t).await.map(|_| None)
        }
        Err(Stop::Deviation { .. }) if reason_to_leave.is_some() && silent_since.is_some() => {
            answers_paging(t).await.map(|is_there| reason_to_leave.filter(|_| !is_there))
        }
        Err(Stop::Deviation { mismatches, .. })
            if (silent_since.is_some() && is_idle)
                || mismatches.iter().any(|it| it.field == "cell") =>
        {
            cell_that_it_shuns(t).await
        }
        Err(Stop::Inconclusive(_)) => Ok(reason_to_leave),
        _ => Ok(None),
    };
    t.world().journal.begin_step(&step);
    match (outcome, proof?) {
        (Err(stop), Some(doubt)) => Err(Stop::Inconclusive(format!("{}: {doubt}", stop.reason()))),
        (outcome, _) => outcome,
    }
}

fn begin(t: &mut Test, question: String) {
    t.world().journal.begin_step("probe");
    t.world().journal.note(question);
    t.premises.start_afresh();
    t.premises.restart_guard();
}

/// Whether `outcome` is a success. Only our own failure is an error.
fn succeeded(outcome: Outcome) -> Outcome<bool> {
    match outcome {
        Err(stop @ (Stop::Error(_) | Stop::Link(_) | Stop::Interrupted)) => Err(stop),
        other => Ok(other.is_ok()),
    }
}

async fn answers_paging(t: &mut Test) -> Outcome<bool> {
    begin(t, "is the UE still in this network?".to_owned());
    succeeded(t.service().confirm_idle().await)
}

/// A UE that has not come to a cell is at fault only if it could have. Tries each cell on air of
/// which the case has not shown that, alone and at the same level.
async fn cell_that_it_shuns(t: &mut Test) -> Outcome<Option<String>> {
    let levels = t.world().bench.levels();
    for &(name, level) in
        levels.iter().filter(|(_, level)| !matches!(level, Level::Off | Level::NonSuitable))
    {
        let Some(doubt) = doubt_about(t, name)? else { continue };
        begin(t, format!("can the UE use Cell {name} at all?"));
        let alone: Vec<_> = levels
            .iter()
            .map(|&(other, _)| (other, if other == name { level } else { Level::Off }))
            .collect();
        if !succeeded(comes_to(t, &alone).await)? {
            return Ok(Some(format!(
                "the UE does not come to Cell {name} even when it is alone. {doubt}"
            )));
        }
    }
    Ok(None)
}

fn doubt_about(t: &Test, name: NgcCell) -> Outcome<Option<String>> {
    let (cell, settings, observed) = (t.cell(name)?, t.settings(), t.world().observed());
    let (plmn, hz) = (cell.tai.plmn, cell.config.dl_center_hz());
    let may_be_forbidden =
        plmn != settings.subscription.usim.imsi.home() && !observed.heard_in.contains(&plmn);
    let is_frequency_known = observed.heard_on_hz.contains(&hz)
        || t.judge.survey.has_measured(hz)
        || (t.judge.survey.downlinks.iter().filter(|it| it.sinr_db.is_some()).count() > 1);
    let is_path_known = !settings.profile.radio.kind.has_samples()
        || (is_frequency_known && !carrier::has_own_cable(name, cell.frequency, &settings.profile));
    let cable = format!(
        "Check the cable of that cell's channel, and that the UE has band n{}",
        cell.config.band
    );
    let forbidden = format!(
        "PLMN {plmn} may be on its USIM's forbidden list, from an earlier case or run: select that network by hand \
         under `nrss cell --cells {name}`, which clears it. The UE must also be allowed to roam"
    );
    let doubts = [(!is_path_known).then_some(cable), may_be_forbidden.then_some(forbidden)];
    let doubts: Vec<String> = doubts.into_iter().flatten().collect();
    Ok((!doubts.is_empty() && t.memory.forbidden != Some(plmn)).then(|| doubts.join(". ")))
}

async fn comes_to(t: &mut Test, levels: &[(NgcCell, Level)]) -> Outcome {
    state::reset(t).await?;
    t.cells().set_levels(levels).await?;
    t.ue().switch_on().await?;
    let patience = t.search_time();
    t.receive::<RegistrationRequest>(patience).await.map(drop)
}
