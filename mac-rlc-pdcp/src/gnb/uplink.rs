//! One UE's uplink: scheduling requests, reports, grants and what they bring.

use std::time::Duration;

use nrss_phy::config::CsiReport;
use nrss_phy::{
    CellConfig, Dci, DedicatedConfig, Prbs, Rnti, SharedChannel, Slot, UlGrant, UplinkReceiver,
};

use super::calendar::{Booking, Calendar, Expected};
use super::cell::Shared;
use super::connection::{Connection, PATIENCE, Stage};
use super::harq::{Format, Outcome};
use super::power;
use super::slot_writer::SlotWriter;
use super::{Block, Event, UplinkQuality};
use crate::mac::{self, UlElement};

/// The grant for a UE whose need is unknown. Most RRC messages fit.
const FIRST_GRANT_OCTETS: usize = 100;
/// Room for the MAC and RLC headers that a buffer status report leaves out, and for the next one.
const HEADER_OCTETS: usize = 16;
/// More than this is bulk data. A handset's capabilities are less.
const SIGNALLING_OCTETS: usize = 4000;
/// The blocks that PUSCH leaves free above PRACH, whose symbols start at other times.
const PRACH_GUARD: u16 = 2;
/// A quiet UE gets a grant this often. Its padding shows its timing, and that it is still there.
const PROBE_INTERVAL: Duration = Duration::from_millis(320);
const REPORT_INTERVAL: Duration = Duration::from_millis(40);

/// `count` blocks just inside the PUCCH region, and so away from the centre of the carrier.
pub(super) fn uplink_prbs(cell: &CellConfig, count: u16) -> Prbs {
    Prbs::new(cell.uplink.bwp.start + DedicatedConfig::PUCCH_EDGE_PRBS, count)
}

/// The narrowest format that holds `octets`, or the widest there is.
pub(super) fn fit_uplink(cell: &CellConfig, rnti: Rnti, mcs: u8, octets: usize) -> Option<Format> {
    fit_within(cell, rnti, uplink_area(cell), mcs, octets)
}

fn uplink_area(cell: &CellConfig) -> Prbs {
    uplink_prbs(cell, cell.uplink.bwp.count.saturating_sub(2 * DedicatedConfig::PUCCH_EDGE_PRBS))
}

fn fit_within(cell: &CellConfig, rnti: Rnti, area: Prbs, mcs: u8, octets: usize) -> Option<Format> {
    let mut best = None;
    for prbs in 1..=area.count {
        let grant = UlGrant { prbs: Prbs::new(area.start, prbs), mcs, ..UlGrant::default() };
        let size = cell.pusch(rnti, &grant)?.tb_bytes();
        if size > Block::CAPACITY || best.is_some_and(|best: Format| best.octets >= octets) {
            break;
        }
        best = Some(Format { mcs, prbs, octets: size });
    }
    best
}

/// The blocks that PUSCH can have in `slot`.
fn area_in(cell: &CellConfig, slot: Slot) -> Prbs {
    let area = uplink_area(cell);
    let prach_ends = cell.prach_occasions(slot).map(|occasion| occasion.prbs.end() + PRACH_GUARD);
    let start = prach_ends.fold(area.start, u16::max);
    Prbs::new(start, area.end().saturating_sub(start))
}

impl Connection {
    /// Asks for a grant, unless one is already wanted.
    pub(super) fn want_grant(&mut self) {
        self.wanted = self.wanted.max(FIRST_GRANT_OCTETS);
    }

    fn start_uplink(&mut self, cell: &CellConfig, area: Prbs, now: Duration) -> Option<usize> {
        let index = self.uplink.iter().position(|process| process.harq.is_free())?;
        let mcs = match self.wanted > SIGNALLING_OCTETS {
            true => self.adaptation.bulk_uplink_mcs(),
            false => self.adaptation.uplink_mcs(),
        };
        let octets = self.wanted + HEADER_OCTETS;
        let format = fit_within(cell, Rnti::Cell(self.rnti), area, mcs, octets)?;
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
        let (cell, now) = (out.cell, out.slot.time());
        if self.stage == Stage::Connected && now >= self.last_grant + PROBE_INTERVAL {
            self.want_grant();
        }
        let due = self.uplink.iter().position(|process| process.harq.is_due());
        if due.is_none() && (!self.is_configured() || self.wanted == 0) {
            return None;
        }
        let (space, rnti) = self.address(cell);
        let candidate = out.candidate(&space, rnti)?;
        let (time_index, slot) = self.place(cell, out.slot, due.is_none(), &shared.calendar)?;
        let area = area_in(cell, slot);
        let index = due.or_else(|| self.start_uplink(cell, area, now))?;
        let tpc =
            if self.is_configured() { self.adaptation.power.command(slot) } else { power::STEADY };
        let harq = &self.uplink[index].harq;
        let grant = UlGrant {
            prbs: Prbs::new(area.start, harq.format.prbs),
            time_index,
            mcs: harq.format.mcs,
            // The field is reserved when Msg3 is asked for again (TS 38.212 7.3.1.1.1).
            ndi: harq.ndi && self.is_configured(),
            rv: harq.redundancy_version(),
            harq: self.harq_number(index),
            tpc,
            ..UlGrant::default()
        };
        let expected = Expected::Pusch(cell.pusch(rnti, &grant)?);
        out.send_dci(candidate, rnti, Dci::Uplink(grant));
        shared.calendar.book(Booking { slot, rnti: self.rnti, process: index, expected });
        self.uplink[index].harq.mark_sent(slot);
        Some(())
    }

    /// The row and the slot for a grant that is sent in `now`. It comes after all that are granted
    /// (TS 38.214 6.1), and leaves bulk data the last uplink slot for its acknowledgements.
    fn place(
        &self,
        cell: &CellConfig,
        now: Slot,
        is_new: bool,
        calendar: &Calendar,
    ) -> Option<(u8, Slot)> {
        let is_bulk = is_new && self.wanted > SIGNALLING_OCTETS;
        let is_open = |slot: Slot| {
            let is_kept = self.has_bulk_downlink() && !cell.is_uplink(slot + 1);
            let has_room = || calendar.takes_bulk(cell, slot) && area_in(cell, slot).count > 0;
            !is_kept
                && !calendar.after(slot, self.rnti).any(|it| matches!(it, Expected::Pusch(_)))
                && (calendar.is_free(cell, slot) || is_bulk && has_room())
        };
        let row = |time_index| {
            Some((time_index, cell.pusch_slot(now, &UlGrant { time_index, ..UlGrant::default() })?))
        };
        (0..16).map_while(row).find(|(_, slot)| is_open(*slot))
    }

    /// Listens for the scheduling request and the CSI report, in their slots.
    pub(super) fn receive_periodic(
        &mut self,
        cell: &CellConfig,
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
            self.report_capacity(cell, shared);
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
        if process.harq.was_sent_once() && outcome != Outcome::Silent {
            self.adaptation.uplink_margin.learn(process.harq.format.mcs, reception.decoded);
        }
        shared.health.uplink_load.count(&process.harq, outcome);
        process.harq.conclude(outcome);
        shared.health.uplink.count(outcome);
        if outcome != Outcome::Silent {
            self.adaptation.measure_snr(measured.snr_db);
            // Msg3 is aimed lower than what follows it.
            if self.is_configured() {
                self.adaptation.power.measure(booking.slot, measured.snr_db, measured.level_dbfs);
            }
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
