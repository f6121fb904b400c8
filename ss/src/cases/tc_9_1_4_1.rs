//! TS 38.523-1 9.1.4.1: generic UE configuration update.

use std::time::SystemTime;

use super::prelude::*;
use crate::control::{Answer, ShownNitz};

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
            faults: &[(Fault::DeleteCurrentPlmnSlices, "68")],
        },
    ],
    layout: Layout::of(&[A, G]).with(SiCombination::Nr4),
    control: &[Control::ReadNitz, Control::ReadSlices],
    air_seconds: 25,
    guard_seconds: 600,
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&clear_slices),
    ..Case::USUAL
};

const FULL_NAME: &str = "FullName12345678";
const SHORT_NAME: &str = "SName123";
/// GMT+1, in quarter hours.
const ZONE: TimeZone = TimeZone(4);

async fn body(t: &mut Test) -> Outcome {
    let update = ConfigurationUpdateCommand::new;
    let new_guti = Guti { amf_set: 2, amf_pointer: 3, tmsi: 0x8468_ACF0, ..t.guti()? };
    t.step("1").send(update().guti(new_guti).acknowledge()).await?;
    t.step("2").check(TP1).expect::<ConfigurationUpdateComplete>().await?;
    t.step("3").release().await?;
    t.step("4").service().page().await?;
    t.step("5-11").check(TP1).service().answer_paging().await?;

    let year = current_year();
    let time =
        NetworkTime { year, month: 12, day: 31, hour: 13, minute: 38, second: 52, zone: ZONE };
    let not_watching = t.step("12").ue().ask(Action::WatchNitz).await?.err();
    t.send(
        update()
            .full_name(FULL_NAME)
            .short_name(SHORT_NAME)
            .time_zone(ZONE)
            .time(time)
            .daylight_saving(1),
    )
    .await?;
    t.step("13").check(TP2).expect_none::<ConfigurationUpdateComplete>(T3555.shortest()).await?;
    t.step("14").departs("The text asks for the USIM of TS 38.508-1 Table 6.4.1-22, which is not to hand. A card that has network names of its own may show those");
    expect_nitz(t.check(TP2), year, not_watching).await?;

    t.step("15").ue().switch_off().await?;
    t.step("16").ue().switch_on().await?;
    t.step("17-30").registration().expect(INITIAL).await?;
    t.security().secure().await?;
    t.step("31").departs("Table 9.1.4.1.3.3-3 codes SST 1 where its comment, and steps 33 and 64, have SST 2: SST 2 is sent");
    t.registration().accept_with(&|accept| accept.configured_nssai(Nssai::of([2, 3]))).await?;
    // A session on SST 1 would give the UE a reason to ask for that slice at step 33.
    t.sessions().use_slice(Some(2));
    t.step("31A-31E").registration().complete().await?;
    t.sessions().use_slice(None);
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
    t.step("68").departs("The step names no value. As in TS 38.523-3, the verdict is that Cell G's allowed NSSAI stays; what is left of Cell A's PLMN is a finding");
    t.check(TP5).slices().expect_allowed(&[1]).await?;
    report_leftover_slices(t).await?;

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

/// 13:38 is universal time, so the UE shows hour 14. Minutes and seconds are not compared.
async fn expect_nitz(t: &mut Test, year: u16, not_watching: Option<String>) -> Outcome {
    let shown = match t.ue().ask(Action::ReadNitz).await? {
        Ok(Answer::Nitz(shown)) => shown,
        Ok(_) => ShownNitz::default(),
        Err(reason) => {
            t.cannot_check(reason);
            return Ok(());
        }
    };
    let date = |(year, month, day): (u16, u8, u8)| format!("{year}/{month:02}/{day:02}");
    let comparisons = [
        ("full name", FULL_NAME.to_owned(), shown.full_name),
        ("short name", SHORT_NAME.to_owned(), shown.short_name),
        (
            "time zone in quarter hours",
            ZONE.0.to_string(),
            shown.zone_quarter_hours.map(|zone| zone.to_string()),
        ),
        (
            "daylight saving hours",
            "1".to_owned(),
            shown.daylight_saving_hours.map(|hours| hours.to_string()),
        ),
        ("local date", date((year, 12, 31)), shown.local_date.map(date)),
        ("local hour", "14".to_owned(), shown.local_hour.map(|hour| hour.to_string())),
    ];
    let mut fields = Fields::of("NITZ on the UE");
    if shown.time_reported == Some(false) {
        fields = fields.differs("time zone report", "present", "absent");
    }
    let mut unread = Vec::new();
    for (field, expected, value) in comparisons {
        match value {
            Some(value) => fields = fields.equal(field, expected, value),
            None => unread.push(field),
        }
    }
    match (fields.verify(), not_watching) {
        // With automatic updates off, a UE may rightly keep what it showed before.
        (Err(_), Some(reason)) => t.cannot_check(reason),
        (Err(mismatch), None) => return Err(mismatch),
        (Ok(()), _) if unread.is_empty() => {}
        (Ok(()), _) => t.cannot_check(format!("the UE control cannot read: {}", unread.join(", "))),
    }
    Ok(())
}

async fn report_leftover_slices(t: &mut Test) -> Outcome {
    let home = t.tai(A)?.plmn;
    if t.slices()
        .read(home)
        .await?
        .is_some_and(|stored| !stored.configured.is_empty() || !stored.allowed_3gpp.is_empty())
    {
        t.finding(format!(
            "the UE still has slices stored for PLMN {home}, which TS 24.501 4.6.2.2 has it delete"
        ));
    }
    Ok(())
}

fn current_year() -> u16 {
    let now = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
    // NITZ has two digits for the year.
    now.get(..4).and_then(|year| year.parse::<u16>().ok()).unwrap_or_default().clamp(2000, 2099)
}
