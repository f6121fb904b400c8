//! A MAC PDU from its subPDUs (TS 38.321 6.1.2).

use nrss_l2::mac;
use serde_json::{Value, json};

const PADDING: u8 = 63;
/// More than any transport block of one layer in FR1.
const MAX_PADDING: u64 = 1 << 17;

pub(crate) fn describe(is_uplink: bool, pdu: &[u8]) -> Result<(String, Value), String> {
    let (name, described) = match is_uplink {
        true => ("UL-SCH MAC PDU", mac::describe_uplink(pdu)),
        false => ("DL-SCH MAC PDU", mac::describe_downlink(pdu)),
    };
    let fields = serde_json::to_value(described.map_err(|error| error.to_string())?);
    Ok((name.to_owned(), fields.map_err(|error| error.to_string())?))
}

pub(crate) fn encode(is_uplink: bool, document: &Value) -> Result<Vec<u8>, String> {
    let (fields, coding) = (&document["fields"], &document["coding"]);
    let octets = |member: &str| coding[member].as_str().and_then(|digits| hex::decode(digits).ok());
    let means = |pdu: &Vec<u8>| describe(is_uplink, pdu).is_ok_and(|(_, it)| it == *fields);
    if let Some(whole) = octets("octets").filter(means) {
        return Ok(whole);
    }
    let subpdus = fields["subpdus"].as_array().filter(|subpdus| !subpdus.is_empty());
    let (subpdus, mut pdu) = (subpdus.ok_or("`fields` must have a list `subpdus`")?, Vec::new());
    for (number, given) in (1..).zip(subpdus) {
        if given["type"] == "padding" && number < subpdus.len() {
            return Err("padding must be the last subPDU".to_owned());
        }
        // Which LCIDs have a length field is the parser's knowledge, so it chooses the form.
        let reads_as_given = |form: &Vec<u8>| {
            let read = describe(is_uplink, form).map(|(_, mut it)| it["subpdus"].take());
            let read = read.unwrap_or_default();
            let mut members = given.as_object().into_iter().flatten();
            read[1].is_null() && members.all(|(name, value)| read[0][name] == *value)
        };
        let forms = forms(is_uplink, given, octets("padding")).unwrap_or_default();
        pdu.extend(forms.into_iter().find(reads_as_given).ok_or_else(|| {
            format!("subPDU {number} lacks a member, or has one that is unknown, out of range or at odds with its octets")
        })?);
    }
    Ok(pdu)
}

/// What [`encode`] needs beside `fields` to give `pdu` back: its padding, or else all of it.
pub(crate) fn coding(is_uplink: bool, fields: &Value, pdu: &[u8]) -> Option<Value> {
    let suffices = |coding: &Value| {
        encode(is_uplink, &json!({"fields": fields, "coding": coding})).is_ok_and(|it| it == pdu)
    };
    let length = fields["subpdus"].as_array()?.last()?["length"].as_u64().unwrap_or_default();
    let padding =
        json!({"padding": hex::encode(&pdu[pdu.len().saturating_sub(length as usize)..])});
    let whole = || json!({"octets": hex::encode(pdu)});
    (!suffices(&Value::Null)).then(|| Some(padding).filter(suffices).unwrap_or_else(whole))
}

/// The subPDU without a length field and with one. The LCIDs are those of Tables 6.2.1-1 and -2.
fn forms(is_uplink: bool, subpdu: &Value, padding: Option<Vec<u8>>) -> Option<Vec<Vec<u8>>> {
    let number = |value: &Value| u8::try_from(value.as_u64()?).ok();
    let octet = |name: &str| number(&subpdu[name]);
    let list = |name: &str| subpdu[name].as_array()?.iter().map(number).collect::<Option<Vec<_>>>();
    let body = || hex::decode(subpdu["hex"].as_str()?).ok();
    let truncated = if subpdu["truncated"] == true { 2 } else { 0 };
    let (lcid, body) = match subpdu["type"].as_str()? {
        "ccch" => (if is_uplink && body()?.len() == 6 { 52 } else { 0 }, body()?),
        "sdu" | "control-element" => (octet("lcid")?, body()?),
        "c-rnti" => (58, u16::try_from(subpdu["rnti"].as_u64()?).ok()?.to_be_bytes().to_vec()),
        "short-bsr" => (61 - truncated, vec![octet("group")? << 5 | octet("level")?]),
        "long-bsr" => {
            let groups = list("groups")?.into_iter().fold(0, |bits, group| bits | 1 << (group & 7));
            (62 - truncated, [vec![groups], list("levels")?].concat())
        }
        "phr" => (57, vec![octet("headroom_level")?, octet("max_power_level")?]),
        "contention-resolution" => (62, body()?),
        "timing-advance" => (61, vec![octet("group")? << 6 | octet("command")?]),
        "padding" => {
            let length =
                subpdu["length"].as_u64().filter(|length| *length <= MAX_PADDING)? as usize;
            (PADDING, padding.filter(|it| it.len() == length).unwrap_or_else(|| vec![0; length]))
        }
        _ => return None,
    };
    let [high, low] = u16::try_from(body.len()).unwrap_or(u16::MAX).to_be_bytes();
    let with_length = if high == 0 { vec![lcid, low] } else { vec![0x40 | lcid, high, low] };
    Some([vec![lcid], with_length].map(|header| [header, body.clone()].concat()).into())
}
