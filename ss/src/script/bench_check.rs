//! The bench check that begins a campaign over samples: how well the two ends hear each other, and
//! which controls work.

use std::time::Duration;

use nrss_nas::{IdentityRequest, IdentityResponse, IdentityType, MobileIdentity};
use nrss_rrc::{
    Carrier, DlDcch, Measurement, MeasurementPlan, MeasurementReport, Reconfiguration, UlDcch,
};

use super::case::Case;
use super::execution::{self, Carried, RunOptions};
use super::state;
use super::test::Test;
use crate::cells::NgcCell::{A, G};
use crate::cells::{Cell, Layout, Level};
use crate::config::Settings;
use crate::control::{Action, Answer, StoredSlices, is_automatic};
use crate::stop::Outcome;
use crate::survey::{Downlink, Survey};
use crate::world::executor::{self, guarded};

/// Two reports of each carrier.
const MEASURING_TIME: Duration = Duration::from_millis(1100);

static ONE_CHANNEL: Case = Case { id: "bench check", ..Case::USUAL };
static TWO_CHANNELS: Case = Case { layout: Layout::of(&[A, G]).together(), ..ONE_CHANNEL };

/// Whether a campaign of `cases` begins with the check.
pub(crate) fn is_due(settings: &Settings, cases: &[&Case]) -> bool {
    let needs_samples = |case: &&Case| !case.layout.is_wlan() && case.obstacle(settings).is_none();
    settings.profile.bench.check
        && settings.profile.radio.kind.has_samples()
        && cases.iter().any(needs_samples)
}

/// Leaves its findings in `carried`, for the cases to be judged by. A reference UE inside the link
/// is left as it was.
pub(crate) fn run(settings: &Settings, cases: &[&Case], seed: u64, carried: &mut Carried) {
    // The second channel transmits only if a case would have it do so.
    let may_use_two = cases.iter().any(|case| case.layout.cells.len() > 1)
        && TWO_CHANNELS.obstacle(settings).is_none()
        && TWO_CHANNELS
            .cells(settings)
            .is_ok_and(|cells| settings.permit_transmission(&cells).is_ok());
    let check = if may_use_two { &TWO_CHANNELS } else { &ONE_CHANNEL };
    let (mut survey, ue_memory) = (Survey::default(), carried.leftovers.ue_memory.clone());
    let options = RunOptions { seed, capture_mac: false, record_iq: None };
    let outcome = execution::open(check, settings, options, carried).and_then(|world| {
        let (outcome, world) = executor::run(world, async |world| {
            carried.show(check, world);
            let t = &mut execution::begin(check, world, Survey::default());
            t.step("bench check");
            let outcome =
                guarded(Box::pin(examine(t, &mut survey))).await.map_err(|stop| t.attribute(stop));
            let closing = guarded(Box::pin(state::postamble(t, outcome.is_ok(), None, None))).await;
            outcome.and(closing)
        });
        {
            let reception = &world.observed().reception;
            survey.sinr_from_cqi_db = reception.sinr_from_cqi_db();
            (survey.uplink_snr_db, survey.power_headroom_db) =
                (reception.uplink_snr_db(), reception.headroom_db);
        }
        execution::close(world, carried);
        outcome
    });
    carried.leftovers.ue_memory = ue_memory;
    let controls = std::mem::take(&mut survey.summary);
    survey
        .summary
        .extend(outcome.err().map(|stop| format!("It did not complete: {}", stop.reason())));
    let margins = describe_margins(&survey, settings, cases);
    survey.summary.extend(
        margins.into_iter().chain(controls).chain(describe_missing_controls(settings, cases)),
    );
    carried.survey = survey;
}

async fn examine(t: &mut Test, survey: &mut Survey) -> Outcome {
    state::registered_with(t, &|accept| accept).await?;
    t.send(IdentityRequest::new(IdentityType::IMEISV)).await?;
    let identity = t.expect_ciphered_or_not::<IdentityResponse>().await;
    if let Ok(MobileIdentity::Imeisv(digits)) = identity.map(|response| response.identity) {
        survey.summary.push(format!("The UE's IMEISV is {digits}"));
        survey.imeisv = Some(digits);
    }
    let plmn = t.serving_tai()?.plmn;
    for (action, name) in
        [(Action::ReadSlices(plmn), "read slices"), (Action::ReadNitz, "read time and names")]
    {
        // An operator is not asked for what no case may need.
        if is_automatic(t.settings(), &action) {
            survey.summary.push(match t.ue().ask(action).await? {
                Ok(Answer::Slices(slices)) if slices == StoredSlices::default() => {
                    format!("The control to {name} answers, but shows none")
                }
                Ok(_) => format!("The control to {name} works"),
                Err(reason) => format!("The control to {name} does not work: {reason}"),
            });
        }
    }
    measure(t, survey).await
}

