//! TS 38.523-1 9.1.5.1.13: an initial registration rejected with cause #15.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.13",
    title: "Initial registration: rejected, no suitable cells in tracking area",
    purposes: &[
        Purpose {
            text: "The UE forbids the tracking area, in all its cells",
            checks: &["12", "12B"],
            faults: &[(Fault::IgnoreReject, "12")],
        },
        Purpose {
            text: "The UE registers in another tracking area, without its 5G-GUTI and ngKSI",
            checks: &["14"],
            faults: &[(Fault::KeepGutiAfterReject, "14")],
        },
    ],
    layout: Layout::of(&[A, B, C]).changed(&[Change::Tac(B, 1), Change::Tac(C, 2)]),
    air_seconds: 70,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    t.step("2-9").registration().expect(INITIAL).await?;
    t.security().secure_nas().await?;
    t.step("10-11").storage().expel(Cause::NO_SUITABLE_CELLS).await?;
    t.step("12").check(TP1).registration().expect_none(30).await?;
    t.step("12A").cells().serve_only(B).await?;
    t.step("12B").check(TP1).registration().expect_none(30).await?;
    t.step("13").cells().serve_only(C).await?;
    t.step("14").check(TP2).storage().expect_past_deleted(C).await?;
    t.step("15-29").registration().finish().await
}
