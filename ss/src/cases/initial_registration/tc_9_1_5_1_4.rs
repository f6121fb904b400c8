//! TS 38.523-1 9.1.5.1.4: MICO mode, with the whole PLMN as registration area.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.4",
    title: "Initial registration: MICO mode, TAI list handling",
    purposes: &[
        Purpose {
            text: "The UE asks for MICO mode when the user wants it",
            checks: &["7"],
            faults: &[(Fault::NoMicoIndication, "7")],
        },
        Purpose {
            text: "Given all of the PLMN as its registration area, the UE does not register in a new tracking area",
            checks: &["20", "32"],
            faults: &[(Fault::IgnoreMico, "20"), (Fault::IgnoreAllPlmnArea, "32")],
        },
    ],
    layout: Layout::of(&[A, C]),
    needs: &[Need::Mico],
    control: &[Control::SetMico, Control::ExtraPduSession],
    air_seconds: 65,
    body: &body,
    cleanup: Some(&cleanup),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("0").cells().set_levels(&[(A, Level::Off)]).await?;
    t.step("1").ue().switch_on().await?;
    t.step("2").ue().trigger(Action::SetMico(true)).await?;
    t.ue().finish_action().await?;
    t.step("3").cells().serve_only(A).await?;
    let asked = t.step("7").check(TP1).registration().expect_whole(INITIAL).await?.mico;
    Fields::of(RegistrationRequest::NAME)
        .is("RAAI in MICO indication", false, asked.as_ref().map(MicoIndication::all_plmn_area))
        .verify()?;
    t.step("8-17Aa1")
        .registration()
        .finish_with(&|mut accept| {
            accept.tai_list = None;
            accept.mico(asked.clone().unwrap_or_default().with_all_plmn_area(true))
        })
        .await?;
    t.step("18").release().await?;
    t.step("19").cells().serve_only(C).await?;
    t.step("20").check(TP2).registration().expect_none(54).await?;

    let had = t.sessions().count();
    let registrations = t.claim::<RegistrationRequest>();
    t.step("29").ue().trigger(Action::OpenExtraPduSession).await?;
    let patience = t.search_time();
    let received = t.step("32").check(TP2).receive::<ServiceRequest>(patience).await?;
    let request = t.service().check_type(&received, ServiceType::SIGNALLING)?;
    drop(registrations);
    t.step("33-36").service().accept(&request).await?;
    t.step("37").sessions().establish_extra(had).await
}

/// The UE keeps its wish for MICO mode, and negotiates a change of it by registering, which the
/// services answer.
async fn cleanup(t: &mut Test) -> Outcome {
    t.ue().trigger(Action::SetMico(false)).await?;
    t.registration().await_own_update().await?;
    close_extra_session(t).await
}
