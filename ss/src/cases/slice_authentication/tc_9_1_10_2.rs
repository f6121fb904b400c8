//! TS 38.523-1 9.1.10.2: a UE that is de-registering ignores the challenge of a slice, and finishes
//! its de-registration.

use super::{challenge, expect_support, with_pending};
use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.10.2",
    title: "NSSAA: EAP message transport, abnormal",
    purposes: &[
        Purpose {
            text: "The UE indicates its support of slice authentication",
            checks: &["2"],
            faults: &[(Fault::NoNssaaCapability, "2")],
        },
        Purpose {
            text: "The UE ignores the challenge of a slice while it de-registers",
            checks: &["18"],
            faults: &[(Fault::AuthenticateWhileDeregistering, "18")],
        },
        Purpose {
            text: "The UE is then de-registered, and does not answer paging",
            checks: &["21"],
            faults: &[(Fault::StayRegistered, "21")],
        },
    ],
    needs: &[Need::Nssaa],
    control: &[Control::Deregister, Control::Register],
    air_seconds: 25,
    body: &body,
    cleanup: Some(&clear_slices),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    expect_support(t.step("2").check(TP1), INITIAL).await?;
    t.step("3-14a").registration().finish_with(&with_pending(&[3, 4], &[1, 2], &[1, 2])).await?;
    t.step("15").deregistration().by_user().await?;
    t.step("16").deregistration().expect(false).await?;
    challenge(t.step("17"), 1).await?;
    let end = t.now() + Duration::from_secs(5);
    t.step("18").check(TP2).expect_none_until::<SliceAuthenticationComplete>(end).await?;
    t.step("19").deregistration().accept().await?;
    t.step("20").release().await?;
    t.step("21").check(TP3).service().confirm_unreachable().await
}
