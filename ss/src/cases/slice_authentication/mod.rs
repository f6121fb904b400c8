//! TS 38.523-1 9.1.10: network slice-specific authentication and authorization (NSSAA).

mod tc_9_1_10_1;
mod tc_9_1_10_2;
mod tc_9_1_10_3;
mod tc_9_1_10_4;
mod tc_9_1_10_6;

use super::prelude::*;

pub(super) static CASES: &[&Case] = &[
    &tc_9_1_10_1::CASE,
    &tc_9_1_10_2::CASE,
    &tc_9_1_10_3::CASE,
    &tc_9_1_10_4::CASE,
    &tc_9_1_10_6::CASE,
];

const NO_REMOVAL: &str = "The steps for a UE whose USIM can be removed while it is on are left out";

/// Steps 0A to 1.
async fn restart_without_slices(t: &mut Test) -> Outcome {
    clear_slices(t.step("0A")).await?;
    t.step("0B-1").ue().restart_on(A).await
}

/// A registration whose 5GMM capability has the NSSAA bit.
async fn expect_support(t: &mut Test, kind: RegistrationKind) -> Outcome<RegistrationRequest> {
    let request = t.registration().expect_whole(kind).await?;
    Fields::of(RegistrationRequest::NAME)
        .is("NSSAA in 5GMM capability", true, request.capability.as_ref().map(Capability::nssaa))
        .verify()
        .map(|()| request)
}

fn to_be_performed(mut accept: RegistrationAccept) -> RegistrationAccept {
    accept.result = accept.result.with_nssaa_to_be_performed(true);
    accept
}

fn with_pending(
    allowed: &'static [u8],
    configured: &'static [u8],
    pending: &'static [u8],
) -> impl Fn(RegistrationAccept) -> RegistrationAccept {
    let of = |types: &[u8]| Nssai::of(types.to_vec());
    move |accept| {
        to_be_performed(accept)
            .allowed_nssai(of(allowed))
            .configured_nssai(of(configured))
            .pending_nssai(of(pending))
    }
}

fn failed(sst: u8) -> RejectedSlice {
    RejectedSlice::new(sst, SliceCause::AUTHENTICATION_FAILED)
}

async fn challenge(t: &mut Test, sst: u8) -> Outcome<nrss_network::Challenge> {
    let (challenge, packet) = t.eap().secondary_challenge()?;
    t.send(SliceAuthenticationCommand::new(sst, packet)).await.map(|()| challenge)
}

async fn expect_answer(t: &mut Test, sst: u8) -> Outcome<SliceAuthenticationComplete> {
    let complete: SliceAuthenticationComplete = t.expect().await?;
    Fields::of(SliceAuthenticationComplete::NAME)
        .holds("S-NSSAI", SNssai::new(sst), Some(&complete.slice), |it| it.same_slice(sst.into()))
        .verify()
        .map(|()| complete)
}

async fn conclude(t: &mut Test, sst: u8, outcome: EapBody) -> Outcome {
    t.send(SliceAuthenticationResult::new(sst, Eap::new(0, outcome).encode())).await
}

pub(super) async fn clean_up(t: &mut Test) -> Outcome {
    forget_wishes(t).await?;
    clear_slices(t).await
}
