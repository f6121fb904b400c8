//! TS 38.523-1 9.1.4.1: generic UE configuration update.

use std::time::SystemTime;

use crate::cases::prelude::*;
use crate::script::nitz::Nitz;
use crate::script::slices::nssai;

pub(super) static CASE: Case = Case {
    id: "9.1.4.1",
    title: "Generic UE configuration update: new 5G-GUTI, NITZ, registration requested, slices",
    follows: Follows::Text,
    purposes: &[
        Purpose {
            text: "The UE acknowledges a new 5G-GUTI and takes it as valid",
            checks: &["2", "5-11"],
            faults: &[(Fault::NoConfigurationUpdateComplete, "2"), (Fault::KeepOldGuti, "5-11")],
        },
        Purpose {
            text: "The UE updates its NITZ information, and sends no acknowledgement unasked",
            checks: &["13", "14"],
            faults: &[(Fault::AcknowledgeNitz, "13"), (Fault::IgnoreNitz, "14")],
        },
        Purpose {
            text: "On \"registration requested\" alone, the UE deletes its allowed NSSAI and registers again",
            checks: &["33", "45"],
            faults: &[(Fault::KeepAllowedNssai, "33"), (Fault::NoReRegistration, "33")],
        },
        Purpose {
            text: "The UE replaces its allowed NSSAI with a new one",
            checks: &["48"],
            faults: &[(Fault::IgnoreNewAllowedNssai, "48")],
        },
        Purpose {
            text: "On \"subscription changed\", the UE deletes the slices of every PLMN but the current one",
            checks: &["68"],
            faults: &[(Fault::DeleteCurrentPlmnSlices, "68"), (Fault::KeepOtherPlmnSlices, "68")],
        },
    ],
    layout: Layout::of(&[A, G]).with(SiCombination::Nr4),
    control: &[Control::ReadNitz, Control::KnowSlices],
    air_seconds: 25,
    guard_seconds: 600,
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&clear_slices),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let update = ConfigurationUpdateCommand::new;
    let new_guti = Guti { amf_set: 2, amf_pointer: 3, tmsi: 0x8468_ACF0, ..t.guti()? };
    t.step("1").send(update().guti(new_guti).acknowledge()).await?;
    t.step("2").check(TP1).expect::<ConfigurationUpdateComplete>().await?;
    t.step("3").release().await?;
    t.step("4").service().page().await?;
    t.step("5-11").check(TP1).service().answer_paging().await?;

    let nitz = nitz();
    let not_watching = t.step("12").ue().ask(Action::WatchNitz).await?.err();
    t.send(nitz.command()).await?;
    t.step("13").check(TP2).expect_none::<ConfigurationUpdateComplete>(T3555.shortest()).await?;
    t.step("14").departs("The text asks for the USIM of TS 38.508-1 Table 6.4.1-22. Any card is taken, and one that shows a network name of its own leaves this check open");
    nitz.expect_shown(t.check(TP2), not_watching).await?;

    t.step("15").ue().switch_off().await?;
    t.step("16").ue().switch_on().await?;
    t.step("17-30").registration().expect(INITIAL).await?;
    t.security().secure().await?;
    t.step("31").departs("Table 9.1.4.1.3.3-3 codes SST 1 where its comment, and steps 33 and 64, have SST 2: SST 2 is sent");
    t.registration().accept_with(&|accept| accept.configured_nssai(Nssai::of([2, 3]))).await?;
    // Until step 43, a session on SST 1 would give the UE a reason to ask for that slice at step 33.
    t.sessions().use_slice(Some(2));
    t.step("31A-31E").registration().complete().await?;
    t.step("32").departs("Table 9.1.4.1.3.3-4 prints the indication as 001: 0011 is sent, for both bits that its comment names");
    t.send(update().register().acknowledge()).await?;
    t.step("32A").expect::<ConfigurationUpdateComplete>().await?;
    t.step("32B").release().await?;
    let request = t.step("33").check(TP3).registration().expect(MOBILITY).await?;
    requests_some_of(&request, &[2, 3])?;
    t.step("43")
        .registration()
        .accept_with(&|accept| accept.allowed_nssai(Nssai::of([1, 2, 3])))
        .await?;
    t.sessions().use_slice(None);
    t.step("44").expect::<RegistrationComplete>().await?;
    t.step("44A").release().await?;
    t.step("45").check(TP3).slices().expect_allowed(&[1, 2, 3]).await?;

    t.step("45A-45H").service().connect().await?;
    t.step("46").send(update().allowed_nssai(Nssai::of([1, 2])).acknowledge()).await?;
    t.step("47").expect::<ConfigurationUpdateComplete>().await?;
    t.step("48").check(TP4).slices().expect_allowed(&[1, 2]).await?;
    t.step("48A").release().await?;

    t.step("49").cells().serve_only(G).await?;
    register_on_cell_g(t).await?;
    t.step("66").send(update().subscription_changed().acknowledge()).await?;
    t.step("67").expect::<ConfigurationUpdateComplete>().await?;
    t.step("67B").release().await?;
    t.step("68").departs("The step names no value. Cell G's allowed NSSAI must stay, and nothing may be left of Cell A's PLMN (TS 24.501 4.6.2.2)");
    t.check(TP5).slices().expect_allowed(&[1]).await?;
    expect_no_leftovers(t).await?;

    t.step("68A-68H").service().connect().await?;
    t.step("69-70").departs("The step says \"default configured\" and its table \"configured\": the configured NSSAI of all PLMNs is deleted");
    t.departs(
        "The step only resets the UE, so one that lacks the test function is not failed for it",
    );
    t.slices().tidy(&[NssaiDeleteRequest::Configured(None)]).await?;
    t.step("71").release().await
}

