//! One UE's uplink: scheduling requests, reports, grants and what they bring.

use std::time::Duration;

use nrss_phy::config::CsiReport;
use nrss_phy::{
    CellConfig, Dci, DedicatedConfig, Prbs, Rnti, SharedChannel, Slot, UlGrant, UplinkReceiver,
};

use super::calendar::{Booking, Expected};
use super::cell::Shared;
use super::connection::{Connection, PATIENCE, Stage};
use super::downlink::STEADY_TPC;
use super::harq::{Format, Outcome};
use super::slot_writer::SlotWriter;
use super::{Block, Event, UplinkQuality};
use crate::mac::{self, UlElement};

/// The grant for a UE whose need is unknown. Most RRC messages fit.
const FIRST_GRANT_OCTETS: usize = 100;
/// Room for the MAC and RLC headers that a buffer status report leaves out, and for the next one.
const HEADER_OCTETS: usize = 16;
/// A quiet UE gets a grant this often. Its padding shows its timing, and that it is still there.
const PROBE_INTERVAL: Duration = Duration::from_millis(320);
const REPORT_INTERVAL: Duration = Duration::from_millis(40);

/// `count` blocks just inside the PUCCH region, and so away from the centre of the carrier.
pub(super) fn uplink_prbs(cell: &CellConfig, count: u16) -> Prbs {
    Prbs::new(cell.uplink.bwp.start + DedicatedConfig::PUCCH_EDGE_PRBS, count)
}

/// The narrowest format that holds `octets`, or the widest there is.
pub(super) fn fit_uplink(cell: &CellConfig, rnti: Rnti, mcs: u8, octets: usize) -> Option<Format> {
    let mut best = None;
    for prbs in 1..=cell.uplink.bwp.count.saturating_sub(2 * DedicatedConfig::PUCCH_EDGE_PRBS) {
        let grant = UlGrant { prbs: uplink_prbs(cell, prbs), mcs, ..UlGrant::default() };
        let size = cell.pusch(rnti, &grant)?.tb_bytes();
        if size > Block::CAPACITY || best.is_some_and(|best: Format| best.octets >= octets) {
            break;
        }
        best = Some(Format { mcs, prbs, octets: size });
    }
    best
}

impl Connection {
    /// Asks for a grant, unless one is already wanted.
    pub(super) fn want_grant(&mut self) {
        self.wanted = self.wanted.max(FIRST_GRANT_OCTETS);
    }

    fn start_uplink(&mut self, cell: &CellConfig, now: Duration) -> Option<usize> {
        if self.stage == Stage::Connected && now >= self.last_grant + PROBE_INTERVAL {
            self.want_grant();
        }
        if !self.is_configured() || self.wanted == 0 {
            return None;
        }
        let index = self.uplink.iter().position(|process| process.harq.is_free())?;
        let (mcs, octets) = (self.adaptation.uplink_mcs(), self.wanted + HEADER_OCTETS);
        let format = fit_uplink(cell, Rnti::Cell(self.rnti), mcs, octets)?;
        self.uplink[index].start(format);
        self.wanted = octets.saturating_sub(format.octets);
        self.last_grant = now;
        Some(index)
    }

    pub(super) fn schedule_uplink(
        &mut self,
        out: &mut SlotWriter<'_>,
        shared: &mut Shared,
    ) -> Option<()> {
        let (cell, slot) = (out.cell, out.slot);
        let due = self.uplink.iter().position(|process| process.harq.is_due());
        let index = due.or_else(|| self.start_uplink(cell, slot.time()))?;
        let harq = &self.uplink[index].harq;
        let grant = UlGrant {
            prbs: uplink_prbs(cell, harq.format.prbs),
            mcs: harq.format.mcs,
            // The field is reserved when Msg3 is asked for again (TS 38.212 7.3.1.1.1).
            ndi: harq.ndi && self.is_configured(),
            rv: harq.redundancy_version(),
            harq: self.harq_number(index),
            tpc: STEADY_TPC,
            ..UlGrant::default()
        };
        let (grant, slot) =
            shared.first_free_row(cell, grant, |grant| cell.pusch_slot(slot, grant))?;
        let (space, rnti) = self.address(cell);
        let expected = Expected::Pusch(cell.pusch(rnti, &grant)?);
        out.send_dci(out.candidate(&space, rnti)?, rnti, Dci::Uplink(grant));
        shared.calendar.book(Booking { slot, rnti: self.rnti, process: index, expected });
        self.uplink[index].harq.mark_sent(slot);
        Some(())
    }

