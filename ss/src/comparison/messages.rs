//! How the UE's own messages differ between two runs of the same cases.
//!
//! Each field is reduced to the set of values that it took in the steps which both runs reached, so
//! the order and number of messages, which a handset varies, make no difference.

use std::collections::{BTreeMap, BTreeSet};

use nrss_rrc::Channel;
use serde::Serialize;
use serde_json::Value;

use crate::evidence::{Direction, Entry, Record};
use crate::results::step_name;

/// Parts of the names of fields that hold a random number, a count, a measurement or what the
/// network assigned, or that are compared as a message of their own.
const VARYING: [&str; 16] = [
    "authentication-failure-parameter",
    "authentication-response-parameter",
    "c-rnti",
    "dedicatednas",
    "eap-message",
    "i-rnti",
    "mac-i",
    "measresult",
    "nas-message-container",
    "ngksi.",
    "randomvalue",
    "rrc-transactionidentifier",
    "scheme-output",
    "sequence-number",
    "tmsi",
    "transaction-identity",
];
/// Of a long value, such as a capability container, this much is shown from where it differs.
const SHOWN_CHARS: usize = 120;
const CONTEXT_CHARS: usize = 16;

#[derive(Debug, Serialize)]
pub(crate) struct FieldChange {
    pub(crate) message: String,
    /// Empty where the message as a whole came in only one run.
    pub(crate) field: String,
    pub(crate) old: String,
    pub(crate) new: String,
    pub(crate) cases: Vec<String>,
}

/// The cases in which each message, field, old value and new value was seen.
#[derive(Default)]
pub(crate) struct MessageChanges(BTreeMap<[String; 4], Vec<String>>);

type Fields = BTreeMap<String, BTreeSet<String>>;

impl MessageChanges {
    /// A `deciding` step is compared by itself: a request that is missing there would otherwise
    /// look like a change in the fields of all the others.
    pub(crate) fn add(
        &mut self,
        case: &str,
        deciding: BTreeSet<&str>,
        old: &[Record],
        new: &[Record],
    ) {
        let steps = |records: &[Record]| {
            records.iter().map(|record| record.step.clone()).collect::<BTreeSet<_>>()
        };
        let mut shared = &steps(old) & &steps(new);
        // What it holds depends on where the body stopped.
        shared.remove("postamble");
        let [old_asks, new_asks] = [old, new].map(|records| asked_for(records, &shared));
        let [old, new] = [old, new].map(|records| sent(records, &shared, &deciding));
        let mut note = |change: [&str; 4]| {
            self.0.entry(change.map(str::to_owned)).or_default().push(case.to_owned());
        };
        for message in keys_of_both(&old, &new) {
            let (before, now) = match (old.get(message), new.get(message)) {
                (Some(before), Some(now)) => (before, now),
                _ if old_asks.contains(message) != new_asks.contains(message) => continue,
                (Some(_), None) => {
                    note([message, "", "sent", "not sent"]);
                    continue;
                }
                (None, _) => {
                    note([message, "", "not sent", "sent"]);
                    continue;
                }
            };
            for field in keys_of_both(before, now) {
                if before.get(field) != now.get(field) {
                    let [before, now] =
                        shortened([before, now].map(|fields| listed(fields.get(field))));
                    note([message, field, &before, &now]);
                }
            }
        }
    }

    pub(crate) fn into_list(self) -> Vec<FieldChange> {
        let change = |([message, field, old, new], cases): ([String; 4], _)| FieldChange {
            message,
            field,
            old,
            new,
            cases,
        };
        self.0.into_iter().map(change).collect()
    }
}

fn keys_of_both<'a, V>(
    a: &'a BTreeMap<String, V>,
    b: &'a BTreeMap<String, V>,
) -> BTreeSet<&'a String> {
    a.keys().chain(b.keys()).collect()
}

/// The responses that the network asked for. One that it did not is no change in the UE.
fn asked_for(records: &[Record], steps: &BTreeSet<String>) -> BTreeSet<String> {
    let response = |record: &Record| match &record.entry {
        Entry::Nas { direction: Direction::Downlink, name, .. } if steps.contains(&record.step) => {
            Some(format!("{}RESPONSE", name.strip_suffix("REQUEST")?))
        }
        _ => None,
    };
    records.iter().filter_map(response).collect()
}

