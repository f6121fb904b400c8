//! TS 38.523-1 6.1.2.13: a UE of access identity 0 shuns a stronger cell while it is reserved for
//! operator use, and goes there afterwards.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "6.1.2.13",
    title: "Cell reselection: cellReservedForOperatorUse, access identity 0",
    purposes: &[
        Purpose {
            text: "The UE does not reselect to the reserved cell",
            checks: &["2", "3"],
            faults: &[(Fault::IgnoreReservation, "2")],
        },
        Purpose {
            text: "The UE reselects to it 300 s after it found it reserved, and no sooner",
            checks: &["5"],
            faults: &[(Fault::ExcludeCellForever, "5")],
        },
    ],
    layout: Layout::of(&[A, B])
        .together()
        .with(SiCombination::Nr4)
        .changed(&[Change::Frequency(B, 2)]),
    weakest_cell: Level::Below(8),
    needs: &[Need::ShortMessage],
    air_seconds: 320,
    guard_seconds: 600,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

/// How long a UE excludes a cell that it treats as barred (TS 38.304 5.3.1).
const EXCLUSION: Timer = Timer::seconds(300);

fn set_reservation(t: &mut Test, state: &str) -> Outcome {
    let list = json!([{"cellReservedForOperatorUse": state}]);
    t.cells().change_sib1(B, &json!({"cellAccessRelatedInfo": {"plmn-IdentityInfoList": list}}))
}

async fn preamble(t: &mut Test) -> Outcome {
    set_reservation(t, "reserved")?;
    state::idle(t).await?;
    t.cells().await_change(B).await
}

async fn body(t: &mut Test) -> Outcome {
    t.step("1")
        .departs(super::LOWERED)
        .cells()
        .set_levels(&[(A, Level::Below(8)), (B, Level::Serving)])
        .await?;
    let since = t.now();
    t.step("2").check(TP1).departs(BY_NAS).registration().expect_none(180).await?;
    t.step("3").check(TP1).service().confirm_idle_on(A).await?;
    set_reservation(t.step("4"), "notReserved")?;
    t.step("5")
        .check(TP2)
        .expect_none_until::<RegistrationRequest>(since + EXCLUSION.shortest())
        .await?;
    t.registration().expect_move(B, since + EXCLUSION.longest()).await?;
    t.registration().accept_update().await?;
    t.release().await
}
