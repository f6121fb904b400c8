//! TS 38.523-1 9.1.12: network slice admission control (NSAC).

mod tc_9_1_12_1;
mod tc_9_1_12_2;
mod tc_9_1_12_4;
mod tc_9_1_12_5;

use super::prelude::*;

pub(super) static CASES: &[&Case] =
    &[&tc_9_1_12_1::CASE, &tc_9_1_12_2::CASE, &tc_9_1_12_4::CASE, &tc_9_1_12_5::CASE];

fn full(sst: u8) -> RejectedSlice {
    RejectedSlice::new(sst, SliceCause::MAXIMUM_UES_REACHED)
}

/// An extended rejected NSSAI, of SSTs with their back-off times.
fn lists(entries: &[(u8, Option<GprsTimer3>)]) -> Vec<RejectedSlices> {
    entries
        .iter()
        .map(|&(sst, back_off)| RejectedSlices { back_off, slices: vec![full(sst)] })
        .collect()
}

/// An initial registration whose 5GMM capability has the ER-NSSAI bit.
async fn expect_support(t: &mut Test) -> Outcome {
    let capability = t.registration().expect_whole(INITIAL).await?.capability;
    Fields::of(RegistrationRequest::NAME)
        .is("ER-NSSAI in 5GMM capability", true, capability.map(|it| it.extended_rejected_nssai()))
        .verify()
}

/// The UE shows the slice as rejected, unless it is read too late for that.
async fn expect_full(t: &mut Test, sst: u8, back_off: BackOff) -> Outcome {
    match t.slices().expect_rejected(full(sst), true).await {
        Err(stop) if stop.is_about_ue() && t.now() > back_off.earliest => {
            t.cannot_check(
                "the UE's controls answered after T3526 could have expired; use faster ones",
            );
            Ok(())
        }
        outcome => outcome,
    }
}
