//! TS 38.523-1 9.1.9.2: the UE acknowledges a radio capability ID that a configuration update gives
//! it, and sends it in its next registration.

use super::{connected_with_id, expect_id, id_after, next_id};
use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.9.2",
    title: "RACS: UE configuration update, UE radio capability ID",
    purposes: &[
        Purpose {
            text: "The UE acknowledges the new ID",
            checks: &["2"],
            faults: &[(Fault::NoConfigurationUpdateComplete, "2")],
        },
        Purpose {
            text: "In a new tracking area the UE sends that ID",
            checks: &["5"],
            faults: &[(Fault::IgnoreUpdatedCapabilityId, "5")],
        },
    ],
    layout: Layout::of(&[A, B]).together().with(SiCombination::Nr2),
    needs: &[Need::Racs],
    preamble: &connected_with_id,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let id = id_after(Some(&next_id(t)?));
    t.step("1")
        .send(ConfigurationUpdateCommand::new().acknowledge().radio_capability_id(id.clone()))
        .await?;
    t.step("2").check(TP1).expect::<ConfigurationUpdateComplete>().await?;
    t.step("3").release().await?;
    t.step("4").cells().set_levels(&[(A, Level::NonSuitable), (B, Level::Serving)]).await?;
    t.step("5").check(TP2).registration().expect_on(B, MOBILITY).await?;
    expect_id(&t.registration().whole_request().await?, &id)?;
    t.step("6-8").registration().accept_update().await?;
    t.release().await
}
