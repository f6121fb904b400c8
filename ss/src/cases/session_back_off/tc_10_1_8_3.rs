//! TS 38.523-1 10.1.8.3: when a slice is full but the back-off time is zero or absent, the UE asks
//! for the PDU session again as soon as the user wants it.

use super::{IN_SLICE, refuse};
use crate::cases::prelude::*;
use crate::cases::session_management::NO_TIME;

pub(super) static CASE: Case = Case {
    id: "10.1.8.3",
    title: "Maximum number of PDU sessions: back-off timer zero or not included",
    purposes: &[Purpose {
        text: "The UE requests the session again, with or without a slice",
        checks: &["4-5", "10-11", "16-17"],
        faults: &[(Fault::BackOffOnZero, "4-5")],
    }],
    needs: &[Need::AdditionalSession],
    control: &[Control::RequestPduSession],
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&forget_wishes),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    refuse(t.step("1-3"), IN_SLICE, Some(NO_TIME)).await?;
    let session = t.step("4-5").check(TP1).sessions().open(IN_SLICE).await?;
    t.step("6").sessions().release(session).await?;
    refuse(t.step("7-9"), Wish::FIRST, Some(NO_TIME)).await?;
    let session = t.step("10-11").check(TP1).sessions().open(Wish::FIRST).await?;
    t.step("12").sessions().release(session).await?;
    refuse(t.step("13-15"), IN_SLICE, None).await?;
    let opened = t.step("16-17").check(TP1).sessions().open(IN_SLICE).await;
    t.as_premise(
        opened,
        "with no back-off time given, a UE may use one of its own (TS 24.501 6.2.8)",
    )
    .map(drop)
}
