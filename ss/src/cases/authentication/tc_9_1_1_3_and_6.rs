//! TS 38.523-1 9.1.1.3 and 9.1.1.6: a network that fails authentication, with EAP-AKA' and with
//! 5G-AKA. Only 9.1.1.6 checks that the UE keeps away from the cell before another one appears.

use crate::cases::prelude::*;

const LAYOUT: Layout = Layout::of(&[A, B, C, D]).together().with(SiCombination::Nr2);

const IN_USE: &str = "The UE refuses a challenge whose ngKSI it has in use";
const THREE_TIMES: &str =
    "After three such challenges the UE releases the connection and bars the cell";
const NO_FOLLOW_UP: &str = "When T3520 expires the UE releases the connection and bars the cell";
const NOT_SENT: &str = "The UE registers again if its AUTHENTICATION RESPONSE cannot be sent";

pub(super) static WITH_EAP: Case = Case {
    id: "9.1.1.3",
    title: "EAP based primary authentication and key agreement: EAP message transport, abnormal",
    purposes: &[
        Purpose {
            text: IN_USE,
            checks: &["7", "9", "17"],
            faults: &[(Fault::IgnoreNgksiInUse, "7")],
        },
        Purpose {
            text: THREE_TIMES,
            checks: &["12-15"],
            faults: &[(Fault::KeepTrusting, "12-15")],
        },
        Purpose {
            text: NO_FOLLOW_UP,
            checks: &["20-23"],
            faults: &[(Fault::IgnoreT3520, "20-23")],
        },
        Purpose { text: NOT_SENT, checks: &["57-60"], faults: &[(Fault::NoRetry, "57-60")] },
    ],
    layout: LAYOUT,
    weakest_cell: Level::SuitableIntraFrequency,
    air_seconds: 40,
    guard_seconds: 600,
    body: &with_eap,
    ..Case::USUAL
};

pub(super) static WITH_5G_AKA: Case = Case {
    id: "9.1.1.6",
    title: "5G AKA based primary authentication and key agreement: abnormal",
    purposes: &[
        Purpose {
            text: IN_USE,
            checks: &["2", "4", "12"],
            faults: &[(Fault::IgnoreNgksiInUse, "2")],
        },
        Purpose {
            text: THREE_TIMES,
            checks: &["6A", "7-10"],
            faults: &[(Fault::NoBarring, "6A"), (Fault::KeepTrusting, "7-10")],
        },
        Purpose {
            text: NO_FOLLOW_UP,
            checks: &["14A", "15-18"],
            faults: &[(Fault::IgnoreT3520, "15-18")],
        },
        Purpose { text: NOT_SENT, checks: &["53"], faults: &[(Fault::NoRetry, "53")] },
    ],
    layout: LAYOUT,
    weakest_cell: Level::SuitableIntraFrequency,
    air_seconds: 105,
    guard_seconds: 600,
    body: &with_5g_aka,
    ..Case::USUAL
};

const T3520: Timer = Timer::seconds(15);
const BARRED: Duration = Duration::from_secs(30);
/// Time enough for a challenge to arrive, and for the UE to act on it.
const AT_ONCE: Duration = Duration::from_secs(1);

async fn with_eap(t: &mut Test) -> Outcome {
    t.step("2").ue().switch_on().await?;
    t.step("3-5").registration().expect(INITIAL).await?;
    t.storage().require()?;
    let challenge = t.security().flawed_challenge(Flaw::NgksiInUse);
    let request = challenge.eap_request(0, t.tai(A)?.plmn);
    let refused = async |t: &mut Test, sent, answered| {
        t.step(sent).send(request.clone()).await?;
        t.step(answered).check(TP1).security().expect_refusal(&challenge, Flaw::NgksiInUse).await
    };
    refused(t, "6", "7").await?;
    refused(t, "8", "9").await?;
    t.step("10")
        .cells()
        .set_levels(&[(B, Level::Serving), (A, Level::SuitableIntraFrequency)])
        .await?;
    t.send(request.clone()).await?;
    t.step("11").rrc().let_ue_leave(AT_ONCE).await?;
    comes_to(t.step("12-15").check(TP2), B, INITIAL).await?;

    refused(t, "16", "17").await?;
    let since = t.now();
    t.step("18").cells().set_levels(&C_OVER_B).await?;
    t.step("19").rrc().let_ue_leave(T3520.longest()).await?;
    comes_to(t.step("20-23").check(TP3), C, INITIAL).await?;
    if t.now() < since + T3520.shortest() {
        t.cannot_check("the UE left before T3520 could expire, so it may only have lost the weakened cell; make the downlink stronger");
    }
    t.step("24-39a1").registration().finish().await?;
    t.release().await?;

    t.step("45").cells().serve_only(D).await?;
    comes_to(t.step("48-51"), D, MOBILITY).await?;
    let challenge = t.security().challenge();
    let request = challenge.eap_request(0, t.tai(D)?.plmn);
    t.step("52-56").rrc().send_and_fall_deaf(request.into()).await?;
    comes_to(t.step("57-60").check(TP4), D, MOBILITY).await?;
    t.step("61-63a1").registration().accept_update().await?;
    t.release().await
}

async fn with_5g_aka(t: &mut Test) -> Outcome {
    t.step("0").ue().switch_on().await?;
    t.step("0A").registration().expect(INITIAL).await?;
    t.storage().require()?;
    let challenge = t.security().flawed_challenge(Flaw::NgksiInUse);
    let refused = async |t: &mut Test, sent, answered| {
        t.step(sent).send(challenge.request()).await?;
        t.step(answered).check(TP1).security().expect_refusal(&challenge, Flaw::NgksiInUse).await
    };
    refused(t, "1", "2").await?;
    refused(t, "3", "4").await?;
    t.step("5").send(challenge.request()).await?;
    t.step("6").rrc().let_ue_leave(AT_ONCE).await?;
    t.step("6A").check(TP2).expect_none::<RegistrationRequest>(BARRED).await?;
    t.step("6B")
        .cells()
        .set_levels(&[(B, Level::Serving), (A, Level::SuitableIntraFrequency)])
        .await?;
    comes_to(t.step("7-10").check(TP2), B, INITIAL).await?;

    refused(t, "11", "12").await?;
    t.step("12A-14").rrc().let_ue_leave(T3520.longest()).await?;
    t.step("14A").check(TP3).expect_none::<RegistrationRequest>(BARRED).await?;
    t.step("14B").cells().set_levels(&C_OVER_B).await?;
    comes_to(t.step("15-18").check(TP3), C, INITIAL).await?;
    t.step("19-34a1").registration().finish().await?;
    t.release().await?;

    t.step("40").cells().serve_only(D).await?;
    comes_to(t.step("43-46"), D, MOBILITY).await?;
    let request = t.security().challenge().request();
    t.step("47-52").rrc().send_and_fall_deaf(request.into()).await?;
    comes_to(t.step("53").check(TP4), D, MOBILITY).await?;
    t.registration().accept_update().await?;
    t.release().await
}

const C_OVER_B: [(NgcCell, Level); 3] =
    [(A, Level::Off), (C, Level::Serving), (B, Level::SuitableIntraFrequency)];

async fn comes_to(t: &mut Test, cell: NgcCell, kind: RegistrationKind) -> Outcome {
    t.registration().expect_on(cell, kind).await?;
    t.storage().check_keys_kept()
}
