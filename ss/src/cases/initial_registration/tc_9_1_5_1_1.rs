//! TS 38.523-1 9.1.5.1.1: the identity and last visited TAI of an initial registration.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.1",
    title: "Initial registration: success, 5G-GUTI reallocation, last visited TAI",
    purposes: &[
        Purpose {
            text: "With no 5G-GUTI, the UE registers with its SUCI",
            checks: &["12"],
            faults: &[(Fault::KeepGutiAfterReject, "12")],
        },
        Purpose {
            text: "The UE registers with the 5G-GUTI and the TAI of its last registration, in any PLMN",
            checks: &["34", "56", "78"],
            faults: &[(Fault::NoLastVisitedTai, "34")],
        },
    ],
    layout: Layout::of(&[A, C, H]),
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("2").ue().switch_on().await?;
    t.step("3-5").registration().expect(INITIAL).await?;
    t.storage().require()?;
    t.step("6").send_as(SecurityHeader::Plain, RegistrationReject::new(Cause::ILLEGAL_UE)).await?;
    t.departs("The connection is released before the switch-off, so that the reject is known to have arrived");
    t.release().await?;
    t.storage().forget_ue();
    t.step("7").ue().switch_off_deregistered().await?;
    t.step("8").ue().switch_on().await?;
    t.step("12").check(TP1).storage().expect_fresh(A).await?;
    t.step("13-27a1").registration().finish().await?;

    let home = t.tai(A)?.plmn;
    t.step("28-30").ue().restart_on(H).await?;
    t.step("34").check(TP2).registration().expect_from(A, H, INITIAL).await?;
    t.step("35-49a1").registration().finish_with(&|accept| accept.equivalent_plmns([home])).await?;
    t.step("50-52").ue().restart_on(A).await?;
    t.step("56").check(TP2).registration().expect_from(H, A, INITIAL).await?;
    t.step("57-71a1").registration().finish().await?;
    t.step("72-74").ue().restart_on(C).await?;
    t.step("78").check(TP2).registration().expect_from(A, C, INITIAL).await?;
    t.step("79-94").registration().finish().await?;
    t.release().await
}
