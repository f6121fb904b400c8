//! What a camped UE does: system information, paging and measurements (TS 38.304).

use nrss_l2::occasions::{paging_slot, si_window};
use nrss_phy::config::arfcn_to_hz;
use nrss_phy::{CellConfig, Dci, Rnti, Slot};
use nrss_radio::Result;

use super::cell::KnownCell;
use super::context::Context;
use super::front_end::FrontEnd;
use super::modification::Sib1Watch;
use super::survey::Survey;
use super::tracking::Tracker;
use crate::lower::{CellId, Indication};

/// The serving cell's SSB is measured in one frame of this many.
const MEASUREMENT_FRAMES: u64 = 8;
/// The cell is gone after this many measurements without it.
const MISSES_TO_LOSE: u8 = 3;
/// Less than RRC wants for a reselection, before which SIB1 is read (TS 38.331 5.2.2.2.1).
const CANDIDATE_DB: f32 = 1.5;

pub(super) struct Idle {
    id: CellId,
    ue_id: Option<u16>,
    /// The next paging occasion. Neighbours are measured just after it, also without paging.
    occasion: Option<Slot>,
    /// The place in the schedule and the period of each SI message that is unread.
    unread: Vec<(usize, u16)>,
    sib1_watch: Sib1Watch,
    misses: u8,
    /// The SSB frequencies to measure, the cell's own first.
    frequencies: Vec<u64>,
    survey: Option<Survey>,
    is_surveying: bool,
}

impl Idle {
    pub(super) fn new(cell: &KnownCell, front_end: &FrontEnd) -> Self {
        Self {
            id: cell.id,
            ue_id: None,
            occasion: None,
            unread: cell.si_periods_frames.iter().copied().enumerate().collect(),
            sib1_watch: Sib1Watch::default(),
            misses: 0,
            frequencies: vec![cell.config.ssb.frequency_hz],
            survey: Survey::new(cell.config.ssb.case, front_end),
            is_surveying: false,
        }
    }

    pub(super) fn id(&self) -> CellId {
        self.id
    }

    pub(super) fn camp(&mut self, ue_id: Option<u16>) {
        (self.ue_id, self.occasion, self.is_surveying) = (ue_id, None, false);
    }

    pub(super) fn measure(&mut self, ssb_arfcns: &[u32]) {
        for hz in ssb_arfcns.iter().copied().map(arfcn_to_hz) {
            if !self.frequencies.contains(&hz) {
                self.frequencies.push(hz);
            }
        }
    }

    /// Whether the receiver is away from the serving cell.
    pub(super) fn is_surveying(&self) -> bool {
        self.is_surveying
    }

    pub(super) fn stop_surveying(&mut self) {
        self.is_surveying = false;
    }

    pub(super) fn advance_survey(
        &mut self,
        tracker: &Tracker,
        context: &mut Context,
    ) -> Result<()> {
        let Some(survey) = &mut self.survey else { return Ok(()) };
        survey.candidate_dbm = tracker.rsrp_dbm + CANDIDATE_DB;
        if let Some(mut cells) = survey.advance(&mut context.front_end, &context.cells)? {
            // Tracking knows the serving cell better than one search does.
            if self.misses < MISSES_TO_LOSE {
                let serving =
                    cells.iter().chain(&context.cells).find(|cell| cell.id == self.id).cloned();
                cells.retain(|cell| cell.id != self.id);
                cells.extend(serving.map(|cell| tracker.update(cell)));
            }
            (context.cells, self.is_surveying) = (cells, false);
            context.report_cells();
        }
        Ok(())
    }

    /// The first slot from `slot` on in which [`Self::receive`] has anything to do.
    pub(super) fn next_due(&self, mut slot: Slot, cell: &CellConfig) -> Slot {
        while self.occasion.is_some_and(|occasion| occasion > slot)
            && !is_measured(slot, cell)
            && !self.sib1_watch.is_due(slot)
            && self.due_message(slot, cell).is_none()
        {
            slot += 1;
        }
        slot
    }

    /// The index in `unread` of the SI message whose window holds `slot`.
    fn due_message(&self, slot: Slot, cell: &CellConfig) -> Option<usize> {
        let mut unread = self.unread.iter();
        unread
            .position(|&(position, period)| si_window(cell, position, period, slot).contains(&slot))
    }

    pub(super) fn receive(&mut self, slot: Slot, tracker: &mut Tracker, context: &mut Context) {
        if is_measured(slot, &tracker.cell)
            && let Some(quality) = tracker.measure_ssb(slot, &mut context.front_end)
        {
            self.misses = if quality.present { 0 } else { self.misses.saturating_add(1) };
            if self.misses == MISSES_TO_LOSE {
                context.cells.retain(|cell| cell.id != self.id);
                self.start_survey();
            }
        }
        self.read_system_information(slot, tracker, context);
        if let Some(sib1) = self.sib1_watch.read(slot, tracker, context)
            && let Some(cell) = context.serving_cell(tracker)
        {
            cell.sib1 = sib1;
            context.report_cells();
        }
        let occasion = self.occasion.filter(|occasion| *occasion >= slot);
        self.occasion =
            occasion.or_else(|| Some(paging_slot(&tracker.cell, self.ue_id.unwrap_or(0), slot)));
        if self.occasion == Some(slot) {
            let space = tracker.cell.common_search_space;
            for found in tracker.monitor(slot, &space, &[Rnti::Paging], &mut context.front_end) {
                self.sib1_watch.note(&found, slot, tracker, context);
                let message = tracker.receive_common(slot, &found, &mut context.front_end);
                context.indications.extend(self.ue_id.and(message).map(Indication::Paging));
            }
            self.start_survey();
        }
    }

    fn start_survey(&mut self) {
        if let Some(survey) = &mut self.survey {
            survey.begin(self.frequencies.clone());
            self.is_surveying = true;
        }
    }

    fn read_system_information(
        &mut self,
        slot: Slot,
        tracker: &mut Tracker,
        context: &mut Context,
    ) {
        let Some(index) = self.due_message(slot, &tracker.cell) else { return };
        let space = tracker.cell.common_search_space;
        for found in
            tracker.monitor(slot, &space, &[Rnti::SystemInformation], &mut context.front_end)
        {
            if matches!(found.dci, Dci::Downlink(dci) if dci.si_message)
                && let Some(message) = tracker.receive_common(slot, &found, &mut context.front_end)
            {
                self.unread.remove(index);
                return context.indicate(Indication::SystemInformation(message));
            }
        }
    }
}

fn is_measured(slot: Slot, cell: &CellConfig) -> bool {
    let frames = MEASUREMENT_FRAMES.max(u64::from(cell.ssb.period_ms / 10));
    slot.frame().is_multiple_of(frames) && cell.ssb.symbols_in(slot).is_some()
}
