//! One UE's downlink: assignments and their acknowledgements.

use std::ops::RangeInclusive;
use std::time::Duration;

use nrss_phy::{CellConfig, DlAssignment, Prbs, Slot};

use super::calendar::{Booking, Calendar, Expected};
use super::connection::{Connection, Stage};
use super::harq::{Content, Format, Outcome};
use super::shared::Shared;
use super::slot_writer::{SlotWriter, downlink_format, fit};
use super::{Block, Event, SEND_WINDOW};
use crate::SnLength;
use crate::mac::{DlElement, Writer};

/// K1. DCI format 1_0 allows 1 to 8, and handsets are known to meet 4.
const FEEDBACK_DELAYS: RangeInclusive<u8> = 4..=8;
/// As many as the counter DAI tells apart (TS 38.213 9.1.3.1).
const MAX_ACKNOWLEDGEMENTS: u8 = 4;
/// The same in all the DCIs of one PUCCH, or nrUE discards their feedback. A missed second DCI of
/// two then reads as the first one's outcome, which RLC repairs.
const PUCCH_RESOURCE: u8 = 0;
/// The TRS takes 6 of a block's 108 elements, which two steps of MCS make good.
const TRS_MCS_STEPS: u8 = 2;
/// User data leaves these free, for signalling and timing advance commands.
const RESERVED_PROCESSES: usize = 2;
/// 0 dB (TS 38.213 Table 7.2.1-1).
const STEADY_TPC: u8 = 1;
/// A UE applies a timing advance command within this time (TS 38.213 4.2).
const TIMING_ADVANCE_DELAY: Duration = Duration::from_millis(10);

impl Connection {
    /// Pads whole subPDUs to a transport block, and gives it to a free HARQ process.
    pub(super) fn queue(
        &mut self,
        cell: &CellConfig,
        content: Content,
        mut block: Block,
    ) -> Option<()> {
        let (space, rnti) = self.address(cell);
        let (area, length) = (cell.dci_layout(&space).downlink, block.len());
        let format = fit(cell, (&space, rnti), area, self.adaptation.downlink_mcs, length)?;
        block.resize(format.octets);
        Writer::resume(&mut block, length).pad(0);
        let index = self.free_processes().next()?;
        self.downlink[index].block = block;
        self.start_downlink(index, content, format);
        Some(())
    }

    fn free_processes(&self) -> impl Iterator<Item = usize> {
        (0..self.downlink.len()).filter(|&index| self.downlink[index].harq.is_free())
    }

    fn start_downlink(&mut self, index: usize, content: Content, format: Format) {
        let process = &mut self.downlink[index];
        process.harq.start(format);
        process.content = content;
        process.order = (matches!(content, Content::Data(_)), self.blocks_queued);
        self.blocks_queued = self.blocks_queued.wrapping_add(1);
    }

    /// A payload that cannot be queued is dropped, which RLC repairs.
    pub(super) fn send(&mut self, cell: &CellConfig, payload: Block, shared: &mut Shared) {
        if !self.is_configured() || self.signalling.len() >= SEND_WINDOW as usize {
            return self.finish_payloads(1, shared);
        }
        self.signalling.push_back(payload);
        self.start_signalling(cell, shared);
    }

    pub(super) fn send_data(&mut self, payload: Block, sn: SnLength, shared: &mut Shared) {
        if !self.is_configured() || payload.is_empty() || self.backlog.push(payload, sn).is_none() {
            self.finish_payloads(1, shared);
        }
    }

    fn start_signalling(&mut self, cell: &CellConfig, shared: &mut Shared) {
        while !self.signalling.is_empty()
            && self.free_processes().next().is_some()
            && let Some(payload) = self.signalling.pop_front()
        {
            if self.queue(cell, Content::Signalling, payload).is_none() {
                self.finish_payloads(1, shared);
            }
        }
    }

