//! TS 38.523-1 9.1.9.1: the UE keeps the radio capability ID that the network has given it across
//! switch-off, and sends the newest in each registration.

use super::{assign, expect_id, next_id, registered_with_id};
use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.9.1",
    title: "RACS: network-assigned UE radio capability ID",
    purposes: &[
        Purpose {
            text: "The UE registers with RACS support and the ID that it has stored",
            checks: &["2"],
            faults: &[(Fault::NoRacsCapability, "2"), (Fault::IgnoreCapabilityId, "2")],
        },
        Purpose {
            text: "In a new tracking area the UE sends the ID that it was given last",
            checks: &["20"],
            faults: &[(Fault::KeepFirstCapabilityId, "20")],
        },
    ],
    layout: Layout::of(&[A, B]).together().with(SiCombination::Nr2),
    weakest_cell: Level::SuitableIntraFrequency,
    needs: &[Need::Racs],
    air_seconds: 15,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

async fn preamble(t: &mut Test) -> Outcome {
    registered_with_id(t).await?;
    t.release().await?;
    t.ue().switch_off().await
}

async fn body(t: &mut Test) -> Outcome {
    if t.registration().request()?.registration_type.kind != INITIAL {
        return Err(Stop::Disturbed("the UE updated its registration unasked".to_owned()));
    }
    let first = next_id(t)?;
    t.step("1").ue().switch_on().await?;
    let request = t.step("2").check(TP1).registration().expect_whole(INITIAL).await?;
    t.storage().require()?;
    expect_id(&request, &first)?;
    let second = next_id(t)?;
    t.step("3-18").registration().finish_with(&assign(&second)).await?;
    t.release().await?;
    t.step("19")
        .cells()
        .set_levels(&[(A, Level::SuitableIntraFrequency), (B, Level::Serving)])
        .await?;
    t.step("20").check(TP2).registration().expect_on(B, MOBILITY).await?;
    expect_id(&t.registration().whole_request().await?, &second)?;
    t.step("21-23").registration().accept_update().await?;
    t.release().await
}
