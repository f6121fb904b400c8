//! TS 38.523-1 9.1.5.1.6: an initial registration rejected with cause #3.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.6",
    title: "Initial registration: rejected, illegal UE",
    purposes: &[
        Purpose {
            text: "The UE takes its USIM as invalid until switch-off",
            checks: &["17", "19"],
            faults: &[(Fault::IgnoreReject, "17")],
        },
        Purpose {
            text: "The UE has deleted its 5G-GUTI and ngKSI",
            checks: &["22"],
            faults: &[(Fault::KeepGutiAfterReject, "22")],
        },
    ],
    control: &[Control::Register],
    air_seconds: 65,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("2").ue().switch_on().await?;
    t.step("3-14").registration().expect(INITIAL).await?;
    t.security().secure().await?;
    t.step("15-16").storage().expel(Cause::ILLEGAL_UE).await?;
    t.step("17").check(TP1).registration().expect_none(30).await?;
    // A modem may well refuse the command, having no valid USIM.
    t.step("18").ue().suggest(Action::Register).await?;
    t.step("19").check(TP1).registration().expect_none(30).await?;
    if let Some(reason) = t.ue().why_not_asked() {
        t.cannot_check(reason);
    }
    t.step("20").ue().switch_off_deregistered().await?;
    t.step("21").ue().switch_on().await?;
    t.step("22").check(TP2).storage().expect_past_deleted(A).await?;
    t.step("23-38").registration().finish().await?;
    t.release().await
}