    /// The blocks and the format with which this slot would carry user data.
    fn plan_data(&self, out: &SlotWriter<'_>) -> Option<(Prbs, Format)> {
        let octets = Some(self.backlog.octets()).filter(|&octets| octets > 0)?;
        self.free_processes().nth(RESERVED_PROCESSES)?;
        let (space, rnti) = self.address(out.cell);
        let (area, mcs) = if self.has_bulk_downlink() {
            let steps = if out.has_reference_signals() { TRS_MCS_STEPS } else { 0 };
            (out.spare_area()?, self.adaptation.bulk_downlink_mcs().saturating_sub(steps))
        } else {
            (out.area(&space)?, self.adaptation.downlink_mcs)
        };
        let format = Format::fit(mcs, area.count, octets, |prbs| {
            Some(
                downlink_format(out.cell, (&space, rnti), Prbs::new(area.start, prbs), mcs)?.octets,
            )
        })?;
        let least = self.backlog.least_octets().min(octets);
        if format.octets >= least {
            return Some((area, format));
        }
        let area = out.area(&space)?;
        Some((area, fit(out.cell, (&space, rnti), area, mcs, least)?))
    }

    /// Gives a free process a block of user data.
    fn start_data(&mut self, format: Format) -> Option<usize> {
        let index = self.free_processes().next()?;
        let block = &mut self.downlink[index].block;
        block.resize(format.octets);
        let mut writer = Writer::new(block);
        let payloads = self.backlog.fill(&mut writer);
        writer.pad(0);
        self.start_downlink(index, Content::Data(payloads), format);
        Some(index)
    }

    fn finish_payloads(&mut self, count: u32, shared: &mut Shared) {
        self.payloads_finished = self.payloads_finished.wrapping_add(count);
        shared.events.push(Event::Finished { rnti: self.rnti, total: self.payloads_finished });
    }

    pub(super) fn correct_timing(&mut self, cell: &CellConfig) -> Option<()> {
        let command = self.adaptation.timing_advance()?;
        let mut block = Block::zeros(2);
        Writer::new(&mut block).downlink(DlElement::TimingAdvance { group: 0, command }).ok()?;
        self.queue(cell, Content::TimingAdvance, block)?;
        self.adaptation.forget_timing();
        self.timing_settles = Duration::MAX;
        Some(())
    }

    /// Tells signalling what a slot carries of bulk data, if that has changed.
    pub(super) fn report_capacity(&mut self, cell: &CellConfig, shared: &mut Shared) -> Option<()> {
        let ((space, rnti), mcs) = (self.address(cell), self.adaptation.bulk_downlink_mcs());
        let format = downlink_format(cell, (&space, rnti), cell.dci_layout(&space).downlink, mcs)?;
        // The transport block that holds it can be somewhat longer.
        let octets = format.octets.min(Block::CAPACITY * 15 / 16);
        if self.is_configured() && std::mem::replace(&mut self.capacity, octets) != octets {
            shared.events.push(Event::Capacity { rnti: self.rnti, octets });
        }
        Some(())
    }

    /// K1, and the place among that slot's acknowledgements. Beside bulk data in the uplink, each
    /// slot in turn takes as many as its PUSCH can carry. Otherwise those of bulk data join the ones
    /// that are booked, or else take the last slot, which the most assignments can still join.
    fn feedback(&self, cell: &CellConfig, slot: Slot, calendar: &Calendar) -> Option<(u8, u8)> {
        let after = |delay: u8| slot + u64::from(delay);
        // TS 38.214 5.1: feedback comes in the order of the assignments.
        let mut delays = FEEDBACK_DELAYS.filter(|delay| {
            !calendar.after(after(*delay), self.rnti).any(|it| matches!(it, Expected::Ack { .. }))
        });
        if !self.is_loaded() {
            return delays
                .find(|delay| calendar.is_free(cell, after(*delay)))
                .map(|delay| (delay, 0));
        }
        let places = delays.filter_map(|delay| {
            Some((delay, calendar.acknowledgements(cell, after(delay), self.rnti)?))
        });
        let places = places.filter(|(_, bit)| *bit < MAX_ACKNOWLEDGEMENTS);
        match self.has_bulk_uplink() && calendar.pusch_ack_bits > 0 {
            true => places.min_by_key(|&(delay, bit)| (bit >= calendar.pusch_ack_bits, delay)),
            false => places.max_by_key(|&(delay, bit)| (bit, delay)),
        }
    }

