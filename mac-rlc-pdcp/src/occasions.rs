//! When paging and SI messages are sent, in a cell with one SSB.

use std::ops::Range;

use nrss_phy::{CellConfig, Slot};

/// The bit of a Short Message that announces new system information (TS 38.331 Table 6.5-1).
pub const SI_MODIFICATION: u8 = 0x80;

/// The first paging occasion of `ue_id` (5G-S-TMSI mod 1024) at or after `from` (TS 38.304 7.1).
pub fn paging_slot(cell: &CellConfig, ue_id: u16, from: Slot) -> Slot {
    let paging = cell.paging;
    let cycle = u64::from(paging.cycle_frames.max(1));
    let spacing = u64::from(paging.frame_spacing).clamp(1, cycle);
    let (ue_id, frames) = (u64::from(ue_id % 1024), cycle / spacing);
    let paging_frame =
        (spacing * (ue_id % frames) + cycle - u64::from(paging.frame_offset) % cycle) % cycle;
    let index = ue_id / frames % u64::from(paging.occasions_per_frame.max(1));
    let occasion_of = |cycle_number: u64| {
        let start = Slot::of_frame(cell.scs, cycle_number * cycle + paging_frame, 0);
        let slots = (0..cycle * cell.scs.slots_per_frame()).map(|offset| start + offset);
        slots.filter(|&slot| is_monitored(cell, slot)).nth(index as usize).unwrap_or(start)
    };
    // An occasion can lie after its frame, and so in the next cycle.
    let current = from.frame() / cycle;
    let mut near = (current.saturating_sub(1)..=current).map(occasion_of);
    near.find(|&slot| slot >= from).unwrap_or_else(|| occasion_of(current + 1))
}

/// The first paging occasion of any UE at or after `from`.
pub(crate) fn any_paging_slot(cell: &CellConfig, from: Slot) -> Slot {
    let paging = cell.paging;
    let frames = paging.cycle_frames / u16::from(paging.frame_spacing.max(1));
    let identities = 0..frames * u16::from(paging.occasions_per_frame);
    identities.map(|ue_id| paging_slot(cell, ue_id, from)).min().unwrap_or(from)
}

/// The SI window that holds `from`, or else the next one (TS 38.331 5.2.2.3.2).
///
/// `position` is the message's place in `schedulingInfoList`, counted from 0.
pub fn si_window(
    cell: &CellConfig,
    position: usize,
    period_frames: u16,
    from: Slot,
) -> Range<Slot> {
    let length = u64::from(cell.si_window_slots);
    let period = u64::from(period_frames.max(1)) * cell.scs.slots_per_frame();
    let offset = position as u64 * length;
    let periods = (from.count() + 1).saturating_sub(offset + length).div_ceil(period);
    let start = Slot::new(cell.scs, periods * period + offset);
    start..start + length
}

/// Whether the common search space has an occasion in `slot` that meets no uplink symbol.
fn is_monitored(cell: &CellConfig, slot: Slot) -> bool {
    let space = &cell.common_search_space;
    let uplink_symbols = if cell.tdd.is_some() { cell.ul_symbols(slot) } else { 0 };
    space.slots.includes(slot) && space.first_symbol + space.coreset.symbols + uplink_symbols <= 14
}
