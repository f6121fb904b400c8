//! SIB1, SI messages and paging.

use nrss_phy::{CellConfig, Rnti, Slot};

use super::adaptation::DEFAULT_MCS;
use super::slot_writer::{SlotWriter, fit};
use super::{Block, CellError};
use crate::occasions::{SI_MODIFICATION, any_paging_slot, paging_slot, si_window};

const MAX_PAGES: usize = 8;
/// TS 38.331 5.2.1.
const MAX_SI_OCTETS: usize = 372;
/// Short messages can afford the lowest rate.
pub(super) const ROBUST_MCS: u8 = 0;

/// The encoded system information of a cell, apart from the MIB.
#[derive(Debug, Clone)]
pub struct Broadcast {
    pub sib1: Vec<u8>,
    /// In the order of `schedulingInfoList`.
    pub messages: Vec<SiMessage>,
}

#[derive(Debug, Clone)]
pub struct SiMessage {
    pub period_frames: u16,
    pub bytes: Vec<u8>,
}

struct Page {
    ue_id: u16,
    occasion: Slot,
    message: Block,
}

/// A SIB1 that is announced and not yet on air (TS 38.331 5.2.2.2.2).
struct Change {
    sib1: Block,
    /// The next paging occasion of any UE, in the modification period of the announcement.
    occasion: Slot,
    in_force: Slot,
}

pub(super) struct Broadcaster {
    content: Broadcast,
    /// For each SI message, the slot from which it is due again.
    due: Vec<Slot>,
    pages: Vec<Page>,
    change: Option<Change>,
}

/// Refuses a SIB1 or an SI message that is too long for `cell` to send.
pub fn check_system_information(cell: &CellConfig, message: &[u8]) -> Result<(), CellError> {
    let address = (&cell.common_search_space, Rnti::SystemInformation);
    let (area, len) = (cell.dci_layout(address.0).downlink, message.len());
    let fits = len <= MAX_SI_OCTETS && fit(cell, address, area, DEFAULT_MCS, len).is_some();
    if fits { Ok(()) } else { Err(CellError::SystemInformationTooLong(len)) }
}

impl Broadcaster {
    pub(super) fn new(cell: &CellConfig, mut content: Broadcast) -> Result<Self, CellError> {
        for bytes in content.messages.iter().map(|message| &message.bytes).chain([&content.sib1]) {
            check_system_information(cell, bytes)?;
        }
        let due = vec![Slot::new(cell.scs, 0); content.messages.len()];
        // Room for any later SIB1, since the sample path may not allocate.
        content.sib1.reserve(Block::CAPACITY);
        Ok(Self { content, due, pages: Vec::with_capacity(MAX_PAGES), change: None })
    }

    pub(super) fn page(&mut self, cell: &CellConfig, ue_id: u16, message: Block, from: Slot) {
        if self.pages.len() < MAX_PAGES {
            self.pages.push(Page { ue_id, occasion: paging_slot(cell, ue_id, from), message });
        }
    }

    pub(super) fn change_sib1(
        &mut self,
        cell: &CellConfig,
        sib1: Block,
        period_frames: u16,
        from: Slot,
    ) {
        let period = u64::from(period_frames.max(1));
        let start = (from.frame() + 1).next_multiple_of(period);
        let [start, in_force] =
            [start, start + period].map(|frame| Slot::of_frame(cell.scs, frame, 0));
        self.change = Some(Change { sib1, occasion: any_paging_slot(cell, start), in_force });
    }

    pub(super) fn cancel_pages(&mut self) {
        self.pages.clear();
    }

    pub(super) fn schedule(&mut self, out: &mut SlotWriter<'_>) {
        let (cell, slot) = (out.cell, out.slot);
        self.schedule_paging(out);
        self.schedule_change(out);
        if cell.is_sib1_slot(slot) {
            let address = (&cell.search_space0().space, Rnti::SystemInformation);
            out.send_common(address, DEFAULT_MCS, &self.content.sib1);
        }
        for (position, (message, due)) in
            self.content.messages.iter().zip(&mut self.due).enumerate()
        {
            if slot < *due {
                continue;
            }
            let window = si_window(cell, position, message.period_frames, slot);
            let address = (&cell.common_search_space, Rnti::SystemInformation);
            if slot < window.start {
                *due = window.start;
            } else if !cell.search_space0().includes(slot)
                && out.send_common(address, DEFAULT_MCS, &message.bytes).is_some()
            {
                *due = window.end;
            }
        }
    }

    fn schedule_change(&mut self, out: &mut SlotWriter<'_>) {
        let (cell, slot) = (out.cell, out.slot);
        if let Some(change) = self.change.take_if(|change| slot >= change.in_force) {
            self.content.sib1.clear();
            self.content.sib1.extend_from_slice(&change.sib1);
        }
        if let Some(change) = self.change.as_mut().filter(|change| slot >= change.occasion) {
            if slot == change.occasion {
                out.send_short_message(SI_MODIFICATION);
            }
            change.occasion = any_paging_slot(cell, slot + 1);
        }
    }

    /// A page whose occasion was skipped or taken waits for the next.
    fn schedule_paging(&mut self, out: &mut SlotWriter<'_>) {
        let (cell, slot) = (out.cell, out.slot);
        self.pages.retain_mut(|page| {
            if page.occasion < slot {
                page.occasion = paging_slot(cell, page.ue_id, slot);
            }
            let address = (&cell.common_search_space, Rnti::Paging);
            page.occasion != slot || out.send_common(address, ROBUST_MCS, &page.message).is_none()
        });
    }
}
