//! What a client may know of the bench and the UE. It has no key.

use nrss_nas::sms::ShortMessage;
use nrss_nas::{ConfigurationUpdateCommand, Message};
use serde_json::{Value, json};

use super::params::name_of;
use super::session::{Reply, Session};
use crate::cells::Level;
use crate::control::{StoredSlice, StoredSlices};

impl Session<'_> {
    pub(super) fn status(&mut self) -> Reply {
        let mut cells = serde_json::Map::new();
        for (name, level) in self.world.bench.levels() {
            let tai = self.t.tai(name)?;
            let level = match level {
                Level::Below(db) => json!(-i32::from(db)),
                named => name_of(&named).into(),
            };
            let cell = json!({"level": level, "plmn": tai.plmn.to_string(), "tac": tai.tac});
            cells.insert(name.to_string(), cell);
        }
        let guti = self.t.guti().ok().and_then(|guti| {
            let octets =
                Message::from(ConfigurationUpdateCommand::new().guti(guti)).encode().ok()?;
            Some(nrss_nas::describe(&octets).ok()?.1["5g-guti"]["guti"].take())
        });
        Ok(json!({
            "version": super::VERSION,
            "time": self.t.now().as_secs_f64(),
            "registered": self.t.peer().context(|context| context.is_registered()),
            "connected": self.t.is_connected(),
            "cell": self.t.cells().serving().ok().map(|cell| cell.to_string()),
            "guti": guti,
            "sessions": self.t.sessions().count(),
            "ims": self.world.network().is_registered_in_ims(),
            "cells": cells,
            "readings": self.t.settings().ue.readings,
            "rules": self.rules.as_ref().map(|rules| rules.list()),
        }))
    }
}

pub(super) fn of_short_message(message: &ShortMessage) -> Value {
    let text = message.text();
    json!({
        "to": message.party.to_string(),
        "alphabet": message.alphabet().name(),
        "parts": message.parts.len(),
        "octets": text.is_none().then(|| hex::encode(message.octets())),
        "text": text,
    })
}

pub(super) fn of_slices(stored: StoredSlices) -> Value {
    let slice = |it: &StoredSlice| json!({"sst": it.sst, "sd": it.sd});
    let list = |slices: &[StoredSlice]| slices.iter().map(slice).collect::<Value>();
    let rejected = |slices: &[(StoredSlice, u8)]| {
        slices
            .iter()
            .map(|(it, cause)| json!({"sst": it.sst, "sd": it.sd, "cause": cause}))
            .collect::<Value>()
    };
    json!({
        "default-configured": list(&stored.default_configured),
        "configured": list(&stored.configured),
        "allowed": list(&stored.allowed_3gpp),
        "allowed-non-3gpp": list(&stored.allowed_non_3gpp),
        "rejected": rejected(&stored.rejected_3gpp),
        "rejected-non-3gpp": rejected(&stored.rejected_non_3gpp),
    })
}
