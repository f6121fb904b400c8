//! TS 38.523-1 9.1.8: SMS over NAS.

mod tc_9_1_8_1;
mod tc_9_1_8_2;

use nrss_nas::sms::{self, ControlBody, Deliver, Relay, RelayBody, Submit, Transaction, UserData};
use nrss_network::{ServiceCentre, SmsPayload};

use super::prelude::*;
use crate::script::sms::correspondent;
use crate::services::sms::time_stamp;
use crate::world::Claim;

pub(super) static CASES: &[&Case] = &[&tc_9_1_8_1::CASE, &tc_9_1_8_2::CASE];

type Payloads = Claim<SmsPayload>;

fn check_wish(request: &RegistrationRequest) -> Outcome {
    let wish = request.update_type.as_ref().map(UpdateType::sms_requested);
    Fields::of(RegistrationRequest::NAME).is("SMS requested", true, wish).verify()
}

async fn send_text(t: &mut Test, letters: usize) -> Outcome {
    let text = "nrss ".repeat(letters / 5);
    t.ue().trigger(Action::SendSms { to: correspondent(), text }).await
}

async fn send(t: &mut Test, transaction: Transaction, body: ControlBody) -> Outcome {
    t.sms().send_control(&sms::Control { transaction, body }).await
}

async fn send_relay(t: &mut Test, transaction: Transaction, relay: Relay) -> Outcome {
    send(t, transaction, ControlBody::Data(relay.encode().map_err(Stop::internal)?)).await
}

async fn expect_relay(t: &mut Test, claim: &Payloads) -> Outcome<(Transaction, Relay)> {
    let message = t.sms().expect_control(claim).await?;
    let ControlBody::Data(rpdu) = &message.body else {
        return Err(Stop::deviation(format!("expected CP-DATA, received {}", message.name())));
    };
    let relay = Relay::decode(rpdu).map_err(|error| Stop::deviation(error.to_string()))?;
    match relay.body {
        RelayBody::MemoryAvailable => Err(Stop::Disturbed("the UE told of free memory".to_owned())),
        RelayBody::Error { cause: 22, .. } => {
            Err(Stop::Inconclusive("the UE's store of messages is full; empty it".to_owned()))
        }
        _ => Ok((message.transaction, relay)),
    }
}

async fn expect_submit(t: &mut Test, claim: &Payloads) -> Outcome<(Transaction, Relay)> {
    let (transaction, relay) = expect_relay(t, claim).await?;
    let RelayBody::Data { tpdu, .. } = &relay.body else {
        return Err(Stop::deviation(format!("expected RP-DATA, received {}", relay.name())));
    };
    let submit = Submit::decode(tpdu).map_err(|error| Stop::deviation(error.to_string()))?;
    if submit.to != correspondent() {
        return Err(Stop::Disturbed("the UE sent an SMS of its own".to_owned()));
    }
    Fields::of("CP-DATA")
        .equal("TI flag", false, transaction.to_originator)
        .equal("RP-DATA from the network", false, relay.from_network)
        .verify()
        .map(|()| (transaction, relay))
}

/// CP-ACK, and then RP-ACK.
async fn acknowledge(t: &mut Test, (transaction, relay): &(Transaction, Relay)) -> Outcome {
    send(t, transaction.reversed(), ControlBody::Ack).await?;
    let report = Submit::acknowledgement(time_stamp(t.world()));
    send_relay(t, transaction.reversed(), relay.reply(RelayBody::Ack(Some(report)))).await
}

fn check_transaction(name: &'static str, expected: Transaction, received: Transaction) -> Fields {
    Fields::of(name).equal("TI value", expected.value, received.value).equal(
        "TI flag",
        expected.to_originator,
        received.to_originator,
    )
}

async fn expect_ack(t: &mut Test, claim: &Payloads, transaction: Transaction) -> Outcome {
    let message = t.sms().expect_control(claim).await?;
    check_transaction("CP message", transaction, message.transaction)
        .equal("type", "CP-ACK", message.name())
        .verify()
}

/// Sends an SMS-DELIVER, whose transaction and RP reference are both `number`.
async fn deliver(t: &mut Test, number: u8) -> Outcome<Transaction> {
    let data = UserData::split("A test message from nrss", 0).map_err(Stop::internal)?.remove(0);
    let tpdu = Deliver::new(correspondent(), time_stamp(t.world()), data)
        .encode()
        .map_err(Stop::internal)?;
    let body = RelayBody::Data { centre: Some(ServiceCentre::address()), tpdu };
    let transaction = Transaction { value: number, to_originator: false };
    send_relay(t, transaction, Relay { from_network: true, reference: number, body }).await?;
    Ok(transaction)
}

/// CP-ACK, and then RP-ACK.
async fn expect_receipt(t: &mut Test, claim: &Payloads, ours: Transaction) -> Outcome {
    expect_ack(t, claim, ours.reversed()).await?;
    let (transaction, relay) = expect_relay(t, claim).await?;
    check_transaction("CP-DATA", ours.reversed(), transaction)
        .equal("RP message", "RP-ACK", relay.name())
        .equal("RP message reference", ours.value, relay.reference)
        .verify()
}