    /// Listens for the scheduling request and the CSI report, in their slots.
    pub(super) fn receive_periodic(
        &mut self,
        slot: Slot,
        receiver: &mut UplinkReceiver,
        shared: &mut Shared,
    ) {
        if let Some(request) =
            self.dedicated.scheduling_request.filter(|sr| sr.slots.includes(slot))
            && receiver.pucch(&request.resource, self.rnti, 0).is_some()
        {
            self.confirm_msg4();
            self.want_grant();
        }
        if let Some(report) = self.dedicated.csi_report.filter(|csi| csi.slots.includes(slot))
            && let Some(uci) = receiver.pucch(&report.resource, self.rnti, CsiReport::BITS)
        {
            // The most significant bit comes first (TS 38.212 6.3.1.1.2).
            let cqi = (uci.bits as u8).reverse_bits() >> (8 - CsiReport::BITS);
            self.adaptation.report_cqi(cqi);
            shared.health.cqi = Some(cqi);
        }
    }

    /// Decodes and measures a PUSCH.
    pub(super) fn receive_pusch(
        &mut self,
        booking: &Booking,
        channel: &SharedChannel,
        receiver: &mut UplinkReceiver,
        shared: &mut Shared,
    ) -> Option<Block> {
        let process = &mut self.uplink[booking.process];
        let mut block = Block::zeros(channel.tb_bytes());
        let reception = receiver.pusch(channel, &mut process.soft, &mut block);
        let (measured, now) = (reception.quality, booking.slot.time());
        let outcome = match (reception.decoded, measured.present) {
            (true, _) => Outcome::Decoded,
            (false, true) => Outcome::Failed,
            (false, false) => Outcome::Silent,
        };
        process.harq.conclude(outcome);
        shared.health.uplink.count(outcome);
        if outcome != Outcome::Silent {
            self.adaptation.measure_snr(measured.snr_db);
            let lowest = shared.health.lowest_uplink_snr_db.get_or_insert(measured.snr_db);
            *lowest = lowest.min(measured.snr_db);
        }
        if !reception.decoded {
            return None;
        }
        if now >= self.timing_settles {
            let steps = measured.delay_samples / shared.numerology.timing_advance_step() as f32;
            self.adaptation.measure_delay(steps, measured.snr_db);
        }
        if now >= self.next_report {
            self.next_report = now + REPORT_INTERVAL;
            let symbols = receiver.equalised();
            let point = |n: usize| symbols.get(n * symbols.len() / 32).copied().unwrap_or_default();
            let quality = UplinkQuality {
                level_dbfs: measured.level_dbfs,
                snr_db: measured.snr_db,
                timing_us: measured.delay_samples * 1e6 / shared.numerology.sample_rate() as f32,
                frequency_error_hz: measured.cfo_hz,
                constellation: std::array::from_fn(point),
            };
            shared.events.push(Event::Quality { rnti: self.rnti, quality });
        }
        Some(block)
    }

    /// Reads what the scheduler needs from a transport block of a configured UE.
    pub(super) fn read_block(&mut self, now: Duration, block: &[u8]) {
        let (mut reported, mut is_full) = (None, true);
        for element in mac::parse_uplink(block).map_while(Result::ok) {
            match element {
                UlElement::Sdu { .. } => self.stage = Stage::Connected,
                UlElement::BufferStatus(report) => reported = Some(report.bytes()),
                UlElement::Padding(_) => is_full = false,
                _ => {}
            }
        }
        let busy = self.uplink.iter().filter(|process| !process.harq.is_free());
        let granted: usize = busy.map(|process| process.harq.format.octets).sum();
        match reported {
            Some(octets) => self.wanted = octets.saturating_sub(granted),
            None if is_full && granted == 0 => self.want_grant(),
            None => {}
        }
        if self.stage == Stage::Connected {
            self.expiry = now + PATIENCE;
        }
    }
}
