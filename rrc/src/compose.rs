//! A message from its name and its tree of fields: the inverse of [`crate::describe`].

use nrss_rrc_types as asn;
use nrss_rrc_types::Pdu;
use serde_json::{Map, Value, json};

use crate::convert::encode;
use crate::describe::message_name;
use crate::{Channel, Error, describe};

/// The names of the messages of a channel, as [`describe`] gives them.
pub fn message_names(channel: Channel) -> Vec<String> {
    alternatives(channel).map(|(_, alternative)| message_name(alternative)).collect()
}

/// Every name that a member of some message has.
pub fn member_names() -> &'static [&'static str] {
    asn::MEMBER_NAMES
}

/// Encodes what [`describe`] gives. A member that the message cannot have is an error.
pub fn compose(channel: Channel, name: &str, fields: &Value) -> Result<Vec<u8>, Error> {
    let refusal = |cause| Error::Encode { pdu: "RRC message", cause };
    let (path, alternative) = alternatives(channel)
        .find(|(_, alternative)| message_name(alternative) == name)
        .ok_or_else(|| refusal(format!("{channel} has no message {name}")))?;
    let message = json!({alternative: with_wrappers(alternative, closed(fields.clone())?)});
    let value = path.iter().rev().fold(message, |inner, key| json!({*key: inner}));
    let bytes = match channel {
        Channel::BcchBch => uper::<asn::BcchBchMessage>(&value),
        Channel::BcchDlSch => uper::<asn::BcchDlSchMessage>(&value),
        Channel::Pcch => uper::<asn::PcchMessage>(&value),
        Channel::DlCcch => uper::<asn::DlCcchMessage>(&value),
        Channel::DlDcch => uper::<asn::MeasuringDlDcch>(&value),
        Channel::UlCcch => uper::<asn::UlCcchMessage>(&value),
        Channel::UlCcch1 => uper::<asn::UlCcch1Message>(&value),
        Channel::UlDcch => uper::<asn::MeasuringUlDcch>(&value),
    }?;
    // The reader of JSON passes over the members that it does not know.
    match lost_member(fields, &describe(channel, &bytes)?.1) {
        Some(path) => Err(refusal(format!("{name} has no member `{path}`"))),
        None => Ok(bytes),
    }
}

/// Each message's name as an alternative, with the members that lead to its CHOICE.
fn alternatives(channel: Channel) -> impl Iterator<Item = (&'static [&'static str], &'static str)> {
    const C1: &[&str] = &["message", "c1"];
    const C2: &[&str] = &["message", "messageClassExtension", "c2"];
    let choices: Vec<(&[&str], _)> = match channel {
        Channel::BcchBch => vec![(&["message"], asn::alternatives::<asn::BcchBchMessageType>())],
        Channel::BcchDlSch => vec![(C1, asn::alternatives::<asn::BcchDlSchMessageC1>())],
        Channel::Pcch => vec![(C1, asn::alternatives::<asn::PcchMessageC1>())],
        Channel::DlCcch => vec![(C1, asn::alternatives::<asn::DlCcchMessageC1>())],
        Channel::DlDcch => vec![(C1, asn::alternatives::<asn::DlDcchMessageC1>())],
        Channel::UlCcch => vec![(C1, asn::alternatives::<asn::UlCcchMessageC1>())],
        Channel::UlCcch1 => vec![(C1, asn::alternatives::<asn::UlCcch1MessageC1>())],
        Channel::UlDcch => vec![
            (C1, asn::alternatives::<asn::UlDcchMessageC1>()),
            (C2, asn::alternatives::<asn::UlDcchMessageC2>()),
        ],
    };
    choices
        .into_iter()
        .flat_map(|(path, names)| names.iter().map(move |name| (path, *name)))
        .filter(|(_, name)| !name.starts_with("spare") && !name.starts_with("messageClass"))
}

fn uper<P: Pdu>(value: &Value) -> Result<Vec<u8>, Error> {
    let refusal = |cause: asn::CodecError| Error::Encode { pdu: P::NAME, cause: cause.to_string() };
    encode(&P::from_json(value).map_err(refusal)?)
}

/// Offers the members at each level that a message may have them on. Its type takes its own.
fn with_wrappers(name: &str, flat: Value) -> Value {
    let mut message = flat.as_object().cloned().unwrap_or_default();
    message.insert("criticalExtensions".to_owned(), json!({name: flat}));
    message.insert(name.to_owned(), flat);
    Value::Object(message)
}

/// Encodes the containers that [`describe`] opens.
fn closed(value: Value) -> Result<Value, Error> {
    let close = |(key, member): (String, Value)| {
        let member = closed(member)?;
        let bytes = match key.as_str() {
            _ if !member.is_object() => return Ok((key, member)),
            "masterCellGroup" | "secondaryCellGroup" => uper::<asn::CellGroupConfig>(&member),
            "capabilityRequestFilter" => uper::<asn::UeCapabilityRequestFilterNr>(&member),
            _ => return Ok((key, member)),
        };
        Ok((key, hex::encode_upper(bytes?).into()))
    };
    match value {
        Value::Array(items) => items.into_iter().map(closed).collect(),
        Value::Object(members) => {
            members.into_iter().map(close).collect::<Result<Map<_, _>, _>>().map(Value::Object)
        }
        other => Ok(other),
    }
}

/// The path of a member of `given` that `kept` lacks.
fn lost_member(given: &Value, kept: &Value) -> Option<String> {
    match (given, kept) {
        (Value::Object(given), Value::Object(kept)) => {
            given.iter().find_map(|(key, member)| match kept.get(key) {
                Some(kept) => lost_member(member, kept).map(|path| format!("{key}.{path}")),
                None => (!member.is_null()).then(|| key.clone()),
            })
        }
        (Value::Array(given), Value::Array(kept)) => {
            given.iter().zip(kept).find_map(|(given, kept)| lost_member(given, kept))
        }
        _ => None,
    }
}
