//! TS 38.523-1 11.3.12: the UE keeps uplink data back while access category 7 is barred, and sends
//! data once that has ended.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "11.3.12",
    title: "UAC: access category 7, uplink user data",
    purposes: &[
        Purpose {
            text: "The UE asks for no service for data while that is barred",
            checks: &["5"],
            faults: &[(Fault::IgnoreBarring, "5")],
        },
        Purpose {
            text: "The UE asks for it when the barring has ended",
            checks: &["7-9"],
            faults: &[(Fault::IgnoreAlleviation, "7-9")],
        },
    ],
    needs: &[Need::TestLoop, Need::ShortMessage],
    air_seconds: 80,
    guard_seconds: 400,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

async fn preamble(t: &mut Test) -> Outcome {
    state::connected_in_test_mode(t).await?;
    t.test_loop().close(20).await
}

async fn body(t: &mut Test) -> Outcome {
    t.step("1").test_loop().send_packet().await?;
    t.step("2").wait(Duration::from_secs(1)).await?;
    t.release().await?;
    let attempts = t.rrc().attempts();
    super::bar_category(t.step("3"), 7, "s64")?;
    t.step("4").cells().await_change(A).await?;
    t.rrc().rely_on_idle(attempts)?;
    let end = t.now() + Duration::from_secs(30);
    t.step("5")
        .check(TP1)
        .departs(BY_NAS)
        .service()
        .expect_none_for(&[ServiceType::DATA], end)
        .await?;
    t.rrc().rely_on_idle(attempts)?;

    super::unbar(t.step("6"), A)?;
    t.step("7-9").check(TP2);
    let has_asked = t.arrives_by::<ServiceRequest>(t.now() + Duration::from_secs(60)).await?;
    if !has_asked {
        // It may have discarded the packet, so it is given another.
        t.service().connect().await?;
        t.send(OpenTestLoop::new()).await?;
        t.expect::<OpenTestLoopComplete>().await?;
        t.test_loop().close(2).await?;
        t.test_loop().send_packet().await?;
        t.release().await?;
    }
    let received = t.receive::<ServiceRequest>(t.search_time()).await?;
    let request = t.service().check_for_data(&received, None)?;
    t.rrc().check_cause(EstablishmentCause::MoData)?;
    t.service().accept(&request).await?;
    t.test_loop().expect_packet_back().await
}
