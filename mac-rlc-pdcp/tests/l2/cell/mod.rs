//! The scheduler, through the real PHY.

mod bench;
mod bulk;
mod ue;

use nrss_l2::gnb::{Block, Command, Event, LossReason, payload_limit};
use nrss_l2::mac::{self, DlElement, UlElement, Writer};
use nrss_phy::{CellPlan, Rnti};

use self::bench::{Bench, SETUP};
use self::ue::Access;
use crate::occasions::{fdd, tdd};

/// The SRB1 octets that the cell has received from `rnti`.
fn uplink_octets(bench: &Bench, from: u16) -> usize {
    let blocks = bench.events.iter().filter_map(|event| match event {
        Event::Received { rnti, block, .. } if *rnti == from => Some(block),
        _ => None,
    });
    let length =
        |element| if let Ok(UlElement::Sdu { data, .. }) = element { data.len() } else { 0 };
    blocks.flat_map(|block| mac::parse_uplink(block)).map(length).sum()
}

fn losses(bench: &Bench) -> Vec<LossReason> {
    let reason =
        |event: &Event| if let Event::Lost { reason, .. } = event { Some(*reason) } else { None };
    bench.events.iter().filter_map(reason).collect()
}

/// Connects `ues` UEs at once, and moves a long message each way for each.
fn exchange(mut bench: Bench, ues: usize) -> Bench {
    (0..ues).for_each(|_| bench.add_ue().waiting = 1500);
    bench.run(200 + 100 * ues as u64);
    let data = vec![7; payload_limit(&bench.config) - 3];
    let mut payload = Block::zeros(Block::CAPACITY);
    let mut writer = Writer::new(&mut payload);
    writer.downlink(DlElement::Sdu { lcid: 1, data: &data }).unwrap();
    let length = writer.written();
    payload.resize(length);
    let rntis: Vec<u16> =
        bench.ues.iter().map(|ue| ue.rnti.expect("a UE did not connect")).collect();
    for &rnti in &rntis {
        (0..3).for_each(|_| bench.command(Command::Send { rnti, payload: payload.clone() }));
    }
    bench.run(120);
    for (ue, &rnti) in bench.ues.iter().zip(&rntis) {
        assert_eq!(ue.received, [&SETUP[..], &data, &data, &data]);
        assert_eq!(uplink_octets(&bench, rnti), 1500);
        assert!(ue.tracking_slots > 0);
        let is_finished =
            |event: &Event| matches!(event, Event::Finished { rnti: r, total: 3 } if *r == rnti);
        assert!(bench.events.iter().any(is_finished));
    }
    assert_eq!(losses(&bench), []);
    bench
}

#[test]
fn three_ues_are_served_with_a_long_transmit_lead() {
    exchange(Bench::new(tdd(), 4, 0.0), 3);
    exchange(Bench::new(fdd(), 4, 0.0), 3);
}

#[test]
fn narrow_and_wide_cells_work() {
    for (band, arfcn, mhz) in [(3, 368_500, 5), (78, 632_628, 10), (41, 519_000, 40)] {
        let arfcn = CellPlan::nearest_arfcn(band, arfcn, mhz).unwrap();
        exchange(Bench::new(CellPlan::new(band, arfcn, mhz, 62).derive().unwrap(), 1, 0.0), 1);
    }
}

#[test]
fn harq_repairs_lost_blocks_and_skipped_slots() {
    for config in [tdd(), fdd()] {
        let mut bench = Bench::new(config, 2, 0.1);
        bench.skips = |slot| slot.count() % 37 < 3;
        exchange(bench, 2);
    }
}

#[test]
fn a_ue_that_comes_back_with_its_c_rnti_keeps_its_connection() {
    let mut bench = exchange(Bench::new(fdd(), 1, 0.0), 1);
    bench.ues[0].access = Access::Wanted;
    bench.run(40);
    assert!(bench.ues[0].access == Access::Idle);
    assert_eq!(bench.events.iter().filter(|event| matches!(event, Event::Ccch { .. })).count(), 1);
}

#[test]
fn timing_advance_follows_a_quiet_ue_that_drifts() {
    let mut bench = Bench::new(fdd(), 1, 0.0);
    let ue = bench.add_ue();
    (ue.waiting, ue.delay) = (10, 100.0);
    bench.run(100);
    assert!(bench.ues[0].delay.abs() <= 6.0, "{} samples late", bench.ues[0].delay);
    bench.ues[0].delay += 25.0;
    bench.run(1100);
    assert!(bench.ues[0].delay.abs() <= 6.0, "{} samples late", bench.ues[0].delay);
}

#[test]
fn ues_that_never_complete_or_that_vanish_are_forgotten() {
    let mut bench = Bench::new(fdd(), 1, 0.0);
    bench.add_ue();
    bench.add_ue().waiting = 10;
    bench.run(100);
    bench.ues.clear();
    bench.run(2100);
    assert_eq!(losses(&bench), [LossReason::SetupIncomplete, LossReason::Silent]);
}

#[test]
fn paging_and_si_messages_go_out_at_their_occasions() {
    for config in [tdd(), fdd()] {
        let mut bench = Bench::new(config, 2, 0.0);
        let ue = bench.add_ue();
        (ue.access, ue.reads_broadcasts) = (Access::Idle, true);
        bench.command(Command::Page { ue_id: 128 + 6, message: Block::new(&[9; 8]).unwrap() });
        bench.run(240);
        let heard = |first_octet| {
            bench.ues[0].broadcasts.iter().filter(move |(.., octet)| *octet == first_octet)
        };
        // T = N = 128, so the paging frame is 134 mod 128, and its occasion is slot 0.
        let pages: Vec<_> = heard(9).map(|(rnti, slot, _)| (*rnti, slot.to_string())).collect();
        assert_eq!(pages, [(Rnti::Paging, "6.0".to_owned())]);
        // Windows last two frames: the first message's start at SFN mod 8 = 0, the second's at
        // SFN mod 16 = 2.
        let windows =
            |octet| heard(octet).map(|(_, slot, _)| slot.frame() / 2 * 2).collect::<Vec<_>>();
        assert_eq!((windows(2), windows(4)), (vec![0, 8, 16], vec![2, 18]));
    }
}
