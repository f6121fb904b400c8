//! TS 38.523-1 8.1.1.2.3: after RRCReject the UE keeps its uplink data back for the wait time.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "8.1.1.2.3",
    title: "RRC connection establishment: RRCReject with wait time",
    purposes: &[Purpose {
        text: "The UE asks for no connection while T302 runs",
        checks: &["6"],
        faults: &[(Fault::IgnoreWaitTime, "6")],
    }],
    needs: &[Need::TestLoop],
    air_seconds: 25,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

const WAIT_SECONDS: u8 = 10;

async fn preamble(t: &mut Test) -> Outcome {
    state::connected_in_test_mode(t).await?;
    t.test_loop().close(5).await
}

async fn body(t: &mut Test) -> Outcome {
    t.step("1").test_loop().send_packet().await?;
    t.step("2").wait(Duration::from_secs(1)).await?;
    t.step("3-5").rrc().page_and_reject(WAIT_SECONDS).await?;
    let (attempts, end) =
        (t.rrc().attempts(), t.now() + Timer::seconds(WAIT_SECONDS.into()).shortest());
    t.step("6").check(TP1).departs(BY_NAS);
    // T302 does not bar the answer to paging (TS 38.331 5.3.14.2).
    t.service().expect_none_for(&[ServiceType::DATA, ServiceType::SIGNALLING], end).await?;
    t.rrc().rely_on_idle(attempts)?;

    // The UE may have discarded the packet.
    t.step("15a");
    if t.arrives_by::<ServiceRequest>(t.now() + Duration::from_secs(10)).await? {
        let received = t.receive::<ServiceRequest>(Duration::ZERO).await?;
        let request = t.service().check_for_data(&received, None)?;
        t.service().accept(&request).await?;
        t.test_loop().expect_packet_back().await?;
    }
    Ok(())
}
