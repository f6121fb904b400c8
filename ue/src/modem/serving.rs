//! The serving cell, slot by slot, with or without a connection.

use nrss_phy::Slot;
use nrss_phy::config::SsbCase;
use nrss_radio::Result;

use super::cell::KnownCell;
use super::connection::Connection;
use super::context::Context;
use super::front_end::FrontEnd;
use super::idle::Idle;
use super::neighbours::Neighbours;
use super::tracking::Tracker;
use crate::lower::{CellId, Request};

/// Each uplink slot is written when the slot this many before it has been received. The UE
/// therefore meets a K1 or K2 of at least this.
const UPLINK_AHEAD: u64 = 4;

/// The samples by which the receiver is on before a slot: more than one correction of timing.
const WAKE_EARLY: u64 = 256;

pub(super) struct Serving {
    tracker: Tracker,
    /// The next slot to receive; `None` while the radio is not tuned to the cell.
    slot: Option<Slot>,
    idle: Idle,
    neighbours: Neighbours,
    pub(super) connection: Option<Connection>,
}

impl Serving {
    pub(super) fn new(cell: KnownCell, front_end: &FrontEnd) -> Self {
        Self {
            tracker: Tracker::new(&cell),
            slot: None,
            idle: Idle::new(&cell, front_end),
            neighbours: Neighbours::default(),
            connection: None,
        }
    }

    pub(super) fn id(&self) -> CellId {
        self.idle.id()
    }

    pub(super) fn ssb_case(&self) -> SsbCase {
        self.tracker.cell.ssb.case
    }

    pub(super) fn camp(&mut self, ue_id: Option<u16>) {
        self.connection = None;
        self.neighbours.stop();
        self.idle.camp(ue_id);
    }

    /// Gives up the wait for a later slot.
    pub(super) fn wake(&mut self, front_end: &FrontEnd) {
        self.slot.take_if(|slot| self.tracker.synchronisation.start_of(*slot) > front_end.now());
    }

    pub(super) fn handle(&mut self, request: Request, context: &mut Context) {
        match (request, &mut self.connection) {
            (Request::Measure { ssb_arfcns }, _) => self.idle.measure(&ssb_arfcns),
            (Request::Connect { message }, connection) => {
                self.idle.stop_surveying();
                *connection = Some(Connection::new(message));
            }
            (request, Some(connection)) => connection.handle(request, &mut self.tracker, context),
            (_, None) => {}
        }
    }

    pub(super) fn advance(&mut self, context: &mut Context) -> Result<()> {
        if self.idle.is_surveying() {
            self.slot = None;
            return self.idle.advance_survey(&self.tracker, context);
        }
        self.neighbours.advance(&self.tracker, context);
        if self.neighbours.is_in_gap() {
            return Ok(());
        }
        let mut slot = match self.slot {
            Some(slot) => slot,
            None => self.tracker.tune(&mut context.front_end)?,
        };
        while !self.idle.is_surveying()
            && self.tracker.synchronisation.has_passed(slot, context.front_end.now())
        {
            self.tracker.begin(slot);
            match &mut self.connection {
                Some(connection) => {
                    connection.receive(slot, &mut self.tracker, context);
                    connection.transmit(slot + UPLINK_AHEAD, &mut self.tracker, context);
                    // TS 38.321 5.14: random access goes on through a gap.
                    if !connection.is_accessing() {
                        self.neighbours.after(slot, &self.tracker, context)?;
                    }
                    if self.neighbours.is_in_gap() {
                        self.slot = None;
                        return Ok(());
                    }
                }
                None => self.idle.receive(slot, &mut self.tracker, context),
            }
            slot += 1;
            if self.connection.is_none() && !self.idle.is_surveying() {
                slot = self.idle.next_due(slot, &self.tracker.cell);
                let start = self.tracker.synchronisation.start_of(slot);
                context.front_end.sleep_until(start.saturating_sub(WAKE_EARLY));
            }
        }
        self.slot = Some(slot);
        Ok(())
    }
}
