//! TS 38.523-1 9.1.1.2: EAP-AKA' refused by the UE, and then by the network.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.1.2",
    title: "EAP based primary authentication and key agreement: reject",
    purposes: &[
        Purpose {
            text: "The UE refuses a challenge that names another serving network, and answers a correct one",
            checks: &["6", "7-8"],
            faults: &[(Fault::IgnoreNetworkName, "6"), (Fault::NoResponseAfterFailure, "7-8")],
        },
        Purpose {
            text: "The UE answers EAP-Request/AKA'-Notification",
            checks: &["10"],
            faults: &[(Fault::IgnoreEapNotification, "10")],
        },
        Purpose {
            text: "After AUTHENTICATION REJECT with EAP-Failure the UE deletes its identities, and keeps away until switch-off",
            checks: &["13", "16"],
            faults: &[
                (Fault::IgnoreAuthenticationReject, "13"),
                (Fault::KeepGutiAfterReject, "16"),
            ],
        },
    ],
    air_seconds: 40,
    preamble: &state::off_after_5g_aka,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    t.step("2-4").registration().expect(INITIAL).await?;
    // The PLMN of Cell E.
    let elsewhere = "002101".parse().map_err(Stop::internal)?;
    let challenge = t.step("5").security().challenge();
    t.send(challenge.eap_request(0, elsewhere)).await?;
    t.step("6")
        .check(TP1)
        .eap()
        .expect(0, "Authentication-Reject", is(EapBody::AuthenticationReject))
        .await?;
    t.step("6A").eap().conclude(0, EapBody::Failure).await?;
    t.step("7-8").check(TP1).eap().authenticate(1).await?;

    t.step("9").departs(
        "The suite uses EAP identifier 0 again here. RFC 3748 4.1 wants a new one for each request",
    );
    t.eap().send(2, EapBody::Notification(Eap::GENERAL_FAILURE)).await?;
    t.step("10")
        .check(TP2)
        .eap()
        .expect(2, "Notification", is(EapBody::NotificationResponse))
        .await?;
    t.step("11")
        .send(AuthenticationReject::new().eap(Eap::new(2, EapBody::Failure).encode()))
        .await?;
    t.step("12").release().await?;
    t.storage().forget_ue();
    t.step("13").check(TP3).expect_none::<RegistrationRequest>(Duration::from_secs(30)).await?;

    t.step("14").ue().switch_off_unchecked().await?;
    t.step("15").ue().switch_on().await?;
    t.step("16").check(TP3).storage().expect_past_deleted(A).await?;
    t.step("17").registration().finish().await?;
    t.release().await
}

fn is(expected: EapBody) -> impl FnOnce(&EapBody) -> Option<()> {
    move |body| (*body == expected).then_some(())
}
