//! Messages as JSON, for reports and `nrss decode`.

use oxirush_nas::nas_5gs::Nas5gsMessage;
use serde_json::{Map, Value, json};

use crate::message::{SESSION, TEST_CONTROL};
use crate::{Envelope, Error, Message, SecurityHeader, SessionMessage};

pub(crate) const CONTAINER: &str = "payload-container";

/// The name and the fields of a 5GMM, 5GSM or test-mode message.
///
/// A protected message is read as if its ciphering were null. If that gives no message, it is
/// described as ciphered.
pub fn describe(pdu: &[u8]) -> Result<(String, Value), Error> {
    let envelope = Envelope::parse(pdu)?;
    if envelope.header == SecurityHeader::Plain {
        return describe_plain(pdu);
    }
    let (name, mut fields) = match describe_plain(envelope.payload) {
        Err(_) if envelope.header.is_ciphered() => {
            ("CIPHERED NAS MESSAGE".to_owned(), json!({"octets": hex::encode(envelope.payload)}))
        }
        other => other?,
    };
    fields["security"] = json!({
        "header": envelope.header.to_string(),
        "mac": hex::encode(envelope.mac),
        "sequence-number": envelope.sequence_number,
    });
    Ok((name, fields))
}

fn describe_plain(plain: &[u8]) -> Result<(String, Value), Error> {
    let name = match plain.first() {
        Some(&TEST_CONTROL) => {
            let message = Message::decode(plain)?;
            return Ok((message.name().to_owned(), message.test_mode_fields()));
        }
        Some(&SESSION) => SessionMessage::decode(plain).map(|message| message.body.name()),
        _ => Message::decode(plain).map(|message| message.name()),
    };
    // The codec knows more messages than this crate has structs for.
    let mut fields = match (&name, Nas5gsMessage::decode(plain)) {
        (Ok(_) | Err(Error::Unsupported { .. }), Ok(message)) => {
            match serde_json::to_value(message.to_tree()) {
                Ok(Value::Object(fields)) => fields,
                _ => Map::new(),
            }
        }
        _ => return name.map(|name| (name.to_owned(), json!({}))),
    };
    if let Some((_, sms)) = short_message(&fields) {
        fields[CONTAINER]["sms"] = sms;
    }
    let codec_name = fields.shift_remove("message-type");
    let name = name.map(str::to_owned).unwrap_or_else(|_| {
        codec_name.as_ref().and_then(Value::as_str).unwrap_or("").replace('-', " ").to_uppercase()
    });
    Ok((name, Value::Object(fields)))
}

/// What the payload container among `fields` holds, if that is a short message.
pub(crate) fn short_message(fields: &Map<String, Value>) -> Option<(String, Value)> {
    fields.get("payload-container-type").filter(|kind| *kind == "sms")?;
    crate::sms::describe(&hex::decode(fields.get(CONTAINER)?["octets"].as_str()?).ok()?).ok()
}
