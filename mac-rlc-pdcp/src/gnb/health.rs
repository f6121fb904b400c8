//! What a cell can tell of how well it and its UEs hear each other.

use super::harq::{Outcome, Process};

/// How transmissions ended. A retransmission counts again.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Outcomes {
    /// A right CRC, or an ACK.
    pub decoded: u32,
    /// A wrong CRC, or a NACK.
    pub failed: u32,
    /// Nothing was heard: the UE missed the DCI, or the cell missed the UE.
    pub silent: u32,
}

impl Outcomes {
    pub(super) fn count(&mut self, outcome: Outcome) {
        *match outcome {
            Outcome::Decoded => &mut self.decoded,
            Outcome::Failed => &mut self.failed,
            Outcome::Silent => &mut self.silent,
        } += 1;
    }
}

/// What those transmissions carried.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Load {
    /// By HARQ.
    pub retransmissions: u32,
    /// Of the transport blocks that arrived, with their padding.
    pub octets: u32,
    pub highest_mcs: Option<u8>,
}

impl Load {
    /// Before `process` is told of the outcome.
    pub(super) fn count(&mut self, process: &Process, outcome: Outcome) {
        self.retransmissions += u32::from(!process.was_sent_once());
        self.octets += if outcome == Outcome::Decoded { process.format.octets as u32 } else { 0 };
        self.highest_mcs = self.highest_mcs.max(Some(process.format.mcs));
    }
}

/// What a cell has seen since its last such report, of all its UEs.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Health {
    /// PUSCH, with Msg3.
    pub uplink: Outcomes,
    /// PDSCH with HARQ feedback.
    pub downlink: Outcomes,
    pub uplink_load: Load,
    pub downlink_load: Load,
    /// Answered preambles whose Msg3 was not decoded at any attempt.
    pub missing_msg3: u32,
    /// Of any PUSCH that was heard, decoded or not.
    pub lowest_uplink_snr_db: Option<f32>,
    /// The last that a UE reported: from 0 (out of range) to 15 (TS 38.214 Table 5.2.2.1-2).
    pub cqi: Option<u8>,
}
