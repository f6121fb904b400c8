//! One UE's uplink: scheduling requests, reports, grants and what they bring.

use std::time::Duration;

use nrss_phy::config::CsiReport;
use nrss_phy::{
    CellConfig, Complex32, Dci, DedicatedConfig, Prbs, Reception, Rnti, Slot, UlGrant,
    UplinkReceiver,
};

use super::calendar::{Booking, Calendar, Expected};
use super::connection::{Connection, PATIENCE, Stage};
use super::harq::{Format, Outcome};
use super::power;
use super::shared::Shared;
use super::slot_writer::SlotWriter;
use super::{Event, UplinkQuality};
use crate::mac::{self, UlElement};

/// The grant for a UE whose need is unknown. Most RRC messages fit.
const FIRST_GRANT_OCTETS: usize = 100;
/// Room for the MAC and RLC headers that a buffer status report leaves out, and for the next one.
const HEADER_OCTETS: usize = 16;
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
    fit_within(cell, rnti, inner_prbs(cell), mcs, octets)
}

/// How many blocks lie between the two PUCCH regions.
fn inner_prbs(cell: &CellConfig) -> u16 {
    cell.uplink.bwp.count.saturating_sub(2 * DedicatedConfig::PUCCH_EDGE_PRBS)
}

fn fit_within(cell: &CellConfig, rnti: Rnti, most: u16, mcs: u8, octets: usize) -> Option<Format> {
    Format::fit(mcs, most, octets, |count| {
        let prbs = Prbs::new(cell.uplink.bwp.start, count);
        Some(cell.pusch(rnti, &UlGrant { prbs, mcs, ..UlGrant::default() })?.tb_bytes())
    })
}

/// The blocks that PUSCH can have in `slot`: those above PRACH, and above the requests of other UEs.
fn area_in(cell: &CellConfig, slot: Slot, calendar: &Calendar) -> Prbs {
    let bwp = cell.uplink.bwp;
    let edge = if calendar.is_periodic(slot) { DedicatedConfig::PUCCH_EDGE_PRBS } else { 0 };
    let prach_ends = cell.prach_occasions(slot).map(|occasion| occasion.prbs.end() + PRACH_GUARD);
    let start = prach_ends.fold(bwp.start + edge, u16::max);
    Prbs::new(start, bwp.end().saturating_sub(start))
}

/// The rows of the time-domain allocation list, each with the slot that it grants from `now`.
fn rows(cell: &CellConfig, now: Slot) -> impl Iterator<Item = (u8, Slot)> {
    (0..16).map_while(move |time_index| {
        Some((time_index, cell.pusch_slot(now, &UlGrant { time_index, ..UlGrant::default() })?))
    })
}

/// Whether a DCI after `now` can still grant `slot`.
fn can_wait(cell: &CellConfig, now: Slot, slot: Slot) -> bool {
    let mut later = (1..).map(|count| now + count).take_while(|later| *later < slot);
    later.any(|later| cell.is_downlink(later) && rows(cell, later).any(|row| row.1 == slot))
}

impl Connection {
    /// Asks for a grant, unless one is already wanted.
    pub(super) fn want_grant(&mut self) {
        self.wanted = self.wanted.max(FIRST_GRANT_OCTETS);
    }

    fn start_uplink(&mut self, cell: &CellConfig, area: Prbs, now: Duration) -> Option<usize> {
        let index = self.uplink.iter().position(|process| process.harq.is_free())?;
        let (mcs, most) = match self.has_bulk_uplink() {
            true => (self.adaptation.bulk_uplink_mcs(), area.count),
            false => (self.adaptation.uplink_mcs(), area.count.min(inner_prbs(cell))),
        };
        let octets = self.wanted + HEADER_OCTETS;
        let format = fit_within(cell, Rnti::Cell(self.rnti), most, mcs, octets)?;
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
        let wants_new = self.is_configured() && self.wanted > 0;
        if !wants_new && !self.uplink.iter().any(|process| process.harq.is_due()) {
            return None;
        }
        let (space, rnti) = self.address(cell);
        let candidate = out.candidate(&space, rnti)?;
        let (time_index, slot, acknowledgements) = self.place(cell, out.slot, &shared.calendar)?;
        let area = area_in(cell, slot, &shared.calendar);
        let mut processes = self.uplink.iter().map(|process| &process.harq);
        let index = match processes.position(|it| it.is_due() && it.format.prbs <= area.count) {
            None if wants_new => self.start_uplink(cell, area, now)?,
            due => due?,
        };
        let tpc =
            if self.is_configured() { self.adaptation.power.command(slot) } else { power::STEADY };
        let harq = &self.uplink[index].harq;
        let inner = uplink_prbs(cell, harq.format.prbs);
        let grant = UlGrant {
            prbs: Prbs::new(inner.start.clamp(area.start, area.end() - inner.count), inner.count),
            time_index,
            mcs: harq.format.mcs,
            // The field is reserved when Msg3 is asked for again (TS 38.212 7.3.1.1.1).
            ndi: harq.ndi && self.is_configured(),
            rv: harq.redundancy_version(),
            harq: self.harq_number(index),
            tpc,
            ..UlGrant::default()
        };
        let expected =
            Expected::Pusch(cell.pusch(rnti, &grant)?.with_acknowledgements(acknowledgements)?);
        out.send_dci(candidate, rnti, Dci::Uplink(grant));
        shared.calendar.book(Booking { slot, rnti: self.rnti, process: index, expected });
        self.uplink[index].harq.mark_sent(slot);
        Some(())
    }

    /// The row and the slot for a grant that is sent in `now`, and the acknowledgements that the
    /// PUSCH would carry. It comes after all that are granted (TS 38.214 6.1). Under load it is
    /// granted as late as can be, so that acknowledgements can join it.
    fn place(&self, cell: &CellConfig, now: Slot, calendar: &Calendar) -> Option<(u8, Slot, u8)> {
        let is_loaded = self.is_loaded();
        let is_last =
            |slot| !calendar.after(slot, self.rnti).any(|it| matches!(it, Expected::Pusch(_)));
        rows(cell, now).filter(|(_, slot)| is_last(*slot)).find_map(|(row, slot)| {
            let bits = calendar.acknowledgements_on_pusch(cell, slot, self.rnti)?;
            let is_open =
                if is_loaded { !can_wait(cell, now, slot) } else { calendar.is_free(cell, slot) };
            is_open.then_some((row, slot, bits))
        })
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

    /// Takes the outcome and the measurements of a PUSCH, whose equalised `symbols` are given.
    pub(super) fn conclude_uplink(
        &mut self,
        booking: &Booking,
        reception: &Reception,
        symbols: &[Complex32],
        shared: &mut Shared,
    ) {
        let process = &mut self.uplink[booking.process];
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
            return;
        }
        if now >= self.timing_settles {
            let steps = measured.delay_samples / shared.numerology.timing_advance_step() as f32;
            self.adaptation.measure_delay(steps, measured.snr_db);
        }
        if now >= self.next_report {
            self.next_report = now + REPORT_INTERVAL;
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
