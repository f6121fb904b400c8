//! TS 38.523-1 9.1.5.1.3a: which stored NSSAI a request is made from.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.3a",
    title: "Initial registration: NSSAI handling, NSSAI storage",
    purposes: &[
        Purpose {
            text: "With no allowed NSSAI, the UE requests from its configured NSSAI, with the mapping",
            checks: &["24"],
            faults: &[(Fault::IgnoreConfiguredNssai, "24")],
        },
        Purpose {
            text: "With neither, the UE requests from its default configured NSSAI, and says so",
            checks: &["51"],
            faults: &[(Fault::IgnoreDefaultNssai, "51")],
        },
        Purpose {
            text: "With no NSSAI stored, the UE requests none",
            checks: &["77"],
            faults: &[(Fault::InventRequestedNssai, "77")],
        },
    ],
    layout: Layout::of(&[A, G]).changed(&[Change::Frequency(G, 1)]),
    control: &[Control::SetDefaultSlices],
    guard_seconds: 600,
    preamble: &preamble,
    body: &body,
    cleanup: Some(&clear_slices),
    ..Case::USUAL
};

const ALLOWED: NssaiDeleteRequest = NssaiDeleteRequest::Allowed(None, AccessType::THREE_GPP);
const CONFIGURED: NssaiDeleteRequest = NssaiDeleteRequest::Configured(None);
const DEFAULT: NssaiDeleteRequest = NssaiDeleteRequest::DefaultConfigured;

async fn preamble(t: &mut Test) -> Outcome {
    state::registered_with(t, &|accept| {
        accept.allowed_nssai(Nssai::of([1, 2])).configured_nssai(Nssai::of([1, 2]))
    })
    .await?;
    t.release().await?;
    t.ue().switch_off().await?;
    t.cells().serve_only(G).await
}

async fn body(t: &mut Test) -> Outcome {
    let configured = Nssai(vec![mapped(4, 1), mapped(5, 2)]);
    t.step("1").ue().switch_on().await?;
    t.sessions().use_slice(Some(4));
    t.step("2-18")
        .registration()
        .run_with(&|accept| {
            accept.allowed_nssai(Nssai::of([4, 5])).configured_nssai(configured.clone())
        })
        .await?;
    t.storage().require()?;
    t.step("19-20").slices().delete(&[ALLOWED]).await?;
    t.step("21-23").release().await?;
    t.ue().restart_on(G).await?;
    let requested =
        t.step("24").check(TP1).registration().expect_whole(INITIAL).await?.requested_nssai;
    let from_configured = |asked: &Nssai| {
        !asked.is_empty() && asked.0.iter().all(|slice| configured.0.contains(slice))
    };
    Fields::of(RegistrationRequest::NAME)
        .holds(
            "Requested NSSAI",
            format!("one or more of {configured}"),
            requested.as_ref(),
            from_configured,
        )
        .verify()?;

    t.sessions().use_slice(None);
    t.step("25-40")
        .registration()
        .finish_with(&|accept| accept.allowed_nssai(requested.clone().unwrap_or_default()))
        .await?;
    t.step("41-42").slices().delete(&[DEFAULT]).await?;
    t.step("43").ue().trigger(Action::SetDefaultSlices(vec![1, 2])).await?;
    t.ue().finish_action().await?;
    t.step("44-47").slices().delete(&[CONFIGURED, ALLOWED]).await?;
    t.step("48-50").release().await?;
    t.ue().restart_on(G).await?;
    let request = t.step("51").check(TP2).registration().expect_whole(INITIAL).await?;
    requests_some_of(&request, &[1, 2])?;
    let from_default = request.slicing_indication.map(|indication| indication.from_default_nssai());
    Fields::of(RegistrationRequest::NAME)
        .is("default configured NSSAI indication", true, from_default)
        .verify()?;

    t.step("52-67")
        .registration()
        .finish_with(&|accept| accept.allowed_nssai(Nssai(vec![mapped(1, 1), mapped(2, 2)])))
        .await?;
    t.step("68-73").slices().delete(&[DEFAULT, CONFIGURED, ALLOWED]).await?;
    t.step("74-76").release().await?;
    t.ue().restart_on(G).await?;
    t.step("77").check(TP3).registration().expect_whole(INITIAL).await?;
    let fields = Fields::of(RegistrationRequest::NAME);
    t.registration().lacks(fields, &[RequestIe::REQUESTED_NSSAI]).verify()?;
    t.step("78-93").registration().finish().await?;
    t.release().await
}

/// A slice of the visited network, and the home network's that it stands for.
fn mapped(sst: u8, home_sst: u8) -> SNssai {
    let mut slice = SNssai::new(sst);
    slice.mapped_sst = Some(home_sst);
    slice
}
