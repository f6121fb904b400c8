//! Contention-based random access (TS 38.321 5.1), from the preamble to Msg4.

use std::time::Duration;

use nrss_phy::{CellConfig, Rnti, Slot, UlGrant};

use super::broadcast::ROBUST_MCS;
use super::calendar::{Booking, Expected};
use super::connection::{Attempt, Connection, PATIENCE, Stage};
use super::harq::Content;
use super::shared::Shared;
use super::slot_writer::SlotWriter;
use super::uplink::{fit_uplink, uplink_prbs};
use super::{Block, Event, LossReason};
use crate::mac::{self, DlElement, Rar, Writer};

/// Room for a 64-bit CCCH message, or for a C-RNTI with a buffer status and a headroom report.
const MSG3_OCTETS: usize = 11;
/// A UE that runs in software needs this long to open its response window.
const EARLIEST_RESPONSE_SLOTS: u64 = 3;
/// 0 dB (TS 38.213 Table 8.2-2).
const RAR_TPC: u8 = 3;

/// When the response window of a preamble in `slot` has closed.
pub(super) fn window_end(cell: &CellConfig, slot: Slot) -> Duration {
    (slot + u64::from(cell.random_access.response_window_slots) + 1).time()
}

impl Connection {
    pub(super) fn schedule_response(
        &mut self,
        attempt: Attempt,
        out: &mut SlotWriter<'_>,
        shared: &mut Shared,
    ) -> Option<()> {
        let (cell, slot) = (out.cell, out.slot);
        if slot < attempt.slot + EARLIEST_RESPONSE_SLOTS {
            return None;
        }
        let rnti = Rnti::Temporary(self.rnti);
        let format = fit_uplink(cell, rnti, ROBUST_MCS, MSG3_OCTETS)?;
        let prbs = uplink_prbs(cell, format.prbs);
        let grant = UlGrant { prbs, mcs: format.mcs, tpc: RAR_TPC, ..UlGrant::default() };
        let (grant, msg3_slot) =
            shared.first_free_row(cell, grant, |grant| cell.msg3_slot(slot, grant))?;
        let expected = Expected::Pusch(cell.pusch(rnti, &grant)?);
        let mut message = [0; Rar::LENGTH];
        mac::write_rar(&[self.response(cell, attempt, &grant)], &mut message).ok()?;
        if shared.loses_block() {
            self.stage = Stage::Unused;
            return None;
        }
        let address = (&cell.common_search_space, Rnti::RandomAccess(attempt.ra_rnti));
        out.send_common(address, ROBUST_MCS, &message)?;
        shared.calendar.book(Booking { slot: msg3_slot, rnti: self.rnti, process: 0, expected });
        self.uplink[0].start(format);
        self.uplink[0].harq.mark_sent(msg3_slot);
        self.enter(Stage::Msg3, slot.time() + PATIENCE);
        Some(())
    }

    fn response(&self, cell: &CellConfig, attempt: Attempt, grant: &UlGrant) -> Rar {
        Rar {
            preamble: attempt.preamble,
            timing_advance: attempt.timing_advance,
            grant: grant.to_rar_bits(cell.uplink.bwp),
            temporary_rnti: self.rnti,
        }
    }

    /// Takes a Msg3 that holds a CCCH message.
    pub(super) fn request(
        &mut self,
        cell: &CellConfig,
        slot: Slot,
        message: &[u8],
        shared: &mut Shared,
    ) {
        if let (Some(&identity), Some(message)) = (message.first_chunk(), Block::new(message)) {
            let timer = Duration::from_millis(cell.random_access.contention_timer_ms.into());
            self.enter(Stage::Requested(identity), slot.time() + timer);
            shared.events.push(Event::Ccch { rnti: self.rnti, message });
        }
    }

    /// Queues Msg4.
    pub(super) fn resolve(
        &mut self,
        cell: &CellConfig,
        now: Duration,
        message: &[u8],
        accept: bool,
    ) -> Result<(), LossReason> {
        let Stage::Requested(identity) = self.stage else { return Ok(()) };
        let mut block = Block::zeros(Block::CAPACITY);
        let mut writer = Writer::new(&mut block);
        let elements = [DlElement::ContentionResolution(identity), DlElement::Ccch(message)];
        let written = elements.into_iter().try_for_each(|element| writer.downlink(element));
        let length = written.map(|()| writer.written()).map_err(|_| LossReason::AnswerTooLong)?;
        block.resize(length);
        self.queue(cell, Content::Msg4, block).ok_or(LossReason::AnswerTooLong)?;
        self.enter(Stage::Msg4 { accept }, now + PATIENCE);
        Ok(())
    }
}
