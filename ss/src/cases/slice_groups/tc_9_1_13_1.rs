//! TS 38.523-1 9.1.13.1: NSSRG information in an initial registration.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.13.1",
    title: "NSSRG: initial registration",
    purposes: &[
        Purpose {
            text: "The UE indicates its support of NSSRG",
            checks: &["5"],
            faults: &[(Fault::NoNssrgCapability, "5")],
        },
        Purpose {
            text: "The UE requests only slices that share an NSSRG value",
            checks: &["27"],
            faults: &[(Fault::IgnoreNssrg, "27")],
        },
    ],
    needs: &[Need::Nssrg],
    body: &body,
    cleanup: Some(&clear_slices),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let groups =
        [SliceGroups::new(1, [1]), SliceGroups::new(2, [2, 3]), SliceGroups::new(3, [2, 4])];
    t.step("1").ue().switch_on().await?;
    t.step("5").check(TP1).slices().expect_nssrg_support().await?;
    t.step("6-20")
        .registration()
        .finish_with(&|accept| {
            accept
                .allowed_nssai(Nssai::of([2, 3]))
                .configured_nssai(Nssai::of([1, 2, 3]))
                .nssrg(groups.clone())
        })
        .await?;
    t.step("21a1").release().await?;
    t.storage().require()?;
    t.step("22-23").ue().restart_on(A).await?;
    let request = t.step("27").check(TP2).registration().expect_whole(INITIAL).await?;
    t.departs("The suite wants exactly {2,3}. Either alone passes too, as the UE chooses its subset (TS 24.501 5.5.1.2.2)");
    requests_some_of(&request, &[2, 3])?;
    t.step("28-43a1").registration().finish().await
}
