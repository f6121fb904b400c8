//! TS 38.523-1 9.1.5.1.3: allowed and rejected NSSAI.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.3",
    title: "Initial registration: NSSAI handling",
    purposes: &[
        Purpose {
            text: "The UE requests the allowed NSSAI that it was last given",
            checks: &["2", "21"],
            faults: &[(Fault::NoRequestedNssai, "2")],
        },
        Purpose {
            text: "The UE stores an S-NSSAI that is rejected for the PLMN, and does not request it",
            checks: &["39", "52"],
            faults: &[(Fault::IgnoreRejectedNssai, "39")],
        },
        Purpose {
            text: "Switch-off deletes the rejected NSSAI",
            checks: &["55", "72"],
            faults: &[(Fault::KeepRejectedNssai, "55")],
        },
        Purpose {
            text: "The UE keeps an S-NSSAI that is rejected for the registration area until it leaves that area",
            checks: &["72A", "87", "89", "102"],
            faults: &[(Fault::IgnoreAreaRejectedNssai, "72A")],
        },
    ],
    layout: Layout::of(&[A, B, C]).with(SiCombination::Nr2),
    control: &[Control::KnowSlices],
    air_seconds: 50,
    guard_seconds: 600,
    preamble: &preamble,
    body: &body,
    cleanup: Some(&clear_slices),
    ..Case::USUAL
};

async fn preamble(t: &mut Test) -> Outcome {
    state::registered_with(t, &|accept| accept.configured_nssai(Nssai::of([1]))).await?;
    t.release().await?;
    t.ue().switch_off().await
}

async fn body(t: &mut Test) -> Outcome {
    let [a, b, c] = [t.tai(A)?, t.tai(B)?, t.tai(C)?];
    let not_in_plmn = RejectedSlice::new(2, SliceCause::NOT_IN_PLMN);
    let not_in_area = RejectedSlice::new(1, SliceCause::NOT_IN_REGISTRATION_AREA);
    t.step("1").ue().switch_on().await?;
    let first = t.step("2").check(TP1).slices().expect_request_for(INITIAL, 1, &[]).await;
    t.storage().require().and(first)?;
    t.step("3-17")
        .registration()
        .finish_with(&|accept| {
            accept.allowed_nssai(Nssai::of([2])).configured_nssai(Nssai::of([1, 2]))
        })
        .await?;
    t.step("18").release().await?;
    t.learning().calibrate().await?;
    t.step("19-20").ue().restart_on(A).await?;
    t.step("21").check(TP1).slices().expect_request_for(INITIAL, 2, &[1]).await?;
    t.step("22-36")
        .registration()
        .finish_with(&|accept| accept.rejected_nssai([not_in_plmn]))
        .await?;
    t.step("37").release().await?;

    t.step("38").cells().serve_only(C).await?;
    t.step("39").check(TP2).slices().expect_request_for(MOBILITY, 1, &[]).await?;
    t.step("49-50").registration().accept_update().await?;
    t.step("51").release().await?;
    t.step("52").check(TP2).slices().expect_rejected(not_in_plmn, true).await?;
    t.slices().expect_rejected(not_in_area, false).await?;

    t.step("53-54").ue().restart_on(C).await?;
    t.step("55").check(TP3).slices().expect_request_for(INITIAL, 1, &[2]).await?;
    // Read before step 65 allows SST 2, which would take it off the list anyway.
    t.departs("The rejected NSSAI is also read here, as step 65 removes SST 2 from it whatever switch-off did");
    t.slices().expect_rejected(not_in_plmn, false).await?;
    t.step("56-70")
        .registration()
        .finish_with(&|accept| {
            accept
                .tai_list(TaiList::of([c, b]))
                .allowed_nssai(Nssai::of([2]))
                .rejected_nssai([not_in_area])
        })
        .await?;
    t.step("71").release().await?;
    t.step("72").check(TP3).slices().expect_rejected(not_in_plmn, false).await?;
    t.step("72A").check(TP4).slices().expect_rejected(not_in_area, true).await?;

    t.step("73").cells().serve_only(B).await?;
    t.step("74").registration().expect_none(34).await?;
    t.service().confirm_idle().await?;
    t.step("87").check(TP4).slices().expect_rejected(not_in_area, true).await?;
    t.slices().expect_rejected(not_in_plmn, false).await?;
    t.step("88").cells().serve_only(A).await?;
    let requested = t.step("89").check(TP4).slices().expect_request_for(MOBILITY, 2, &[1]).await?;
    t.step("99-100")
        .registration()
        .accept_update_with(&|accept| {
            accept
                .tai_list(TaiList(vec![Areas::Consecutive(a, 2)]))
                .allowed_nssai(requested.clone())
        })
        .await?;
    t.step("101").release().await?;
    t.step("102").check(TP4).slices().expect_rejected(not_in_area, false).await?;
    t.slices().expect_rejected(not_in_plmn, false).await
}