/// The fields of each message that the UE sent in `steps`.
fn sent(
    records: &[Record],
    steps: &BTreeSet<String>,
    apart: &BTreeSet<&str>,
) -> BTreeMap<String, Fields> {
    let mut messages: BTreeMap<String, Fields> = BTreeMap::new();
    for record in records.iter().filter(|record| steps.contains(&record.step)) {
        let (name, description) = match &record.entry {
            Entry::Nas { direction: Direction::Uplink, name, plain, .. } => {
                (name, nrss_nas::describe(plain).ok())
            }
            // It only wraps a NAS message.
            Entry::Rrc { channel: Channel::UlDcch, name, .. }
                if name == "ULInformationTransfer" =>
            {
                continue;
            }
            Entry::Rrc { direction: Direction::Uplink, name, channel, bytes } => {
                (name, nrss_rrc::describe(*channel, bytes).ok())
            }
            _ => continue,
        };
        let name = match apart.contains(record.step.as_str()) {
            true => format!("{name} at {}", step_name(&record.step)),
            false => name.clone(),
        };
        let fields = messages.entry(name).or_default();
        match description {
            Some((_, value)) => flatten("", &value, fields),
            None => flatten("contents", &"malformed".into(), fields),
        }
    }
    messages
}

fn flatten(path: &str, value: &Value, fields: &mut Fields) {
    let lower = path.to_lowercase().replace('_', "-");
    if VARYING.iter().any(|part| lower.contains(part)) {
        return;
    }
    match value {
        Value::Object(members) if !members.is_empty() || path.is_empty() => {
            for (name, member) in members {
                flatten(format!("{path}.{name}").trim_start_matches('.'), member, fields);
            }
        }
        Value::Array(items) if items.iter().any(Value::is_object) => {
            items.iter().for_each(|item| flatten(path, item, fields));
        }
        _ => {
            let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            fields.entry(path.to_owned()).or_default().insert(text);
        }
    }
}

fn listed(values: Option<&BTreeSet<String>>) -> String {
    let values = values.into_iter().flatten().cloned();
    values.reduce(|all, next| all + " | " + &next).unwrap_or("absent".to_owned())
}

fn shortened(values: [String; 2]) -> [String; 2] {
    let same = values[0].chars().zip(values[1].chars()).take_while(|(a, b)| a == b).count();
    let start = if same > SHOWN_CHARS / 2 { same - CONTEXT_CHARS } else { 0 };
    values.map(|value| {
        let shown: String = value.chars().skip(start).take(SHOWN_CHARS).collect();
        let head =
            if start > 0 { format!("(from character {}) …", start + 1) } else { String::new() };
        let tail = if value.chars().count() > start + SHOWN_CHARS { "…" } else { "" };
        format!("{head}{shown}{tail}")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_response_is_a_change_only_if_it_was_asked_for() {
        let record =
            |entry| Record { time: Default::default(), step: "1".into(), cell: None, entry };
        let nas = |direction, name: &str| {
            record(Entry::Nas {
                direction,
                name: name.into(),
                protection: "".into(),
                plain: vec![],
            })
        };
        let old = [
            record(Entry::Note(String::new())),
            nas(Direction::Downlink, "IDENTITY REQUEST"),
            nas(Direction::Uplink, "IDENTITY RESPONSE"),
        ];
        let changes = |new| {
            let mut changes = MessageChanges::default();
            changes.add("case", BTreeSet::new(), &old, new);
            changes.into_list().len()
        };
        assert_eq!([changes(&old[..1]), changes(&old[..2])], [0, 1]);
    }

    #[test]
    fn a_long_value_is_shown_where_it_differs() {
        let values = ["A", "B"].map(|middle| format!("{0}{middle}{0}", "0".repeat(3000)));
        let [old, new] = shortened(values);
        assert!(old.len() < 200 && old.contains("0A0") && new.contains("0B0"));
    }
}
