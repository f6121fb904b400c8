//! The name server (RFC 1035). It knows the hosts that phones probe, and no others.

use smoltcp::wire::{DnsFlags, DnsOpcode, DnsPacket, DnsQueryType, DnsQuestion};

use super::Upf;

pub(super) const PORT: u16 = 53;

const NAMES: [&str; 12] = [
    "nrss.test",
    "connectivitycheck.gstatic.com",
    "connectivitycheck.android.com",
    "clients1.google.com",
    "clients3.google.com",
    "play.googleapis.com",
    "www.google.com",
    "www.gstatic.com",
    "connect.rom.miui.com",
    "connectivitycheck.platform.hicloud.com",
    "captive.apple.com",
    "www.apple.com",
];

const NAME_ERROR: u16 = 3;
const NOT_IMPLEMENTED: u16 = 4;
const FORMAT_ERROR: u16 = 1;
const CLASS_IN: u16 = 1;
/// A pointer to the name of the question.
const SAME_NAME: u16 = 0xC00C;
const TTL_SECONDS: u16 = 60;
const MAX_NAME: usize = 255;

/// `None` for what is no query.
pub(super) fn answer(query: &[u8]) -> Option<Vec<u8>> {
    let packet = DnsPacket::new_checked(query).ok()?;
    if packet.flags().contains(DnsFlags::RESPONSE) {
        return None;
    }
    let header = |code: u16, questions: u16, answers: u16| {
        let echoed = u16::from_be_bytes([query[2], 0]) & 0x7900;
        let ours = DnsFlags::RESPONSE | DnsFlags::AUTHORITATIVE | DnsFlags::RECURSION_AVAILABLE;
        words(&[packet.transaction_id(), ours.bits() | echoed | code, questions, answers, 0, 0])
    };
    if packet.opcode() != DnsOpcode::Query {
        return Some(header(NOT_IMPLEMENTED, 0, 0));
    }
    let question = DnsQuestion::parse(packet.payload()).ok().map(|(_, question)| question);
    let question = question.filter(|it| packet.question_count() == 1 && it.name.len() <= MAX_NAME);
    let Some(question) = question else { return Some(header(FORMAT_ERROR, 0, 0)) };
    let asked = &packet.payload()[..question.buffer_len()];
    if !NAMES.iter().any(|name| labels(name).eq_ignore_ascii_case(question.name)) {
        return Some([&header(NAME_ERROR, 1, 0), asked].concat());
    }
    let address = match question.type_ {
        DnsQueryType::A => Upf::SERVER.0.octets().to_vec(),
        DnsQueryType::Aaaa => Upf::SERVER.1.octets().to_vec(),
        _ => return Some([&header(0, 1, 0), asked].concat()),
    };
    let record =
        words(&[SAME_NAME, question.type_.into(), CLASS_IN, 0, TTL_SECONDS, address.len() as u16]);
    Some([&header(0, 1, 1), asked, &record, &address].concat())
}

fn words(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

fn labels(name: &str) -> Vec<u8> {
    name.split('.').chain([""]).flat_map(|it| [&[it.len() as u8], it.as_bytes()].concat()).collect()
}
