//! The plain generic procedure, for bringing a bench up.

use super::prelude::*;

pub(super) static CASE: Case = Case {
    id: "registration",
    title: "Registration and PDU session establishment",
    follows: Follows::GenericProcedure,
    purposes: &[Purpose {
        text: "The UE finds the cell, authenticates, secures NAS and RRC, registers, and gets the PDU sessions that it asks for",
        checks: &["15-19"],
        faults: &[],
    }],
    air_seconds: 5,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

/// A UE that never connects has broken no rule that we can name, so this much is preamble.
async fn preamble(t: &mut Test) -> Outcome {
    state::off(t.step("1")).await?;
    t.ue().suggest(Action::SwitchOn).await?;
    t.step("2-4").registration().expect(INITIAL).await.map(drop)
}

async fn body(t: &mut Test) -> Outcome {
    t.do_without_sessions();
    t.step("5-9").security().secure_nas().await?;
    t.step("10-13").security().secure().await?;
    t.step("14").registration().accept().await?;
    t.step("15-19").check(TP1).registration().complete().await?;
    t.step("20").release().await
}
