//! TS 38.523-1 10.1.6.2: a UE that has asked to release a PDU session completes a release of it
//! that the network begins meanwhile.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "10.1.6.2",
    title: "UE-requested PDU session release: collision with a release by the network",
    purposes: &[Purpose {
        text: "The UE completes the network's release",
        checks: &["5-6"],
        faults: &[(Fault::IgnoreReleaseCommand, "5-6")],
    }],
    needs: &[Need::AdditionalSession],
    control: &[Control::RequestPduSession, Control::ReleasePduSession],
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&forget_wishes),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let request = super::open_and_ask_to_release(t).await?;
    t.step("5-6").check(TP1).sessions().release(request.session).await
}
