//! TS 38.523-1 9.1.10.1: the UE answers the EAP challenge of a slice. It then registers for the
//! slices that are allowed, and not for one that is still pending.

use super::{challenge, conclude, expect_support, restart_without_slices, with_pending};
use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.10.1",
    title: "NSSAA: EAP message transport, success",
    purposes: &[
        Purpose {
            text: "The UE indicates its support of slice authentication",
            checks: &["2"],
            faults: &[(Fault::NoNssaaCapability, "2")],
        },
        Purpose {
            text: "The UE answers the challenge of a slice",
            checks: &["16"],
            faults: &[(Fault::WrongSliceResponse, "16")],
        },
        Purpose {
            text: "The UE then requests allowed slices, and none that is pending",
            checks: &["22"],
            faults: &[(Fault::RequestPendingNssai, "22"), (Fault::NoReRegistration, "22")],
        },
    ],
    needs: &[Need::Nssaa],
    air_seconds: 20,
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&clear_slices),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    restart_without_slices(t).await?;
    expect_support(t.step("2").check(TP1), INITIAL).await?;
    t.step("3-14a").registration().finish_with(&with_pending(&[3], &[1, 2], &[1, 2])).await?;
    let vector = challenge(t.step("15"), 1).await?;
    let complete = super::expect_answer(t.step("16").check(TP2), 1).await?;
    t.eap().check_secondary(&vector, SliceAuthenticationComplete::NAME, &complete.eap)?;
    conclude(t.step("17"), 1, EapBody::Success).await?;
    t.step("18")
        .send(ConfigurationUpdateCommand::new().acknowledge().register().allowed_nssai([3, 1]))
        .await?;
    t.step("19").expect::<ConfigurationUpdateComplete>().await?;
    t.step("20").release().await?;
    let request = expect_support(t.step("22").check(TP3), MOBILITY).await?;
    t.departs("The suite wants exactly {3,1}. Either alone passes too, as the UE chooses its subset (TS 24.501 5.5.1.3.2)");
    requests_some_of(&request, &[3, 1])?;
    t.step("23-24").storage().expel(Cause::ILLEGAL_UE).await
}
