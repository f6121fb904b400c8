//! One cell, slot by slot.

use std::time::Duration;

use nrss_phy::{
    CellConfig, Complex32, ConfigError, DedicatedConfig, DownlinkTransmitter, Numerology, Rnti,
    SharedChannel, Slot, UplinkReceiver,
};

use super::access::window_end;
use super::adaptation::DEFAULT_MCS;
use super::broadcast::Broadcaster;
use super::calendar::{Booking, Calendar, Expected};
use super::connection::{Attempt, Connection, PATIENCE, Stage};
use super::harq::Outcome;
use super::shared::{Loss, Shared};
use super::slot_writer::{SlotWriter, downlink_format};
use super::{Block, Broadcast, Command, Event, Health};
use crate::mac::{self, UlElement};

const UES: u16 = DedicatedConfig::MAX_UES as u16;
/// Above every RA-RNTI (TS 38.321 5.1.3), and a multiple of [`UES`] at both ends.
const RNTIS: std::ops::Range<u16> = 0x4604..0xfff0;

const HEALTH_INTERVAL: Duration = Duration::from_millis(100);

/// The C-RNTI for a UE that is handed over. Random access never gives it.
pub const HANDOVER_RNTI: u16 = RNTIS.start - 1;

/// The physical configuration that RRCSetup must give the UE with this RNTI.
pub fn dedicated_config(cell: &CellConfig, rnti: u16) -> DedicatedConfig {
    DedicatedConfig::derive(cell, (rnti % UES) as u8)
}

/// The most octets that one [`Command::Send`] can carry on any channel.
pub fn payload_limit(cell: &CellConfig) -> usize {
    let space = dedicated_config(cell, 0).search_space;
    let format = downlink_format(cell, (&space, Rnti::Cell(1)), cell.downlink.bwp, DEFAULT_MCS);
    // The transport block that holds it can be somewhat longer.
    format.map_or(0, |format| format.octets.min(Block::CAPACITY * 3 / 4))
}

#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CellError {
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error("a system information message of {0} octets does not fit in a slot of this cell")]
    SystemInformationTooLong(usize),
}

/// The sample side of one cell.
///
/// Call [`transmit`](Self::transmit) for each slot in turn, as far ahead as the radio needs, and
/// [`receive`](Self::receive) for each slot in which the cell [`listens`](Self::listens). Slots may
/// be skipped in either.
pub struct Cell {
    config: CellConfig,
    transmitter: DownlinkTransmitter,
    receiver: UplinkReceiver,
    broadcaster: Broadcaster,
    /// The connection with RNTI r is at r mod [`UES`].
    connections: Vec<Connection>,
    shared: Shared,
    next_slot: Slot,
    next_rnti: u16,
    next_health: Duration,
}

impl Cell {
    pub fn new(
        config: &CellConfig,
        sample_rate: u32,
        broadcast: Broadcast,
        loss: Loss,
    ) -> Result<Self, CellError> {
        let numerology = config.numerology(sample_rate)?;
        let connections: Vec<_> =
            (0..UES).map(|ue| Connection::new(dedicated_config(config, ue))).collect();
        let calendar = Calendar::new(connections.iter().map(|connection| &connection.dedicated));
        Ok(Self {
            config: config.clone(),
            transmitter: DownlinkTransmitter::new(config, numerology),
            receiver: UplinkReceiver::new(config, numerology),
            broadcaster: Broadcaster::new(config, broadcast)?,
            connections,
            shared: Shared::new(numerology, calendar, loss),
            next_slot: Slot::new(config.scs, 0),
            next_rnti: RNTIS.start,
            next_health: Duration::ZERO,
        })
    }

    /// Has it combine this many antennas, whose slots [`receive`](Self::receive) takes end to end.
    #[must_use]
    pub fn with_antennas(mut self, antennas: nrss_phy::Antennas) -> Self {
        if antennas != nrss_phy::Antennas::One {
            self.receiver =
                UplinkReceiver::with_antennas(&self.config, self.numerology(), antennas);
        }
        self
    }

