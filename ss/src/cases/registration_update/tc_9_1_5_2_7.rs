//! TS 38.523-1 9.1.5.2.7: a periodic registration rejected with cause #9.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.5.2.7",
    title: "Mobility and periodic registration update: rejected, UE identity cannot be derived by the network",
    follows: Follows::Text,
    purposes: &[Purpose {
        text: "On reject #9 the UE deletes its 5G-GUTI, last visited TAI and ngKSI, and registers anew",
        checks: &["5"],
        faults: &[(Fault::KeepGutiAfterReject, "5"), (Fault::NoRegistrationAfterReject, "5")],
    }],
    needs: &[Need::Quiet],
    air_seconds: 35,
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

const T3512: Timer = Timer::seconds(30);

async fn preamble(t: &mut Test) -> Outcome {
    // One unit of 30 s.
    state::registered_with(t, &|accept| accept.t3512(GprsTimer3(0x81))).await?;
    t.release().await
}

async fn body(t: &mut Test) -> Outcome {
    t.step("1").departs(
        "The text waits 25 s for a timer of 30 s: the wait is 27 s, the timer less its tolerance",
    );
    t.registration().wait_in_idle(T3512).await?;
    let request = t.step("2").registration().expect_periodic(T3512).await?;
    Fields::of(RegistrationRequest::NAME)
        .is("last visited registered TAI", t.tai(A)?, request.last_visited_tai)
        .verify()?;
    t.step("3").send(RegistrationReject::new(Cause::IDENTITY_CANNOT_BE_DERIVED)).await?;
    t.step("4").release().await?;
    t.storage().forget_ue();

    t.step("5").departs("Table 9.1.5.2.7.3.3-4 has IEs that a UE without keys cannot send: they are checked in the request replayed at step 9");
    t.check(TP1).storage().expect_fresh(A).await?;
    t.registration().finish().await?;
    t.release().await
}
