//! TS 38.523-1 9.1.5.1.14: an initial registration rejected with cause #22, and T3346.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.14",
    title: "Initial registration: rejected, congestion, T3346",
    purposes: &[
        Purpose {
            text: "The UE backs off until T3346 expires, then registers",
            checks: &["15-16"],
            faults: &[(Fault::IgnoreReject, "15-16")],
        },
        Purpose {
            text: "T3346 does not hold in another PLMN",
            checks: &["29"],
            faults: &[(Fault::BackOffInEveryPlmn, "29")],
        },
        Purpose {
            text: "T3346 holds in another tracking area of the same PLMN",
            checks: &["42-43"],
            faults: &[(Fault::BackOffInOneArea, "42-43")],
        },
    ],
    layout: Layout::of(&[E, B, A]).with(SiCombination::Nr2),
    air_seconds: 370,
    guard_seconds: 900,
    preamble: &state::off,
    body: &body,
    restore: Some(&outlast_back_off),
    ..Case::USUAL
};

const BACK_OFF: Timer = Timer::seconds(180);

async fn body(t: &mut Test) -> Outcome {
    t.step("0A").ue().switch_on().await?;
    t.step("1-12").registration().expect(INITIAL).await?;
    t.security().secure().await?;
    let since = congest(t.step("13-14")).await?;
    t.step("15-16").check(TP1).registration().expect_after(since, BACK_OFF).await?;
    t.storage().check_keys_kept()?;
    let since = congest(t.step("26-27")).await?;
    t.step("28").cells().serve_only(B).await?;
    t.step("29").check(TP2);
    t.departs("The suite gives no verdict if T3346 runs out first. Here that fails, since the purpose would stay unchecked");
    let received = t.receive_by::<RegistrationRequest>(since + BACK_OFF.shortest()).await?;
    t.registration().take(&received, INITIAL)?;
    t.storage().check_keys_kept()?;
    t.step("30-38").security().secure_nas().await?;
    t.rrc().secure().await?;
    let since = congest(t.step("39-40")).await?;
    t.step("41").cells().serve_only(A).await?;
    t.step("42-43").check(TP3).registration().expect_after(since, BACK_OFF).await?;
    t.storage().check_keys_kept()?;
    t.step("75-90a1").registration().finish().await?;
    t.release().await
}

/// Rejects and releases the UE, and gives the time at which T3346 started.
async fn congest(t: &mut Test) -> Outcome<Duration> {
    let since = t.now();
    // Three units of one minute.
    t.send(RegistrationReject::new(Cause::CONGESTION).t3346(GprsTimer2(0x23))).await?;
    t.release().await.map(|()| since)
}

/// T3346 runs on through switch-off (TS 24.501 5.3.9), and would hold up the next case.
async fn outlast_back_off(t: &mut Test) -> Outcome {
    t.wait(BACK_OFF.longest()).await
}
