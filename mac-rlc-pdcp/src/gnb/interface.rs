//! What passes between signalling and a cell.

use std::collections::VecDeque;
use std::fmt;
use std::ops::{Deref, DerefMut};

use nrss_phy::{Complex32, Slot};

use super::Health;
use crate::SnLength;

/// How many payloads of one connection may be sent and not yet [`Event::Finished`].
pub const SEND_WINDOW: u32 = 14;

/// A transport block or a part of one, held in place.
#[derive(Clone)]
pub struct Block {
    length: usize,
    octets: [u8; Self::CAPACITY],
}

impl Block {
    pub const CAPACITY: usize = 8192;

    /// `None` if `octets` exceed the capacity.
    pub fn new(octets: &[u8]) -> Option<Self> {
        let mut block = Self::zeros(octets.len());
        (block.len() == octets.len()).then(|| {
            block.copy_from_slice(octets);
            block
        })
    }

    /// `length` zeros, or as many as fit.
    pub fn zeros(length: usize) -> Self {
        Self { length: length.min(Self::CAPACITY), octets: [0; Self::CAPACITY] }
    }

    /// Cuts the block or extends it with zeros, up to its capacity.
    pub fn resize(&mut self, length: usize) {
        let length = length.min(Self::CAPACITY);
        self.octets[self.length.min(length)..length].fill(0);
        self.length = length;
    }
}

impl Deref for Block {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.octets[..self.length]
    }
}

impl DerefMut for Block {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.octets[..self.length]
    }
}

impl fmt::Debug for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|octet| write!(f, "{octet:02x}"))
    }
}

/// What signalling asks of a cell. A command for an unknown RNTI is ignored.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Command {
    /// Sends a PCCH message at the next paging occasion of `ue_id`.
    Page {
        ue_id: u16,
        message: Block,
    },
    /// Answers [`Event::Ccch`] with Msg4. Unless `accept`, the UE is forgotten once that is sent.
    Resolve {
        rnti: u16,
        message: Block,
        accept: bool,
    },
    /// Sends whole MAC subPDUs in one transport block, ahead of all user data. Up to
    /// [`payload_limit`](super::payload_limit) octets go at a robust rate, and no more than the
    /// last [`Event::Capacity`] allows go at all.
    Send {
        rnti: u16,
        payload: Block,
    },
    /// Awaits a UE that is being handed over, and will name this C-RNTI in Msg3.
    Admit {
        rnti: u16,
    },
    /// Announces a new SIB1 for one modification period, and broadcasts it from the next.
    ChangeSib1 {
        sib1: Block,
        period_frames: u16,
    },
    Forget {
        rnti: u16,
    },
    /// Sends the subPDUs of data bearers whose RLC has this length of sequence number. They are
    /// segmented again to fill each slot.
    SendData {
        rnti: u16,
        payload: Block,
        sn: SnLength,
    },
}

/// What a cell tells signalling.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Event {
    /// A preamble was detected, and `rnti` set aside for it.
    Preamble {
        rnti: u16,
        index: u8,
        timing_advance: u16,
    },
    /// Msg3 held this CCCH message.
    Ccch {
        rnti: u16,
        message: Block,
    },
    /// An uplink transport block was decoded.
    Received {
        rnti: u16,
        slot: Slot,
        block: Block,
    },
    /// A downlink transport block went out for the first time.
    Sent {
        rnti: u16,
        slot: Slot,
        block: Block,
    },
    /// HARQ is done with the first `total` payloads of the connection, acknowledged or not.
    Finished {
        rnti: u16,
        total: u32,
    },
    /// What a slot now carries, with modulation up to 64-QAM.
    Capacity {
        rnti: u16,
        octets: usize,
    },
    Quality {
        rnti: u16,
        quality: UplinkQuality,
    },
    /// The cell has forgotten a UE that it had reported with [`Event::Ccch`].
    Lost {
        rnti: u16,
        reason: LossReason,
    },
    /// At most ten times a second, and only if there is something in it.
    Health(Health),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LossReason {
    #[error("Msg3 was not answered within the contention resolution timer")]
    Unanswered,
    #[error("the answer to Msg3 does not fit in a slot")]
    AnswerTooLong,
    #[error("RRCSetup was sent but never acknowledged")]
    SetupUnacknowledged,
    #[error("RRCSetup was acknowledged but never completed")]
    SetupIncomplete,
    #[error("the UE has stopped answering uplink grants")]
    Silent,
}

/// How one PUSCH arrived.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct UplinkQuality {
    /// Per resource element.
    pub level_dbfs: f32,
    pub snr_db: f32,
    /// Positive when late.
    pub timing_us: f32,
    pub frequency_error_hz: f32,
    pub constellation: [Complex32; 32],
}

/// Events that wait for signalling. When it falls behind, reports are dropped before data is.
pub(super) struct Outbox(VecDeque<Event>);

impl Outbox {
    const CAPACITY: usize = 128;

    pub(super) fn new() -> Self {
        Self(VecDeque::with_capacity(Self::CAPACITY))
    }

    pub(super) fn push(&mut self, event: Event) {
        let limit = match event {
            Event::Preamble { .. }
            | Event::Quality { .. }
            | Event::Sent { .. }
            | Event::Health(_) => Self::CAPACITY / 2,
            _ => Self::CAPACITY,
        };
        if self.0.len() < limit {
            self.0.push_back(event);
        }
    }

    pub(super) fn pop(&mut self) -> Option<Event> {
        self.0.pop_front()
    }
}
