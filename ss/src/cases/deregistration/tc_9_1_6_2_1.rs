//! TS 38.523-1 9.1.6.2.1: the network de-registers the UE, and requires it to register again.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.6.2.1",
    title: "Network-initiated de-registration: 3GPP access, re-registration required",
    purposes: &[
        Purpose {
            text: "The UE accepts the de-registration",
            checks: &["2"],
            faults: &[(Fault::IgnoreNetworkDeregistration, "2")],
        },
        Purpose {
            text: "The UE then makes an initial registration, with the keys that it had",
            checks: &["4-6"],
            faults: &[(Fault::NoRegistrationWhenRequired, "4-6")],
        },
    ],
    preamble: &state::connected,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").deregistration().by_network(true).await?;
    t.step("2").check(TP1).expect_ciphered_or_not::<NetworkDeregistrationAccept>().await?;
    t.step("3").release().await?;
    t.step("4-6").check(TP2).registration().expect(INITIAL).await?;
    t.storage().check_keys_kept()?;
    t.step("7-23").registration().finish().await?;
    t.release().await
}