/// Steps 50 to 65b: in a new PLMN the UE may register either way.
async fn register_on_cell_g(t: &mut Test) -> Outcome {
    let kind = t.step("50-52").registration().expect_any().await?.registration_type.kind;
    Fields::of(RegistrationRequest::NAME)
        .holds("5GS registration type", "initial or mobility", Some(&kind), |kind| {
            [INITIAL, MOBILITY].contains(kind)
        })
        .verify()?;
    if kind == INITIAL {
        t.step("53A1-53A9").security().secure().await?;
    }
    t.step("64")
        .registration()
        .accept_with(&|accept| accept.configured_nssai(Nssai::of([2, 3])))
        .await?;
    if kind == INITIAL {
        t.step("65a1-65a5").registration().complete().await
    } else {
        t.step("65b").expect::<RegistrationComplete>().await.map(drop)
    }
}

/// 13:38 is universal time, so in GMT+1 the UE shows hour 14.
fn nitz() -> Nitz {
    let now = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
    // NITZ has two digits for the year.
    let year =
        now.get(..4).and_then(|it| it.parse::<u16>().ok()).unwrap_or_default().clamp(2000, 2099);
    let time = NetworkTime {
        year,
        month: 12,
        day: 31,
        hour: 13,
        minute: 38,
        second: 52,
        zone: TimeZone(4),
    };
    Nitz {
        full_name: "FullName12345678".into(),
        short_name: "SName123".into(),
        time,
        daylight_saving_hours: 1,
    }
}

async fn expect_no_leftovers(t: &mut Test) -> Outcome {
    if t.learning().is_wanted() {
        let is_checked = !t.reads(Reading::LeftoverSlicesAsSuite);
        return if is_checked { t.learning().expect_no_slices_on(A).await } else { Ok(()) };
    }
    let home = t.tai(A)?.plmn;
    let Some(stored) = t.slices().read(home).await? else { return Ok(()) };
    let left = nssai(&[stored.configured, stored.allowed_3gpp].concat());
    let deleted = Fields::of("+C5GNSSAIRDP")
        .holds(&format!("slices of PLMN {home}"), "none", Some(&left), Nssai::is_empty)
        .verify();
    match deleted {
        Err(stop) if t.reads(Reading::LeftoverSlicesAsSuite) => {
            t.finding(format!("not checked by TS 38.523-3: {}", stop.reason()))
        }
        other => other?,
    }
    Ok(())
}
