//! TS 38.523-1 9.1.10.4: a registration is rejected for want of slices. In another tracking area
//! the UE asks for the slice that was rejected only for the area, and never for the one whose
//! authentication failed.

use super::{clean_up, failed};
use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.10.4",
    title: "NSSAA: initial registration, rejected",
    purposes: &[
        Purpose {
            text: "The UE stores the failed slice, and registers elsewhere for the other alone",
            checks: &["19-28", "31B"],
            faults: &[
                (Fault::IgnoreRejectedNssai, "19-28"),
                (Fault::KeepAreaRejectedNssai, "19-28"),
            ],
        },
        Purpose {
            text: "The UE requests no PDU session in the failed slice",
            checks: &["33"],
            faults: &[(Fault::UseRejectedSlice, "33")],
        },
    ],
    layout: Layout::of(&[A, B]).with(SiCombination::Nr2),
    needs: &[Need::Nssaa, Need::AdditionalSession],
    control: &[Control::ReadSlices, Control::RequestPduSession],
    air_seconds: 50,
    preamble: &preamble,
    body: &body,
    cleanup: Some(&clean_up),
    ..Case::USUAL
};

async fn preamble(t: &mut Test) -> Outcome {
    state::connected_with(t, &|accept| accept.allowed_nssai([1, 2]).configured_nssai([1, 2])).await
}

async fn body(t: &mut Test) -> Outcome {
    let allowed = NssaiDeleteRequest::Allowed(None, AccessType::THREE_GPP);
    t.step("0A1-0A4").slices().tidy(&[NssaiDeleteRequest::DefaultConfigured, allowed]).await?;
    t.step("0B-2").ue().restart_on(A).await?;
    t.step("3-14").registration().expect(INITIAL).await?;
    t.storage().require()?;
    t.security().secure().await?;
    let rejected = [failed(1), RejectedSlice::new(2, SliceCause::NOT_IN_REGISTRATION_AREA)];
    t.step("15")
        .send(RegistrationReject::new(Cause::NO_NETWORK_SLICES).rejected_nssai(rejected))
        .await?;
    let patience = t.response_time();
    if !t.rrc().await_delivery(patience).await? {
        return Err(Stop::Disturbed("the UE did not acknowledge the reject".to_owned()));
    }
    t.let_ue_release();
    t.step("18").cells().serve_only(B).await?;
    t.step("19-28").check(TP1).registration().expect_on(B, INITIAL).await?;
    requests_some_of(&t.registration().whole_request().await?, &[2])?;
    t.step("29-31a1").registration().finish_with(&|accept| accept.allowed_nssai([2])).await?;
    t.step("31A").release().await?;
    t.step("31B").check(TP1).slices().expect_rejected(failed(1), true).await?;
    t.step("33")
        .check(TP2)
        .sessions()
        .expect_unused(Wish::FIRST.in_slice(1), 30, BackOff::ENDLESS)
        .await
}
