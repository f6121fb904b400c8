//! TS 38.523-1 9.1.10.6: a configuration update rejects a slice whose authentication has failed.
//! The UE does not use it until it is switched off.

use super::{
    challenge, clean_up, conclude, expect_answer, expect_support, failed, restart_without_slices,
    with_pending,
};
use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.10.6",
    title: "NSSAA: UE configuration update, rejected NSSAI",
    purposes: &[
        Purpose {
            text: "The UE indicates its support of slice authentication",
            checks: &["2"],
            faults: &[(Fault::NoNssaaCapability, "2")],
        },
        Purpose {
            text: "The UE stores the rejected slice",
            checks: &["21"],
            faults: &[(Fault::IgnoreRejectedNssai, "21")],
        },
        Purpose {
            text: "The UE requests no PDU session in it",
            checks: &["23"],
            faults: &[(Fault::UseRejectedSlice, "23")],
        },
        Purpose {
            text: "The UE deletes that rejection at switch-off",
            checks: &["27"],
            faults: &[(Fault::KeepRejectedNssai, "27")],
        },
    ],
    needs: &[Need::Nssaa, Need::AdditionalSession],
    control: &[Control::ReadSlices, Control::RequestPduSession],
    air_seconds: 25,
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&clean_up),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    restart_without_slices(t).await?;
    expect_support(t.step("2").check(TP1), INITIAL).await?;
    t.step("3-14a").registration().finish_with(&with_pending(&[1], &[1, 2], &[2])).await?;
    challenge(t.step("15"), 2).await?;
    expect_answer(t.step("16"), 2).await?;
    conclude(t.step("17"), 2, EapBody::Failure).await?;
    t.step("18")
        .send(ConfigurationUpdateCommand::new().acknowledge().rejected_nssai([failed(2)]))
        .await?;
    t.step("19").expect::<ConfigurationUpdateComplete>().await?;
    t.step("20").release().await?;
    t.step("21").check(TP2).slices().expect_rejected(failed(2), true).await?;
    t.step("23")
        .check(TP3)
        .sessions()
        .expect_unused(Wish::FIRST.in_slice(2), 5, BackOff::ENDLESS)
        .await?;
    t.step("24-26").ue().restart_with(&[(A, Level::NonSuitable)]).await?;
    t.step("27").check(TP4).slices().expect_rejected(failed(2), false).await?;
    t.step("27A").departs(super::NO_REMOVAL).cells().serve_only(A).await?;
    t.step("29-47").registration().run().await?;
    t.release().await
}
