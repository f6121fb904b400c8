//! TS 38.523-1 10.1.8: a slice has no room for more PDU sessions.

mod tc_10_1_8_1;
mod tc_10_1_8_2;
mod tc_10_1_8_3;
mod tc_10_1_8_4;

use super::prelude::*;

pub(super) static CASES: &[&Case] =
    &[&tc_10_1_8_1::CASE, &tc_10_1_8_2::CASE, &tc_10_1_8_3::CASE, &tc_10_1_8_4::CASE];

const IN_SLICE: Wish = Wish::FIRST.in_slice(1);

/// Has the UE request a session, and rejects that with cause #69.
async fn refuse(t: &mut Test, wish: Wish, timer: Option<GprsTimer3>) -> Outcome<BackOff> {
    let request = t.sessions().request(wish).await?;
    t.sessions().reject(&request, SessionCause::NO_RESOURCES_FOR_SLICE, timer).await
}
