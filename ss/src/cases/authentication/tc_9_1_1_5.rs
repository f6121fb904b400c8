//! TS 38.523-1 9.1.1.5: AUTHENTICATION REJECT after 5G-AKA.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.1.5",
    title: "5G AKA based primary authentication and key agreement: reject",
    purposes: &[Purpose {
        text: "After AUTHENTICATION REJECT the UE deletes its identities, and keeps away until switch-off",
        checks: &["9", "12"],
        faults: &[(Fault::IgnoreAuthenticationReject, "9"), (Fault::KeepGutiAfterReject, "12")],
    }],
    air_seconds: 40,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    t.step("2-4").registration().expect(INITIAL).await?;
    t.step("5-6").security().authenticate().await?;
    t.step("7").send(AuthenticationReject::new()).await?;
    t.step("8").release().await?;
    t.storage().forget_ue();
    t.step("9").check(TP1).expect_none::<RegistrationRequest>(Duration::from_secs(30)).await?;
    t.step("10").ue().switch_off_unchecked().await?;
    t.step("11").ue().switch_on().await?;
    t.step("12").check(TP1).storage().expect_past_deleted(A).await?;
    t.step("13-28a1").registration().finish().await?;
    t.release().await
}
