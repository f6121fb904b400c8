//! Short messages as JSON, for reports and `nrss decode`.

use serde_json::{Value, json};

use super::{
    Control, ControlBody, Deliver, Error, Relay, RelayBody, StatusReport, Submit, UserData,
};

/// The name of a CP message with what it carries, as in `CP-DATA (RP-DATA, SMS-SUBMIT)`, and the
/// fields of each layer. A layer inside that cannot be read has an `error`.
pub fn describe(octets: &[u8]) -> Result<(String, Value), Error> {
    let control = Control::decode(octets)?;
    let (mut name, transaction) = (control.name().to_owned(), control.transaction);
    let mut fields = json!({
        "message": name,
        "transaction": transaction.value,
        "ti-flag": u8::from(transaction.to_originator),
    });
    match &control.body {
        ControlBody::Data(rpdu) => {
            fields["rp"] = inside(&mut name, " (", ")", describe_relay(rpdu))
        }
        ControlBody::Error(cause) => fields["cause"] = (*cause).into(),
        ControlBody::Ack => {}
    }
    Ok((name, fields))
}

/// The same for an RP message, as in `RP-DATA, SMS-SUBMIT`.
pub fn describe_relay(octets: &[u8]) -> Result<(String, Value), Error> {
    let relay = Relay::decode(octets)?;
    let mut name = relay.name().to_owned();
    let mut fields = json!({"message": name, "reference": relay.reference});
    match &relay.body {
        RelayBody::Data { centre, tpdu } => {
            fields["service-centre"] = centre.as_ref().map(ToString::to_string).into();
            fields["tp"] = inside(&mut name, ", ", "", describe_transfer(relay.from_network, tpdu));
        }
        RelayBody::Error { cause, .. } => fields["cause"] = (*cause).into(),
        RelayBody::Ack(_) | RelayBody::MemoryAvailable => {}
    }
    Ok((name, fields))
}

/// The fields of a carried message, whose name is added to `name`.
fn inside(
    name: &mut String,
    open: &str,
    close: &str,
    described: Result<(String, Value), Error>,
) -> Value {
    described.map_or_else(
        |error| json!({"error": error.to_string()}),
        |(inner, fields)| {
            name.extend([open, &inner, close]);
            fields
        },
    )
}

fn describe_transfer(from_network: bool, tpdu: &[u8]) -> Result<(String, Value), Error> {
    let fields = if !from_network {
        let Submit { reference, to, wants_report, protocol, data } = Submit::decode(tpdu)?;
        let head = json!({
            "message": "SMS-SUBMIT",
            "reference": reference,
            "to": to.to_string(),
            "status-report-requested": wants_report,
        });
        with_data(head, protocol, &data)
    } else if let Ok(StatusReport { reference, recipient, status, .. }) = StatusReport::decode(tpdu)
    {
        let to = recipient.to_string();
        json!({"message": "SMS-STATUS-REPORT", "reference": reference, "to": to, "status": status})
    } else {
        let Deliver { from, has_more, protocol, time, data } = Deliver::decode(tpdu)?;
        let head = json!({
            "message": "SMS-DELIVER",
            "from": from.to_string(),
            "more-messages": has_more,
            "time": time.to_string().replace(" UTC", ""),
        });
        with_data(head, protocol, &data)
    };
    Ok((fields["message"].as_str().unwrap_or_default().to_owned(), fields))
}

fn with_data(mut fields: Value, protocol: u8, data: &UserData) -> Value {
    fields["protocol-identifier"] = protocol.into();
    fields["coding-scheme"] = data.scheme.into();
    if let Some(part) = data.part() {
        fields["part"] =
            json!({"reference": part.reference, "number": part.number, "count": part.count});
    }
    match data.text() {
        Some(text) => fields["text"] = text.into(),
        None => fields["octets"] = hex::encode(&data.body).into(),
    }
    fields
}
