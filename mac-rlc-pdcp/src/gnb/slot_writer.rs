//! Shares out the control channel elements and the resource blocks of a downlink slot.

use nrss_phy::config::{CsiRs, SearchSpace};
use nrss_phy::{
    Candidate, CellConfig, Dci, DedicatedConfig, DlAssignment, DownlinkTransmitter, Prbs, Rnti,
    Slot,
};

use super::Block;
use super::adaptation::{HIGHEST_MCS, HIGHEST_QPSK_MCS};
use super::harq::Format;

/// In order of preference: level 4 is robust and leaves room for a second DCI.
const AGGREGATION_LEVELS: [u8; 3] = [4, 8, 2];
const MAX_DCIS: usize = 3;
/// A UE may skip a block above this (TS 38.214 5.1.3), as one resource block of MCS 28 is.
const HIGHEST_CODE_RATE: f32 = 0.95;
const CRC_OCTETS: usize = 3;
/// The two TRS symbols of a slot.
const MAX_SIGNALS: usize = 2;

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
    let channel = cell.pdsch(space, rnti, &assignment)?;
    let (octets, coded_bits) =
        (channel.tb_bytes(), channel.data_elements() * channel.mcs.modulation.bits());
    let rate = (8 * (octets + CRC_OCTETS)) as f32 / coded_bits as f32;
    (rate <= HIGHEST_CODE_RATE).then_some(Format { mcs, prbs: prbs.count, octets })
}

pub(super) struct SlotWriter<'a> {
    pub cell: &'a CellConfig,
    pub slot: Slot,
    transmitter: &'a mut DownlinkTransmitter,
    taken: [Option<Candidate>; MAX_DCIS],
    /// The CSI-RS that PDSCH is rate matched around.
    signals: [Option<CsiRs>; MAX_SIGNALS],
    /// The widest span that no SSB or PDSCH has.
    free: Prbs,
    has_pdsch: bool,
}

/// The wider of the two parts of `area` that lie beside `taken`.
fn beside(area: Prbs, taken: Prbs) -> Prbs {
    let below = between(area.start, taken.start.min(area.end()));
    let above = between(taken.end().max(area.start), area.end());
    if below.count > above.count { below } else { above }
}

fn between(start: u16, end: u16) -> Prbs {
    Prbs::new(start, end.saturating_sub(start))
}

impl<'a> SlotWriter<'a> {
    /// Starts `slot` with the SSB, and with the reference signals of `dedicated`.
    pub(super) fn new(
        cell: &'a CellConfig,
        slot: Slot,
        transmitter: &'a mut DownlinkTransmitter,
        dedicated: Option<&DedicatedConfig>,
    ) -> Self {
        transmitter.begin(slot);
        let mut due = dedicated.into_iter().flat_map(|ue| ue.reference_signals(slot));
        let signals = std::array::from_fn(|_| due.next().copied());
        signals.iter().flatten().for_each(|signal| transmitter.csi_rs(signal));
        // No zero-power CSI-RS covers the CSI-IM, so a PDSCH would count as interference.
        let is_measured =
            dedicated.and_then(|ue| ue.csi_im).is_some_and(|im| im.slots.includes(slot));
        let free = match cell.ssb.symbols_in(slot) {
            _ if is_measured || !cell.is_downlink(slot) => Prbs::default(),
            Some(_) => beside(cell.downlink.bwp, cell.ssb_prbs()),
            None => cell.downlink.bwp,
        };
        Self { cell, slot, transmitter, taken: [None; MAX_DCIS], signals, free, has_pdsch: false }
    }

    pub(super) fn has_reference_signals(&self) -> bool {
        self.signals[0].is_some()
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

    /// The widest span that a PDSCH assigned in `space` can have, if the slot has no other PDSCH
    /// and no CSI-RS.
    pub(super) fn area(&self, space: &SearchSpace) -> Option<Prbs> {
        let mut area = self.cell.dci_layout(space).downlink;
        if self.cell.ssb.symbols_in(self.slot).is_some() {
            area = beside(area, self.cell.ssb_prbs());
        }
        let is_clear = self.free.count > 0 && !self.has_pdsch && !self.has_reference_signals();
        (is_clear && area.count > 0).then_some(area)
    }

    /// The widest span that is left, beside other PDSCH or around CSI-RS.
    pub(super) fn spare_area(&self) -> Option<Prbs> {
        Some(self.free).filter(|area| area.count > 0)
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
        (self.free, self.has_pdsch) = (beside(self.free, assignment.prbs), true);
        let channel = self.cell.pdsch(space, rnti, &assignment);
        let channel = channel.and_then(|channel| channel.around(self.signals.iter().flatten()));
        if let (Some(channel), Some(block)) = (channel, block) {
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

#[cfg(test)]
mod tests {
    use nrss_phy::CellPlan;

    use super::*;

    /// At MCS 28 one block has a code rate of 0.963, as srsUE reckons it.
    #[test]
    fn no_block_has_a_code_rate_that_a_ue_may_skip() {
        let cell = CellPlan::new(78, 632_628, 20, 1).derive().unwrap();
        let address = (&cell.common_search_space, Rnti::Cell(1));
        let prbs = |mcs| fit(&cell, address, cell.downlink.bwp, mcs, 10).unwrap().prbs;
        assert_eq!((prbs(26), prbs(28)), (1, 2));
    }
}
