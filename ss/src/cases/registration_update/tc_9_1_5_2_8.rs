//! TS 38.523-1 9.1.5.2.8: a mobility registration rejected with cause #10.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.2.8",
    title: "Mobility and periodic registration update: rejected, implicitly de-registered",
    purposes: &[
        Purpose {
            text: "The UE makes an initial registration, with the 5G-GUTI and keys that it had",
            checks: &["10"],
            faults: &[(Fault::NoRegistrationAfterReject, "10")],
        },
        Purpose {
            text: "The UE has deleted its partial security context",
            checks: &["12"],
            faults: &[(Fault::KeepPartialContext, "12")],
        },
    ],
    layout: Layout::of(&[A, B]),
    preamble: &state::idle,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").cells().serve_only(B).await?;
    let before = t.step("2").registration().expect_from(A, B, MOBILITY).await?;
    // The challenge is plain, and the reject is the first protected message.
    t.connection(|ours| ours.nas_secured = false)?;
    let partial = t.step("3-4").security().authenticate().await?;
    t.connection(|ours| ours.nas_secured = true)?;
    t.step("5").send(RegistrationReject::new(Cause::IMPLICITLY_DEREGISTERED)).await?;
    t.step("6").release().await?;
    let request = t.step("10").check(TP1).registration().expect_from(A, B, INITIAL).await?;
    let fields = Fields::of(RegistrationRequest::NAME).equal("ngKSI", before.ngksi, request.ngksi);
    t.registration().lacks(fields, &[RequestIe::NON_CURRENT_NGKSI]).verify()?;

    t.step("11");
    let command = t.security().command(partial)?;
    t.send_as(SecurityHeader::IntegrityNewContext, command).await?;
    let reject = t.step("12").check(TP2).expect::<SecurityModeReject>().await?;
    Fields::of(SecurityModeReject::NAME)
        .equal("5GMM cause", Cause::SECURITY_MODE_REJECTED, reject.cause)
        .verify()?;
    t.security().abort_command();
    t.step("13-27a1").registration().finish().await
}
