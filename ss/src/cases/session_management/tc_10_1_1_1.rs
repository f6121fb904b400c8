//! TS 38.523-1 10.1.1.1: the UE answers the EAP challenge of a data network while it establishes a
//! PDU session, also after that has failed once.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "10.1.1.1",
    title: "PDU session authentication and authorization: during establishment",
    purposes: &[Purpose {
        text: "The UE answers the challenge",
        checks: &["7", "14-19a1"],
        faults: &[(Fault::NoSessionAuthentication, "7"), (Fault::WrongSliceResponse, "7")],
    }],
    needs: &[Need::AdditionalSession, Need::SessionEap],
    control: &[Control::RequestPduSession],
    preamble: &state::idle,
    body: &body,
    cleanup: Some(&forget_wishes),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let request = t.step("1-5").sessions().request(Wish::FIRST).await?;
    t.step("7").check(TP1).sessions().authenticate(message_of(&request)?.session).await?;
    t.step("8").sessions().reject(&request, SessionCause::AUTHENTICATION_FAILED, None).await?;
    t.step("9").release().await?;
    let request = t.step("10-13").sessions().request(Wish::FIRST).await?;
    t.step("14-19a1").check(TP1).sessions().authenticate(message_of(&request)?.session).await?;
    t.sessions().accept(&request, Some(Eap::new(0, EapBody::Success).encode())).await?;
    t.step("20").release().await
}