    pub(super) fn schedule_downlink(
        &mut self,
        out: &mut SlotWriter<'_>,
        shared: &mut Shared,
    ) -> Option<()> {
        let (cell, slot) = (out.cell, out.slot);
        self.start_signalling(cell, shared);
        let (space, rnti) = self.address(cell);
        let due = self.downlink.iter().enumerate().filter(|(_, process)| process.harq.is_due());
        let due = due.min_by_key(|(_, process)| process.order).and_then(|(index, process)| {
            let format = process.harq.format;
            Some((index, (out.area(&space).filter(|area| area.count >= format.prbs)?, format)))
        });
        let (due, plan) = due.unzip();
        let (area, format) = plan.or_else(|| self.plan_data(out))?;
        let (delay, bit) = self.feedback(cell, slot, &shared.calendar)?;
        let candidate = out.candidate(&space, rnti)?;
        let dedicated = self.is_configured().then_some(&self.dedicated);
        let expected = Expected::Ack {
            resource: cell.ack_resource(dedicated, &candidate, PUCCH_RESOURCE, bit + 1)?,
            bit,
        };
        let index = due.or_else(|| self.start_data(format))?;
        let process = &self.downlink[index];
        let assignment = DlAssignment {
            prbs: Prbs::new(area.start, format.prbs),
            mcs: format.mcs,
            ndi: process.harq.ndi,
            rv: process.harq.redundancy_version(),
            harq: self.harq_number(index),
            tpc: STEADY_TPC,
            feedback_timing: delay - 1,
            dai: bit,
            pucch_resource: PUCCH_RESOURCE,
            ..DlAssignment::default()
        };
        let block = (!shared.loses_block()).then_some(&process.block[..]);
        out.send_pdsch((&space, rnti), candidate, assignment, block);
        if process.harq.is_new() {
            shared.events.push(Event::Sent { rnti: self.rnti, slot, block: process.block.clone() });
        }
        let slot = slot + u64::from(delay);
        shared.calendar.book(Booking { slot, rnti: self.rnti, process: index, expected });
        self.downlink[index].harq.mark_sent(slot);
        Some(())
    }

    pub(super) fn conclude_downlink(
        &mut self,
        booking: &Booking,
        outcome: Outcome,
        shared: &mut Shared,
    ) {
        let process = &mut self.downlink[booking.process];
        if process.harq.is_in_flight(booking.slot) {
            if process.harq.was_sent_once() && outcome != Outcome::Silent {
                self.adaptation
                    .downlink_margin
                    .learn(process.harq.format.mcs, outcome == Outcome::Decoded);
            }
            shared.health.downlink_load.count(&process.harq, outcome);
            process.harq.conclude(outcome);
            if process.harq.is_free() {
                let content = process.content;
                self.finish(content, outcome, booking.slot, shared);
            }
        }
    }

    fn finish(&mut self, content: Content, outcome: Outcome, slot: Slot, shared: &mut Shared) {
        match content {
            Content::Signalling => self.finish_payloads(1, shared),
            Content::Data(payloads) => self.finish_payloads(payloads, shared),
            Content::TimingAdvance => self.timing_settles = slot.time() + TIMING_ADVANCE_DELAY,
            Content::Msg4 if self.stage == (Stage::Msg4 { accept: false }) => {
                self.stage = Stage::Unused
            }
            Content::Msg4 if outcome == Outcome::Decoded => self.confirm_msg4(),
            Content::Msg4 => {}
        }
    }
}