    /// With `false`, no PUSCH is granted in a slot in which the UE has feedback to send.
    #[must_use]
    pub fn with_feedback_on_pusch(mut self, is_allowed: bool) -> Self {
        self.shared.calendar.pusch_ack_bits =
            if is_allowed { SharedChannel::MAX_ACK_BITS } else { 0 };
        self
    }

    pub fn numerology(&self) -> Numerology {
        self.shared.numerology
    }

    /// How many samples before a slot's start the input of [`receive`](Self::receive) begins.
    pub fn advance(&self) -> usize {
        self.receiver.advance()
    }

    pub fn next_event(&mut self) -> Option<Event> {
        self.shared.events.pop()
    }

    pub fn command(&mut self, command: Command) {
        let Self { config, connections, shared, next_slot, .. } = self;
        match command {
            Command::Page { ue_id, message } => {
                self.broadcaster.page(config, ue_id, message, *next_slot);
            }
            Command::Resolve { rnti, message, accept } => {
                if let Some(connection) = find(connections, rnti)
                    && let Err(reason) =
                        connection.resolve(config, next_slot.time(), &message, accept)
                {
                    connection.stage = Stage::Unused;
                    shared.events.push(Event::Lost { rnti, reason });
                }
            }
            Command::Send { rnti, payload } => {
                if let Some(connection) = find(connections, rnti) {
                    connection.send(config, payload, shared);
                }
            }
            Command::SendData { rnti, payload, sn } => {
                if let Some(connection) = find(connections, rnti) {
                    connection.send_data(payload, sn, shared);
                }
            }
            Command::Admit { rnti } => {
                let connection = &mut connections[usize::from(rnti % UES)];
                give_up(connection, shared);
                connection.reuse(rnti);
                connection.enter(Stage::Configured, next_slot.time() + PATIENCE);
            }
            Command::ChangeSib1 { sib1, period_frames } => {
                self.broadcaster.change_sib1(config, sib1, period_frames, *next_slot);
            }
            Command::Forget { rnti } => {
                if let Some(connection) = find(connections, rnti) {
                    connection.stage = Stage::Unused;
                }
            }
        }
    }

    /// Forgets all UEs, pages and events, as when the cell goes off the air.
    pub fn clear(&mut self) {
        self.connections.iter_mut().for_each(|connection| connection.stage = Stage::Unused);
        self.broadcaster.cancel_pages();
        self.shared.health = Health::default();
        while self.next_event().is_some() {}
    }

    /// Scales the downlink. At zero, slots are scheduled as ever but their samples are not made.
    pub fn set_gain(&mut self, gain: f32) {
        self.transmitter.set_gain(gain);
    }

    /// Schedules `slot`, and gives `emit` each burst with its offset in the slot.
    pub fn transmit(&mut self, slot: Slot, emit: impl FnMut(usize, &[Complex32])) {
        let Self { config, transmitter, connections, shared, .. } = self;
        self.next_slot = slot + 1;
        if slot.time() >= self.next_health && shared.health != Health::default() {
            self.next_health = slot.time() + HEALTH_INTERVAL;
            shared.events.push(Event::Health(std::mem::take(&mut shared.health)));
        }
        for connection in connections.iter_mut().filter(|ue| slot.time() >= ue.expiry) {
            give_up(connection, shared);
        }
        // All UEs are told of the same signals.
        let configured = connections.iter().find(|ue| ue.may_be_configured());
        let mut out =
            SlotWriter::new(config, slot, transmitter, configured.map(|ue| &ue.dedicated));
        self.broadcaster.schedule(&mut out);
        for connection in connections.iter_mut() {
            if let Stage::Preamble(attempt) = connection.stage {
                connection.schedule_response(attempt, &mut out, shared);
            }
        }
        // Each UE is served first in one frame of every few.
        for turn in 0..connections.len() {
            let connection = &mut connections[(slot.frame() as usize + turn) % usize::from(UES)];
            if connection.stage != Stage::Unused {
                schedule(connection, &mut out, shared);
            }
        }
        transmitter.finish(emit);
    }

