//! TS 38.523-1 9.1.5.1.15: an IE of a later release in REGISTRATION ACCEPT.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.15",
    title: "Initial registration: success, extended and spare fields in REGISTRATION ACCEPT",
    purposes: &[Purpose {
        text: "The UE ignores an IE that it does not know",
        checks: &["16"],
        faults: &[(Fault::RefuseUnknownIes, "16")],
    }],
    body: &body,
    ..Case::USUAL
};

/// RAN timing synchronization, of Release 18, with no bit set (TS 24.501 9.11.3.95).
const LATER_IE: [u8; 3] = [0x4B, 1, 0];

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    t.step("2-14").registration().expect(INITIAL).await?;
    t.security().secure().await?;
    t.step("15").departs("The UE's release is not read. One of Release 18 knows the IE, and its pass shows only that it accepts it");
    let accept = t.registration().default_accept()?;
    t.send_with(None, accept.into(), &LATER_IE).await?;
    t.step("16").check(TP1).expect::<RegistrationComplete>().await?;
    t.step("17a1-18a1").sessions().establish().await?;
    t.release().await
}
