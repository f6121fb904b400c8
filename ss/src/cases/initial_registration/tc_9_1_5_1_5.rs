//! TS 38.523-1 9.1.5.1.5: the registration attempt counter.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.1.5",
    title: "Initial registration: abnormal, failure after 5 attempts",
    purposes: &[
        Purpose {
            text: "Left unanswered, the UE tries again after T3510 and T3511",
            checks: &["7"],
            faults: &[(Fault::IgnoreT3510, "7")],
        },
        Purpose {
            text: "Released unanswered, the UE tries again after T3511",
            checks: &["11"],
            faults: &[(Fault::NoRetry, "11")],
        },
        Purpose {
            text: "After cause #95 the UE deletes its identities and waits for T3502, or else tries again after T3511",
            checks: &["17A"],
            faults: &[(Fault::ShortT3502, "17A")],
        },
    ],
    air_seconds: 760,
    guard_seconds: 1200,
    preamble: &state::off,
    body: &body,
    ..Case::USUAL
};

const UNANSWERED: Timer = Timer::seconds(15 + 10);
const RETRY: Timer = Timer::seconds(10);
const BACK_OFF: Timer = Timer::seconds(12 * 60);

async fn body(t: &mut Test) -> Outcome {
    t.step("2").ue().switch_on().await?;
    t.step("3-5").registration().expect(INITIAL).await?;
    t.let_ue_release();
    let since = t.now();
    t.step("7").check(TP1).registration().expect_after(since, UNANSWERED).await?;
    let since = t.now();
    t.step("8").release().await?;
    t.step("11").check(TP2).registration().expect_after(since, RETRY).await?;
    t.step("12-16").security().secure_nas().await?;
    t.step("17").send(RegistrationReject::new(Cause::SEMANTICALLY_INCORRECT)).await?;

    let since = t.now();
    t.step("17A").check(TP3).release().await?;
    // On cause #95 a UE should set its counter to 5, but need not (TS 24.501 5.5.1.2.7).
    if t.arrives_by::<RegistrationRequest>(since + RETRY.longest() + Duration::from_secs(2)).await?
    {
        t.finding("the UE took cause #95 as one more failed attempt, so T3502 was not exercised");
        t.registration().expect(INITIAL).await?;
    } else {
        t.storage().forget_ue();
        t.expect_none_until::<RegistrationRequest>(since + BACK_OFF.shortest()).await?;
        t.arrives_by::<RegistrationRequest>(since + BACK_OFF.longest()).await?;
        t.storage().expect_fresh(A).await?;
    }
    t.step("19-34").registration().finish().await?;
    t.release().await
}
