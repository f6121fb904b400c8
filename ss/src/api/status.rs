//! What a client may know of the bench and the UE. It has no key.

use nrss_nas::sms::ShortMessage;
use nrss_nas::{Access, ConfigurationUpdateCommand, Message, PduAddress};
use nrss_network::{Session, Traffic};
use serde_json::{Value, json};

use super::params::name_of;
use super::rules::Rules;
use crate::cells::{Cell, Level};
use crate::control::{StoredSlice, StoredSlices};
use crate::radio::level_dbm;
use crate::world::World;

pub(super) fn of_world(world: &World, access: Access, rules: Option<&Rules>) -> Value {
    let serving = world.bench.cell(world.serving_cell(), |cell| cell.name.to_string());
    let network = world.network();
    let (context, guti) = (&network.amf[access], network.amf.guti);
    let (is_registered, is_connected) = (context.is_registered(), context.connection.is_some());
    let guti_fields = guti.and_then(|guti| {
        let octets = Message::from(ConfigurationUpdateCommand::new().guti(guti)).encode().ok()?;
        Some(nrss_nas::describe(&octets).ok()?.1["5g-guti"]["guti"].take())
    });
    let imsi = (is_registered || is_connected).then_some(&world.settings.subscription.usim.imsi);
    let Traffic { uplink, downlink, refused, dropped, .. } = network.upf.traffic;
    json!({
        "version": super::VERSION,
        "time": world.clock.now().as_secs_f64(),
        "registered": is_registered,
        "connected": is_connected,
        "cell": serving.ok(),
        "guti": guti_fields,
        "identities": {
            "imsi": imsi.map(ToString::to_string),
            "5g-guti": guti.filter(|_| imsi.is_some()).map(|it| it.to_string().replace("5G-GUTI ", "")),
        },
        "sessions": network.smf.ids(access).count(),
        "pdu_sessions": network.smf.sessions(access).map(of_session).collect::<Value>(),
        "packets": {"uplink": uplink, "downlink": downlink, "refused": refused, "dropped": dropped},
        "ims": network.is_registered_in_ims(),
        "cells": of_cells(world),
        "readings": world.settings.ue.readings,
        "rules": rules.map(Rules::list),
    })
}

fn of_session(session: &Session) -> Value {
    json!({
        "id": session.id,
        "slice": session.slice.to_string(),
        "type": session.address.map_or("not IP".to_owned(), |it| it.session_type().to_string()),
        "ipv4": session.address.and_then(PduAddress::ipv4),
    })
}

fn of_level(level: Level) -> Value {
    match level {
        Level::Below(db) => json!(-i32::from(db)),
        named => name_of(&named).into(),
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

fn of_cells(world: &World) -> Value {
    let each = world.bench.levels().into_iter().enumerate().filter_map(|(index, (name, level))| {
        let describe = |Cell { tai, config, .. }: &mut Cell| {
            json!({
                "level": of_level(level),
                "level_dbm": level_dbm(&world.settings.profile, level),
                "plmn": tai.plmn.to_string(),
                "tac": tai.tac,
                "pci": config.pci,
                "band": config.band,
                "downlink_hz": config.dl_center_hz(),
                "uplink_hz": config.ul_center_hz(),
                "channel": world.bench.channels.get(index),
            })
        };
        Some((name.to_string(), world.bench.cell(index, describe).ok()?))
    });
    Value::Object(each.collect())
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
