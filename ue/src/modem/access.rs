//! Contention-based random access (TS 38.321 5.1).

use nrss_l2::mac::{Rar, RarElement, parse_rar};
use nrss_phy::{CellConfig, Rnti, SharedChannel, Slot, UlGrant};
use rand::Rng;

use super::context::Context;
use super::tracking::{Tracker, Transmission};

/// Table 7.2-1.
const BACKOFF_MS: [u64; 14] = [5, 10, 20, 30, 40, 60, 80, 120, 160, 240, 320, 480, 960, 1920];

#[derive(Clone, Copy)]
enum Stage {
    /// A preamble goes on the first occasion from this slot on.
    Preamble(Option<Slot>),
    /// The response window is the slots after `sent`, up to `until`.
    Response { preamble: u8, ra_rnti: u16, sent: Slot, until: Slot },
    /// Msg3 is `granted`, or was sent and awaits contention resolution.
    Contention { rnti: u16, granted: Option<(Slot, SharedChannel)>, until: Slot },
}

pub(super) struct RandomAccess {
    stage: Stage,
    attempts: u8,
    backoff_ms: u64,
    /// The Msg3 buffer, which is filled once and kept over all attempts.
    msg3: Vec<u8>,
    /// A connected UE keeps its timing advance (5.2).
    keeps_timing: bool,
}

impl RandomAccess {
    pub(super) fn new(is_connected: bool) -> Self {
        Self {
            stage: Stage::Preamble(None),
            attempts: 0,
            backoff_ms: 0,
            msg3: Vec::new(),
            keeps_timing: is_connected,
        }
    }

    /// The temporary C-RNTI, from the response until contention is resolved.
    pub(super) fn temporary_rnti(&self) -> Option<u16> {
        if let Stage::Contention { rnti, .. } = self.stage { Some(rnti) } else { None }
    }

    pub(super) fn has_sent_msg3(&self) -> bool {
        matches!(self.stage, Stage::Contention { granted: None, .. })
    }

    /// Whether `preambleTransMax` preambles have come to nothing.
    pub(super) fn is_exhausted(&self, cell: &CellConfig) -> bool {
        matches!(self.stage, Stage::Preamble(_))
            && self.attempts >= cell.random_access.max_transmissions
    }

    /// Gives this attempt up, and backs off before the next.
    pub(super) fn retry(&mut self, slot: Slot, context: &mut Context) {
        let backoff = context.random.random_range(0..=self.backoff_ms * slot.scs().slots_per_ms());
        self.stage = Stage::Preamble(Some(slot + backoff));
    }

    /// Looks for the response, and runs the timers.
    pub(super) fn receive(&mut self, slot: Slot, tracker: &mut Tracker, context: &mut Context) {
        match self.stage {
            Stage::Response { until, .. } | Stage::Contention { until, .. } if slot > until => {
                self.retry(slot, context)
            }
            Stage::Response { preamble, ra_rnti, sent, .. } if slot > sent => {
                let space = tracker.cell.common_search_space;
                for found in tracker.monitor(
                    slot,
                    &space,
                    &[Rnti::RandomAccess(ra_rnti)],
                    &mut context.front_end,
                ) {
                    let block = tracker
                        .receive_common(slot, &found, &mut context.front_end)
                        .unwrap_or_default();
                    for element in parse_rar(&block).map_while(Result::ok) {
                        match element {
                            RarElement::Backoff(index) => {
                                self.backoff_ms = BACKOFF_MS[usize::from(index).min(13)]
                            }
                            RarElement::Response(rar) if rar.preamble == preamble => {
                                self.accept(slot, &rar, tracker)
                            }
                            _ => {}
                        }
                    }
                }
            }
            _ => {}
        }
    }

    fn accept(&mut self, slot: Slot, rar: &Rar, tracker: &mut Tracker) {
        let Some(grant) = UlGrant::from_rar_bits(rar.grant, tracker.cell.uplink.bwp) else {
            return;
        };
        if !self.keeps_timing {
            let step = tracker.synchronisation.numerology.timing_advance_step();
            tracker.timing_advance = f64::from(rar.timing_advance) * step;
        }
        self.grant(tracker.cell.msg3_slot(slot, &grant), rar.temporary_rnti, &grant, &tracker.cell);
    }

    /// Takes a grant for Msg3, from the response or for a retransmission.
    pub(super) fn grant(
        &mut self,
        slot: Option<Slot>,
        rnti: u16,
        grant: &UlGrant,
        cell: &CellConfig,
    ) {
        if let (Some(slot), Some(channel)) = (slot, cell.pusch(Rnti::Temporary(rnti), grant)) {
            let until =
                slot + u64::from(cell.random_access.contention_timer_ms) * cell.scs.slots_per_ms();
            self.stage = Stage::Contention { rnti, granted: Some((slot, channel)), until };
        }
    }

    /// Sends what is due in `slot`, and says whether anything was. `build` fills Msg3.
    pub(super) fn transmit(
        &mut self,
        slot: Slot,
        tracker: &mut Tracker,
        context: &mut Context,
        build: impl FnOnce(&mut [u8], &mut Context),
    ) -> bool {
        match self.stage {
            Stage::Preamble(from) if from.is_none_or(|from| slot >= from) => {
                self.send_preamble(slot, tracker, context)
            }
            Stage::Contention { rnti, granted: Some((due, channel)), until } if due == slot => {
                if self.msg3.len() != channel.tb_bytes() {
                    self.msg3 = vec![0; channel.tb_bytes()];
                    build(&mut self.msg3, context);
                }
                if !context.settings.withholds_msg3 {
                    tracker.send(
                        slot,
                        Transmission::Msg3(channel, &self.msg3),
                        &mut context.front_end,
                    );
                }
                self.stage = Stage::Contention { rnti, granted: None, until };
                true
            }
            _ => false,
        }
    }

    fn send_preamble(&mut self, slot: Slot, tracker: &mut Tracker, context: &mut Context) -> bool {
        let occasions: Vec<_> = tracker.cell.prach_occasions(slot).collect();
        if occasions.is_empty() {
            return false;
        }
        let config = tracker.cell.random_access;
        let occasion = occasions[context.random.random_range(0..occasions.len())];
        let preamble = context.random.random_range(0..config.preambles.clamp(1, 64));
        tracker.send_preamble(&occasion, preamble, self.attempts, &mut context.front_end);
        let until = slot + u64::from(config.response_window_slots);
        self.stage = Stage::Response { preamble, ra_rnti: occasion.ra_rnti(), sent: slot, until };
        self.attempts = self.attempts.saturating_add(1);
        true
    }
}
