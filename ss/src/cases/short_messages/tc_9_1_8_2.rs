//! TS 38.523-1 9.1.8.2: a connected UE sends three linked short messages, with no CP-ACK between
//! them, and receives two.

use super::*;

pub(super) static CASE: Case = Case {
    id: "9.1.8.2",
    title: "SMS over NAS: several messages in connected mode",
    purposes: &[
        Purpose {
            text: "The UE sends each further message in a new transaction, in place of CP-ACK",
            checks: &["2", "5-6", "9-10", "13"],
            faults: &[(Fault::UnlinkedSms, "5-6"), (Fault::NoFinalCpAck, "13")],
        },
        Purpose {
            text: "The UE acknowledges two messages, with no CP-ACK between them",
            checks: &["15-16", "18-19"],
            faults: &[(Fault::IgnoreSms, "15-16")],
        },
    ],
    needs: &[Need::Sms],
    control: &[Control::SendSms],
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

/// How long a UE waits for its host to give it a further message (TS 27.005 3.5.6).
const SHORTEST_LINK: Timer = Timer::seconds(1);

async fn preamble(t: &mut Test) -> Outcome {
    state::connected(t).await?;
    check_wish(&t.registration().request()?)
}

async fn body(t: &mut Test) -> Outcome {
    let claim = t.sms().claim();
    t.step("1")
        .departs("The three messages are the parts of one text, not three from the UE's store");
    send_text(t, 400).await?;
    let mut last = expect_submit(t.step("2").check(TP1), &claim).await?;
    for (answer, check) in [("3-4", "5-6"), ("7-8", "9-10")] {
        acknowledge(t.step(answer), &last).await?;
        let linked_until = t.now() + SHORTEST_LINK.shortest();
        let mut next = expect_submit(t.step(check).check(TP1), &claim).await;
        if t.now() > linked_until {
            next = t.as_premise(
                next,
                "the UE kept the link open, and its control was too slow with the next message",
            );
        }
        let next = next?;
        Fields::of("CP-DATA").equal("in a new transaction", true, next.0 != last.0).verify()?;
        last = next;
    }
    acknowledge(t.step("11-12"), &last).await?;
    expect_ack(t.step("13").check(TP1), &claim, last.0).await?;
    t.ue().finish_action().await?;

    let first = deliver(t.step("14"), 0).await?;
    expect_receipt(t.step("15-16").check(TP2), &claim, first).await?;
    let second = deliver(t.step("17"), 1).await?;
    expect_receipt(t.step("18-19").check(TP2), &claim, second).await?;
    send(t.step("20"), second, ControlBody::Ack).await
}
