//! TS 38.523-1 10.1.8.1: the UE asks for no PDU session in a slice that is full while T3585 runs,
//! even across switch-off. A request that named no slice starts a T3585 of its own.

use super::{IN_SLICE, refuse};
use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "10.1.8.1",
    title: "Maximum number of PDU sessions: back-off timer neither zero nor deactivated",
    purposes: &[
        Purpose {
            text: "The UE requests no session in the slice while T3585 runs",
            checks: &["4"],
            faults: &[(Fault::IgnoreT3585, "4")],
        },
        Purpose {
            text: "T3585 outlasts switch-off",
            checks: &["10"],
            faults: &[(Fault::ForgetBackOff, "10")],
        },
        Purpose {
            text: "The UE requests the session when T3585 has expired",
            checks: &["11-13"],
            faults: &[(Fault::EndlessBackOff, "11-13")],
        },
        Purpose {
            text: "The same holds for a request without a slice",
            checks: &["17"],
            faults: &[(Fault::IgnoreT3585WithoutSlice, "17")],
        },
    ],
    needs: &[Need::AdditionalSession],
    control: &[Control::RequestPduSession],
    air_seconds: 410,
    guard_seconds: 900,
    preamble: &state::connected,
    body: &body,
    restore: Some(&outlast_back_off),
    cleanup: Some(&forget_wishes),
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    let timer = Some(GprsTimer3::seconds(180));
    let mut back_off = refuse(t.step("1-3"), IN_SLICE, timer).await?;
    t.step("4").check(TP1).sessions().expect_withheld(IN_SLICE, 60, back_off).await?;
    t.step("5").release().await?;
    let switched_off = t.now();
    t.step("6-7").ue().restart_on(A).await?;
    t.step("8").registration().run().await?;
    t.storage().require()?;
    // A UE without a clock goes on from where it was (TS 24.501 6.4.1.4.2).
    back_off.latest += t.now() - switched_off;
    t.step("10").check(TP2).departs("The check lasts as long as T3585, and not 60 s");

    t.sessions().expect_withheld(IN_SLICE, 180, back_off).await?;
    t.step("11-13").check(TP3).sessions().open_after(IN_SLICE, back_off).await?;
    let back_off = refuse(t.step("14-16"), Wish::SECOND, timer).await?;
    t.step("17").check(TP4).sessions().expect_withheld(Wish::SECOND, 60, back_off).await?;
    t.step("18").release().await?;
    outlast_back_off(t.step("19")).await
}
