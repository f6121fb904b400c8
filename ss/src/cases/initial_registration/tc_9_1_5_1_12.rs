//! TS 38.523-1 9.1.5.1.12: an initial registration rejected with cause #13.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.12",
    title: "Initial registration: rejected, roaming not allowed in this tracking area",
    purposes: &[
        Purpose {
            text: "The UE forbids each tracking area that rejects it",
            checks: &["17", "29"],
            faults: &[(Fault::IgnoreReject, "17")],
        },
        Purpose {
            text: "The UE registers in another area or PLMN, without its 5G-GUTI, ngKSI and last visited TAI",
            checks: &["19", "46"],
            faults: &[(Fault::KeepGutiAfterReject, "19")],
        },
        Purpose {
            text: "Switch-off deletes the forbidden tracking areas",
            checks: &["33"],
            faults: &[(Fault::KeepForbiddenAreas, "33")],
        },
    ],
    layout: Layout::of(&[E, I, C]).changed(&[Change::Frequency(I, 2)]),
    air_seconds: 75,
    guard_seconds: 600,
    body: &body,
    ..Case::USUAL
};

const CAUSE: Cause = Cause::ROAMING_NOT_ALLOWED_IN_AREA;

async fn body(t: &mut Test) -> Outcome {
    t.step("2").ue().switch_on().await?;
    t.step("3-14").registration().expect(INITIAL).await?;
    t.security().secure().await?;
    t.step("15-16").storage().expel(CAUSE).await?;
    t.step("17").check(TP1).registration().expect_none(30).await?;
    t.step("18").cells().serve_only(I).await?;
    t.step("19").check(TP2).storage().expect_past_deleted(I).await?;
    t.step("20-26").rrc().secure().await?;
    t.step("27-28").storage().expel(CAUSE).await?;
    t.step("29").check(TP1).registration().expect_none(30).await?;
    t.step("30").ue().switch_off_deregistered().await?;
    t.step("31").cells().serve_only(E).await?;
    t.step("32").ue().switch_on().await?;
    t.step("33").check(TP3).storage().expect_fresh(E).await?;
    t.step("34-42").security().secure().await?;
    t.step("43-44").storage().expel(CAUSE).await?;
    t.step("45").cells().serve_only(C).await?;
    t.step("46").check(TP2).storage().expect_past_deleted(C).await?;
    t.step("47-62").registration().finish().await?;
    t.release().await
}
