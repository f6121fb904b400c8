//! Looks for neighbours while connected, on each carrier of the measurement plan in turn.

use nrss_phy::config::arfcn_to_hz;
use nrss_phy::{CellSearch, Complex32, Sensitivity, Slot};
use nrss_radio::Result;
use nrss_rrc::MeasurementPlan;

use super::cell::id_of;
use super::context::Context;
use super::tracking::Tracker;

/// How often a window is used where there are no gaps.
const PERIOD_MS: u8 = 80;
/// A slot is handled up to one slot after its end, and the synthesiser needs part of another.
const SLOTS_TO_RETUNE: u64 = 3;

#[derive(Default)]
pub(super) struct Neighbours {
    search: Option<CellSearch>,
    window: Option<Window>,
    turn: usize,
}

struct Window {
    ssb_hz: u64,
    samples: std::ops::Range<u64>,
    is_gap: bool,
}

impl Neighbours {
    /// Whether the receiver is tuned away from the serving cell.
    pub(super) fn is_in_gap(&self) -> bool {
        self.window.as_ref().is_some_and(|window| window.is_gap)
    }

    pub(super) fn stop(&mut self) {
        self.window = None;
    }

    /// Prepares for the next window, if that follows `slot`.
    pub(super) fn after(
        &mut self,
        slot: Slot,
        tracker: &Tracker,
        context: &mut Context,
    ) -> Result<()> {
        let (Some(plan), front_end) = (&context.plan, &mut context.front_end) else {
            return Ok(());
        };
        let first = slot + SLOTS_TO_RETUNE;
        if !starts_window(plan, first) {
            return Ok(());
        }
        self.turn += 1;
        let Some(carrier) =
            plan.carriers.iter().cycle().nth(self.turn % plan.carriers.len().max(1))
        else {
            return Ok(());
        };
        let ssb_hz = arfcn_to_hz(carrier.ssb_arfcn);
        let is_gap = ssb_hz != tracker.cell.ssb.frequency_hz;
        if is_gap && (plan.gap_period_ms.is_none() || front_end.is_fixed()) {
            return Ok(());
        }
        let settled_at = if is_gap { front_end.listen(ssb_hz)? } else { 0 };
        let start = tracker.synchronisation.start_of(first);
        let end = start + u64::from(front_end.sample_rate()) * u64::from(plan.window_ms) / 1000;
        self.window = Some(Window { ssb_hz, samples: start.max(settled_at).min(end)..end, is_gap });
        Ok(())
    }

    /// Searches the window once it has passed.
    pub(super) fn advance(&mut self, tracker: &Tracker, context: &mut Context) {
        let front_end = &mut context.front_end;
        let Some(window) = self.window.take_if(|window| front_end.now() >= window.samples.end)
        else {
            return;
        };
        if self.search.is_none() {
            self.search = CellSearch::new(tracker.cell.ssb.case, front_end.sample_rate()).ok();
        }
        let Some(search) = self.search.as_mut().filter(|_| !window.samples.is_empty()) else {
            return;
        };
        let mut samples =
            vec![Complex32::ZERO; (window.samples.end - window.samples.start) as usize];
        front_end.reader(window.samples.start)(0, &mut samples);
        let center_hz = front_end.center_hz();
        for beacon in search.search(&samples, center_hz, &[window.ssb_hz], Sensitivity::Exhaustive)
        {
            if window.is_gap || beacon.pci != tracker.cell.pci {
                context.note_sighting(id_of(&beacon), &beacon.quality, search.numerology());
            }
        }
    }
}

fn starts_window(plan: &MeasurementPlan, slot: Slot) -> bool {
    let period_ms = plan.gap_period_ms.unwrap_or(PERIOD_MS).max(plan.window_period_ms);
    slot.in_frame() == 0 && slot.frame().is_multiple_of(u64::from(period_ms / 10))
}
