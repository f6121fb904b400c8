//! TS 38.523-1 10.1.1 to 10.1.6: session management.

mod tc_10_1_1_1;
mod tc_10_1_1_2;
mod tc_10_1_2_1;
mod tc_10_1_2_2;
mod tc_10_1_3_2;
mod tc_10_1_4_1;
mod tc_10_1_5_1;
mod tc_10_1_6_1;
mod tc_10_1_6_2;

use super::prelude::*;

pub(super) static CASES: &[&Case] = &[
    &tc_10_1_1_1::CASE,
    &tc_10_1_1_2::CASE,
    &tc_10_1_2_1::CASE,
    &tc_10_1_2_2::CASE,
    &tc_10_1_3_2::CASE,
    &tc_10_1_4_1::CASE,
    &tc_10_1_5_1::CASE,
    &tc_10_1_6_1::CASE,
    &tc_10_1_6_2::CASE,
];

/// Zero minutes.
pub(super) const NO_TIME: GprsTimer3 = GprsTimer3(0xA0);

const OWN_SESSION: &str = "The case acts on a session that it has had the UE open, where the suite takes one of the UE's own, which a handset opens and closes as it likes";

/// Steps 1 to 4 of 10.1.6, which give PDU SESSION RELEASE REQUEST.
async fn open_and_ask_to_release(t: &mut Test) -> Outcome<SessionMessage> {
    let wish = Wish::FIRST.in_slice(1);
    let session = t.step("1-2").sessions().open(wish).await?;
    let request = t
        .step("3-4")
        .sessions()
        .expect_own(Action::ReleasePduSession(wish), session, &[PduSessionReleaseRequest::NAME])
        .await;
    t.as_premise(request, "look at the UE file's method for `release-pdu-session`")
}
