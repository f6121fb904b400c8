//! One UE's downlink: assignments and their acknowledgements.

use std::ops::RangeInclusive;
use std::time::Duration;

use nrss_phy::{CellConfig, DlAssignment, Prbs, Slot};

use super::calendar::{Booking, Calendar, Expected};
use super::cell::Shared;
use super::connection::{Connection, Stage};
use super::harq::{Content, Outcome};
use super::slot_writer::{SlotWriter, downlink_format, fit};
use super::{Block, Event};
use crate::mac::{self, DlElement, Writer};

/// K1. DCI format 1_0 allows 1 to 8, and handsets are known to meet 4.
const FEEDBACK_DELAYS: RangeInclusive<u8> = 4..=8;
/// As many as the counter DAI tells apart (TS 38.213 9.1.3.1).
const MAX_ACKNOWLEDGEMENTS: u8 = 4;
/// More blocks than this at once are bulk data.
const SIGNALLING_BLOCKS: usize = 4;
/// Logical channels 1 to 3 are the signalling bearers'.
const FIRST_DATA_CHANNEL: u8 = 4;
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
        let process = self.downlink.iter_mut().find(|process| process.harq.is_free())?;
        process.harq.start(format);
        let first = mac::parse_downlink(&block).next();
        let is_data = matches!(first, Some(Ok(DlElement::Sdu { lcid: FIRST_DATA_CHANNEL.., .. })));
        (process.content, process.block, process.order) =
            (content, block, (is_data, self.blocks_queued));
        self.blocks_queued = self.blocks_queued.wrapping_add(1);
        Some(())
    }

    /// A payload that cannot be queued is dropped, which RLC repairs.
    pub(super) fn send(&mut self, cell: &CellConfig, payload: Block, shared: &mut Shared) {
        if !self.is_configured() || self.queue(cell, Content::Payload, payload).is_none() {
            self.finish_payload(shared);
        }
    }

    fn finish_payload(&mut self, shared: &mut Shared) {
        self.payloads_finished = self.payloads_finished.wrapping_add(1);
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

    pub(super) fn has_bulk_downlink(&self) -> bool {
        self.downlink.iter().filter(|process| !process.harq.is_free()).count() > SIGNALLING_BLOCKS
    }

    /// K1, and the place among that slot's acknowledgements. Bulk data joins those that are booked,
    /// or else takes the last slot, which the most assignments can still join.
    fn feedback(&self, cell: &CellConfig, slot: Slot, calendar: &Calendar) -> Option<(u8, u8)> {
        let after = |delay: u8| slot + u64::from(delay);
        // TS 38.214 5.1: feedback comes in the order of the assignments.
        let mut delays = FEEDBACK_DELAYS.filter(|delay| {
            !calendar.after(after(*delay), self.rnti).any(|it| matches!(it, Expected::Ack { .. }))
        });
        if !self.has_bulk_downlink() {
            return delays
                .find(|delay| calendar.is_free(cell, after(*delay)))
                .map(|delay| (delay, 0));
        }
        let places = delays.filter_map(|delay| {
            Some((delay, calendar.acknowledgements(cell, after(delay), self.rnti)?))
        });
        places
            .filter(|(_, bit)| *bit < MAX_ACKNOWLEDGEMENTS)
            .max_by_key(|&(delay, bit)| (bit, delay))
    }

    pub(super) fn schedule_downlink(
        &mut self,
        out: &mut SlotWriter<'_>,
        shared: &mut Shared,
    ) -> Option<()> {
        let (cell, slot) = (out.cell, out.slot);
        let due = self.downlink.iter().enumerate().filter(|(_, process)| process.harq.is_due());
        let (index, process) = due.min_by_key(|(_, process)| process.order)?;
        let (space, rnti) = self.address(cell);
        let format = process.harq.format;
        let area = out.area(&space).filter(|area| area.count >= format.prbs)?;
        let (delay, bit) = self.feedback(cell, slot, &shared.calendar)?;
        let candidate = out.candidate(&space, rnti)?;
        let dedicated = self.is_configured().then_some(&self.dedicated);
        // Each DCI names another resource, so that a UE which missed the last is not misread.
        let expected = Expected::Ack {
            resource: cell.ack_resource(dedicated, &candidate, bit, bit + 1)?,
            bit,
        };
        let assignment = DlAssignment {
            prbs: Prbs::new(area.start, format.prbs),
            mcs: format.mcs,
            ndi: process.harq.ndi,
            rv: process.harq.redundancy_version(),
            harq: self.harq_number(index),
            tpc: STEADY_TPC,
            feedback_timing: delay - 1,
            dai: bit,
            pucch_resource: bit,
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
            Content::Payload => self.finish_payload(shared),
            Content::TimingAdvance => self.timing_settles = slot.time() + TIMING_ADVANCE_DELAY,
            Content::Msg4 if self.stage == (Stage::Msg4 { accept: false }) => {
                self.stage = Stage::Unused
            }
            Content::Msg4 if outcome == Outcome::Decoded => self.confirm_msg4(),
            Content::Msg4 => {}
        }
    }
}
