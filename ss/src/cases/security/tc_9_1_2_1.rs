//! TS 38.523-1 9.1.2.1: a security mode command with the wrong capabilities, and then a right one.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.2.1",
    title: "NAS security mode command",
    purposes: &[
        Purpose {
            text: "The UE rejects a command that replays other security capabilities, and does not use its keys",
            checks: &["4", "6"],
            faults: &[(Fault::AcceptWrongCapabilities, "4")],
        },
        Purpose {
            text: "The UE completes a correct command, with the IMEISV asked for, and protects what follows",
            checks: &["8", "11"],
            faults: &[(Fault::NoImeisv, "8")],
        },
    ],
    preamble: &state::off_after_reject,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    t.step("2-2C").storage().expect_without_past().await?;
    let keys = t.step("2D-2E").security().authenticate().await?;

    let mut command = t.step("3").security().command(keys)?;
    command.additional_information = None;
    command.replayed_capability.0.iter_mut().take(2).for_each(|octet| *octet = !*octet);
    t.send_as(SecurityHeader::IntegrityNewContext, command).await?;
    let reject: SecurityModeReject = expect_plain(t.step("4").check(TP1)).await?;
    Fields::of(SecurityModeReject::NAME)
        .equal("5GMM cause", Cause::SECURITY_CAPABILITIES_MISMATCH, reject.cause)
        .verify()?;
    t.security().abort_command();
    t.step("5").send(IdentityRequest::new(IdentityType::SUCI)).await?;
    check_identity(&expect_plain(t.step("6").check(TP1)).await?, IdentityType::SUCI)?;

    let keys = t.step("6A-6B").security().authenticate().await?;
    let command = t.step("7").security().command(keys)?.imeisv_request(true);
    t.send_as(SecurityHeader::IntegrityNewContext, command.clone()).await?;
    let complete = t.step("8").check(TP2).security().expect_complete(&command).await?;
    Fields::of(SecurityModeComplete::NAME)
        .is("IMEISV", IdentityType::IMEISV, complete.imeisv.map(|identity| identity.kind()))
        .verify()?;
    t.step("9a1-9Ja1").registration().finish().await?;
    t.step("10").send(IdentityRequest::new(IdentityType::IMEI)).await?;
    check_identity(&t.step("11").check(TP2).expect_ciphered_or_not().await?, IdentityType::IMEI)
}

async fn expect_plain<M: MessageKind>(t: &mut Test) -> Outcome<M> {
    let received = t.receive::<M>(t.response_time()).await?;
    let message = t.read_as(&received)?;
    Fields::of(M::NAME)
        .equal("security header type", SecurityHeader::Plain, received.header)
        .verify()?;
    Ok(message)
}
