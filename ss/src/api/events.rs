//! The evidence as a stream of events.

use serde_json::{Value, json};

use crate::data;
use crate::evidence::{Entry, Record};

pub(super) fn to_json(record: &Record) -> Option<Value> {
    let mut event = without_fields(record)?;
    let fields = |channel, octets| data::describe(channel, octets).ok().map(|(_, it)| it).into();
    event["fields"] = match &record.entry {
        Entry::Rrc { channel, bytes, .. } => fields(Some(*channel), bytes),
        Entry::Nas { plain, .. } => fields(None, plain),
        Entry::Sip { bytes, .. } => data::sip::fields(bytes).into(),
        _ => return Some(event),
    };
    Some(event)
}

/// Keys, and what the UE's controls and programs say, stay out: they may hold secrets.
pub(super) fn without_fields(record: &Record) -> Option<Value> {
    let mut event = match &record.entry {
        Entry::Rrc { direction, channel, name, bytes } => json!({
            "kind": "rrc", "direction": direction, "message": name, "channel": channel.name(),
            "octets": hex::encode(bytes),
        }),
        Entry::Nas { direction, name, protection, plain } => json!({
            "kind": "nas", "direction": direction, "message": name, "protection": protection,
            "octets": hex::encode(plain),
        }),
        Entry::Sip { direction, name, bytes, .. } => json!({
            "kind": "sip", "direction": direction, "message": name, "octets": hex::encode(bytes),
        }),
        Entry::Check { purpose, verdict } => {
            json!({"kind": "check", "purpose": purpose, "verdict": verdict})
        }
        Entry::Note(text) => json!({"kind": "note", "text": text}),
        _ => return None,
    };
    event["time"] = record.time.as_secs_f64().into();
    (event["step"], event["cell"]) = (record.step.clone().into(), record.cell.clone().into());
    Some(event)
}
