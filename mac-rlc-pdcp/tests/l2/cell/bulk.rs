//! User data in both directions at once. The bench checks that the cell allocates nothing.

use nrss_l2::gnb::{Block, Command, Event, SEND_WINDOW};
use nrss_l2::mac::{DlElement, Writer};
use nrss_l2::{Bearer, BearerEvent, Bearers, DrbConfig, End, SnLength};

use super::bench::Bench;
use super::{losses, uplink_octets};
use crate::occasions::{fdd, tdd};

const LCID: u8 = 4;
const UPLINK_OCTETS: usize = 200_000;

fn bearers(end: End, sn: SnLength) -> Bearers {
    let (mut bearers, mut drb) = (Bearers::new(end), DrbConfig::new(1, LCID));
    drb.rlc_sn = sn;
    bearers.add_drb(drb);
    bearers
}

fn connect(bench: &mut Bench) -> u16 {
    let ue = bench.add_ue();
    (ue.waiting, ue.cqi) = (10, 15);
    bench.run(150);
    bench.ues[0].rnti.expect("the UE did not connect")
}

/// Nothing repairs a loss but HARQ, since the UE's RLC reports go nowhere.
fn carry(mut bench: Bench, sn: SnLength) {
    let rnti = connect(&mut bench);
    bench.ues[0].received.clear();
    bench.ues[0].waiting = UPLINK_OCTETS;

    let packets: Vec<Vec<u8>> = (0..250).map(|n| vec![n as u8; 300 + 7 * n]).collect();
    let (mut network, mut ue) = (bearers(End::Network, sn), bearers(End::Ue, sn));
    packets.iter().for_each(|packet| network.send(Bearer::Drb(1), packet).unwrap());
    let mut sent = 0;
    for _ in 0..350 {
        while sent - finished(&bench) < SEND_WINDOW && network.pending_bytes() > 0 {
            let mut payload = Block::zeros(3700);
            let mut writer = Writer::new(&mut payload);
            network.fill_data(&mut writer, bench.slot.time());
            let length = writer.written();
            payload.resize(length);
            bench.command(Command::SendData { rnti, payload, sn });
            sent += 1;
        }
        bench.run(1);
    }

    bench.ues[0].received.iter().for_each(|pdu| ue.receive(LCID, pdu, bench.slot.time()));
    let received = std::iter::from_fn(|| match ue.next_event()? {
        BearerEvent::Received { sdu, .. } => Some(sdu),
        other => panic!("{other:?}"),
    });
    assert!(received.eq(packets), "the packets did not arrive as they were sent");
    assert_eq!((finished(&bench), losses(&bench)), (sent, vec![]));
    assert_eq!(uplink_octets(&bench, rnti), 10 + UPLINK_OCTETS);
    let (rate_matched, multiplexed) = (bench.ues[0].rate_matched, bench.ues[0].multiplexed);
    assert!(rate_matched >= 2 && multiplexed >= 10, "{rate_matched}, {multiplexed}");
}

fn finished(bench: &Bench) -> u32 {
    let total =
        |event: &Event| if let Event::Finished { total, .. } = event { Some(*total) } else { None };
    bench.events.iter().rev().find_map(total).unwrap_or(0)
}

#[test]
fn packets_are_cut_to_fit_each_slot_and_acknowledged_beside_uplink_data() {
    carry(Bench::new(tdd(), 1, 0.0), SnLength::Bits12);
    carry(Bench::new(fdd(), 1, 0.0), SnLength::Bits18);
}

#[test]
fn harq_repairs_bulk_data_behind_a_long_transmit_lead() {
    carry(Bench::new(tdd(), 3, 0.03), SnLength::Bits12);
}

#[test]
fn a_ue_with_the_limits_of_nrue_is_heard_beside_a_full_downlink() {
    let mut bench = Bench::new(tdd(), 1, 0.0).without_feedback_on_pusch();
    let rnti = connect(&mut bench);
    (bench.ues[0].reads_one_dci, bench.ues[0].waiting) = (true, 10_000);
    let (mut payload, mut sent) = (Block::zeros(3703), 0);
    Writer::new(&mut payload).downlink(DlElement::Sdu { lcid: LCID, data: &[0x80; 3700] }).unwrap();
    for _ in 0..200 {
        while sent - finished(&bench) < SEND_WINDOW {
            let payload = payload.clone();
            bench.command(Command::SendData { rnti, payload, sn: SnLength::Bits12 });
            sent += 1;
        }
        bench.run(1);
    }
    assert_eq!((uplink_octets(&bench, rnti), bench.ues[0].multiplexed), (10_010, 0));
    assert!(sent > 150, "{sent}");
}
