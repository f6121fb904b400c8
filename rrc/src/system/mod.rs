//! What a cell broadcasts, and how a UE reads it. Defaults are those of TS 38.508-1 4.6.

mod other;
mod read_serving;
mod serving;
mod sib1;

use nrss_phy::{CellConfig, Mib};

pub(crate) use other::measurement_window;
pub use other::{Carrier, OtherSi};
pub(crate) use serving::dedicated_common;
pub use sib1::{Barring, CellInfo, Sib1};

use crate::Error;

/// One SystemInformation message. Its place in the list gives its window (TS 38.331 5.2.2.3.2).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SiMessage {
    pub period_frames: u16,
    pub bytes: Vec<u8>,
}

/// All the encoded system information of a cell.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SystemInformation {
    mib: Mib,
    sib1: Vec<u8>,
    messages: Vec<SiMessage>,
}

impl SystemInformation {
    pub fn new(cell: &CellConfig, info: &CellInfo, other: &OtherSi) -> Result<Self, Error> {
        let (messages, schedule) = other.messages(cell, info)?.into_iter().unzip();
        Ok(Self { mib: cell.mib(0), sib1: sib1::build(cell, info, schedule)?, messages })
    }

    /// The BCCH-BCH message of a frame.
    pub fn mib(&self, sfn: u16) -> [u8; 3] {
        Mib { sfn, ..self.mib }.to_bytes()
    }

    pub fn sib1(&self) -> &[u8] {
        &self.sib1
    }

    /// `sib1` must keep the schedule of the SI messages.
    pub fn set_sib1(&mut self, sib1: Vec<u8>) {
        self.sib1 = sib1;
    }

    pub fn messages(&self) -> &[SiMessage] {
        &self.messages
    }
}
