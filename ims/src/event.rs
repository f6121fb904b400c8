//! What the registrar tells its driver.

use crate::{Flow, Message};

/// A well-formed request, or the final response to a request of ours.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Incoming {
    pub message: Message,
    pub flow: Flow,
}

/// A SIP message as it was sent or received, however malformed.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Record {
    pub is_sent: bool,
    pub name: String,
    pub flow: Flow,
    pub octets: Vec<u8>,
}

#[derive(Debug, Clone)]
pub enum Event {
    /// An IP packet as it was sent or received.
    Packet {
        is_sent: bool,
        octets: Vec<u8>,
    },
    Message(Record),
    /// A row of Wireshark's table `esp_sa`.
    Keys(String),
    /// A request waits for [`crate::Registrar::answer`].
    Incoming(Box<Incoming>),
    /// Why something was refused or discarded.
    Refused(&'static str),
}