    /// Whether anything can arrive in `slot`.
    pub fn listens(&self, slot: Slot) -> bool {
        self.expects_ue(slot) || self.config.prach_occasions(slot).next().is_some()
    }

    /// Whether anything but a preamble can.
    pub fn expects_ue(&self, slot: Slot) -> bool {
        let calendar = &self.shared.calendar;
        calendar.is_booked(slot)
            || self.connections.iter().any(Connection::may_be_configured)
                && calendar.is_periodic(slot)
    }

    /// Takes one slot of samples that starts [`advance`](Self::advance) samples early.
    pub fn receive(&mut self, slot: Slot, samples: &[Complex32]) {
        self.receiver.begin(slot, samples);
        let mut feedback = None;
        while let Some(booking) = self.shared.calendar.take_due(slot) {
            self.receive_booked(&booking, slot, &mut feedback);
        }
        for connection in self.connections.iter_mut().filter(|ue| ue.may_be_configured()) {
            connection.receive_periodic(&self.config, slot, &mut self.receiver, &mut self.shared);
        }
        self.receive_preambles(slot);
    }

    /// `feedback` keeps what was heard of the slot's acknowledgements, which share one PUCCH, or
    /// else the PUSCH that is received just before them.
    fn receive_booked(
        &mut self,
        booking: &Booking,
        slot: Slot,
        feedback: &mut Option<Option<u32>>,
    ) -> Option<()> {
        let Self { receiver, shared, .. } = self;
        let connection = find(&mut self.connections, booking.rnti)?;
        let (is_present, mut has_block) = (booking.slot == slot, false);
        match booking.expected {
            Expected::Ack { resource, bit } => {
                let listen =
                    || receiver.pucch(&resource, booking.rnti, bit + 1).map(|uci| uci.bits);
                let bits = is_present.then(|| *feedback.get_or_insert_with(listen)).flatten();
                let outcome = match bits.map(|bits| bits >> bit & 1) {
                    Some(1) => Outcome::Decoded,
                    Some(_) => Outcome::Failed,
                    None => Outcome::Silent,
                };
                shared.health.downlink.count(outcome);
                connection.conclude_downlink(booking, outcome, shared);
            }
            Expected::Pusch(_) if !is_present || shared.loses_block() => {
                if is_present {
                    *feedback = Some(None);
                }
                shared.health.uplink.count(Outcome::Silent);
                let harq = &mut connection.uplink[booking.process].harq;
                shared.health.uplink_load.count(harq, Outcome::Silent);
                harq.conclude(Outcome::Silent);
            }
            Expected::Pusch(channel) => {
                let mut block = Block::zeros(channel.tb_bytes());
                let reception = receiver.pusch(
                    &channel,
                    &mut connection.uplink[booking.process].soft,
                    &mut block,
                );
                connection.conclude_uplink(booking, &reception, receiver.equalised(), shared);
                // A UE that has missed the grant acknowledges on PUCCH.
                *feedback = reception.quality.present.then_some(reception.acknowledgements);
                if reception.decoded {
                    has_block = true;
                    self.receive_block(booking.rnti, booking.slot, block);
                }
            }
        }
        let connection = find(&mut self.connections, booking.rnti)?;
        if connection.stage == Stage::Msg3 && connection.uplink[0].harq.is_free() {
            connection.stage = Stage::Unused;
            self.shared.health.missing_msg3 += u32::from(!has_block);
        }
        Some(())
    }

