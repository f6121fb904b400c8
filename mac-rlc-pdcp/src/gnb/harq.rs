//! The state of HARQ processes (TS 38.321 5.3.2 and 5.4.2).

use nrss_phy::Slot;
use nrss_phy::coding::SoftBuffer;

use super::Block;

const REDUNDANCY_VERSIONS: [u8; 4] = [0, 2, 3, 1];
const MAX_TRANSMISSIONS: u8 = 5;

/// The modulation and width of a transport block, which its retransmissions keep.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Format {
    pub mcs: u8,
    pub prbs: u16,
    pub octets: usize,
}

impl Format {
    /// The narrowest that holds `octets`, or else the widest within `most` blocks. `size` gives the
    /// transport block of a width.
    pub(super) fn fit(
        mcs: u8,
        most: u16,
        octets: usize,
        size: impl Fn(u16) -> Option<usize>,
    ) -> Option<Self> {
        let format = |prbs| Some(Self { mcs, prbs, octets: size(prbs)? });
        let is_possible = |format: &Self| format.octets <= Block::CAPACITY;
        let widest = (1..=most).rev().filter_map(format).find(is_possible)?;
        let narrower = if widest.octets < octets { 0 } else { widest.prbs };
        (1..narrower).filter_map(format).find(|format| format.octets >= octets).or(Some(widest))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
enum State {
    #[default]
    Free,
    /// It waits for the scheduler.
    Due,
    /// Its outcome is learnt in this slot.
    InFlight(Slot),
}

/// How a transmission ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Decoded,
    Failed,
    /// Nothing was heard, so the DCI may have been missed.
    Silent,
}

#[derive(Debug, Default)]
pub(super) struct Process {
    state: State,
    pub ndi: bool,
    pub format: Format,
    transmissions: u8,
    /// The transmissions that the receiver is known to have combined.
    combined: usize,
}

impl Process {
    /// Takes a new transport block.
    pub(super) fn start(&mut self, format: Format) {
        *self = Self { state: State::Due, ndi: !self.ndi, format, transmissions: 0, combined: 0 };
    }

    pub(super) fn is_free(&self) -> bool {
        self.state == State::Free
    }

    pub(super) fn is_due(&self) -> bool {
        self.state == State::Due
    }

    /// Whether it is due again, after a transmission of which nothing was heard.
    pub(super) fn was_missed(&self) -> bool {
        self.is_due() && usize::from(self.transmissions) > self.combined
    }

    pub(super) fn is_new(&self) -> bool {
        self.transmissions == 0
    }

    pub(super) fn was_sent_once(&self) -> bool {
        self.transmissions == 1
    }

    pub(super) fn redundancy_version(&self) -> u8 {
        REDUNDANCY_VERSIONS[self.combined % REDUNDANCY_VERSIONS.len()]
    }

    pub(super) fn is_in_flight(&self, outcome_slot: Slot) -> bool {
        self.state == State::InFlight(outcome_slot)
    }

    pub(super) fn mark_sent(&mut self, outcome_slot: Slot) {
        self.state = State::InFlight(outcome_slot);
        self.transmissions += 1;
    }

    pub(super) fn conclude(&mut self, outcome: Outcome) {
        self.combined += usize::from(outcome == Outcome::Failed);
        let is_over = outcome == Outcome::Decoded || self.transmissions >= MAX_TRANSMISSIONS;
        self.state = if is_over { State::Free } else { State::Due };
    }
}

/// What a downlink transport block carries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Msg4,
    Signalling,
    /// User data that ends this many payloads.
    Data(u32),
    TimingAdvance,
}

pub(super) struct DownlinkProcess {
    pub harq: Process,
    pub content: Content,
    pub block: Block,
    /// Whether it is user data, and its number: signalling goes first, and then the oldest.
    pub order: (bool, u32),
}

pub(super) struct UplinkProcess {
    pub harq: Process,
    pub soft: SoftBuffer,
}

impl UplinkProcess {
    pub(super) fn start(&mut self, format: Format) {
        self.harq.start(format);
        self.soft.clear();
    }
}
