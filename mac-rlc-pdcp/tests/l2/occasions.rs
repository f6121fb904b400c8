//! Each expected value is worked out in its comment from the specification's formula, or is srsRAN's.

use nrss_l2::occasions::{paging_slot, si_window};
use nrss_phy::config::PagingConfig;
use nrss_phy::{CellConfig, CellPlan, Periodicity, Slot};

pub(crate) fn tdd() -> CellConfig {
    CellPlan::new(78, 632_628, 20, 1).derive().unwrap()
}

pub(crate) fn fdd() -> CellConfig {
    CellPlan::new(3, 368_500, 10, 1).derive().unwrap()
}

fn paged_at(cell: &CellConfig, ue_id: u16, frame: u64, slot: u64) -> String {
    paging_slot(cell, ue_id, Slot::of_frame(cell.scs, frame, slot)).to_string()
}

#[test]
fn with_every_frame_a_paging_frame_the_identity_picks_the_frame() {
    // T = N = 128, so SFN mod 128 = 667 mod 128 = 27; Ns = 1, so the first occasion.
    for cell in [tdd(), fdd()] {
        assert_eq!(paged_at(&cell, 667, 0, 0), "27.0");
        assert_eq!(paged_at(&cell, 667, 27, 0), "27.0");
        assert_eq!(paged_at(&cell, 667, 27, 1), "155.0");
        assert_eq!(paged_at(&cell, 667, 924, 0), "27.0");
    }
}

#[test]
fn spacing_offset_and_occasion_index_follow_ts_38_304() {
    let mut cell = tdd();
    cell.paging = PagingConfig {
        cycle_frames: 64,
        frame_spacing: 4,
        frame_offset: 3,
        occasions_per_frame: 4,
    };
    // N = 16. UE 1001: (SFN + 3) mod 64 = 4 * 9, so SFN 33; i_s = 62 mod 4 = 2.
    assert_eq!(paged_at(&cell, 1001, 0, 0), "33.2");
    // UE 48: (SFN + 3) mod 64 = 0, so SFN 61; i_s = 3.
    assert_eq!(paged_at(&cell, 48, 0, 0), "61.3");
    // Monitored in slots 0, 4, 8, 12 and 16, of which 8 is uplink and is not numbered.
    cell.common_search_space.slots = Periodicity { period: 4, offset: 0 };
    assert_eq!(paged_at(&cell, 1001, 0, 0), "33.12");
}

/// The scheduler of srsRAN Project was asked to page each UE_ID. The hash is FNV-1a of the slots of the
/// cycle in which it did.
#[test]
fn every_identity_is_paged_when_srsran_pages_it() {
    for (mut cell, cycle_frames, frame_spacing, frame_offset, occasions_per_frame, expected) in [
        (tdd(), 128, 1, 0, 1, 0x39ee_1dc5),
        (fdd(), 128, 1, 0, 1, 0x3b4d_75c5),
        (tdd(), 32, 2, 1, 2, 0x1fe3_17c5),
        (tdd(), 64, 4, 3, 4, 0x28c7_d9c5),
        (fdd(), 256, 16, 9, 4, 0x57e8_1bc5),
        (fdd(), 32, 8, 5, 2, 0x8ab9_87c5),
    ] {
        cell.paging =
            PagingConfig { cycle_frames, frame_spacing, frame_offset, occasions_per_frame };
        let slots =
            (0..1024).map(|ue_id| paging_slot(&cell, ue_id, Slot::new(cell.scs, 0)).count());
        let hash = slots
            .fold(0x811c_9dc5, |hash: u32, slot| (hash ^ slot as u32).wrapping_mul(0x0100_0193));
        assert_eq!(hash, expected, "{:?}", cell.paging);
    }
}

fn window(cell: &CellConfig, position: usize, period: u16, frame: u64, slot: u64) -> String {
    let slots = si_window(cell, position, period, Slot::of_frame(cell.scs, frame, slot));
    format!("{}..{}", slots.start, slots.end)
}

#[test]
fn si_windows_follow_ts_38_331() {
    let mut cell = tdd();
    cell.si_window_slots = 40;
    // SIB2, n = 1: x = 0, so slot 0 of SFN mod 32 = 0.
    assert_eq!(window(&cell, 0, 32, 1, 19), "0.0..2.0");
    assert_eq!(window(&cell, 0, 32, 2, 0), "32.0..34.0");
    // SIB4, n = 2: x = 40 and N = 20, so slot 40 mod 20 = 0 of SFN mod 64 = 2.
    assert_eq!(window(&cell, 1, 64, 0, 0), "2.0..4.0");
    assert_eq!(window(&cell, 1, 64, 1000, 0), "2.0..4.0");
    // n = 4 with w = 5 and N = 10: x = 15, so slot 5 of SFN mod 16 = 1.
    let mut cell = fdd();
    cell.si_window_slots = 5;
    assert_eq!(window(&cell, 3, 16, 2, 0), "17.5..18.0");
}
