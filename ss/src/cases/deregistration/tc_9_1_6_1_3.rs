//! TS 38.523-1 9.1.6.1.3: a handover into a new tracking area during a normal de-registration.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.6.1.3",
    title: "UE-initiated de-registration: abnormal, change of cell into a new tracking area",
    purposes: &[
        Purpose {
            text: "Outside its TAI list the UE gives its de-registration up, and registers",
            checks: &["7"],
            faults: &[(Fault::IgnoreNewArea, "7")],
        },
        Purpose {
            text: "The UE then de-registers again",
            checks: &["23"],
            faults: &[(Fault::ForgetDeregistration, "23")],
        },
        Purpose {
            text: "After DEREGISTRATION ACCEPT the UE does not answer paging",
            checks: &["26"],
            faults: &[(Fault::StayRegistered, "26")],
        },
    ],
    layout: Layout::of(&[A, B]).together(),
    weakest_cell: Level::SuitableIntraFrequency,
    needs: &[Need::Handover],
    control: &[Control::Deregister, Control::Register],
    preamble: &state::connected,
    body: &body,
    ..Case::USUAL
};

/// For RLC to acknowledge the request, lest the UE take it as lost, and for Cell B to be heard.
const SETTLING_TIME: Duration = Duration::from_secs(1);

async fn body(t: &mut Test) -> Outcome {
    t.step("1").deregistration().by_user().await?;
    t.step("2").deregistration().expect(false).await?;
    t.step("4")
        .cells()
        .set_levels(&[(A, Level::SuitableIntraFrequency), (B, Level::Serving)])
        .await?;
    t.expect_none_until::<DeregistrationRequest>(t.now() + SETTLING_TIME).await?;
    t.step("5-6").rrc().hand_over(B).await?;
    t.step("7").check(TP1).registration().expect(MOBILITY).await?;
    t.step("8-9").registration().accept_update().await?;
    t.step("23").check(TP2).deregistration().expect(false).await?;
    t.step("24").deregistration().accept().await?;
    t.step("25").release().await?;
    t.step("26").departs("The UE is paged twice in 6 s, since a page can be lost");
    t.check(TP3).service().confirm_unreachable().await
}
