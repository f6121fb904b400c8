//! TS 38.523-1 9.1.1.1: EAP-AKA' from identity to success.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.1.1",
    title: "EAP based primary authentication and key agreement: EAP-AKA' related procedures",
    purposes: &[
        Purpose {
            text: "The UE answers EAP-Request/AKA'-Identity with its SUCI",
            checks: &["6"],
            faults: &[(Fault::IgnoreEapIdentity, "6")],
        },
        Purpose {
            text: "The UE reports a sequence number out of range by AKA'-Synchronization-Failure",
            checks: &["8"],
            faults: &[(Fault::IgnoreSqn, "8")],
        },
        Purpose {
            text: "The UE answers a correct challenge with the right RES and MAC",
            checks: &["9-10"],
            faults: &[(Fault::NoResponseAfterFailure, "9-10")],
        },
        Purpose {
            text: "After EAP-Success the UE uses the new keys, and completes its registration",
            checks: &["12-13", "19"],
            faults: &[(Fault::IgnoreEapSuccess, "12-13")],
        },
    ],
    preamble: &state::off_after_5g_aka,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    t.step("2-4").registration().expect(INITIAL).await?;
    t.step("5").eap().send(0, EapBody::IdentityRequest).await?;
    t.step("6")
        .check(TP1)
        .eap()
        .expect(0, "Identity with a SUCI", |body| {
            matches!(body, EapBody::IdentityResponse(identity) if is_suci(identity)).then_some(())
        })
        .await?;

    let stale = t.step("7").security().flawed_challenge(Flaw::Sequence);
    t.send(stale.eap_request(1, t.tai(A)?.plmn)).await?;
    let auts = t
        .step("8")
        .check(TP2)
        .eap()
        .expect(1, "Synchronization-Failure", |body| match body {
            EapBody::SynchronisationFailure { auts } => Some(*auts),
            _ => None,
        })
        .await?;
    t.security().resynchronise(&stale, Some(auts))?;

    t.step("9-10").departs(
        "The suite uses EAP identifier 0 again here. RFC 3748 4.1 wants a new one for each request",
    );
    let keys = t.check(TP3).eap().authenticate(2).await?;
    t.step("11").eap().conclude(2, EapBody::Success).await?;
    let algorithms = t.algorithms();
    t.step("12-13").check(TP4).security().take_into_use(keys, algorithms).await?;
    t.step("14-17").security().secure().await?;
    t.step("18").registration().accept().await?;
    t.step("19").check(TP4).expect::<RegistrationComplete>().await?;
    t.step("20").sessions().establish().await
}

/// In the NAI format of TS 23.003 28.7.3, or coded as a 5GS mobile identity.
fn is_suci(identity: &[u8]) -> bool {
    identity.starts_with(b"type") || identity.first() == Some(&IdentityType::SUCI.0)
}
