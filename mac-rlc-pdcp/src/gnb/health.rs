//! What a cell can tell of how well it and its UEs hear each other.

use super::harq::Outcome;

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

/// What a cell has seen since its last such report, of all its UEs.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Health {
    /// PUSCH, with Msg3.
    pub uplink: Outcomes,
    /// PDSCH with HARQ feedback.
    pub downlink: Outcomes,
    /// Answered preambles whose Msg3 was not decoded at any attempt.
    pub missing_msg3: u32,
    /// Of any PUSCH that was heard, decoded or not.
    pub lowest_uplink_snr_db: Option<f32>,
    /// The last that a UE reported: from 0 (out of range) to 15 (TS 38.214 Table 5.2.2.1-2).
    pub cqi: Option<u8>,
}
