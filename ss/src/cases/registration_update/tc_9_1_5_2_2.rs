//! TS 38.523-1 9.1.5.2.2: periodic registration.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.2.2",
    title: "Periodic registration update: accepted",
    purposes: &[
        Purpose {
            text: "The UE registers when T3512 expires",
            checks: &["22-23"],
            faults: &[(Fault::NoPeriodicRegistration, "22-23")],
        },
        Purpose {
            text: "The UE takes a new value of T3512",
            checks: &["26-27"],
            faults: &[(Fault::KeepOldT3512, "26-27")],
        },
    ],
    needs: &[Need::Quiet],
    air_seconds: 245,
    guard_seconds: 600,
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    t.step("2-20").registration().run_with(&|accept| accept.t3512(minutes(3))).await?;
    t.step("21").release().await?;
    expect_periodic(t.step("22-23").check(TP1), Timer::seconds(180)).await?;
    t.step("24-24A").registration().accept_update_with(&|accept| accept.t3512(minutes(1))).await?;
    t.step("25").release().await?;
    expect_periodic(t.step("26-27").check(TP2), Timer::seconds(60)).await?;
    t.step("28-29").registration().accept_update().await
}

fn minutes(count: u8) -> GprsTimer3 {
    GprsTimer3(0b101 << 5 | count)
}

async fn expect_periodic(t: &mut Test, timer: Timer) -> Outcome {
    t.registration().wait_in_idle(timer).await?;
    t.registration().expect_periodic(timer).await.map(drop)
}
