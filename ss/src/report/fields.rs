//! A message's fields as indented text.

use std::cell::RefCell;
use std::collections::HashMap;

use nrss_rrc::Channel;
use serde_json::Value;

use crate::evidence::Entry;
use crate::terminal::printable;

const MAX_REMEMBERED_BYTES: usize = 16 << 20;

/// The lines of each message, by its RRC channel and its octets.
type Described = HashMap<(Option<&'static str>, Vec<u8>), Vec<String>>;

thread_local! {
    /// Describing messages is most of the work of a report, and most of them recur. With its size.
    static DESCRIBED: RefCell<(Described, usize)> = RefCell::default();
}

/// One line for each field. A list of plain values stays on one line.
pub(crate) fn lines(fields: &Value) -> Vec<String> {
    let mut lines = Vec::new();
    add_members(fields, 0, &mut lines);
    lines
}

/// The lines of [`of_octets`], if the entry is a message.
pub(super) fn of_message(entry: &Entry) -> Vec<String> {
    match entry {
        Entry::Rrc { channel, bytes, .. } => of_octets(Some(*channel), bytes),
        Entry::Nas { plain, .. } => of_octets(None, plain),
        Entry::Sip { bytes, .. } => of_sip(bytes),
        _ => Vec::new(),
    }
}

pub(crate) fn of_sip(bytes: &[u8]) -> Vec<String> {
    crate::data::sip::lines(bytes).iter().map(|it| one_line(it)).collect()
}

/// The fields of an RRC or a NAS message, or why it has none; then its octets.
pub(crate) fn of_octets(channel: Option<Channel>, bytes: &[u8]) -> Vec<String> {
    DESCRIBED.with_borrow_mut(|(described, size)| {
        if *size > MAX_REMEMBERED_BYTES {
            (*described, *size) = Default::default();
        }
        let message = (channel.map(Channel::name), bytes.to_vec());
        let text = described.entry(message).or_insert_with(|| {
            let fields = match channel {
                Some(channel) => {
                    nrss_rrc::describe(channel, bytes).map_err(|error| error.to_string())
                }
                None => nrss_nas::describe(bytes).map_err(|error| error.to_string()),
            };
            let mut text =
                fields.map_or_else(|error| vec![printable(&error)], |(_, fields)| lines(&fields));
            text.push(format!("octets: {}", hex::encode(bytes)));
            *size += text.iter().map(|line| size_of::<String>() + line.len()).sum::<usize>();
            text
        });
        text.clone()
    })
}

fn add_members(value: &Value, depth: usize, lines: &mut Vec<String>) {
    let mut add = |label: &str, member: &Value| {
        let label = format!("{}{}", "  ".repeat(depth), one_line(label));
        match inline(member) {
            Some(text) if text.is_empty() => lines.push(label),
            Some(text) => lines.push(format!("{label}: {text}")),
            None => {
                lines.push(label);
                add_members(member, depth + 1, lines);
            }
        }
    };
    match value {
        Value::Object(members) => members.iter().for_each(|(name, member)| add(name, member)),
        Value::Array(items) => {
            (0..).zip(items).for_each(|(index, item)| add(&format!("[{index}]"), item))
        }
        plain => add("value", plain),
    }
}

fn inline(value: &Value) -> Option<String> {
    match value {
        Value::Null => Some(String::new()),
        Value::String(text) => Some(one_line(text)),
        Value::Object(members) => members.is_empty().then(String::new),
        Value::Array(items) => {
            let items = items.iter().map(|item| inline(item).filter(|_| !item.is_object()));
            Some(format!("[{}]", items.collect::<Option<Vec<_>>>()?.join(", ")))
        }
        other => Some(other.to_string()),
    }
}

/// Text from a UE or a file, made unable to pass for further lines of ours.
pub(super) fn one_line(text: &str) -> String {
    printable(text).replace('\n', "\\n")
}
