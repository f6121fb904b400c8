//! How a UE learns that SIB1 has changed (TS 38.331 5.2.2.2.2).

use nrss_l2::occasions::{SI_MODIFICATION, paging_slot};
use nrss_phy::{Dci, FoundDci, Periodicity, Rnti, Slot};

use super::context::Context;
use super::tracking::Tracker;

#[derive(Default)]
pub(super) struct Sib1Watch {
    /// The next paging occasion to look at. A connected UE may take any.
    occasion: Option<Slot>,
    /// The frame from which an announced SIB1 is on air.
    due_frame: Option<u64>,
}

impl Sib1Watch {
    /// Looks for an announcement, as a connected UE does, and gives the new SIB1 once it is read.
    pub(super) fn receive(
        &mut self,
        slot: Slot,
        tracker: &mut Tracker,
        context: &mut Context,
    ) -> Option<Vec<u8>> {
        let occasion = self.occasion.filter(|occasion| *occasion >= slot);
        self.occasion = occasion.or_else(|| Some(paging_slot(&tracker.cell, 0, slot)));
        if self.occasion == Some(slot) {
            let space = tracker.cell.common_search_space;
            let found = tracker.monitor(slot, &space, &[Rnti::Paging], &mut context.front_end);
            found.iter().for_each(|found| self.note(found, slot, tracker, context));
        }
        self.read(slot, tracker, context)
    }

    /// Takes the Short Message of a DCI for paging, if it has one.
    pub(super) fn note(
        &mut self,
        found: &FoundDci,
        slot: Slot,
        tracker: &Tracker,
        context: &mut Context,
    ) {
        let period = context.serving_cell(tracker).and_then(|cell| cell.modification_period_frames);
        if let Some(period) = period.filter(|_| announces_change(found)) {
            self.due_frame = Some((slot.frame() + 1).next_multiple_of(period.into()));
        }
    }

    /// Whether a SIB1 that was announced is on air by `slot`, and unread.
    pub(super) fn is_due(&self, slot: Slot) -> bool {
        self.due_frame.is_some_and(|due| slot.frame() >= due)
    }

    pub(super) fn read(
        &mut self,
        slot: Slot,
        tracker: &mut Tracker,
        context: &mut Context,
    ) -> Option<Vec<u8>> {
        let zero = self.is_due(slot).then(|| tracker.cell.search_space0());
        let mut space = zero.filter(|zero| zero.includes(slot))?.space;
        // It names only the first of its two slots.
        space.slots = Periodicity { period: 1, offset: 0 };
        let found =
            tracker.monitor(slot, &space, &[Rnti::SystemInformation], &mut context.front_end);
        let is_sib1 =
            |found: &&FoundDci| matches!(found.dci, Dci::Downlink(dci) if !dci.si_message);
        let sib1 =
            tracker.receive_common(slot, found.iter().find(is_sib1)?, &mut context.front_end)?;
        self.due_frame = None;
        Some(sib1)
    }
}

fn announces_change(found: &FoundDci) -> bool {
    matches!(found.dci, Dci::Downlink(dci) if dci.short_message.unwrap_or(0) & SI_MODIFICATION != 0)
}
