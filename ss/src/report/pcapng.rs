//! `CASE.pcapng`. Each packet names its Wireshark dissector, so the file opens with no settings.

use std::time::Duration;

use super::fields::one_line;
use super::step_name;
use crate::evidence::{Direction, Entry, Record};
use crate::results::CaseResult;

const SECTION_HEADER: u32 = 0x0A0D_0D0A;
const INTERFACE_DESCRIPTION: u32 = 1;
const ENHANCED_PACKET: u32 = 6;
const BYTE_ORDER_MAGIC: u32 = 0x1A2B_3C4D;
/// LINKTYPE_WIRESHARK_UPPER_PDU.
const UPPER_PDU: u32 = 252;
const COMMENT_OPTION: u16 = 1;
const PACKET_FLAGS_OPTION: u16 = 2;
const DISSECTOR_NAME_TAG: u16 = 12;
/// Wireshark 4.0 reaches its MAC dissector only through a heuristic, which is off by default.
const HEURISTIC_NAME_TAG: u16 = 13;
/// An option's length has 16 bits.
const MAX_COMMENT_CHARS: usize = 2000;

pub(super) fn capture(case: &CaseResult, records: &[Record]) -> Vec<u8> {
    let title = format!("nrss {} {}: {}", case.id, case.title, case.conclusion());
    [header(&title), packets(records, Duration::from_secs(case.started_unix))].concat()
}

pub(super) fn header(title: &str) -> Vec<u8> {
    let (version, unknown_length) = (1, u32::MAX);
    let section = words(&[BYTE_ORDER_MAGIC, version, unknown_length, unknown_length]);
    let section = block(SECTION_HEADER, &[section, comment(title)].concat());
    [section, block(INTERFACE_DESCRIPTION, &words(&[UPPER_PDU, 0]))].concat()
}

/// `start` is the Unix time at which the link's clock began.
pub(super) fn packets(records: &[Record], start: Duration) -> Vec<u8> {
    let of = |(index, record)| packet(record, records.get(index + 1), start);
    records.iter().enumerate().filter_map(of).flatten().collect()
}

fn packet(record: &Record, next: Option<&Record>, start: Duration) -> Option<Vec<u8>> {
    let (direction, data, remark) = match &record.entry {
        Entry::Rrc { direction, channel, bytes, .. } => {
            (direction, exported(&channel.dissector(), bytes), None)
        }
        Entry::Nas { direction, plain, protection, .. } => (
            direction,
            exported(nas_dissector(plain), &with_container_deciphered(plain, next)),
            Some(protection),
        ),
        Entry::Mac { direction, rnti, sfn, slot, bytes } => {
            let frame = [mac_context(*direction, *rnti, *sfn, *slot).as_slice(), bytes].concat();
            (direction, tagged(HEURISTIC_NAME_TAG, "mac_nr_udp", &frame), None)
        }
        // Without ESP, Wireshark finds it in its packets.
        Entry::Sip { direction, transport, is_protected: true, bytes, .. } => {
            (direction, exported("sip", bytes), Some(transport))
        }
        Entry::Packet { direction, bytes, .. } => (direction, exported("ip", bytes), None),
        _ => return None,
    };
    let cell = record.cell.as_ref().map(|cell| format!("Cell {cell}"));
    let label: Vec<_> =
        [Some(step_name(&record.step)), cell, remark.cloned()].into_iter().flatten().collect();
    let microseconds = start.saturating_add(record.time).as_micros() as u64;
    let length = data.len() as u32;
    let inbound_or_outbound = if *direction == Direction::Uplink { 1 } else { 2 };
    let body = [
        words(&[0, (microseconds >> 32) as u32, microseconds as u32, length, length]),
        padded(&data),
        option(PACKET_FLAGS_OPTION, &words(&[inbound_or_outbound])),
        comment(&label.join(", ")),
    ];
    Some(block(ENHANCED_PACKET, &body.concat()))
}

/// An initial message's container is ciphered by itself (TS 24.501 4.4.6). The next record holds
/// it deciphered, and Wireshark would take the ciphered octets for a broken message.
fn with_container_deciphered(message: &[u8], next: Option<&Record>) -> Vec<u8> {
    const CONTAINER_IEI: u8 = 0x71;
    let mut message = message.to_vec();
    if let Some(Entry::Nas { plain: contained, .. }) = next.map(|record| &record.entry)
        && message.get(..3) == contained.get(..3)
    {
        let [high, low] = (contained.len() as u16).to_be_bytes();
        let mut places = message.windows(3 + contained.len());
        if let Some(start) = places.rposition(|place| place[..3] == [CONTAINER_IEI, high, low]) {
            message[start + 3..][..contained.len()].copy_from_slice(contained);
        }
    }
    message
}

/// Wireshark reads the test-mode messages of TS 38.509 with its TS 24.008 dissector.
fn nas_dissector(plain: &[u8]) -> &'static str {
    const TEST_PROTOCOL: u8 = 0x0F;
    if plain.first() == Some(&TEST_PROTOCOL) { "gsm_a_dtap" } else { "nas-5gs" }
}

fn exported(dissector: &str, pdu: &[u8]) -> Vec<u8> {
    tagged(DISSECTOR_NAME_TAG, dissector, pdu)
}

/// Wireshark's exported PDU: big-endian tags up to an empty one, then the PDU.
fn tagged(tag: u16, dissector: &str, pdu: &[u8]) -> Vec<u8> {
    let name = padded(dissector.as_bytes());
    [&tag.to_be_bytes()[..], &(name.len() as u16).to_be_bytes(), &name, &[0; 4], pdu].concat()
}

/// What Wireshark's MAC dissector needs to know, and cannot tell from the PDU.
fn mac_context(direction: Direction, rnti: u16, sfn: u16, slot: u8) -> Vec<u8> {
    const FDD: u8 = 1;
    const C_RNTI: u8 = 3;
    const PAYLOAD_TAG: u8 = 1;
    const RNTI_TAG: u8 = 2;
    const UE_TAG: u8 = 3;
    const FRAME_AND_SLOT_TAG: u8 = 7;
    let (rnti, sfn) = (rnti.to_be_bytes(), sfn.to_be_bytes());
    let kind = [FDD, u8::from(direction == Direction::Downlink), C_RNTI];
    [
        &b"mac-nr"[..],
        &kind,
        &[RNTI_TAG],
        &rnti,
        &[UE_TAG],
        &rnti,
        &[FRAME_AND_SLOT_TAG],
        &sfn,
        &[0, slot, PAYLOAD_TAG],
    ]
    .concat()
}

fn block(kind: u32, body: &[u8]) -> Vec<u8> {
    let length = body.len() as u32 + 12;
    [words(&[kind, length]).as_slice(), body, &length.to_le_bytes()].concat()
}

/// A comment, and the end of the options.
fn comment(text: &str) -> Vec<u8> {
    let text: String = one_line(text).chars().take(MAX_COMMENT_CHARS).collect();
    [option(COMMENT_OPTION, text.as_bytes()), option(0, &[])].concat()
}

fn option(code: u16, value: &[u8]) -> Vec<u8> {
    [&code.to_le_bytes()[..], &(value.len() as u16).to_le_bytes(), &padded(value)].concat()
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn padded(bytes: &[u8]) -> Vec<u8> {
    let mut padded = bytes.to_vec();
    padded.resize(bytes.len().next_multiple_of(4), 0);
    padded
}
