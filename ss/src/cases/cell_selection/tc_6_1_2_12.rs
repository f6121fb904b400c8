//! TS 38.523-1 6.1.2.12: the UE stays on its cell when a stronger one is reserved for other use.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "6.1.2.12",
    title: "Cell reselection: cellReservedForOtherUse",
    purposes: &[Purpose {
        text: "The UE does not reselect to the reserved cell",
        checks: &["2", "3"],
        faults: &[(Fault::IgnoreReservation, "2")],
    }],
    layout: Layout::of(&[A, B]).together().with(SiCombination::Nr2),
    weakest_cell: Level::Below(8),
    needs: &[Need::ShortMessage],
    air_seconds: 140,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

async fn preamble(t: &mut Test) -> Outcome {
    let access = json!({"plmn-IdentityInfoList": [{}], "cellReservedForOtherUse": "true"});
    t.cells().change_sib1(B, &json!({"cellAccessRelatedInfo": access}))?;
    state::idle(t).await?;
    t.cells().await_change(B).await
}

async fn body(t: &mut Test) -> Outcome {
    t.step("1")
        .departs(super::LOWERED)
        .cells()
        .set_levels(&[(A, Level::Below(8)), (B, Level::Serving)])
        .await?;
    t.step("2").check(TP1).departs(BY_NAS).registration().expect_none(120).await?;
    t.step("3").check(TP1).service().confirm_idle_on(A).await
}
