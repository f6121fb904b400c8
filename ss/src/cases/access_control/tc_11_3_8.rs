//! TS 38.523-1 11.3.8: a UE whose signalling is barred registers as soon as it has reselected to
//! another cell, though T390 has not run out.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "11.3.8",
    title: "UAC: cell reselection while T390 is running",
    purposes: &[
        Purpose {
            text: "The UE does not register while signalling is barred",
            checks: &["2"],
            faults: &[(Fault::IgnoreBarring, "2")],
        },
        Purpose {
            text: "The UE registers on the new cell without waiting for T390",
            checks: &["5"],
            faults: &[(Fault::KeepBarringOnReselection, "5")],
        },
    ],
    layout: Layout::of(&[A, C])
        .together()
        .with(SiCombination::Nr4)
        .changed(&[Change::Frequency(C, 2), Change::Tac(C, 1)]),
    weakest_cell: Level::SuitableInterFrequency,
    needs: &[Need::ShortMessage],
    air_seconds: 85,
    guard_seconds: 400,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    t.step("1A-1L").registration().expect(INITIAL).await?;
    t.security().secure().await?;
    // T3346 is one minute.
    t.step("1M").send(RegistrationReject::new(Cause::CONGESTION).t3346(GprsTimer2(0x21))).await?;
    let end = t.now() + Duration::from_secs(70);
    t.step("1N").release().await?;
    super::bar_category(t.step("1O-1P"), 3, "s256")?;
    t.step("2").check(TP1).departs(BY_NAS).expect_none_until::<RegistrationRequest>(end).await?;

    t.step("3")
        .cells()
        .set_levels(&[(A, Level::SuitableInterFrequency), (C, Level::Serving)])
        .await?;
    // T390 runs for at least 179 s from the expiry of T3346.
    let deadline = t.now() + Timer::seconds(130).longest();
    let received = t.step("5").check(TP2).receive_by::<RegistrationRequest>(deadline).await?;
    t.registration().take(&received, INITIAL)?;
    Fields::of(RegistrationRequest::NAME).equal("cell", C, t.cells().serving()?).verify()?;
    t.rrc().check_cause(EstablishmentCause::MoSignalling)?;
    t.step("6-23").registration().finish().await?;
    t.release().await
}
