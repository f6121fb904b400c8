//! The plain generic procedure over WLAN, for bringing an access point and a UE up.

use super::prelude::*;

pub(super) static CASE: Case = Case {
    id: "wlan-registration",
    title: "Registration and PDU session establishment over WLAN",
    follows: Follows::GenericProcedure,
    purposes: &[Purpose {
        text: "The UE finds the N3IWF, authenticates, sets up the signalling SA, registers and gets its PDU sessions",
        checks: &["9-10"],
        faults: &[],
    }],
    layout: Layout::WLAN,
    air_seconds: 5,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

/// A UE that never connects has broken no rule that we can name, so this much is preamble.
async fn preamble(t: &mut Test) -> Outcome {
    state::off(t.step("1-2")).await?;
    t.ue().suggest(Action::SwitchOn).await?;
    t.step("3").registration().expect(INITIAL).await.map(drop)
}

async fn body(t: &mut Test) -> Outcome {
    t.step("4-7").security().secure().await?;
    t.step("8").registration().accept().await?;
    t.step("9-10").check(TP1).registration().complete().await?;
    t.step("11").release().await
}
