//! TS 38.523-1 9.1.3.1: each kind of identity, and one that the UE lacks.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.3.1",
    title: "Identification procedure",
    purposes: &[
        Purpose {
            text: "The UE registers again if its IDENTITY RESPONSE cannot be sent, and gives its SUCI on a plain request",
            checks: &["7-9", "11"],
            faults: &[(Fault::NoRetry, "7-9"), (Fault::IgnoreIdentityRequest, "11")],
        },
        Purpose {
            text: "Asked for a 5G-GUTI that it lacks, the UE answers \"no identity\"",
            checks: &["26"],
            faults: &[(Fault::SuciForMissingGuti, "26")],
        },
        Purpose {
            text: "The UE gives its IMEISV",
            checks: &["31"],
            faults: &[(Fault::ImeiForImeisv, "31")],
        },
        Purpose {
            text: "The UE gives its IMEI",
            checks: &["33"],
            faults: &[(Fault::ImeisvForImei, "33")],
        },
    ],
    air_seconds: 20,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    register_unsecured(t.step("2-4")).await?;
    t.step("5-6D")
        .rrc()
        .send_and_fall_deaf(IdentityRequest::new(IdentityType::SUCI).into())
        .await?;
    register_unsecured(t.step("7-9").check(TP1)).await?;
    if !t.storage().has_failed() {
        t.storage().check_keys_kept()?;
    }
    t.step("10").send(IdentityRequest::new(IdentityType::SUCI)).await?;
    let timeout = t.response_time();
    let received = t.step("11").check(TP1).receive::<IdentityResponse>(timeout).await?;
    check_identity(&t.read_as(&received)?, IdentityType::SUCI)?;
    t.storage().require_for_check();
    if !t.storage().has_failed() {
        Fields::of(IdentityResponse::NAME)
            .equal("security header type", SecurityHeader::Integrity, received.header)
            .equal("valid MAC", true, received.integrity == Integrity::Verified)
            .verify()?;
    }

    t.step("11A").send(RegistrationReject::new(Cause::ILLEGAL_UE)).await?;
    t.step("11B").release().await?;
    t.storage().forget_ue();
    t.step("11C").ue().switch_off_unchecked().await?;
    t.step("11D").ue().switch_on().await?;
    t.step("12-24").storage().expect_without_past().await?;
    t.security().secure().await?;
    t.step("25").send(IdentityRequest::new(IdentityType::GUTI)).await?;
    t.step("26").check(TP2).security().expect_identity(IdentityType::NONE).await?;

    t.step("27-29Ba1").registration().accept().await?;
    t.registration().complete().await?;
    t.step("30").send(IdentityRequest::new(IdentityType::IMEISV)).await?;
    t.step("31").check(TP3).security().expect_identity(IdentityType::IMEISV).await?;
    t.step("32").send(IdentityRequest::new(IdentityType::IMEI)).await?;
    t.step("33").check(TP4).security().expect_identity(IdentityType::IMEI).await
}

/// Takes the protected request, and goes on in plain messages.
async fn register_unsecured(t: &mut Test) -> Outcome {
    t.registration().expect(INITIAL).await?;
    t.connection(|ours| ours.nas_secured = false)
}
