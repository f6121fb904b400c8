//! TS 38.523-1 6.1.2.1: the UE selects a cell only above its q-RxLevMin, reselects to a stronger
//! one, and shuns one without a tracking area code.

use crate::cases::prelude::*;
use crate::script::known_level_dbm;

pub(super) static CASE: Case = Case {
    id: "6.1.2.1",
    title: "Cell selection: q-RxLevMin; reselection within a frequency",
    purposes: &[
        Purpose {
            text: "The UE selects a cell when it is above q-RxLevMin, and not before",
            checks: &["3", "5"],
            faults: &[(Fault::IgnoreLowestLevel, "3")],
        },
        Purpose {
            text: "The UE reselects to the stronger cell",
            checks: &["25-31"],
            faults: &[(Fault::NoReselection, "25-31")],
        },
        Purpose {
            text: "The UE does not select a cell without a tracking area code",
            checks: &["34"],
            faults: &[(Fault::IgnoreMissingTac, "34")],
        },
    ],
    layout: Layout::of(&[A, B]).together().with(SiCombination::Nr2),
    weakest_cell: Level::Below(20),
    needs: &[Need::KnownLevels, Need::ShortMessage],
    air_seconds: 150,
    guard_seconds: 500,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

async fn preamble(t: &mut Test) -> Outcome {
    state::off(t).await?;
    t.departs("The levels and q-RxLevMin are lowered alike, so that the highest level is that of a serving cell");
    let serving = known_level_dbm(&t.settings().profile).unwrap_or_default();
    let steps = ((serving - 12.0) / 2.0).round() as i8;
    t.cells().change_sib1(A, &json!({"cellSelectionInfo": {"q-RxLevMin": steps}}))?;
    t.cells().await_change(A).await
}

async fn body(t: &mut Test) -> Outcome {
    t.step("1").cells().set_levels(&[(A, Level::Below(20))]).await?;
    t.step("2").ue().switch_on().await?;
    t.step("3").check(TP1).departs(BY_NAS).registration().expect_none(60).await?;
    t.step("4").cells().set_levels(&[(A, Level::Below(2))]).await?;
    t.step("5").check(TP1).registration().expect(INITIAL).await?;
    t.step("6-23").registration().finish().await?;
    t.release().await?;

    t.step("24").cells().set_levels(&[(A, Level::Below(9)), (B, Level::Serving)]).await?;
    t.step("25-31").check(TP2).registration().expect_on(B, MOBILITY).await?;
    t.cells().rely_on_unbroken()?;
    t.registration().accept_update().await?;
    t.release().await?;

    let no_area = json!({"plmn-IdentityInfoList": [{"trackingAreaCode": null}]});
    t.step("32").cells().change_sib1(A, &json!({"cellAccessRelatedInfo": no_area}))?;
    t.cells().await_change(A).await?;
    t.step("33").cells().set_levels(&[(A, Level::Serving), (B, Level::Below(7))]).await?;
    t.step("34").check(TP3).registration().expect_none(60).await?;
    t.departs("The UE is then paged on Cell B, to show that it has stayed there");
    t.service().confirm_idle_on(B).await
}
