//! The messages of the relay layer (TS 24.011 7.3).

use super::{Address, Error, counted};
use crate::End;
use crate::ie::take_counted;

/// The identifier of RP-User-Data where it is optional.
const USER_DATA: u8 = 0x41;
const MAX_TPDU: usize = 232;

/// Takes an RP-DATA or RP-SMMA, or the reason why a message is neither. It gives the report for
/// RP-ACK, or the cause for RP-ERROR.
type Server<'s> = dyn FnMut(Result<RelayBody, Error>) -> Result<Option<Vec<u8>>, u8> + 's;

/// An RP message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Relay {
    pub from_network: bool,
    pub reference: u8,
    pub body: RelayBody,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum RelayBody {
    /// RP-DATA. A UE whose card names no service centre may leave that out.
    Data { centre: Option<Address>, tpdu: Vec<u8> },
    /// RP-ACK, with the report of the transfer layer.
    Ack(Option<Vec<u8>>),
    /// RP-ERROR.
    Error { cause: u8, report: Option<Vec<u8>> },
    /// RP-SMMA: the UE has room for messages again.
    MemoryAvailable,
}

impl Relay {
    pub fn name(&self) -> &'static str {
        match self.body {
            RelayBody::Data { .. } => "RP-DATA",
            RelayBody::Ack(_) => "RP-ACK",
            RelayBody::Error { .. } => "RP-ERROR",
            RelayBody::MemoryAvailable => "RP-SMMA",
        }
    }

    /// A message in the other direction, with the same reference.
    #[must_use]
    pub fn reply(&self, body: RelayBody) -> Self {
        Self { from_network: !self.from_network, reference: self.reference, body }
    }

    /// The encoded answer of `end` to octets that begin a transaction (9.3). Some have none: those
    /// without a reference, and an RP-ERROR.
    pub fn answer(octets: &[u8], end: End, serve: &mut Server<'_>) -> Option<Vec<u8>> {
        let (from_network, &[kind, reference]) = (end == End::Network, octets.first_chunk()?);
        let served = match Self::decode(octets) {
            Ok(Self { body: RelayBody::Error { .. }, .. }) => return None,
            Ok(it) if it.from_network == from_network => {
                serve(Err(Error::Unsupported("RP", kind & 7)))
            }
            Ok(Self { body: RelayBody::Ack(_), .. }) => Err(super::cause::INVALID_REFERENCE),
            request => serve(request.map(|it| it.body)),
        };
        let body =
            served.map_or_else(|cause| RelayBody::Error { cause, report: None }, RelayBody::Ack);
        Self { from_network, reference, body }.encode().ok()
    }

    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        let user_data = |tpdu: &[u8]| counted(tpdu, MAX_TPDU, "RP-User-Data");
        let optional = |report: &Option<Vec<u8>>| match report {
            Some(tpdu) => Ok([vec![USER_DATA], user_data(tpdu)?].concat()),
            None => Ok(Vec::new()),
        };
        let (kind, body) = match &self.body {
            RelayBody::Data { centre, tpdu } => {
                let mut addresses = [Address::to_relay(None), Address::to_relay(centre.as_ref())];
                addresses.rotate_left(self.from_network.into());
                (0, [addresses.concat(), user_data(tpdu)?].concat())
            }
            RelayBody::Ack(report) => (2, optional(report)?),
            RelayBody::Error { cause, report } => {
                (4, [vec![1, cause & 0x7F], optional(report)?].concat())
            }
            RelayBody::MemoryAvailable => (6, Vec::new()),
        };
        Ok([vec![kind | u8::from(self.from_network), self.reference], body].concat())
    }

    pub fn decode(octets: &[u8]) -> Result<Self, Error> {
        let &[kind, reference, ref rest @ ..] = octets else { return Err(Error::NoHeader("RP")) };
        let (from_network, rest) = (kind & 1 != 0, &mut &*rest);
        let report = |rest: &[u8]| match rest {
            [USER_DATA, rest @ ..] => take_counted(&mut &*rest).map(<[u8]>::to_vec),
            _ => None,
        };
        let body = match kind & 7 {
            0 | 1 => {
                let (origin, destination) =
                    (Address::take_relay(rest)?, Address::take_relay(rest)?);
                let tpdu = take_counted(rest).filter(|tpdu| tpdu.len() <= MAX_TPDU);
                let tpdu = tpdu.ok_or(Error::Malformed("RP-DATA"))?.to_vec();
                RelayBody::Data { centre: if from_network { origin } else { destination }, tpdu }
            }
            2 | 3 => RelayBody::Ack(report(rest)),
            // 9.3.4: one without a valid cause counts as an unspecified protocol error.
            4 | 5 => {
                let cause = take_counted(rest).and_then(<[u8]>::first);
                let cause = cause.map_or(super::cause::PROTOCOL_ERROR, |cause| cause & 0x7F);
                RelayBody::Error { cause, report: report(rest) }
            }
            6 => RelayBody::MemoryAvailable,
            other => return Err(Error::Unsupported("RP", other)),
        };
        Ok(Self { from_network, reference, body })
    }
}