/// Has the UE report each cell at the serving level (TS 38.331 5.5).
async fn measure(t: &mut Test, survey: &mut Survey) -> Outcome {
    let names: Vec<_> =
        t.world().bench.levels().into_iter().map(|(name, _)| (name, Level::Serving)).collect();
    let cells = names.iter().map(|(name, _)| t.cell(*name)).collect::<Outcome<Vec<Cell>>>()?;
    let carriers: Vec<_> = cells.iter().map(|cell| Carrier::of(&cell.config)).collect();
    let plan =
        MeasurementPlan::new(&cells[0].config, &carriers).map_err(crate::stop::Stop::internal)?;
    t.cells().set_levels(&names).await?;
    let claim = t.rrc().claim("MeasurementReport");
    configure(t, Measurement::Start(plan.clone())).await?;
    t.wait(MEASURING_TIME).await?;
    let as_report = |message| {
        if let Ok(UlDcch::MeasurementReport(report)) = message { Some(report) } else { None }
    };
    let reports: Vec<MeasurementReport> =
        std::iter::from_fn(|| claim.inbox().take()).filter_map(as_report).collect();
    drop(claim);
    for (cell, carrier) in cells.iter().zip(carriers) {
        let heard = reports.iter().rev().find_map(|report| match cell.name {
            A => Some(report.serving),
            _ if plan.carrier_of(report) != Some(carrier) => None,
            _ => report.neighbours.iter().copied().find(|it| it.pci == Some(cell.config.pci)),
        });
        survey.downlinks.push(Downlink {
            cell: cell.name.to_string(),
            center_hz: cell.config.dl_center_hz(),
            rsrp_dbm: heard.and_then(|it| it.rsrp_dbm()),
            sinr_db: heard.and_then(|it| it.sinr_db()),
        });
    }
    configure(t, Measurement::Stop).await?;
    t.cells().serve_only(A).await
}

async fn configure(t: &mut Test, measurement: Measurement) -> Outcome {
    let message = |transaction| {
        let mut change = Reconfiguration::new(transaction);
        change.measurement = Some(measurement);
        DlDcch::Reconfiguration(change)
    };
    t.rrc().request(message, "RRCReconfigurationComplete").await.map(drop)
}

fn describe_margins(survey: &Survey, settings: &Settings, cases: &[&Case]) -> Vec<String> {
    let figure = |value: Option<f32>, unit| {
        value.map_or("not reported".to_owned(), |it| format!("{it:.1} {unit}"))
    };
    let describe = |it: &Downlink| {
        format!(
            "Cell {}: SS-RSRP {}, SS-SINR {}",
            it.cell,
            figure(it.rsrp_dbm, "dBm"),
            figure(it.sinr_db, "dB")
        )
    };
    let mut lines: Vec<String> = survey.downlinks.iter().map(describe).collect();
    let Some(hearing) = survey.hearing(&[0], None, None) else {
        return vec!["The UE was not heard, so the bench's margin is unknown".to_owned()];
    };
    let (uplink, headroom) =
        (figure(survey.uplink_snr_db, "dB"), figure(survey.power_headroom_db, "dB"));
    lines.push(format!("Uplink: SNR {uplink}, power headroom {headroom}"));
    let weakest = cases
        .iter()
        .map(|case| case.weakest_cell)
        .max_by_key(|level| level.depth_db())
        .unwrap_or(Level::Serving);
    let (down, up) = (hearing.downlink_margin_db(weakest), hearing.uplink_margin_db());
    lines.push(format!(
        "Margin for these cases: {down:+.0} dB in the downlink {}, and {up:+.0} dB in the uplink",
        hearing.source
    ));
    let short = cases.iter().filter_map(|case| Some((case.id, case.shortfall(settings, survey)?)));
    let (ids, reasons): (Vec<_>, Vec<_>) = short.unzip();
    lines.push(match reasons.last() {
        Some(reason) => format!("That is too little for a verdict in {}: {reason}", ids.join(", ")),
        None => "That rules out no case".to_owned(),
    });
    lines
}

fn describe_missing_controls(settings: &Settings, cases: &[&Case]) -> Option<String> {
    let lacking = cases.iter().filter(|case| !case.missing_controls(settings).is_empty());
    let ids: Vec<&str> = lacking.map(|case| case.id).collect();
    (!ids.is_empty()).then(|| {
        format!(
            "For want of a control these cannot pass: {}; `nrss list` says which",
            ids.join(", ")
        )
    })
}
