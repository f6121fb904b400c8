//! The evidence as a stream of events.

use std::rc::Rc;

use serde_json::{Value, json};

use super::client::Outbox;
use crate::data;
use crate::evidence::{Direction, Entry, Record};
use crate::world::{Clock, World, executor};

/// Sends the client all that happens from now on.
pub(super) fn stream(world: &Rc<World>, outbox: Outbox) {
    let mut place = 0;
    world.read_settled(&mut place);
    let watched = world.clone();
    executor::spawn(world, async move {
        while !outbox.is_gone() {
            watched
                .clock
                .until(Clock::NEVER, &|| outbox.is_gone() || watched.has_settled(place))
                .await;
            watched.read_settled(&mut place).into_iter().for_each(|record| outbox.event(record));
        }
    });
}

/// Keys, and what the UE's controls and programs say, stay out: they may hold secrets.
pub(super) fn to_json(record: &Record) -> Option<Value> {
    let message = |layer, channel, direction: &Direction, name: &str, octets: &[u8]| {
        json!({
            "kind": layer,
            "direction": if *direction == Direction::Uplink { "uplink" } else { "downlink" },
            "message": name,
            "fields": data::describe(channel, octets).ok().map(|(_, fields)| fields),
            "octets": hex::encode(octets),
        })
    };
    let mut event = match &record.entry {
        Entry::Rrc { direction, channel, name, bytes } => {
            message("rrc", Some(*channel), direction, name, bytes)
        }
        Entry::Nas { direction, name, plain, .. } => message("nas", None, direction, name, plain),
        Entry::Sip { direction, name, bytes, .. } => {
            let mut event = message("sip", None, direction, name, bytes);
            event["fields"] = data::sip::fields(bytes).into();
            event
        }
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
