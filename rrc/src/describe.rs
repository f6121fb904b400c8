//! Any message as a name and a tree of fields, for logs and reports.

use nrss_rrc_types as asn;
use nrss_rrc_types::Pdu;
use serde_json::{Map, Value};

use crate::convert::decode;
use crate::{Channel, Error};

/// The name and the fields of a message, under their names in TS 38.331.
///
/// Bit and octet strings are hexadecimal, and containers of other RRC types are opened.
pub fn describe(channel: Channel, bytes: &[u8]) -> Result<(String, Value), Error> {
    let mut value = match channel {
        Channel::BcchBch => json::<asn::BcchBchMessage>(bytes),
        Channel::BcchDlSch => json::<asn::BcchDlSchMessage>(bytes),
        Channel::Pcch => json::<asn::PcchMessage>(bytes),
        Channel::DlCcch => json::<asn::DlCcchMessage>(bytes),
        Channel::DlDcch => json::<asn::MeasuringDlDcch>(bytes),
        Channel::UlCcch => json::<asn::UlCcchMessage>(bytes),
        Channel::UlCcch1 => json::<asn::UlCcch1Message>(bytes),
        Channel::UlDcch => json::<asn::MeasuringUlDcch>(bytes),
    }?;
    loop {
        let only_member = value.as_object_mut().and_then(|object| object.iter_mut().next());
        let (key, inner) = only_member.ok_or(Error::UNKNOWN_MESSAGE)?;
        match key.as_str() {
            "message" | "c1" | "c2" | "messageClassExtension" => value = inner.take(),
            "messageClassExtensionFuture-r16" => return Err(Error::UNKNOWN_MESSAGE),
            _ if key.starts_with("spare") => return Err(Error::UNKNOWN_MESSAGE),
            _ => return Ok((message_name(key), tidy(without_wrappers(key, inner.take())))),
        }
    }
}

fn json<P: Pdu>(bytes: &[u8]) -> Result<Value, Error> {
    let json = decode::<P>(bytes)?.to_json();
    json.map_err(|cause| Error::Decode { pdu: P::NAME, cause: cause.to_string() })
}

/// A message's type name, from its name as an alternative: `rrcSetup` gives `RRCSetup`.
pub(crate) fn message_name(alternative: &str) -> String {
    const ACRONYMS: [&str; 9] = ["rrc", "ul", "dl", "ue", "mib", "scg", "mcg", "iab", "mbs"];
    if alternative == "systemInformationBlockType1" {
        return "SIB1".to_owned();
    }
    let name = alternative.split('-').next().unwrap_or(alternative);
    let acronym = ACRONYMS.iter().find(|acronym| name.starts_with(**acronym));
    let (head, tail) = name.split_at(acronym.map_or(1, |acronym| acronym.len()));
    head.to_ascii_uppercase() + tail
}

/// Lifts a message's members out of `criticalExtensions` and the member named after the message.
fn without_wrappers(name: &str, message: Value) -> Value {
    let Value::Object(members) = message else {
        return Value::Object(Map::from_iter([("contents".to_owned(), message)]));
    };
    let mut flat = Map::new();
    for (key, value) in members {
        if (key == "criticalExtensions" || key == name)
            && let Value::Object(inner) = without_wrappers(name, value.clone())
        {
            flat.extend(inner);
        } else {
            flat.insert(key, value);
        }
    }
    Value::Object(flat)
}

/// Opens the containers whose type is known. One that does not decode stays hexadecimal.
fn tidy(mut value: Value) -> Value {
    match &mut value {
        Value::Array(items) => items.iter_mut().for_each(|item| *item = tidy(item.take())),
        Value::Object(members) => {
            for (key, member) in members {
                *member = tidy(opened(key, member).unwrap_or_else(|| member.take()));
            }
        }
        _ => {}
    }
    value
}

fn opened(key: &str, container: &Value) -> Option<Value> {
    let open = match key {
        "masterCellGroup" | "secondaryCellGroup" => json::<asn::CellGroupConfig>,
        "capabilityRequestFilter" => json::<asn::UeCapabilityRequestFilterNr>,
        _ => return None,
    };
    open(&hex::decode(container.as_str()?).ok()?).ok()
}
