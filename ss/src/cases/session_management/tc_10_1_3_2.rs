//! TS 38.523-1 10.1.3.2: the network releases PDU sessions for want of resources, first for a DNN
//! and then for a slice and DNN. The UE asks for none while the back-off timer runs, or until
//! switch-off if that is deactivated.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "10.1.3.2",
    title: "Network-requested PDU session release: insufficient resources, T3396, T3584, invalid identity",
    purposes: &[
        Purpose {
            text: "The UE requests no such session while T3396 or T3584 runs",
            checks: &["6", "30"],
            faults: &[(Fault::IgnoreT3396, "6"), (Fault::IgnoreT3584, "30")],
        },
        Purpose {
            text: "The UE requests it again when the timer has expired, or is zero",
            checks: &["7-9", "12-14", "31-33", "36-38"],
            faults: &[(Fault::EndlessBackOff, "7-9"), (Fault::BackOffOnZero, "12-14")],
        },
        Purpose {
            text: "The UE requests none while the timer is deactivated",
            checks: &["18", "42"],
            faults: &[(Fault::IgnoreDeactivatedBackOff, "18")],
        },
        Purpose {
            text: "The UE requests it again after switch-off",
            checks: &["22-24", "48-50"],
            faults: &[(Fault::KeepDeactivatedBackOff, "22-24")],
        },
        Purpose {
            text: "The UE answers the release of a session that it lacks with cause #43",
            checks: &["43-44"],
            faults: &[(Fault::NoSessionStatus, "43-44")],
        },
    ],
    needs: &[Need::AdditionalSession],
    control: &[Control::RequestPduSession],
    air_seconds: 290,
    guard_seconds: 800,
    preamble: &state::connected,
    body: &body,
    restore: Some(&outlast_back_off),
    cleanup: Some(&forget_wishes),
    ..Case::USUAL
};

const UNNAMED: Wish = Wish::FIRST.without_dnn();
const NAMED: Wish = Wish::SECOND.in_slice(1);

async fn body(t: &mut Test) -> Outcome {
    let session = t.step("1-2").sessions().open(UNNAMED).await?;
    let steps = ["3-4", "6", "7-9", "10-11", "12-14", "15-16", "18"];
    back_off(t, steps, session, UNNAMED, SessionCause::INSUFFICIENT_RESOURCES).await?;
    t.step("19-20").ue().restart_on(A).await?;
    t.step("21").registration().run().await?;
    t.step("22-24").check(TP4).sessions().open(UNNAMED).await?;

    let session = t.step("25-26").sessions().open(NAMED).await?;
    let steps = ["27-28", "30", "31-33", "34-35", "36-38", "39-40", "42"];
    let session =
        back_off(t, steps, session, NAMED, SessionCause::NO_RESOURCES_FOR_SLICE_AND_DNN).await?;
    let command = PduSessionReleaseCommand::new(SessionCause::REGULAR_DEACTIVATION);
    t.step("43-44").check(TP5).sessions().expect_unknown(session, command.into()).await?;
    t.step("45-46").ue().restart_on(A).await?;
    t.step("47").registration().run().await?;
    t.step("48-50").check(TP4).sessions().open(NAMED).await.map(drop)
}

/// Releases the session with a running, a zero and a deactivated timer, and gives its last identity.
async fn back_off(
    t: &mut Test,
    steps: [&str; 7],
    session: u8,
    wish: Wish,
    cause: SessionCause,
) -> Outcome<u8> {
    let command = |timer| PduSessionReleaseCommand::new(cause).back_off(timer);
    let running = t
        .step(steps[0])
        .sessions()
        .release_with(session, 0, command(GprsTimer3::seconds(120)))
        .await?;
    t.step(steps[1]).check(TP1).sessions().expect_withheld(wish, 120, running).await?;
    let session = t.step(steps[2]).check(TP2).sessions().open_after(wish, running).await?;
    t.step(steps[3]).sessions().release_with(session, 0, command(super::NO_TIME)).await?;
    let session = t.step(steps[4]).check(TP2).sessions().open(wish).await?;
    let endless = t
        .step(steps[5])
        .sessions()
        .release_with(session, 0, command(GprsTimer3::DEACTIVATED))
        .await?;
    t.step(steps[6]).check(TP3).sessions().expect_withheld(wish, 5, endless).await.map(|()| session)
}
