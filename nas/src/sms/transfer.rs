//! The messages of the transfer layer (TS 23.040 9.2.2). Each time stamp is in local time.

use super::{Address, Error, UserData};
use crate::NetworkTime;
use crate::ie::{Ie, take};

// The first octet: TP-Message-Type-Indicator, and flags.
const DELIVER: u8 = 0;
const SUBMIT: u8 = 1;
const STATUS_REPORT: u8 = 2;
const NO_MORE_MESSAGES: u8 = 0x04;
const REPORT_REQUESTED: u8 = 0x20;
const HAS_HEADER: u8 = 0x40;

/// SMS-SUBMIT, from the UE (9.2.2.2). Its validity period is not kept.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Submit {
    pub reference: u8,
    pub to: Address,
    /// Whether it asks for a [`StatusReport`].
    pub wants_report: bool,
    pub protocol: u8,
    pub data: UserData,
}

impl Submit {
    pub fn new(reference: u8, to: Address, data: UserData) -> Self {
        Self { reference, to, wants_report: false, protocol: 0, data }
    }

    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        let first = SUBMIT | flag(self.wants_report, REPORT_REQUESTED) | header_flag(&self.data);
        let (to, coding) = (self.to.to_transfer(), [self.protocol, self.data.scheme]);
        Ok([&[first, self.reference][..], &to, &coding, &self.data.encode()?].concat())
    }

    pub fn decode(tpdu: &[u8]) -> Result<Self, Error> {
        read(tpdu, SUBMIT, "SMS-SUBMIT", |first, octets| {
            let ([reference], to) = (take(octets)?, Address::take_transfer(octets)?);
            let [protocol, scheme] = take(octets)?;
            // 9.2.3.3: the validity period is absent, enhanced, relative or absolute.
            octets.split_off(..[0, 7, 1, 7][usize::from(first >> 3 & 3)])?;
            let data = UserData::take(octets, scheme, first & HAS_HEADER != 0)?;
            Some(Self {
                reference,
                to,
                wants_report: first & REPORT_REQUESTED != 0,
                protocol,
                data,
            })
        })
    }

    /// The SMS-SUBMIT-REPORT for RP-ACK (9.2.2.2a).
    pub fn acknowledgement(time: NetworkTime) -> Vec<u8> {
        [vec![SUBMIT, 0], time.to_octets()].concat()
    }
}

/// SMS-DELIVER, to the UE (9.2.2.1).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deliver {
    pub from: Address,
    /// Whether more messages wait in the service centre.
    pub has_more: bool,
    pub protocol: u8,
    pub time: NetworkTime,
    pub data: UserData,
}

impl Deliver {
    /// The SMS-DELIVER-REPORT for RP-ACK (9.2.2.1a).
    pub const ACKNOWLEDGEMENT: [u8; 2] = [DELIVER, 0];

    pub fn new(from: Address, time: NetworkTime, data: UserData) -> Self {
        Self { from, has_more: false, protocol: 0, time, data }
    }

    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        let first = DELIVER | flag(!self.has_more, NO_MORE_MESSAGES) | header_flag(&self.data);
        let (from, coding) = (self.from.to_transfer(), [self.protocol, self.data.scheme]);
        Ok([&[first][..], &from, &coding, &self.time.to_octets(), &self.data.encode()?].concat())
    }

    pub fn decode(tpdu: &[u8]) -> Result<Self, Error> {
        read(tpdu, DELIVER, "SMS-DELIVER", |first, octets| {
            let (from, [protocol, scheme]) = (Address::take_transfer(octets)?, take(octets)?);
            let time = take_time(octets)?;
            let data = UserData::take(octets, scheme, first & HAS_HEADER != 0)?;
            Some(Self { from, has_more: first & NO_MORE_MESSAGES == 0, protocol, time, data })
        })
    }
}

/// SMS-STATUS-REPORT, to the UE (9.2.2.3).
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct StatusReport {
    /// That of the [`Submit`].
    pub reference: u8,
    pub recipient: Address,
    pub submitted: NetworkTime,
    pub discharged: NetworkTime,
    /// 0 if the recipient has the message (9.2.3.15).
    pub status: u8,
}

impl StatusReport {
    /// Says that `submit` reached its recipient at `time`, when it came.
    pub fn delivered(submit: &Submit, time: NetworkTime) -> Self {
        let (reference, recipient) = (submit.reference, submit.to.clone());
        Self { reference, recipient, submitted: time, discharged: time, status: 0 }
    }

    pub fn encode(&self) -> Vec<u8> {
        let first = vec![STATUS_REPORT | NO_MORE_MESSAGES, self.reference];
        let (submitted, discharged) = (self.submitted.to_octets(), self.discharged.to_octets());
        [first, self.recipient.to_transfer(), submitted, discharged, vec![self.status]].concat()
    }

    pub fn decode(tpdu: &[u8]) -> Result<Self, Error> {
        read(tpdu, STATUS_REPORT, "SMS-STATUS-REPORT", |_, octets| {
            let ([reference], recipient) = (take(octets)?, Address::take_transfer(octets)?);
            let (submitted, discharged) = (take_time(octets)?, take_time(octets)?);
            Some(Self {
                reference,
                recipient,
                submitted,
                discharged,
                status: take::<1>(octets)?[0],
            })
        })
    }
}

fn flag(is_set: bool, bit: u8) -> u8 {
    if is_set { bit } else { 0 }
}

fn header_flag(data: &UserData) -> u8 {
    flag(data.header.is_some(), HAS_HEADER)
}

fn take_time(octets: &mut &[u8]) -> Option<NetworkTime> {
    NetworkTime::from_octets(&take::<7>(octets)?)
}

/// Reads a message of type `kind`, whose `fields` follow its first octet.
fn read<T>(
    tpdu: &[u8],
    kind: u8,
    name: &'static str,
    fields: fn(u8, &mut &[u8]) -> Option<T>,
) -> Result<T, Error> {
    let (first, mut rest) = tpdu.split_first().ok_or(Error::Malformed(name))?;
    if first & 3 != kind {
        return Err(Error::Unsupported("TP", first & 3));
    }
    fields(*first, &mut rest).ok_or(Error::Malformed(name))
}
