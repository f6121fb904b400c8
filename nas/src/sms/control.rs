//! The messages of the control layer (TS 24.011 7.2).

use super::{Error, counted};
use crate::ie::take_counted;

/// The protocol discriminator (TS 24.007 11.2.3.1.1).
const SMS: u8 = 0x09;
const DATA: u8 = 0x01;
const ACK: u8 = 0x04;
const ERROR: u8 = 0x10;
const MAX_RPDU: usize = 248;

/// A transaction identifier as it stands in a message (TS 24.007 11.2.3.1.3).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Transaction {
    /// 0 to 6.
    pub value: u8,
    /// The TI flag: whether the message goes to the side that began the transaction.
    pub to_originator: bool,
}

impl Transaction {
    /// That of a CP message, whatever follows. `None` for a message that is to be ignored, being
    /// too short, of another protocol, or with the reserved value (9.2.1, 9.2.2).
    pub fn of(octets: &[u8]) -> Option<Self> {
        let &[first, _, ..] = octets else { return None };
        let transaction = Self { value: first >> 4 & 7, to_originator: first & 0x80 != 0 };
        (first & 0xF == SMS && transaction.value < 7).then_some(transaction)
    }

    /// As it stands in an answer.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self { to_originator: !self.to_originator, ..self }
    }
}

/// A CP message: the payload of a NAS transport message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Control {
    pub transaction: Transaction,
    pub body: ControlBody,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ControlBody {
    /// CP-DATA, with an encoded [`super::Relay`] message.
    Data(Vec<u8>),
    /// CP-ACK.
    Ack,
    /// CP-ERROR, with its cause.
    Error(u8),
}

impl Control {
    pub fn name(&self) -> &'static str {
        match self.body {
            ControlBody::Data(_) => "CP-DATA",
            ControlBody::Ack => "CP-ACK",
            ControlBody::Error(_) => "CP-ERROR",
        }
    }

    /// A message of the same transaction, in the other direction.
    #[must_use]
    pub fn reply(&self, body: ControlBody) -> Self {
        Self { transaction: self.transaction.reversed(), body }
    }

    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        let Transaction { value, to_originator } = self.transaction;
        let first = u8::from(to_originator) << 7 | (value & 7) << 4 | SMS;
        Ok(match &self.body {
            ControlBody::Data(rpdu) => {
                [vec![first, DATA], counted(rpdu, MAX_RPDU, "CP-User-Data")?].concat()
            }
            ControlBody::Ack => vec![first, ACK],
            ControlBody::Error(cause) => vec![first, ERROR, *cause],
        })
    }

    pub fn decode(octets: &[u8]) -> Result<Self, Error> {
        let (Some(transaction), &[_, kind, ref rest @ ..]) = (Transaction::of(octets), octets)
        else {
            return Err(Error::NoHeader("CP"));
        };
        let body = match kind {
            DATA => {
                let rpdu = take_counted(&mut &*rest).filter(|rpdu| rpdu.len() <= MAX_RPDU);
                ControlBody::Data(rpdu.ok_or(Error::Malformed("CP-DATA"))?.to_vec())
            }
            ACK => ControlBody::Ack,
            ERROR => ControlBody::Error(*rest.first().unwrap_or(&super::cause::PROTOCOL_ERROR)),
            other => return Err(Error::Unsupported("CP", other)),
        };
        Ok(Self { transaction, body })
    }
}
