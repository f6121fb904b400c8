//! TS 38.523-1 10.1.4.1: the UE repeats a PDU SESSION ESTABLISHMENT REQUEST that is not answered
//! every 16 s, four times and no more.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "10.1.4.1",
    title: "UE-requested PDU session establishment: abnormal, T3580",
    purposes: &[
        Purpose {
            text: "The UE repeats its request at each of four expiries of T3580",
            checks: &["17-24"],
            faults: &[(Fault::IgnoreT3580, "17-24")],
        },
        Purpose {
            text: "At the fifth the UE gives up",
            checks: &["25-26"],
            faults: &[(Fault::EndlessSessionRequest, "25-26")],
        },
    ],
    needs: &[Need::AdditionalSession],
    control: &[Control::RequestPduSession],
    air_seconds: 105,
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&forget_wishes),
    ..Case::USUAL
};

const T3580: Timer = Timer::seconds(16);
const NAME: &str = PduSessionEstablishmentRequest::NAME;

async fn body(t: &mut Test) -> Outcome {
    let session = t.step("0").sessions().open(Wish::FIRST).await?;
    let requests = t.sessions().claim_requests(Wish::FIRST);
    let command = PduSessionReleaseCommand::new(SessionCause::REACTIVATION_REQUESTED);
    t.step("1").departs(super::OWN_SESSION).sessions().release_with(session, 0, command).await?;
    let unasked_by = t.now() + Duration::from_secs(1);
    let first =
        t.step("16").sessions().request_unless_made(&requests, Wish::FIRST, unasked_by).await?;
    let is_same = |request: &nrss_network::SessionRequest| request.transport == first.transport;

    let mut last = t.step("17-24").check(TP1).now();
    for _ in 0..4 {
        let deadline = last + T3580.longest() + t.response_time();
        let again = t.sessions().take_by(&requests, deadline).await?;
        let again =
            again.ok_or_else(|| t.peer().missing(&format!("repetition of {NAME}"), last))?;
        let after = t.now() - last;
        Fields::of(NAME)
            .equal("the same message again", true, is_same(&again))
            .holds("seconds since the last", "16, less 10 %", Some(&after.as_secs_f32()), |_| {
                after >= T3580.shortest()
            })
            .verify()?;
        last = t.now();
    }

    let end = last + T3580.shortest() + Duration::from_secs(20);
    t.step("25-26").check(TP2);
    if let Some(request) = t.sessions().take_by(&requests, end).await? {
        if is_same(&request) {
            return Err(Stop::deviation(format!("the UE sent the same {NAME} a sixth time")));
        }
        t.finding("the UE began a new procedure for the session, which is served");
        t.sessions().accept(&request, None).await?;
    }
    t.trust_silence(last)
}
