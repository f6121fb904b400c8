//! RLC acknowledged mode (TS 38.322).
//!
//! State variables count up without wrapping; only the PDUs carry them modulo the SN range.

mod pdu;
mod reassembly;
mod receiver;
mod transmitter;

use std::time::Duration;

pub(crate) use pdu::{Data, Pdu};
use receiver::Receiver;
use transmitter::Transmitter;

/// The longest PDCP PDU: a 9000-octet SDU (TS 38.323 4.3.1), its header and its MAC-I.
pub(crate) const MAX_SDU: usize = 9007;

/// The width of an RLC or PDCP sequence number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum SnLength {
    #[default]
    Bits12,
    Bits18,
}

impl SnLength {
    pub(crate) fn modulus(self) -> u64 {
        match self {
            Self::Bits12 => 1 << 12,
            Self::Bits18 => 1 << 18,
        }
    }

    pub(crate) fn window(self) -> u64 {
        self.modulus() / 2
    }

    /// The octets of a data PDU's header, in RLC (without a segment offset) and in PDCP.
    pub(crate) fn header(self) -> usize {
        match self {
            Self::Bits12 => 2,
            Self::Bits18 => 3,
        }
    }

    pub(crate) fn wrap(self, count: u64) -> u32 {
        (count % self.modulus()) as u32
    }

    /// The first count from `base` on that a PDU would carry as `sn`.
    pub(crate) fn unwrap_from(self, base: u64, sn: u32) -> u64 {
        base + u64::from(sn).wrapping_sub(base) % self.modulus()
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Config {
    pub sn: SnLength,
    pub t_poll_retransmit: Duration,
    pub t_reassembly: Duration,
    pub max_retransmissions: u8,
}

/// One AM entity. Polls are not sent by byte count.
pub(crate) struct Entity {
    config: Config,
    pub transmitter: Transmitter,
    pub receiver: Receiver,
    /// Status reports stay due while this is set.
    pub withholds_status: bool,
    pub t_status_prohibit: Duration,
    prohibited_until: Option<Duration>,
}

impl Entity {
    pub(crate) fn new(config: Config) -> Self {
        Self {
            config,
            transmitter: Transmitter::new(config),
            receiver: Receiver::new(config),
            withholds_status: false,
            t_status_prohibit: Duration::ZERO,
            prohibited_until: None,
        }
    }

    /// An entity with the same configuration and nothing else (5.1.2).
    pub(crate) fn reestablished(&self) -> Self {
        Self { t_status_prohibit: self.t_status_prohibit, ..Self::new(self.config) }
    }

    /// Takes a PDU from MAC. One that is malformed is discarded (5.6.1).
    pub(crate) fn receive(&mut self, pdu: &[u8], now: Duration) {
        match Pdu::parse(pdu, self.config.sn) {
            Some(Pdu::Data(data)) => self.receiver.receive(&data, now),
            Some(Pdu::Status(status)) => self.transmitter.receive_status(&status),
            None => {}
        }
    }

    pub(crate) fn advance(&mut self, now: Duration) {
        self.transmitter.advance(now);
        self.receiver.advance(now);
        self.prohibited_until.take_if(|until| now >= *until);
    }

    fn may_report(&self) -> bool {
        !self.withholds_status && self.prohibited_until.is_none()
    }

    /// The octets waiting, with their RLC and MAC headers.
    pub(crate) fn pending(&self) -> usize {
        self.transmitter.pending() + if self.may_report() { self.receiver.pending() } else { 0 }
    }

    /// The next PDU of at most `room` octets: status, then retransmissions, then new data.
    pub(crate) fn pull(&mut self, room: usize, now: Duration) -> Option<Vec<u8>> {
        let status = if self.may_report() { self.receiver.pull_status(room) } else { None };
        if status.is_some() && !self.t_status_prohibit.is_zero() {
            self.prohibited_until = Some(now + self.t_status_prohibit);
        }
        status.or_else(|| self.transmitter.pull(room, now))
    }
}

#[cfg(test)]
mod tests;
