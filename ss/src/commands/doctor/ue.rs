//! The UE: how far it gets on Cell A, and how its uplink arrives.

use std::time::Duration;

use nrss_nas::Access;

use super::causes;
use super::findings::{Finding, Findings};
use crate::cells::Cell;
use crate::config::Settings;
use crate::config::ue_file::Allowance;
use crate::control::Action;
use crate::link::{LinkSetup, UplinkQuality};
use crate::script::{Test, state};
use crate::services::ims::want_of_voice;
use crate::statistics::LOWEST_SNR_DB;
use crate::stop::{Outcome, Stop};
use crate::world::{Evidence, Milestone, World, executor};

/// A carrier full of subcarriers at this level has peaks at full scale.
const LOUDEST_DBFS: f32 = -35.0;
/// A UE locks to the downlink within 0.1 ppm (TS 38.101-1 6.4.1), which is 380 Hz at the top of n78.
const LARGEST_ERROR_HZ: f32 = 500.0;
/// How long a voice-centric UE is given to register in IMS.
const IMS_TIME: Duration = Duration::from_secs(15);

pub(super) fn examine(settings: &Settings, cells: Vec<Cell>, findings: &mut Findings) {
    match World::open(LinkSetup::plain(settings, &cells), Evidence::Shown) {
        Ok(world) => {
            let test = |world: &_| Test::start(world, Access::ThreeGpp, &[], None);
            executor::run(world, async |world| report(&mut test(world), findings).await);
        }
        Err(stop) => findings.add(Finding::problem("link", stop.reason())),
    }
}

async fn report(t: &mut Test, findings: &mut Findings) {
    let outcome = exercise(t).await;
    let (world, reached) = (t.world(), t.world().observed().reached);
    match &outcome {
        Ok(()) => findings.add(causes::arrived(reached)),
        Err(Stop::Interrupted) => return,
        Err(stop @ Stop::Link(_)) => findings.add(Finding::problem("link", stop.reason())),
        Err(Stop::Error(reason)) => findings.add(Finding::problem("control", reason)),
        Err(stop) => {
            findings.add(causes::stopped(world, reached, Some(t.attribute(stop.clone()).reason())))
        }
    }
    outcome.iter().filter_map(|()| ims(world)).for_each(|finding| findings.add(finding));
    world.observed().reception.uplink.iter().for_each(|quality| findings.add(uplink(quality)));
    world
        .observed()
        .reception
        .trouble_counts()
        .iter()
        .for_each(|counts| findings.add(trouble(counts)));
    if !matches!(outcome, Err(Stop::Link(_) | Stop::Error(_)))
        && let Err(stop) = state::postamble(t, outcome.is_ok(), None, None).await
    {
        findings.add(Finding::warning("switch-off", t.attribute(stop).reason()));
    }
}

/// What the preamble of most cases does.
async fn exercise(t: &mut Test) -> Outcome {
    state::off(t).await?;
    t.ue().suggest(Action::SwitchOn).await?;
    t.registration().expect_any().await?;
    t.registration().finish().await?;
    if !t.allows(Allowance::NoPaging) {
        t.release().await?;
        t.service().connect().await?;
        t.world().observed().reach(Milestone::Paging);
    }
    t.peer().wait_for(IMS_TIME, &|| want_of_voice(t.world()).is_none()).await.map(drop)
}

/// Nothing for a UE that neither uses IMS nor needs it.
fn ims(world: &World) -> Option<Finding> {
    let is_registered = world.network().is_registered_in_ims();
    let warning = want_of_voice(world).map(|why| Finding::warning("ims", why));
    warning.or(is_registered.then(|| Finding::ok("ims", "the UE has registered in IMS")))
}

pub(crate) fn uplink(quality: &UplinkQuality) -> Finding {
    let UplinkQuality { level_dbfs, snr_db, timing_us, frequency_error_hz, .. } = *quality;
    let text = format!(
        "{level_dbfs:.1} dBFS a subcarrier, SNR {snr_db:.1} dB, timing {timing_us:+.2} µs, \
         frequency error {frequency_error_hz:+.0} Hz"
    );
    let advice = if level_dbfs > LOUDEST_DBFS {
        Some("it may clip: lower `rx_gain_db`, or add attenuation")
    } else if snr_db < LOWEST_SNR_DB {
        Some("it is weak: raise `rx_gain_db`, or take attenuation out")
    } else if frequency_error_hz.abs() > LARGEST_ERROR_HZ {
        Some(
            "the UE does not follow our frequency: use an external reference, or set `clock_error_ppm`",
        )
    } else {
        None
    };
    let finding = match advice {
        Some(advice) => Finding::warning("uplink", text).advise(advice),
        None => Finding::ok("uplink", text),
    };
    finding
        .with("level_dbfs", level_dbfs)
        .with("snr_db", snr_db)
        .with("timing_us", timing_us)
        .with("frequency_error_hz", frequency_error_hz)
}

pub(crate) fn trouble(counts: &str) -> Finding {
    Finding::warning("streaming", format!("our radio has had {counts}"))
}
