//! TS 38.523-1 9.1.12.2: a slice with too many UEs is rejected for at least 12 minutes if the
//! network gives no time, and not at all if it gives zero.

use super::{expect_full, expect_support, full, lists};
use crate::cases::prelude::*;
use crate::cases::slice_authentication::clean_up;

pub(super) static CASE: Case = Case {
    id: "9.1.12.2",
    title: "NSAC: initial registration, back-off timer not provided or zero",
    purposes: &[
        Purpose {
            text: "The UE indicates its support of the extended rejected NSSAI",
            checks: &["2"],
            faults: &[(Fault::NoExtendedRejectedCapability, "2")],
        },
        Purpose {
            text: "With no back-off time, the UE stores the slice and requests no PDU session in it",
            checks: &["16", "18"],
            faults: &[(Fault::IgnoreRejectedNssai, "16"), (Fault::UseRejectedSlice, "18")],
        },
        Purpose {
            text: "With a back-off time of zero, the UE does not store the slice",
            checks: &["19"],
            faults: &[(Fault::RejectDespiteZeroBackOff, "19")],
        },
    ],
    needs: &[Need::Nsac, Need::AdditionalSession],
    control: &[Control::ReadSlices, Control::RequestPduSession],
    air_seconds: 45,
    body: &body,
    cleanup: Some(&clean_up),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    expect_support(t.step("2").check(TP1)).await?;
    let rejected = lists(&[(1, None), (2, Some(GprsTimer3(0)))]);
    let back_off = BackOff::from_now(t, 720);
    t.step("3-14a1")
        .registration()
        .finish_with(&|accept| {
            accept
                .allowed_nssai([3])
                .configured_nssai([1, 2])
                .extended_rejected_nssai(rejected.clone())
        })
        .await?;
    t.step("15").release().await?;
    expect_full(t.step("16").check(TP2), 1, back_off).await?;
    t.step("18").check(TP2).sessions().expect_unused(Wish::FIRST.in_slice(1), 30, back_off).await?;
    t.step("19").check(TP3).slices().expect_rejected(full(2), false).await
}
