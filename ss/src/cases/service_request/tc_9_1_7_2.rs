//! TS 38.523-1 9.1.7.2: a service request in connected mode that is left unanswered.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.7.2",
    title: "Service request: connected mode user data, abnormal, T3517",
    purposes: &[
        Purpose {
            text: "With uplink data for a PDU session that has no user plane, the connected UE asks for service",
            checks: &["4"],
            faults: &[(Fault::NoServiceRequestForData, "4"), (Fault::NoUplinkDataStatus, "4")],
        },
        Purpose {
            text: "When T3517 expires the UE stays connected, and asks again",
            checks: &["6-7"],
            faults: &[(Fault::IgnoreT3517, "6-7")],
        },
        Purpose {
            text: "Meanwhile the UE answers IDENTITY REQUEST",
            checks: &["9"],
            faults: &[(Fault::IgnoreIdentityRequest, "9")],
        },
        Purpose {
            text: "The UE sends its data when the user plane is back",
            checks: &["13"],
            faults: &[(Fault::WithholdData, "13")],
        },
    ],
    needs: &[Need::UplinkData],
    control: &[Control::SecondSession],
    air_seconds: 20,
    preamble: &state::connected_in_test_mode,
    body: &body,
    cleanup: Some(&close_extra_session),
    ..Case::USUAL
};

const LOOP_DELAY: u8 = 1;

async fn body(t: &mut Test) -> Outcome {
    // SRB2 needs a DRB beside the one that step 2 releases (TS 38.331 5.3.1.1).
    let had = t.sessions().count();
    if had < 2 {
        t.step("1A-1C").ue().trigger(Action::OpenExtraPduSession).await?;
        t.sessions().establish_extra(had).await?;
    }
    t.step("1D-1E").test_loop().close(LOOP_DELAY).await?;
    let _requests = t.claim::<ServiceRequest>();
    let sent = t.now();
    let session = t.step("1F").test_loop().send_packet().await?;
    t.step("2-3").rrc().release_user_plane(session).await?;
    if t.now() > sent + Timer::seconds(LOOP_DELAY.into()).shortest() {
        let reason = "the user plane was released so late that the packet could return on it";
        return Err(Stop::Disturbed(reason.to_owned()));
    }

    let timeout = t.response_time() + Duration::from_secs(LOOP_DELAY.into());
    let first = t.step("4").check(TP1).receive::<ServiceRequest>(timeout).await?;
    t.service().check_for_data(&first, Some(session))?;
    // The expiry only aborts the procedure. It is the pending data that causes a new one.
    t.step("6-7")
        .check(TP2)
        .expect_none_until::<ServiceRequest>(first.time + T3517.shortest())
        .await?;
    let second = t.receive::<ServiceRequest>(t.search_time()).await?;
    let request = t.service().check_for_data(&second, Some(session))?;
    Fields::of(ServiceRequest::NAME)
        .equal("on a new connection", false, second.initial)
        .verify()?;
    t.step("8").send(IdentityRequest::new(IdentityType::GUTI)).await?;
    t.step("9").check(TP3).security().expect_identity(IdentityType::GUTI).await?;
    t.step("10-11").service().accept(&request).await?;
    t.step("13").check(TP4).test_loop().expect_packet_back().await
}
