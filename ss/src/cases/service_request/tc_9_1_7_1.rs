//! TS 38.523-1 9.1.7.1: a service request from idle that is rejected, and then left unanswered.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.7.1",
    title: "Service request: idle mode uplink user data, rejected, restricted service area, abnormal, T3517, T3525",
    purposes: &[
        Purpose {
            text: "With uplink data in idle mode, the UE asks for service and names the PDU session",
            checks: &["4", "8F-8H"],
            faults: &[(Fault::NoServiceRequestForData, "4"), (Fault::NoUplinkDataStatus, "8F-8H")],
        },
        Purpose {
            text: "On reject #28 the UE performs a mobility registration",
            checks: &["7AA-7AB"],
            faults: &[(Fault::IgnoreReject, "7AA-7AB")],
        },
        Purpose {
            text: "Left unanswered, the UE asks again, and not before T3517 expires",
            checks: &["9-10"],
            faults: &[(Fault::IgnoreT3517, "9-10")],
        },
        Purpose {
            text: "After five attempts the UE backs off, for T3525",
            checks: &["11"],
            faults: &[(Fault::IgnoreT3525, "11")],
        },
    ],
    needs: &[Need::UplinkData],
    air_seconds: 135,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

const LOOP_DELAY: u8 = 5;
const T3525: Timer = Timer::seconds(60);

async fn preamble(t: &mut Test) -> Outcome {
    state::connected_in_test_mode(t).await?;
    t.test_loop().close(LOOP_DELAY).await
}

async fn body(t: &mut Test) -> Outcome {
    let session = t.step("2").test_loop().send_packet().await?;
    t.step("3").wait(Duration::from_secs(1)).await?;
    let _requests = t.claim::<ServiceRequest>();
    t.release().await?;
    let received = next_request(t.step("4").check(TP1)).await?;
    t.service().check_for_data(&received, None)?;
    t.step("5").send(ServiceReject::new(Cause::RESTRICTED_SERVICE_AREA)).await?;
    // The UE may register on this connection, or wait for its release.
    t.step("7AA-7AB").check(TP2);
    if !t.arrives_by::<RegistrationRequest>(t.now() + Duration::from_secs(5)).await? {
        t.release().await?;
    }
    t.registration().expect(MOBILITY).await?;

    t.step("8A-8E").departs("The suite withholds uplink grants, to keep SERVICE REQUEST off this connection. Here one that comes is left unanswered");
    t.registration().accept_update().await?;
    t.release().await?;
    t.discard_until_initial();
    let mut last = next_request(t.step("8F-8H").check(TP1)).await?;
    t.service().check_for_data(&last, Some(session))?;
    for _ in 0..4 {
        outlast_t3517(t.step("9-10").check(TP3), &last).await?;
        last = next_request(t).await?;
        Fields::of(ServiceRequest::NAME)
            .equal("on a new connection", true, last.initial)
            .verify()?;
        t.service().check_for_data(&last, Some(session))?;
    }
    outlast_t3517(t.step("11").check(TP4), &last).await?;
    t.expect_none_until::<ServiceRequest>(last.time + T3525.shortest()).await?;
    t.rrc().release_locally()?;

    t.step("12A");
    if t.arrives_by::<ServiceRequest>(t.now() + Duration::from_secs(10)).await? {
        let received = next_request(t).await?;
        let request = t.service().check(&received)?;
        t.service().accept(&request).await?;
        t.test_loop().expect_packet_back().await?;
    }
    Ok(())
}

/// How soon a UE with pending data asks is its own choice, so it has the longer of our limits.
async fn next_request(t: &mut Test) -> Outcome<Received> {
    t.receive::<ServiceRequest>(t.search_time()).await
}

/// The UE is silent until T3517 expires, and then releases the connection locally.
async fn outlast_t3517(t: &mut Test, request: &Received) -> Outcome {
    t.expect_none_until::<ServiceRequest>(request.time + T3517.shortest()).await?;
    t.let_ue_release();
    Ok(())
}
