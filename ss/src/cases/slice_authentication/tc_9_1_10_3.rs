//! TS 38.523-1 9.1.10.3: the UE does not use a slice whose authentication has failed, until it is
//! switched off. It uses a slice that was pending once that is allowed.

use super::{clean_up, expect_support, failed, restart_without_slices, with_pending};
use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.10.3",
    title: "NSSAA: initial registration, rejected NSSAI, pending NSSAI",
    purposes: &[
        Purpose {
            text: "The UE indicates its support of slice authentication",
            checks: &["2", "23", "39"],
            faults: &[(Fault::NoNssaaCapability, "2")],
        },
        Purpose {
            text: "The UE stores a slice that is rejected for failed authentication",
            checks: &["15", "36"],
            faults: &[(Fault::IgnoreRejectedNssai, "15")],
        },
        Purpose {
            text: "The UE requests no PDU session in it",
            checks: &["17"],
            faults: &[(Fault::UseRejectedSlice, "17")],
        },
        Purpose {
            text: "The UE deletes that rejection at switch-off",
            checks: &["21"],
            faults: &[(Fault::KeepRejectedNssai, "21")],
        },
        Purpose {
            text: "The UE requests a PDU session in a slice that is no longer pending",
            checks: &["53"],
            faults: &[(Fault::KeepPendingNssai, "53")],
        },
    ],
    needs: &[Need::Nssaa, Need::AdditionalSession],
    control: &[Control::ReadSlices, Control::RequestPduSession],
    air_seconds: 30,
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&clean_up),
    ..Case::USUAL
};

const IN_SLICE_1: Wish = Wish::FIRST.in_slice(1);

async fn body(t: &mut Test) -> Outcome {
    restart_without_slices(t).await?;
    expect_support(t.step("2").check(TP1), INITIAL).await?;
    t.step("3-14a")
        .registration()
        .finish_with(&|accept| {
            super::to_be_performed(accept).allowed_nssai([2, 3, 4]).rejected_nssai([failed(1)])
        })
        .await?;
    t.step("14A").release().await?;
    t.step("15").check(TP2).slices().expect_rejected(failed(1), true).await?;
    t.step("17").check(TP3).sessions().expect_unused(IN_SLICE_1, 5, BackOff::ENDLESS).await?;
    t.step("18-20").ue().restart_with(&[(A, Level::Off)]).await?;
    t.step("21").check(TP4).slices().expect_rejected(failed(1), false).await?;
    t.step("22").cells().serve_only(A).await?;
    expect_support(t.step("23").check(TP1), INITIAL).await?;
    t.step("24-35a1")
        .registration()
        .finish_with(&|accept| {
            with_pending(&[3, 4], &[1], &[1])(accept).rejected_nssai([failed(2)])
        })
        .await?;
    t.step("36").check(TP2).slices().expect_rejected(failed(2), true).await?;
    t.step("37").release().await?;
    t.step("38b1-38b2").departs(super::NO_REMOVAL).ue().restart_on(A).await?;
    expect_support(t.step("39").check(TP1), INITIAL).await?;
    t.step("40-51a1")
        .registration()
        .finish_with(&|accept| accept.configured_nssai([1]).t3512(GprsTimer3::seconds(60)))
        .await?;
    let request = t.step("53").check(TP5).sessions().request(IN_SLICE_1).await?;
    t.step("54").sessions().reject(&request, SessionCause::INSUFFICIENT_RESOURCES, None).await?;
    t.step("55").release().await
}
