//! TS 38.523-1 9.1.5.1.9: the tracking area changes during an initial registration.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.9",
    title: "Initial registration: abnormal, change of cell into a new tracking area",
    purposes: &[Purpose {
        text: "In a new tracking area the UE starts its registration again at once",
        checks: &["29"],
        faults: &[(Fault::IgnoreNewArea, "29")],
    }],
    layout: Layout::CELL_A.changed(&[Change::PagingCycle(A, 32)]),
    needs: &[Need::ShortMessage],
    body: &body,
    ..Case::USUAL
};

const T3510: Timer = Timer::seconds(15);
const T3511: Timer = Timer::seconds(10);
/// Two modification periods of 1.28 s, and time to read SIB1.
const CHANGE_TIME: Duration = Duration::from_secs(4);

async fn body(t: &mut Test) -> Outcome {
    t.step("2").ue().switch_on().await?;
    t.step("3-14").registration().expect(INITIAL).await?;
    let since = t.now();
    t.security().secure().await?;
    if t.now() + CHANGE_TIME > since + T3510.shortest() {
        return Err(Stop::Disturbed("too little of T3510 is left to change SIB1".to_owned()));
    }
    t.step("15-16").cells().change_tracking_area(A, 2)?;
    let changed = t.now();

    if !t.step("29").check(TP1).arrives_by::<RegistrationRequest>(since + T3510.shortest()).await?
        && t.is_connected()
    {
        t.let_ue_release();
    }
    let received = t.receive_by::<RegistrationRequest>(since + T3510.longest()).await?;
    t.registration().take(&received, INITIAL)?;
    if received.initial {
        t.departs("The suite wants the request on the same connection. TS 24.501 5.5.1.2.7 does not, so a new one passes");
        if received.time > changed + T3511.shortest() {
            t.cannot_check("the request came late enough for T3510 or T3511 to have caused it; the UE may read SIB1 sooner on a stronger downlink");
        }
        t.security().secure().await?;
    }
    t.step("29A1").registration().accept().await?;
    t.step("29A2-30").registration().complete().await
}
