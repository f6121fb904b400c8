//! TS 38.523-1 10.1.8.4: the AMF sends a request for a PDU session back because its slice is full.
//! The UE asks for no session in that slice while T3585 runs, but does for one without a slice.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "10.1.8.4",
    title: "Maximum number of PDU sessions: 5GSM message not forwarded, back-off timer",
    purposes: &[
        Purpose {
            text: "The UE requests no session in the slice while T3585 runs",
            checks: &["4", "6"],
            faults: &[(Fault::IgnoreT3585, "6")],
        },
        Purpose {
            text: "Meanwhile the UE requests a session without a slice",
            checks: &["7-9"],
            faults: &[(Fault::BackOffInEverySlice, "7-9")],
        },
        Purpose {
            text: "The UE requests the session when T3585 has expired",
            checks: &["11-15"],
            faults: &[(Fault::EndlessBackOff, "11-15")],
        },
    ],
    needs: &[Need::AdditionalSession],
    control: &[Control::RequestPduSession],
    air_seconds: 335,
    guard_seconds: 700,
    preamble: &state::connected,
    body: &body,
    restore: Some(&outlast_back_off),
    cleanup: Some(&forget_wishes),
    ..Case::USUAL
};

const IN_SLICE: Wish = super::IN_SLICE.without_dnn();

async fn body(t: &mut Test) -> Outcome {
    let request = t.step("1-2").sessions().request(IN_SLICE).await?;
    let (timer, session) = (GprsTimer3::seconds(300), message_of(&request)?.session);
    let back = DlNasTransport::new(PayloadType::SESSION_MANAGEMENT, request.transport.payload);
    t.step("3")
        .send(back.session(session).cause(Cause::NO_RESOURCES_FOR_SLICE).back_off(timer))
        .await?;
    let back_off = t.sessions().note_back_off(Some(timer));
    let (start, requests) = (t.now(), t.sessions().claim_requests(IN_SLICE));
    if t.step("4")
        .check(TP1)
        .sessions()
        .take_by(&requests, start + Duration::from_secs(60))
        .await?
        .is_some()
    {
        return Err(Stop::deviation("the UE repeated its request while T3585 runs"));
    }
    t.trust_silence(start)?;
    drop(requests);
    t.step("6").check(TP1).sessions().expect_withheld(IN_SLICE, 15, back_off).await?;
    let session = t.step("7-9").check(TP2).sessions().open(Wish::SECOND).await?;
    t.step("10").sessions().release(session).await?;
    let session = t.step("11-15").check(TP3).sessions().open_after(IN_SLICE, back_off).await?;
    t.step("16").sessions().release(session).await
}
