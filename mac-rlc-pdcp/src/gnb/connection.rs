//! What a cell knows of one UE, from its preamble on.

use std::collections::VecDeque;
use std::time::Duration;

use nrss_phy::coding::SoftBuffer;
use nrss_phy::config::SearchSpace;
use nrss_phy::{CellConfig, DedicatedConfig, Rnti, Slot};

use super::adaptation::Adaptation;
use super::backlog::Backlog;
use super::harq::{Content, DownlinkProcess, Process, UplinkProcess};
use super::{Block, LossReason, SEND_WINDOW};

/// One more than signalling can fill, for timing advance commands.
const DOWNLINK_PROCESSES: usize = SEND_WINDOW as usize + 1;
const UPLINK_PROCESSES: usize = 10;
/// More than this, waiting in either direction, is bulk data. A handset's capabilities are less.
const SIGNALLING_OCTETS: usize = 4000;
/// So are more downlink blocks than this at once.
const SIGNALLING_BLOCKS: usize = 4;
/// How long a UE may take to complete its set-up, or stay silent afterwards.
pub(super) const PATIENCE: Duration = Duration::from_secs(2);

/// A detected preamble.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Attempt {
    pub slot: Slot,
    pub ra_rnti: u16,
    pub preamble: u8,
    pub timing_advance: u16,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    Unused,
    /// The response is yet to be sent.
    Preamble(Attempt),
    Msg3,
    /// Signalling has Msg3, whose first octets resolve contention.
    Requested([u8; 6]),
    Msg4 {
        accept: bool,
    },
    /// The UE has Msg4, but has sent nothing on SRB1.
    Configured,
    Connected,
}

pub(super) struct Connection {
    pub dedicated: DedicatedConfig,
    pub rnti: u16,
    pub stage: Stage,
    /// When the stage is given up.
    pub expiry: Duration,
    pub downlink: [DownlinkProcess; DOWNLINK_PROCESSES],
    pub uplink: [UplinkProcess; UPLINK_PROCESSES],
    /// Payloads that wait for a process.
    pub signalling: VecDeque<Block>,
    pub backlog: Backlog,
    pub blocks_queued: u32,
    pub payloads_finished: u32,
    /// What signalling was last told that a payload can hold.
    pub capacity: usize,
    /// The octets that the UE has waiting and no grant for.
    pub wanted: usize,
    pub last_grant: Duration,
    /// Timing measured before this may not yet show the last command.
    pub timing_settles: Duration,
    pub next_report: Duration,
    pub adaptation: Adaptation,
}

impl Connection {
    pub(super) fn new(dedicated: DedicatedConfig) -> Self {
        let downlink = std::array::from_fn(|_| DownlinkProcess {
            harq: Process::default(),
            content: Content::Signalling,
            block: Block::zeros(0),
            order: (false, 0),
        });
        let uplink = std::array::from_fn(|_| UplinkProcess {
            harq: Process::default(),
            soft: SoftBuffer::new(Block::CAPACITY),
        });
        Self {
            dedicated,
            rnti: 0,
            stage: Stage::Unused,
            expiry: Duration::ZERO,
            downlink,
            uplink,
            signalling: VecDeque::with_capacity(SEND_WINDOW as usize),
            backlog: Backlog::new(),
            blocks_queued: 0,
            payloads_finished: 0,
            capacity: 0,
            wanted: 0,
            last_grant: Duration::ZERO,
            timing_settles: Duration::ZERO,
            next_report: Duration::ZERO,
            adaptation: Adaptation::new(),
        }
    }

    /// Starts afresh for another UE.
    pub(super) fn reuse(&mut self, rnti: u16) {
        self.downlink.iter_mut().for_each(|process| process.harq = Process::default());
        self.uplink.iter_mut().for_each(|process| process.harq = Process::default());
        self.signalling.clear();
        self.backlog.clear();
        (self.rnti, self.blocks_queued, self.payloads_finished, self.wanted) = (rnti, 0, 0, 0);
        (self.timing_settles, self.capacity) = (Duration::ZERO, 0);
        self.adaptation = Adaptation::new();
    }

    pub(super) fn enter(&mut self, stage: Stage, expiry: Duration) {
        (self.stage, self.expiry) = (stage, expiry);
    }

    pub(super) fn is(&self, rnti: u16) -> bool {
        self.rnti == rnti && self.stage != Stage::Unused
    }

    /// Whether the UE may have applied RRCSetup. Its acknowledgement can have been missed.
    pub(super) fn may_be_configured(&self) -> bool {
        self.stage == Stage::Msg4 { accept: true } || self.is_configured()
    }

    pub(super) fn is_configured(&self) -> bool {
        matches!(self.stage, Stage::Configured | Stage::Connected)
    }

    pub(super) fn has_bulk_downlink(&self) -> bool {
        self.downlink.iter().filter(|process| !process.harq.is_free()).count() > SIGNALLING_BLOCKS
            || self.backlog.octets() > SIGNALLING_OCTETS
    }

    pub(super) fn has_bulk_uplink(&self) -> bool {
        self.wanted > SIGNALLING_OCTETS
    }

    pub(super) fn is_loaded(&self) -> bool {
        self.has_bulk_uplink() || self.has_bulk_downlink()
    }

    /// Where the UE looks for its DCIs, and under which identity.
    pub(super) fn address(&self, cell: &CellConfig) -> (SearchSpace, Rnti) {
        match self.is_configured() {
            true => (self.dedicated.search_space, Rnti::Cell(self.rnti)),
            false => (cell.common_search_space, Rnti::Temporary(self.rnti)),
        }
    }

    /// The HARQ process number of a process. Number 0 is left to Msg3 and Msg4, so that their
    /// new data indicators cannot be taken for those of the C-RNTI.
    pub(super) fn harq_number(&self, process: usize) -> u8 {
        if self.is_configured() { process as u8 + 1 } else { 0 }
    }

    /// The UE has shown that it has Msg4.
    pub(super) fn confirm_msg4(&mut self) {
        if self.stage == (Stage::Msg4 { accept: true }) {
            self.stage = Stage::Configured;
            self.downlink[0].harq = Process::default();
        }
    }

    /// What signalling is told if the UE is given up now.
    pub(super) fn loss_reason(&self) -> Option<LossReason> {
        match self.stage {
            Stage::Unused | Stage::Preamble(_) | Stage::Msg3 | Stage::Msg4 { accept: false } => {
                None
            }
            Stage::Requested(_) => Some(LossReason::Unanswered),
            Stage::Msg4 { accept: true } => Some(LossReason::SetupUnacknowledged),
            Stage::Configured => Some(LossReason::SetupIncomplete),
            Stage::Connected => Some(LossReason::Silent),
        }
    }
}