    fn receive_block(&mut self, mut rnti: u16, slot: Slot, block: Block) -> Option<()> {
        let Self { config, connections, shared, .. } = self;
        let mut connection = find(connections, rnti)?;
        if connection.stage == Stage::Msg3 {
            let mut elements = mac::parse_uplink(&block).map_while(Result::ok);
            match elements.find(|e| matches!(e, UlElement::Ccch(_) | UlElement::CRnti(_)))? {
                UlElement::Ccch(message) => connection.request(config, slot, message, shared),
                UlElement::CRnti(known) => {
                    rnti = known;
                    connection = find(connections, rnti).filter(|ue| ue.may_be_configured())?;
                    connection.confirm_msg4();
                    connection.adaptation.forget_timing();
                    connection.read_block(slot.time(), &block);
                    // A grant for a new transmission resolves the contention (TS 38.321 5.1.5).
                    connection.want_grant();
                }
                _ => {}
            }
        } else {
            connection.read_block(slot.time(), &block);
            connection.correct_timing(config);
        }
        shared.events.push(Event::Received { rnti, slot, block });
        Some(())
    }

    fn receive_preambles(&mut self, slot: Slot) {
        let Self { config, receiver, connections, shared, next_rnti, .. } = self;
        for occasion in config.prach_occasions(slot) {
            for preamble in receiver.prach(&occasion) {
                // The rest of the 64 are not offered, and may be a neighbour's.
                if preamble.index >= config.random_access.preambles {
                    continue;
                }
                let Some(rnti) = free_rnti(connections, shared, *next_rnti) else { return };
                *next_rnti = if rnti + UES < RNTIS.end { rnti + 1 } else { RNTIS.start };
                let (index, timing_advance) = (preamble.index, preamble.timing_advance);
                let attempt =
                    Attempt { slot, ra_rnti: occasion.ra_rnti(), preamble: index, timing_advance };
                let connection = &mut connections[usize::from(rnti % UES)];
                connection.reuse(rnti);
                connection.enter(Stage::Preamble(attempt), window_end(config, slot));
                shared.events.push(Event::Preamble { rnti, index, timing_advance });
            }
        }
    }
}

fn schedule(connection: &mut Connection, out: &mut SlotWriter<'_>, shared: &mut Shared) {
    if !connection.is_loaded() {
        connection.schedule_uplink(out, shared);
        connection.schedule_downlink(out, shared);
    } else if connection.uplink.iter().any(|process| process.harq.was_missed()) {
        // nrUE reads one DCI in a slot, and would get no grant beside a full downlink.
        if connection.schedule_uplink(out, shared).is_none() {
            connection.schedule_downlink(out, shared);
        }
    } else {
        // No acknowledgement can join a PUSCH that is already granted (TS 38.213 9).
        connection.schedule_downlink(out, shared);
        connection.schedule_uplink(out, shared);
    }
}

fn find(connections: &mut [Connection], rnti: u16) -> Option<&mut Connection> {
    connections.iter_mut().find(|connection| connection.is(rnti))
}

fn give_up(connection: &mut Connection, shared: &mut Shared) {
    if let Some(reason) = connection.loss_reason() {
        shared.events.push(Event::Lost { rnti: connection.rnti, reason });
    }
    connection.stage = Stage::Unused;
}

/// The first RNTI from `from` on whose place is free. When none is, the oldest UE that has not
/// completed its set-up makes way: it is probably the one that is trying again.
fn free_rnti(connections: &mut [Connection], shared: &mut Shared, from: u16) -> Option<u16> {
    if connections.iter().all(|connection| connection.stage != Stage::Unused) {
        let stuck = connections
            .iter_mut()
            .filter(|ue| ue.may_be_configured() && ue.stage != Stage::Connected);
        give_up(stuck.min_by_key(|connection| connection.expiry)?, shared);
    }
    (from..from + UES).find(|rnti| connections[usize::from(rnti % UES)].stage == Stage::Unused)
}
