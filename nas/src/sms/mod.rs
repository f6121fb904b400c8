//! Short messages for both ends: the [`Control`] and [`Relay`] protocols (TS 24.011), the transfer
//! layer (TS 23.040) and its alphabets (TS 23.038).
//!
//! Over NAS a [`Control`] message carries a [`Relay`] message, which carries a [`Submit`] or a
//! [`Deliver`]. Over IP, the body of a SIP MESSAGE is a [`Relay`] message (TS 24.341).
//!
//! ```
//! use nrss_nas::sms::{Relay, RelayBody, Submit};
//!
//! let octets = hex::decode("002a00039121430a01070181f1000002e834").unwrap();
//! let relay = Relay::decode(&octets)?;
//! let RelayBody::Data { tpdu, .. } = &relay.body else { panic!() };
//! assert_eq!(Submit::decode(tpdu)?.data.text().as_deref(), Some("hi"));
//! assert_eq!(relay.reply(RelayBody::Ack(None)).encode()?, [0x03, 0x2A]);
//! # Ok::<(), nrss_nas::sms::Error>(())
//! ```

mod address;
mod alphabet;
mod control;
mod describe;
mod endpoint;
mod joining;
mod relay;
mod transfer;
mod user_data;

pub use address::Address;
pub use control::{Control, ControlBody, Transaction};
pub use describe::{describe, describe_relay};
pub use endpoint::{Endpoint, Ticket, Undelivered};
pub use joining::{Joiner, ShortMessage};
pub use relay::{Relay, RelayBody};
pub use transfer::{Deliver, StatusReport, Submit};
pub use user_data::{Alphabet, Part, UserData};

/// Why a short message could not be encoded or decoded.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It cannot be answered, and is ignored (TS 24.011 9.2.1, 9.2.2, 9.3.1).
    #[error("the {0} message has no valid header")]
    NoHeader(&'static str),
    #[error("{0} message type {1:#04x} is not supported")]
    Unsupported(&'static str, u8),
    #[error("malformed {0}")]
    Malformed(&'static str),
    #[error("{0} is too long")]
    TooLong(&'static str),
    #[error("{0:?} is neither a number of up to 20 digits nor a name of up to 11 plain letters")]
    Address(String),
}

impl Error {
    /// The cause of the CP-ERROR or RP-ERROR that answers it (TS 24.011 8.1.4.2, 8.2.5.4).
    pub fn cause(&self) -> u8 {
        match self {
            Self::Unsupported(..) => cause::UNKNOWN_MESSAGE_TYPE,
            _ => cause::INVALID_MANDATORY_INFORMATION,
        }
    }
}

/// Causes that CP-ERROR and RP-ERROR share.
pub mod cause {
    /// Of a transaction identifier or a message reference.
    pub const INVALID_REFERENCE: u8 = 81;
    pub const INVALID_MANDATORY_INFORMATION: u8 = 96;
    pub const UNKNOWN_MESSAGE_TYPE: u8 = 97;
    pub const PROTOCOL_ERROR: u8 = 111;
}

/// `value` behind its length octet, if it has at most `limit` octets.
fn counted(value: &[u8], limit: usize, what: &'static str) -> Result<Vec<u8>, Error> {
    (value.len() <= limit).then(|| crate::ie::counted(value)).ok_or(Error::TooLong(what))
}
