//! TS 38.523-1 9.1.8.1: the UE registers for SMS, and from idle sends a short message and receives
//! one.

use super::*;

pub(super) static CASE: Case = Case {
    id: "9.1.8.1",
    title: "SMS over NAS: sending and receiving from idle mode",
    purposes: &[
        Purpose {
            text: "The UE asks for SMS in its initial registration",
            checks: &["5"],
            faults: &[(Fault::NoSmsRequest, "5")],
        },
        Purpose {
            text: "The UE asks for it in a periodic registration",
            checks: &["25"],
            faults: &[(Fault::NoSmsRequestWhenPeriodic, "25")],
        },
        Purpose {
            text: "The UE sends a short message",
            checks: &["38-43", "46"],
            faults: &[(Fault::NoFinalCpAck, "46")],
        },
        Purpose {
            text: "The UE acknowledges a short message",
            checks: &["55-56"],
            faults: &[(Fault::IgnoreSms, "55-56")],
        },
    ],
    needs: &[Need::Sms],
    control: &[Control::SendSms],
    air_seconds: 190,
    guard_seconds: 500,
    body: &body,
    ..Case::USUAL
};

const T3512: Timer = Timer::seconds(180);

fn three_minutes(accept: RegistrationAccept) -> RegistrationAccept {
    accept.t3512(GprsTimer3(0b101 << 5 | 3))
}

async fn body(t: &mut Test) -> Outcome {
    t.step("1").ue().switch_on().await?;
    check_wish(&t.step("5").check(TP1).registration().expect_whole(INITIAL).await?)?;
    t.step("6-21a1").registration().finish_with(&three_minutes).await?;
    t.release().await?;
    t.step("21A").registration().wait_in_idle(T3512).await?;
    check_wish(&t.step("25").check(TP2).registration().expect_periodic(T3512).await?)?;
    t.step("35-35A").registration().accept_update_with(&three_minutes).await?;
    t.step("36").release().await?;

    let claim = t.sms().claim();
    send_text(t.step("37"), 160).await?;
    t.departs("The SERVICE REQUEST may be for data as well as for signalling");
    let submitted = expect_submit(t.step("38-43").check(TP3), &claim).await?;
    acknowledge(t.step("44-45"), &submitted).await?;
    expect_ack(t.step("46").check(TP3), &claim, submitted.0).await?;
    t.ue().finish_action().await?;
    t.step("47").release().await?;

    t.step("48-53").service().connect().await?;
    let transaction = deliver(t.step("54"), 0).await?;
    expect_receipt(t.step("55-56").check(TP4), &claim, transaction).await?;
    send(t.step("57"), transaction, ControlBody::Ack).await
}
