//! TS 38.523-1 9.1.5.2.1: the TAI list decides when the UE registers.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.2.1",
    title: "Mobility registration update: TAI list handling",
    purposes: &[
        Purpose {
            text: "Inside its TAI list the UE does not register, and answers paging",
            checks: &["4", "5"],
            faults: &[(Fault::IgnoreTaiList, "4")],
        },
        Purpose {
            text: "Outside its TAI list the UE registers, with the last TAI that it visited",
            checks: &["7"],
            faults: &[(Fault::StaleLastVisitedTai, "7")],
        },
    ],
    layout: Layout::of(&[A, B, D]).with(SiCombination::Nr2),
    air_seconds: 40,
    preamble: &state::idle,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let area = TaiList::of([t.tai(B)?, t.tai(D)?]);
    t.step("1").cells().serve_only(B).await?;
    t.step("2").registration().expect_from(A, B, MOBILITY).await?;
    t.registration().accept_update_with(&|accept| accept.tai_list(area.clone())).await?;
    t.release().await?;
    t.step("3").cells().serve_only(D).await?;
    t.step("4").check(TP1).registration().expect_none(30).await?;
    t.step("5").check(TP1).service().confirm_idle().await?;
    t.step("6").cells().serve_only(A).await?;
    t.step("7").check(TP2).registration().expect_from(D, A, MOBILITY).await?;
    t.registration().accept_update().await
}
