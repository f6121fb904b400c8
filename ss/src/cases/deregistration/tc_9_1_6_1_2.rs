//! TS 38.523-1 9.1.6.1.2: a normal de-registration that is lost, interrupted, and left unanswered.

use crate::cases::prelude::*;
use crate::config::ue_file::AuthenticationType;

pub(super) static CASE: Case = Case {
    id: "9.1.6.1.2",
    title: "UE-initiated de-registration: normal, abnormal, transmission failure, collision with a 5GMM common procedure, T3521",
    purposes: &[
        Purpose {
            text: "The UE de-registers at the user's wish, and starts again when a handover may have lost its request",
            checks: &["2", "4", "26"],
            faults: &[(Fault::IgnoreTransmissionFailure, "4")],
        },
        Purpose {
            text: "Meanwhile it answers a challenge",
            checks: &["5-6"],
            faults: &[(Fault::DeafWhileDeregistering, "5-6")],
        },
        Purpose {
            text: "The UE repeats its request at each of the first four expiries of T3521",
            checks: &["28", "30", "32", "34"],
            faults: &[(Fault::IgnoreT3521, "28")],
        },
        Purpose {
            text: "The UE gives up at the fifth expiry",
            checks: &["36"],
            faults: &[(Fault::EndlessDeregistration, "36")],
        },
    ],
    layout: Layout::of(&[A, B]).together().with(SiCombination::Nr2).changed(&[Change::Tac(B, 1)]),
    weakest_cell: Level::SuitableIntraFrequency,
    needs: &[Need::Handover],
    control: &[Control::Deregister, Control::Register],
    air_seconds: 90,
    preamble: &state::connected,
    body: &body,
    ..Case::USUAL
};

const T3521: Timer = Timer::seconds(15);

async fn body(t: &mut Test) -> Outcome {
    t.step("0").cells().set_levels(&[(B, Level::SuitableIntraFrequency)]).await?;
    t.step("0A-0B")
        .departs("maxRetxThreshold stays 8: the handover follows DEREGISTRATION REQUEST at once");
    t.step("1-1A").deregistration().by_user().await?;
    t.step("2").check(TP1).deregistration().expect(false).await?;
    t.rrc().withhold_acknowledgements(true)?;
    let since = t.now();
    t.step("3A-3B").departs(CONTENTION).rrc().hand_over(B).await?;
    t.step("4").departs("The suite sets no limit. A request that waits for T3521 is a retransmission and not a new start, so it fails");
    let received =
        t.check(TP1).receive_by::<DeregistrationRequest>(since + T3521.shortest()).await?;
    t.deregistration().check(&received, false)?;
    t.step("4A").cells().set_levels(&[(A, Level::Off)]).await?;
    match t.step("5-6").check(TP2).settings().ue.pixit.authentication {
        AuthenticationType::Aka => t.security().authenticate().await?,
        AuthenticationType::EapAka => t.eap().authenticate(0).await?,
    };
    t.step("7").deregistration().accept().await?;
    t.step("8").release().await?;

    t.step("9").deregistration().undo().await?;
    t.step("10-24a4").registration().run().await?;
    t.step("25").deregistration().by_user().await?;
    t.step("26").check(TP1).deregistration().expect(false).await?;
    let mut since = t.now();
    for step in ["28", "30", "32", "34"] {
        let received = t
            .step(step)
            .check(TP3)
            .receive_at_expiry::<DeregistrationRequest>(since, T3521)
            .await?;
        t.deregistration().check(&received, false)?;
        since = received.time;
    }
    t.step("36")
        .check(TP4)
        .expect_none_until::<DeregistrationRequest>(since + T3521.shortest())
        .await?;
    t.deregistration().take_as_done();
    t.let_ue_release();
    t.expect_none_until::<DeregistrationRequest>(
        since + T3521.longest() + Timer::seconds(10).shortest(),
    )
    .await
}
