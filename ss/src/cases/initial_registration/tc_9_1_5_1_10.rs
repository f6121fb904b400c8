//! TS 38.523-1 9.1.5.1.10: an initial registration rejected with cause #11.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.10",
    title: "Initial registration: rejected, PLMN not allowed",
    purposes: &[
        Purpose {
            text: "The UE forbids the PLMN",
            checks: &["14"],
            faults: &[(Fault::IgnoreReject, "14")],
        },
        Purpose {
            text: "The PLMN stays forbidden across switch-off",
            checks: &["17"],
            faults: &[(Fault::ForgetForbiddenPlmns, "17")],
        },
        Purpose {
            text: "The UE registers in another PLMN, without its 5G-GUTI, ngKSI and last visited TAI",
            checks: &["23"],
            faults: &[(Fault::KeepGutiAfterReject, "23")],
        },
    ],
    layout: Layout::of(&[G, I]).together().changed(&[Change::Frequency(I, 1)]),
    weakest_cell: Level::SuitableInterFrequency,
    control: &[Control::Unforbid],
    air_seconds: 135,
    guard_seconds: 900,
    body: &body,
    restore: Some(&async |t: &mut Test| t.storage().unforbid(G).await),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("3").ue().switch_on().await?;
    t.step("4-11").registration().expect(INITIAL).await?;
    t.security().secure_nas().await?;
    t.step("12-13").storage().expel(Cause::PLMN_NOT_ALLOWED).await?;
    t.step("14").check(TP1).registration().expect_none(90).await?;
    t.step("15").ue().switch_off_deregistered().await?;
    t.step("16").ue().switch_on().await?;
    t.ue().finish_action().await?;
    t.step("17").check(TP2).registration().expect_none(30).await?;
    t.step("18").cells().set_levels(&[(I, Level::SuitableInterFrequency)]).await?;
    t.step("23").check(TP3).storage().expect_past_deleted(I).await?;
    t.step("24-39a1").registration().finish().await?;
    t.step("40").ue().switch_off().await?;
    t.step("40A-62").departs(SHORT_END).storage().unforbid(G).await
}
