//! TS 38.523-1 9.1.1.4: three flawed 5G-AKA challenges, each followed by a correct one.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "9.1.1.4",
    title: "5G AKA based primary authentication and key agreement: 5G-AKA related procedures",
    purposes: &[
        Purpose {
            text: "The UE refuses a challenge with a wrong MAC, with cause #20",
            checks: &["6"],
            faults: &[(Fault::AcceptWrongMac, "6")],
        },
        Purpose {
            text: "The UE refuses a challenge whose separation bit is 0, with cause #26",
            checks: &["27"],
            faults: &[(Fault::IgnoreSeparationBit, "27")],
        },
        Purpose {
            text: "The UE refuses a sequence number out of range, with cause #21 and a valid AUTS",
            checks: &["48"],
            faults: &[(Fault::IgnoreSqn, "48")],
        },
        Purpose {
            text: "The UE answers the correct challenge that follows with the right RES*",
            checks: &["7-8", "28-29", "49-50"],
            faults: &[(Fault::NoResponseAfterFailure, "7-8")],
        },
    ],
    body: &body,
    ..Case::USUAL
};

async fn body(t: &mut Test) -> Outcome {
    round(t, 0, Flaw::Mac, TP1).await?;
    t.step("21").ue().switch_off().await?;
    round(t, 21, Flaw::Non5g, TP2).await?;
    t.step("42").ue().switch_off().await?;
    round(t, 42, Flaw::Sequence, TP3).await
}

/// Twenty steps, numbered from `before` + 1.
async fn round(t: &mut Test, before: u8, flaw: Flaw, purpose: u8) -> Outcome {
    let one = |step: u8| (before + step).to_string();
    let range = |first: u8, last: u8| format!("{}-{}", before + first, before + last);
    t.step(&one(1)).ue().switch_on().await?;
    t.step(&range(2, 4)).registration().expect(INITIAL).await?;
    let challenge = t.step(&one(5)).security().flawed_challenge(flaw);
    t.send(challenge.request()).await?;
    t.step(&one(6)).check(purpose).security().expect_refusal(&challenge, flaw).await?;
    let keys = t.step(&range(7, 8)).check(TP4).security().authenticate().await?;

    let command = t.step(&one(9)).security().command(keys)?.retransmit_initial_message();
    t.send_as(SecurityHeader::IntegrityNewContext, command.clone()).await?;
    t.step(&one(10)).security().expect_complete(&command).await?;
    t.step(&range(11, 20)).registration().finish().await
}
