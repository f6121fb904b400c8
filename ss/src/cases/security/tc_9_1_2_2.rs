//! TS 38.523-1 9.1.2.2: the initial NAS message of a UE without keys.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.2.2",
    title: "Protection of initial NAS signalling messages",
    purposes: &[
        Purpose {
            text: "Without a security context, the UE sends only cleartext IEs in REGISTRATION REQUEST",
            checks: &["2-5"],
            faults: &[(Fault::NoCleartextRule, "2-5")],
        },
        Purpose {
            text: "The UE sends the whole REGISTRATION REQUEST in SECURITY MODE COMPLETE",
            checks: &["8-9"],
            faults: &[(Fault::NoReplayedRequest, "8-9")],
        },
    ],
    preamble: &state::off_after_reject,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.disallow(Allowance::NonCleartextIes);
    t.disallow(Allowance::NoReplayedRequest);
    t.step("1").ue().switch_on().await?;
    t.step("2-5").check(TP1).storage().expect_without_past().await?;
    let keys = t.step("6-7").security().authenticate().await?;
    let algorithms = t.algorithms();
    t.step("8-9").check(TP2).security().take_into_use(keys, algorithms).await?;
    // Every initial registration has the 5GMM capability, and never in the clear (TS 24.501 8.2.6.3).
    let whole = t.registration().whole_request().await?;
    let fields =
        Fields::of(RegistrationRequest::NAME).present("5GMM capability", &whole.capability);
    t.registration().lacks(fields, &[RequestIe::CONTAINER]).verify()?;
    t.step("10-20").registration().finish().await?;
    t.release().await
}
