//! TS 38.523-1 9.1.5.1.11: an initial registration rejected with cause #12.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.11",
    title: "Initial registration: rejected, tracking area not allowed",
    purposes: &[
        Purpose {
            text: "The UE forbids each tracking area that rejects it",
            checks: &["17", "29"],
            faults: &[(Fault::IgnoreReject, "17")],
        },
        Purpose {
            text: "The UE registers in another tracking area, without its 5G-GUTI, ngKSI and last visited TAI",
            checks: &["19"],
            faults: &[(Fault::KeepGutiAfterReject, "19")],
        },
        Purpose {
            text: "Switch-off deletes the forbidden tracking areas",
            checks: &["33"],
            faults: &[(Fault::KeepForbiddenAreas, "33")],
        },
    ],
    layout: Layout::of(&[A, B]).together().with(SiCombination::Nr2),
    weakest_cell: Level::SuitableIntraFrequency,
    air_seconds: 70,
    guard_seconds: 600,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("2").ue().switch_on().await?;
    t.step("3-14").registration().expect(INITIAL).await?;
    t.security().secure().await?;
    t.step("15-16").storage().expel(Cause::TRACKING_AREA_NOT_ALLOWED).await?;
    t.step("17").check(TP1).registration().expect_none(30).await?;
    t.step("18").cells().serve_only(B).await?;
    t.step("19").check(TP2).storage().expect_past_deleted(B).await?;
    t.step("20-26").rrc().secure().await?;
    t.step("27-28").storage().expel(Cause::TRACKING_AREA_NOT_ALLOWED).await?;
    t.step("28A").cells().set_levels(&[(A, Level::SuitableIntraFrequency)]).await?;
    t.step("29").check(TP1).registration().expect_none(30).await?;
    t.step("30").ue().switch_off_deregistered().await?;
    t.step("31").cells().serve_only(A).await?;
    t.step("32").ue().switch_on().await?;
    t.step("33").check(TP3).storage().expect_fresh(A).await?;
    t.step("42-60a1").registration().finish().await?;
    t.release().await
}
