//! TS 38.523-1 10.1.6.1: a UE that has asked to release a PDU session ignores a command to modify
//! it, and goes on with the release.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "10.1.6.1",
    title: "UE-requested PDU session release: collision with a modification by the network",
    purposes: &[
        Purpose {
            text: "The UE ignores the modification",
            checks: &["5-6"],
            faults: &[(Fault::ModifyWhileReleasing, "5-6")],
        },
        Purpose {
            text: "The UE completes its release",
            checks: &["7-8"],
            faults: &[(Fault::IgnoreReleaseCommand, "7-8")],
        },
    ],
    needs: &[Need::AdditionalSession],
    control: &[Control::RequestPduSession, Control::ReleasePduSession],
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&forget_wishes),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    const ANSWERS: &[&str] =
        &[PduSessionModificationComplete::NAME, PduSessionModificationCommandReject::NAME];
    let SessionMessage { session, transaction, .. } = super::open_and_ask_to_release(t).await?;
    let answers = t.sessions().claim(session, ANSWERS);
    t.step("5-6")
        .check(TP1)
        .sessions()
        .tell(session, PduSessionModificationCommand::new().into())
        .await?;
    let start = t.now();
    if let Some(answer) = t.sessions().take_by(&answers, start + Duration::from_secs(3)).await? {
        return Err(Stop::deviation(format!(
            "the UE sent {} for the session that it is releasing",
            answer.name()
        )));
    }
    t.trust_silence(start)?;
    let command = PduSessionReleaseCommand::new(SessionCause::REGULAR_DEACTIVATION);
    t.step("7-8").check(TP2).sessions().release_with(session, transaction, command).await.map(drop)
}
