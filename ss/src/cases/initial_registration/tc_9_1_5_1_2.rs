//! TS 38.523-1 9.1.5.1.2: the list of equivalent PLMNs.

use crate::cases::prelude::*;
use crate::cells::Level::{Off, Serving, SuitableInterFrequency as Neighbour};

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.2",
    title: "Initial registration: equivalent PLMN list handling",
    purposes: &[
        Purpose {
            text: "The UE replaces its equivalent PLMNs with those of REGISTRATION ACCEPT",
            checks: &["44-62"],
            faults: &[(Fault::IgnoreEquivalentPlmns, "44-62")],
        },
        Purpose {
            text: "The UE deletes its equivalent PLMNs when REGISTRATION ACCEPT has none",
            checks: &["64A", "65-76"],
            faults: &[(Fault::KeepEquivalentPlmns, "64A")],
        },
        Purpose {
            text: "The UE takes no forbidden PLMN as equivalent",
            checks: &["103-121"],
            faults: &[(Fault::ForgetForbiddenPlmns, "103-121")],
        },
    ],
    layout: Layout::of(&[A, E, F])
        .together()
        .with(SiCombination::Nr4)
        .changed(&[Change::Frequency(F, 3)]),
    weakest_cell: Level::SuitableInterFrequency,
    control: &[Control::SelectPlmn],
    air_seconds: 25,
    guard_seconds: 1200,
    preamble: &state::off,
    body: &body,
    restore: Some(&async |t: &mut Test| t.storage().unforbid(F).await),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let [a, e, f] = [t.tai(A)?.plmn, t.tai(E)?.plmn, t.tai(F)?.plmn];
    t.step("1-2").cells().serve_only(F).await?;
    t.ue().switch_on().await?;
    t.step("3-20a1").registration().run_with(&|accept| accept.equivalent_plmns([a])).await?;
    t.step("21-22").ue().restart_on(F).await?;
    t.step("23-40a1").registration().run_with(&|accept| accept.equivalent_plmns([e])).await?;
    t.step("41-43").ue().restart_with(&[(F, Off), (E, Neighbour), (A, Serving)]).await?;
    t.step("44-62").check(TP1).registration().run_on(E).await?;
    t.release().await?;

    t.step("63-64").ue().restart_with(&[(E, Off), (F, Serving), (A, Neighbour)]).await?;
    t.step("64A").check(TP2).registration().run_on(A).await?;
    t.step("64B-64D").ue().restart_on(F).await?;
    t.step("65-76").check(TP2).registration().expect_on(F, INITIAL).await?;
    t.security().secure().await?;

    t.step("77-78").storage().expel(Cause::PLMN_NOT_ALLOWED).await?;
    t.step("79").cells().serve_only(A).await?;
    t.step("80-99a1").storage().expect_fresh(A).await?;
    t.registration().finish_with(&|accept| accept.equivalent_plmns([e, f])).await?;
    t.step("100-102").ue().restart_with(&[(A, Off), (E, Neighbour), (F, Serving)]).await?;
    t.step("103-121").check(TP3).registration().run_on(E).await?;
    t.release().await?;
    t.step("122").ue().switch_off().await?;
    t.step("123-145").departs(SHORT_END).storage().unforbid(F).await
}
