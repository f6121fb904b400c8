//! The NAS crate against octets that others produced: the specifications, handsets and open cores.

mod authentication;
mod field_reports;
mod handsets;
mod messages;
mod protection;
mod robustness;
mod sms;

use nrss_nas::{Envelope, Message, MessageKind};

fn octets(text: &str) -> Vec<u8> {
    hex::decode(text.replace(' ', "")).unwrap()
}

fn array<const N: usize>(text: &str) -> [u8; N] {
    octets(text).try_into().unwrap()
}

/// Decodes a message that is plain, or protected with null ciphering.
fn read<M: MessageKind>(text: &str) -> M {
    let pdu = octets(text);
    M::try_from(Message::decode(Envelope::parse(&pdu).unwrap().payload).unwrap()).unwrap()
}

/// Checks both directions of the coding.
#[track_caller]
fn assert_coding(message: impl Into<Message>, text: &str) {
    let message = message.into();
    assert_eq!(hex::encode(message.encode().unwrap()), hex::encode(octets(text)));
    assert_eq!(Message::decode(&octets(text)).unwrap(), message);
}
