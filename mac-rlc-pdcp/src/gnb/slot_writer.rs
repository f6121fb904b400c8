//! Shares out the control channel elements and the one PDSCH of a downlink slot.

use nrss_phy::config::SearchSpace;
use nrss_phy::{Candidate, CellConfig, Dci, DlAssignment, DownlinkTransmitter, Prbs, Rnti, Slot};

use super::Block;
use super::adaptation::{HIGHEST_MCS, HIGHEST_QPSK_MCS};
use super::harq::Format;

/// In order of preference: level 4 is robust and leaves room for a second DCI.
const AGGREGATION_LEVELS: [u8; 3] = [4, 8, 2];
const MAX_DCIS: usize = 3;

/// The narrowest format at `mcs` that holds `octets`, or failing that at the next MCS that does.
pub(super) fn fit(
    cell: &CellConfig,
    (space, rnti): (&SearchSpace, Rnti),
    area: Prbs,
    mcs: u8,
    octets: usize,
) -> Option<Format> {
    let format = |mcs, prbs| downlink_format(cell, (space, rnti), Prbs::new(area.start, prbs), mcs);
    let holds = |format: &Format| format.octets >= octets;
    // TS 38.214 5.1.3.1 allows only QPSK for system information, paging and responses.
    let highest = if matches!(rnti, Rnti::Cell(_)) { HIGHEST_MCS } else { HIGHEST_QPSK_MCS };
    let mcs = (mcs..=highest).find(|&mcs| format(mcs, area.count).filter(holds).is_some())?;
    let narrowest = (1..=area.count).find_map(|prbs| format(mcs, prbs).filter(holds));
    narrowest.filter(|format| format.octets <= Block::CAPACITY)
}

pub(super) fn downlink_format(
    cell: &CellConfig,
    (space, rnti): (&SearchSpace, Rnti),
    prbs: Prbs,
    mcs: u8,
) -> Option<Format> {
    let assignment = DlAssignment { prbs, mcs, ..DlAssignment::default() };
    let octets = cell.pdsch(space, rnti, &assignment)?.tb_bytes();
    Some(Format { mcs, prbs: prbs.count, octets })
}

pub(super) struct SlotWriter<'a> {
    pub cell: &'a CellConfig,
    pub slot: Slot,
    transmitter: &'a mut DownlinkTransmitter,
    taken: [Option<Candidate>; MAX_DCIS],
    pdsch_is_free: bool,
}

impl<'a> SlotWriter<'a> {
    /// A PDSCH is not rate matched around CSI-RS, so it keeps out of their slots.
    pub(super) fn new(
        cell: &'a CellConfig,
        slot: Slot,
        transmitter: &'a mut DownlinkTransmitter,
        has_reference_signals: bool,
    ) -> Self {
        let pdsch_is_free = cell.is_downlink(slot) && !has_reference_signals;
        Self { cell, slot, transmitter, taken: [None; MAX_DCIS], pdsch_is_free }
    }

    /// A free PDCCH candidate, if `space` is monitored in this slot.
    pub(super) fn candidate(&self, space: &SearchSpace, rnti: Rnti) -> Option<Candidate> {
        let is_monitored = match space.id {
            0 => self.cell.search_space0().includes(self.slot),
            _ => space.slots.includes(self.slot),
        };
        if !is_monitored || !self.cell.is_downlink(self.slot) || self.taken[MAX_DCIS - 1].is_some()
        {
            return None;
        }
        let levels = AGGREGATION_LEVELS.into_iter();
        let mut candidates = levels.flat_map(|level| space.candidates(self.slot, rnti, level));
        candidates.find(|free| !self.taken.iter().flatten().any(|taken| taken.overlaps(free)))
    }

    /// The widest span that a PDSCH assigned in `space` can still have.
    pub(super) fn area(&self, space: &SearchSpace) -> Option<Prbs> {
        let mut area = self.cell.dci_layout(space).downlink;
        if self.cell.ssb.symbols_in(self.slot).is_some() {
            let ssb = self.cell.ssb_prbs();
            let below = Prbs::new(area.start, ssb.start.saturating_sub(area.start));
            let above = Prbs::new(ssb.end(), area.end().saturating_sub(ssb.end()));
            area = if below.count > above.count { below } else { above };
        }
        (self.pdsch_is_free && area.count > 0).then_some(area)
    }

    pub(super) fn send_dci(&mut self, candidate: Candidate, rnti: Rnti, dci: Dci) {
        if let Some(place) = self.taken.iter_mut().find(|place| place.is_none()) {
            *place = Some(candidate);
            self.transmitter.pdcch(&candidate, rnti, &dci);
        }
    }

    /// Sends a Short Message with no paging message beside it (TS 38.331 6.5).
    pub(super) fn send_short_message(&mut self, message: u8) {
        if let Some(candidate) = self.candidate(&self.cell.common_search_space, Rnti::Paging) {
            let alone = DlAssignment { short_message: Some(message), ..DlAssignment::default() };
            self.send_dci(candidate, Rnti::Paging, Dci::Downlink(alone));
        }
    }

    /// Sends an assignment and its transport block, or the assignment alone if that is lost.
    pub(super) fn send_pdsch(
        &mut self,
        (space, rnti): (&SearchSpace, Rnti),
        candidate: Candidate,
        assignment: DlAssignment,
        block: Option<&[u8]>,
    ) {
        self.send_dci(candidate, rnti, Dci::Downlink(assignment));
        self.pdsch_is_free = false;
        if let (Some(channel), Some(block)) = (self.cell.pdsch(space, rnti, &assignment), block) {
            self.transmitter.pdsch(&channel, block);
        }
    }

    /// Sends a message that is not acknowledged, padded with zeros, if the slot has room for it.
    pub(super) fn send_common(
        &mut self,
        address: (&SearchSpace, Rnti),
        mcs: u8,
        message: &[u8],
    ) -> Option<()> {
        let (space, rnti) = address;
        let (area, candidate) = (self.area(space)?, self.candidate(space, rnti)?);
        let format = fit(self.cell, address, area, mcs, message.len())?;
        let assignment = DlAssignment {
            prbs: Prbs::new(area.start, format.prbs),
            mcs: format.mcs,
            si_message: rnti == Rnti::SystemInformation && space.id != 0,
            ..DlAssignment::default()
        };
        let mut block = Block::new(message)?;
        block.resize(format.octets);
        self.send_pdsch(address, candidate, assignment, Some(&block));
        Some(())
    }
}
