//! TS 38.523-1 10.1.2.2: the UE answers a command to modify a PDU session that has been released
//! with 5GSM STATUS.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "10.1.2.2",
    title: "Network-requested PDU session modification: abnormal, invalid PDU session identity",
    purposes: &[Purpose {
        text: "The UE answers with cause #43",
        checks: &["3-4"],
        faults: &[(Fault::NoSessionStatus, "3-4")],
    }],
    needs: &[Need::AdditionalSession],
    control: &[Control::RequestPduSession],
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&forget_wishes),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let session = t.step("0A-0B").sessions().open(Wish::FIRST).await?;
    t.step("1-2").departs(super::OWN_SESSION).sessions().release(session).await?;
    t.step("3-4")
        .check(TP1)
        .sessions()
        .expect_unknown(session, PduSessionModificationCommand::new().into())
        .await
}
