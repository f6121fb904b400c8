//! TS 38.523-1 10.1.5.1: when the user wants another quality of service, the UE asks to modify its
//! PDU session, and completes the command that answers it.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "10.1.5.1",
    title: "UE-requested PDU session modification",
    purposes: &[Purpose {
        text: "The UE asks for the modification, and completes it",
        checks: &["2", "3-4"],
        faults: &[(Fault::NoModificationRequest, "2"), (Fault::IgnoreModificationCommand, "3-4")],
    }],
    needs: &[Need::AdditionalSession, Need::SessionModification],
    control: &[Control::RequestPduSession, Control::ModifyPduSession],
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&forget_wishes),
    ..Case::USUAL
};

/// Replace the filters of default rule 1 with one that matches all, at precedence 2 (TS 24.501 9.11.4.13).
const RULE: [u8; 9] = [1, 0, 6, 0x91, 0x31, 1, 1, 2, PduSessionEstablishmentAccept::DEFAULT_QFI];

async fn body(t: &mut Test) -> Outcome {
    let session = t.step("0").departs(super::OWN_SESSION).sessions().open(Wish::FIRST).await?;
    let request = t
        .step("2")
        .check(TP1)
        .sessions()
        .expect_own(
            Action::ModifyPduSession(Wish::FIRST),
            session,
            &[PduSessionModificationRequest::NAME],
        )
        .await?;
    let command = PduSessionModificationCommand::new().qos_rules(RULE);
    t.step("3-4").check(TP1).sessions().modify(session, request.transaction, command).await
}
