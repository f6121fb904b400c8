//! TS 38.523-1 6.1.2.15: the UE reselects to a shared cell that lists its PLMN second, and names
//! that PLMN.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "6.1.2.15",
    title: "Cell reselection in a shared network",
    purposes: &[Purpose {
        text: "The UE registers on the shared cell, in its own PLMN",
        checks: &["2-4"],
        faults: &[(Fault::NoReselection, "2-4"), (Fault::SelectFirstPlmn, "2-4")],
    }],
    layout: Layout::of(&[A, B])
        .together()
        .with(SiCombination::Nr2)
        .changed(&[Change::Plmns(B, &[G, B])]),
    weakest_cell: Level::Below(10),
    preamble: &state::idle,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1")
        .departs(super::LOWERED)
        .cells()
        .set_levels(&[(A, Level::Below(10)), (B, Level::Serving)])
        .await?;
    t.step("2-4").check(TP1).registration().expect_on(B, MOBILITY).await?;
    t.rrc().check_selected_plmn(2)?;
    t.cells().rely_on_unbroken()?;
    t.step("5-7");
    t.registration().accept_update().await?;
    t.release().await
}
