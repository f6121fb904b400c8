//! TS 38.523-1 10.1.1.2: the UE answers the EAP challenges of a data network in a PDU session that
//! it has, and lets the session go when one fails.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "10.1.1.2",
    title: "PDU session authentication and authorization: after establishment",
    purposes: &[
        Purpose {
            text: "The UE answers each challenge",
            checks: &["1-2", "4-5"],
            faults: &[(Fault::NoSessionAuthentication, "1-2")],
        },
        Purpose {
            text: "The UE completes the release that follows EAP-Failure",
            checks: &["18-19"],
            faults: &[(Fault::IgnoreReleaseCommand, "18-19")],
        },
    ],
    needs: &[Need::AdditionalSession, Need::SessionEap],
    control: &[Control::RequestPduSession],
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&forget_wishes),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let outcome = |body| Eap::new(0, body).encode();
    let session = t.step("0A-0B").sessions().open(Wish::FIRST).await?;
    t.step("1-2").check(TP1).sessions().authenticate(session).await?;
    let success = PduSessionAuthenticationResult::new().eap(outcome(EapBody::Success));
    t.step("3").sessions().tell(session, success.into()).await?;
    t.step("4-5").check(TP1).sessions().authenticate(session).await?;
    let command = PduSessionReleaseCommand::new(SessionCause::AUTHENTICATION_FAILED)
        .back_off(super::NO_TIME)
        .eap(outcome(EapBody::Failure));
    t.step("18-19").check(TP2).sessions().release_with(session, 0, command).await.map(drop)
}
