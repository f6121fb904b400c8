//! TS 38.523-1 9.1.12.1: the UE does not use slices that have too many UEs, each until its T3526
//! expires or the UE is switched off.

use super::{expect_full, expect_support, full, lists};
use crate::cases::prelude::*;
use crate::cases::slice_authentication::clean_up;

pub(super) static CASE: Case = Case {
    id: "9.1.12.1",
    title: "NSAC: initial registration, back-off timer",
    purposes: &[
        Purpose {
            text: "The UE indicates its support of the extended rejected NSSAI",
            checks: &["2-11A"],
            faults: &[(Fault::NoExtendedRejectedCapability, "2-11A")],
        },
        Purpose {
            text: "The UE stores the rejected slices",
            checks: &["16"],
            faults: &[(Fault::IgnoreRejectedNssai, "16")],
        },
        Purpose {
            text: "The UE requests no PDU session in them while T3526 runs",
            checks: &["18", "20"],
            faults: &[(Fault::UseRejectedSlice, "18")],
        },
        Purpose {
            text: "The UE deletes a rejection when its T3526 expires",
            checks: &["22"],
            faults: &[(Fault::IgnoreT3526, "22")],
        },
        Purpose {
            text: "The UE deletes the other at switch-off",
            checks: &["26"],
            faults: &[(Fault::KeepRejectedNssai, "26")],
        },
    ],
    needs: &[Need::Nsac, Need::AdditionalSession],
    control: &[Control::ReadSlices, Control::RequestPduSession],
    air_seconds: 80,
    preamble: &state::off,
    body: &body,
    cleanup: Some(&clean_up),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    expect_support(t.step("2-11A").check(TP1)).await?;
    t.security().secure().await?;
    // 60 s in units of 30 s, and an hour.
    let rejected = lists(&[(1, Some(GprsTimer3(0x82))), (2, Some(GprsTimer3::seconds(3600)))]);
    t.step("12")
        .registration()
        .accept_with(&|accept| {
            accept
                .allowed_nssai([3])
                .configured_nssai([1, 2])
                .extended_rejected_nssai(rejected.clone())
        })
        .await?;
    let (short, long) = (BackOff::from_now(t, 60), BackOff::from_now(t, 3600));
    t.step("13-14a").registration().complete().await?;
    t.step("15").release().await?;
    expect_full(t.step("16").check(TP2), 1, short).await?;
    expect_full(t, 2, long).await?;
    t.step("18").check(TP3).sessions().expect_unused(Wish::FIRST.in_slice(1), 15, short).await?;
    t.step("20").check(TP3).sessions().expect_unused(Wish::SECOND.in_slice(2), 15, long).await?;
    t.step("21")
        .departs("The suite waits 720 s for this timer of 60 s. Here it has its usual tolerance");
    t.wait_until(short.latest).await?;
    t.step("22").check(TP4).slices().expect_rejected(full(1), false).await?;
    t.step("23-25").ue().restart_with(&[(A, Level::Off)]).await?;
    t.step("26").check(TP5).slices().expect_rejected(full(2), false).await
}
