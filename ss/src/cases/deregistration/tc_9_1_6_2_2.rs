//! TS 38.523-1 9.1.6.2.2: the network de-registers the UE, and gives no cause.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.6.2.2",
    title: "Network-initiated de-registration: 3GPP access, re-registration not required",
    purposes: &[
        Purpose {
            text: "The UE accepts the de-registration",
            checks: &["2"],
            faults: &[(Fault::IgnoreNetworkDeregistration, "2")],
        },
        Purpose {
            text: "The UE registers again when the T3502 that it was given expires",
            checks: &["4-7"],
            faults: &[(Fault::IgnoreT3502Value, "4-7")],
        },
        Purpose {
            text: "The UE has deleted its 5G-GUTI, last visited TAI and ngKSI",
            checks: &["8"],
            faults: &[(Fault::KeepGutiAfterReject, "8")],
        },
    ],
    air_seconds: 125,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

const T3502: Timer = Timer::seconds(120);

async fn preamble(t: &mut Test) -> Outcome {
    // Two units of one minute.
    state::connected_with(t, &|accept| accept.t3502(GprsTimer2(0x22))).await
}

async fn body(t: &mut Test) -> Outcome {
    t.step("1").deregistration().by_network(false).await?;
    t.step("2").check(TP1).expect::<NetworkDeregistrationAccept>().await?;
    let since = t.now();
    t.step("3").release().await?;
    t.storage().forget_ue();
    t.step("4-7").check(TP2).registration().expect_after(since, T3502).await?;
    t.step("8").check(TP3).storage().check_no_past().await?;
    t.step("9-23a1").registration().finish().await
}
