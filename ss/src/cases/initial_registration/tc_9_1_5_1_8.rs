//! TS 38.523-1 9.1.5.1.8: an initial registration rejected with cause #73.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.8",
    title: "Initial registration: rejected, serving network not authorized",
    purposes: &[
        Purpose {
            text: "The UE forbids the PLMN, in all its cells",
            checks: &["12"],
            faults: &[(Fault::IgnoreReject, "12")],
        },
        Purpose {
            text: "The UE selects another PLMN",
            checks: &["14"],
            faults: &[(Fault::NoPlmnSelectionAfterReject, "14")],
        },
    ],
    layout: Layout::of(&[E, I, A]).together(),
    weakest_cell: Level::SuitableInterFrequency,
    control: &[Control::Unforbid],
    air_seconds: 45,
    guard_seconds: 600,
    body: &body,
    restore: Some(&async |t: &mut Test| t.storage().unforbid(E).await),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    t.step("2-9").registration().expect(INITIAL).await?;
    t.security().secure_nas().await?;

    t.step("10").send(RegistrationReject::new(Cause::SERVING_NETWORK_NOT_AUTHORIZED)).await?;
    t.step("11").release().await?;
    t.step("11A").cells().set_levels(&[(I, Level::SuitableInterFrequency)]).await?;
    t.step("12").check(TP1).registration().expect_none(30).await?;
    t.step("13").cells().set_levels(&[(A, Level::Serving)]).await?;
    t.step("14").departs("The suite wants a protected request from a UE of Release 15, and a plain one from a later UE. The release is not read, and both pass");
    t.check(TP2).registration().run_on(A).await?;
    t.release().await?;
    t.step("14A").ue().switch_off().await?;
    t.step("15-20").departs(SHORT_END).storage().unforbid(E).await
}
