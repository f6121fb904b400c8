//! TS 38.523-1 9.1.12.5: the network de-registers the UE because its only slice has too many UEs.
//! The UE does not ask for that slice until T3526 expires, and then registers again.

use crate::cases::prelude::*;
use crate::cases::slice_authentication::clean_up;

pub(super) static CASE: Case = Case {
    id: "9.1.12.5",
    title: "NSAC: de-registration, no network slices available",
    purposes: &[
        Purpose {
            text: "The UE accepts the de-registration",
            checks: &["2"],
            faults: &[(Fault::IgnoreNetworkDeregistration, "2")],
        },
        Purpose {
            text: "The UE does not ask for the slice while T3526 runs",
            checks: &["3B", "4"],
            faults: &[(Fault::IgnoreRejectedNssai, "3B")],
        },
        Purpose {
            text: "The UE registers when T3526 has expired",
            checks: &["6-23a1"],
            faults: &[(Fault::IgnoreT3526, "6-23a1")],
        },
    ],
    needs: &[Need::Nsac, Need::AdditionalSession],
    control: &[Control::RequestPduSession],
    air_seconds: 130,
    guard_seconds: 500,
    preamble: &state::connected,
    body: &body,
    cleanup: Some(&clean_up),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("0")
        .slices()
        .tidy(&[NssaiDeleteRequest::DefaultConfigured, NssaiDeleteRequest::Configured(None)])
        .await?;
    let mut rejected = super::lists(&[(1, Some(GprsTimer3::seconds(120)))]);
    rejected[0].slices[0].slice.sd = Some(0xFF_FFFF);
    let request =
        NetworkDeregistrationRequest::new(Access::ThreeGpp).cause(Cause::NO_NETWORK_SLICES);
    t.step("1").send(request.extended_rejected_nssai(rejected)).await?;
    let back_off = BackOff::from_now(t, 120);
    t.step("2").check(TP1).expect_ciphered_or_not::<NetworkDeregistrationAccept>().await?;
    t.deregistration().take_as_done();
    t.step("3").release().await?;
    let end = t.now() + Duration::from_secs(30);
    refuse_until(t.step("3B").check(TP2), end).await?;
    t.step("3C").ue().trigger(Action::RequestPduSession(Wish::FIRST.in_slice(1))).await?;
    t.step("4").check(TP2).departs("The check lasts as long as T3526, and not 30 s. As at step 3B, a registration without the slice is rejected and no fault");
    refuse_until(t, back_off.earliest).await?;
    t.step("5").arrives_by::<RegistrationRequest>(back_off.latest).await?;
    t.step("6-23a1").check(TP3).registration().run().await
}

async fn refuse_until(t: &mut Test, end: Duration) -> Outcome {
    let start = t.now();
    while t.now() < end && t.arrives_by::<RegistrationRequest>(end).await? {
        let asked = t.registration().expect_whole(INITIAL).await?.requested_nssai;
        Fields::of(RegistrationRequest::NAME)
            .holds("Requested NSSAI", "no SST 1", Some(&asked.unwrap_or_default()), |it| {
                !it.contains(1)
            })
            .verify()?;
        t.send(RegistrationReject::new(Cause::NO_NETWORK_SLICES)).await?;
        t.release().await?;
    }
    t.trust_silence(start)
}
