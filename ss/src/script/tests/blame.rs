//! The same silence is blamed on the UE, on the radio or on nobody.

use std::time::Duration;

use nrss_link::{Function, Outage};
use nrss_nas::{RegistrationComplete, RegistrationKind};
use nrss_rrc::UlDcch;

use super::scripted::{CONNECTION, PLAIN_REQUEST, ScriptedUe, setup_request, uplink};
use crate::link::{Event, RadioTrouble};
use crate::script::Test;
use crate::stop::Outcome;
use crate::verdict::Verdict::{Error, Fail, Inconclusive, Pass};

const OVERFLOW: Event =
    Event::Trouble(RadioTrouble { overflows: 2, late_bursts: 0, timestamp_jumps: 1 });

fn silent() -> ScriptedUe {
    ScriptedUe::new(Some(PLAIN_REQUEST), |_| None)
}

async fn authenticate(t: &mut Test) -> Outcome {
    t.registration().expect(RegistrationKind::INITIAL).await?;
    t.security().secure_nas().await
}

async fn watch_silence(t: &mut Test) -> Outcome {
    t.registration().expect(RegistrationKind::INITIAL).await?;
    t.expect_none::<RegistrationComplete>(Duration::from_secs(5)).await
}

fn lost() -> Event {
    Event::Lost { connection: CONNECTION, reason: "no acknowledgement".to_owned() }
}

#[test]
fn a_missing_answer_fails_the_ue_only_if_nothing_else_explains_it() {
    silent().run("", authenticate).is(Fail, "no AUTHENTICATION RESPONSE within 8.0 s");
    silent()
        .at(1.0, OVERFLOW)
        .run("", authenticate)
        .is(Error, "2 overflows, 0 late bursts and 1 timestamp jumps");
    silent().at(1.0, lost()).run("", authenticate).is(Inconclusive, "the RRC connection failed");
    let mut deaf = silent();
    deaf.acknowledges = false;
    deaf.run("", authenticate).is(Inconclusive, "did not acknowledge");
}

#[test]
fn trouble_long_before_a_step_excuses_nothing() {
    let ending = silent().at(1.0, OVERFLOW).run("", async |t| {
        t.wait(Duration::from_secs(30)).await?;
        authenticate(t.step("later")).await
    });
    ending.is(Fail, "no AUTHENTICATION RESPONSE");
}

#[test]
fn silence_counts_only_while_we_could_hear() {
    silent().run("", watch_silence).is(Pass, "");
    // RLC and random access outlast a short outage, and not a long one.
    for of in [Function::Downlink, Function::Uplink, Function::Signalling] {
        let outage = |ms: u64| {
            Event::Outage(Outage {
                of,
                span: Duration::from_millis(3000 - ms)..Duration::from_secs(3),
            })
        };
        silent().at(3.0, OVERFLOW).at(3.0, outage(100)).run("", watch_silence).is(Pass, "");
        silent()
            .at(3.0, outage(400))
            .run("", watch_silence)
            .is(Error, "signalling stalled for 400 ms");
    }
    silent().at(3.0, lost()).run("", watch_silence).is(Inconclusive, "the check could not be made");
}

#[test]
fn noise_in_place_of_an_answer_is_a_failure_that_names_it() {
    for noise in ["7e0057ff", "7e", "ffffffff", "7e02000000000012"] {
        let ue = ScriptedUe::new(Some(PLAIN_REQUEST), move |_| hex::decode(noise).ok());
        ue.run("", authenticate).is(Fail, "AUTHENTICATION RESPONSE");
    }
}

#[test]
fn a_flood_ends_in_a_verdict() {
    let wait = async |t: &mut Test| t.wait(Duration::from_secs(200)).await;
    let status = uplink(UlDcch::InformationTransfer { nas: vec![0x7E, 0, 0x64, 0x6F] });
    let chatty = (0..7000).fold(silent(), |ue, _| ue.at(1.0, status.clone()));
    chatty.run("", wait).is(Inconclusive, "more messages than a case can hold");
    let looping = (0..400)
        .fold(silent(), |ue, half_seconds| ue.at(f64::from(half_seconds) / 2.0, setup_request()));
    looping.run("", wait).is(Inconclusive, "more messages than a case can hold");
}

#[test]
fn the_guard_time_ends_any_wait() {
    silent()
        .run("", async |t| t.wait(Duration::from_secs(1000)).await)
        .is(Inconclusive, "guard time of 300 s");
}
