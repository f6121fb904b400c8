//! TS 38.523-1 11.3.4: the UE does not register in a new tracking area while its cell bars every
//! access category, and does once that has ended.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "11.3.4",
    title: "UAC: mobility registration, barring per PLMN, implicit list",
    purposes: &[
        Purpose {
            text: "The UE makes no access while it is barred",
            checks: &["3-4"],
            faults: &[(Fault::IgnoreBarring, "3-4")],
        },
        Purpose {
            text: "The UE registers when the barring has ended",
            checks: &["8"],
            faults: &[(Fault::IgnoreAlleviation, "8")],
        },
    ],
    layout: Layout::of(&[A, B]).together().with(SiCombination::Nr2),
    weakest_cell: Level::Below(8),
    needs: &[Need::ShortMessage],
    air_seconds: 185,
    guard_seconds: 400,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

/// 1.3 times the barring time.
const LONGEST_T390: Timer = Timer::seconds(84);

async fn preamble(t: &mut Test) -> Outcome {
    let list = json!({"uac-ImplicitACBarringList": vec![1; 63]});
    let per_plmn = json!([{"plmn-IdentityIndex": 1, "uac-ACBarringListType": list}]);
    super::bar(t, B, "uac-BarringPerPLMN-List", per_plmn, "s64")?;
    state::idle(t).await?;
    t.cells().await_change(B).await
}

async fn body(t: &mut Test) -> Outcome {
    t.step("2").cells().set_levels(&[(A, Level::Below(8)), (B, Level::Serving)]).await?;
    // A reselection takes up to 34 s.
    t.step("3-4").check(TP1).departs(BY_NAS);
    t.expect_none::<RegistrationRequest>(Duration::from_secs(34) + LONGEST_T390.longest()).await?;
    super::unbar(t.step("5"), B)?;
    // T390 may start again until the UE has read that.
    let barred_until = t.now() + LONGEST_T390.longest();
    t.step("8").check(TP2).registration().expect_move(B, barred_until).await?;
    t.step("9-12").registration().accept_update().await?;
    t.release().await
}
