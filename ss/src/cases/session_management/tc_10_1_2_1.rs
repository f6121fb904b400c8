//! TS 38.523-1 10.1.2.1: the UE accepts a further QoS rule for its PDU session, and goes on sending
//! data in it.

use crate::cases::prelude::*;

pub(super) static CASE: Case = Case {
    id: "10.1.2.1",
    title: "Network-requested PDU session modification: accepted",
    purposes: &[Purpose {
        text: "The UE completes the modification, and still carries data",
        checks: &["1-2", "4"],
        faults: &[(Fault::IgnoreModificationCommand, "1-2"), (Fault::WithholdData, "4")],
    }],
    needs: &[Need::TestLoop],
    preamble: &preamble,
    body: &body,
    ..Case::USUAL
};

/// Create rule 3, with precedence 3, for ICMP in both directions (TS 24.501 9.11.4.13).
const RULE: [u8; 10] =
    [3, 0, 7, 0x21, 0x32, 2, 0x30, 1, 3, PduSessionEstablishmentAccept::DEFAULT_QFI];

async fn preamble(t: &mut Test) -> Outcome {
    state::connected_in_test_mode(t).await?;
    t.test_loop().close(0).await
}

async fn body(t: &mut Test) -> Outcome {
    let session = t.sessions().first()?;
    t.step("1-2").check(TP1).departs("The new rule is one of ours, for ICMP in the default QoS flow, and not reference rule 3 of TS 38.508-1");
    t.sessions().modify(session, 0, PduSessionModificationCommand::new().qos_rules(RULE)).await?;
    t.step("3").test_loop().send_packet().await?;
    t.step("4").check(TP1).test_loop().expect_packet_back().await
}
