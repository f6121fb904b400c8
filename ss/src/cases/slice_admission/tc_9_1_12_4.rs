//! TS 38.523-1 9.1.12.4: a configuration update rejects a slice that has too many UEs. The UE does
//! not use it until T3526 expires.

use super::{expect_full, full, lists};
use crate::cases::prelude::*;
use crate::cases::slice_authentication::clean_up;

pub(super) static CASE: Case = Case {
    id: "9.1.12.4",
    title: "NSAC: generic UE configuration update, rejected NSSAI",
    purposes: &[
        Purpose {
            text: "The UE acknowledges the update",
            checks: &["2"],
            faults: &[(Fault::NoConfigurationUpdateComplete, "2")],
        },
        Purpose {
            text: "The UE stores the slice, and requests no PDU session in it while T3526 runs",
            checks: &["6", "6A"],
            faults: &[(Fault::UseRejectedSlice, "6"), (Fault::IgnoreRejectedNssai, "6")],
        },
        Purpose {
            text: "The UE deletes the rejection when T3526 expires",
            checks: &["8"],
            faults: &[(Fault::IgnoreT3526, "8")],
        },
    ],
    needs: &[Need::Nsac, Need::AdditionalSession],
    control: &[Control::ReadSlices, Control::RequestPduSession],
    air_seconds: 140,
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&clean_up),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let rejected = lists(&[(1, Some(GprsTimer3::seconds(120)))]);
    t.step("1")
        .send(ConfigurationUpdateCommand::new().acknowledge().extended_rejected_nssai(rejected))
        .await?;
    let back_off = BackOff::from_now(t, 120);
    t.step("2").check(TP1).expect::<ConfigurationUpdateComplete>().await?;
    t.step("3").release().await?;
    t.step("6").check(TP2).sessions().expect_unused(Wish::FIRST.in_slice(1), 15, back_off).await?;
    expect_full(t.step("6A").check(TP2), 1, back_off).await?;
    t.step("7").wait_until(back_off.latest).await?;
    t.step("8").check(TP3).slices().expect_rejected(full(1), false).await
}
