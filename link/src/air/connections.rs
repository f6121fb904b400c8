//! The signalling side of the cells: the bearers of each connection.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use nrss_l2::gnb::{self, Block};
use nrss_l2::mac::{self, PowerHeadroom, UlElement, Writer};
use nrss_l2::{Bearer, BearerError, BearerEvent, Bearers, DrbConfig, End, Security, SnLength};
use nrss_nas::Key;
use nrss_phy::Slot;
use nrss_rrc::{Algorithms, Drb, UlDcch};

use super::station::Order;
use crate::Cell;
use crate::{Command, ConnectionId, Direction, Event, LinkError, UplinkQuality};

/// User data leaves this much of the window to signalling, which so never waits for it.
const SIGNALLING_PAYLOADS: u32 = 1;

struct Connection {
    bearers: Bearers,
    /// Payloads given to the cell, and those that it is done with.
    sent: u32,
    finished: u32,
    /// What a slot carries of bulk data.
    capacity: usize,
    awaits_delivery: bool,
    /// The data bearer that counts towards that, beside the SRBs.
    awaited_drb: Option<Bearer>,
    /// Packets since the last report.
    dropped: u32,
    is_heard: bool,
}

/// Turns signalling's commands into orders for the cells, and their reports into events.
pub(super) struct Connections {
    connections: BTreeMap<ConnectionId, Connection>,
    payload_limits: Vec<usize>,
    capture_mac: bool,
    pub(super) orders: VecDeque<Order>,
    pub(super) events: VecDeque<Event>,
}

impl Connections {
    pub(super) fn new(cells: &[Cell], capture_mac: bool) -> Self {
        Self {
            connections: BTreeMap::new(),
            payload_limits: cells.iter().map(|cell| gnb::payload_limit(&cell.config)).collect(),
            capture_mac,
            orders: VecDeque::new(),
            events: VecDeque::new(),
        }
    }

    pub(super) fn command(&mut self, command: Command) -> Result<(), LinkError> {
        match command {
            Command::SetLevel { cell, level_db } => {
                if level_db.is_none() {
                    self.connections.retain(|id, _| id.cell != cell);
                }
                self.orders.push_back(Order::Level { cell, level_db });
            }
            Command::Page { cell, ue_id, message } => {
                self.order(cell, gnb::Command::Page { ue_id, message: block(&message)? });
            }
            Command::Setup { connection, message } => self.resolve(connection, &message, true)?,
            Command::Reject { connection, message } => self.resolve(connection, &message, false)?,
            Command::Dcch { connection, srb, message } => {
                let bearer = if srb == 2 { Bearer::Srb2 } else { Bearer::Srb1 };
                self.with(connection, |connection| connection.send(bearer, &message))?;
            }
            Command::SecurityMode { connection, message, algorithms, k_gnb } => {
                self.with(connection, |connection| {
                    connection.bearers.start_security(security(algorithms, k_gnb)?)?;
                    connection.send(Bearer::Srb1, &message)
                })?;
            }
            Command::ChangeBearers { connection, add_srb2, add_drbs, release_drbs } => {
                if let Some(connection) = self.connections.get_mut(&connection) {
                    connection.change_bearers(add_srb2, &add_drbs, &release_drbs);
                }
            }
            Command::Data { connection, drb, sdu, confirm: true } => {
                self.with(connection, |connection| {
                    connection.awaited_drb = Some(Bearer::Drb(drb));
                    connection.send(Bearer::Drb(drb), &sdu)
                })?;
            }
            Command::Data { connection, drb, sdu, confirm: false } => {
                if let Some(connection) = self.connections.get_mut(&connection) {
                    connection.dropped +=
                        u32::from(connection.bearers.send(Bearer::Drb(drb), &sdu).is_err());
                }
            }
            Command::WithholdAcknowledgements { connection, withhold } => {
                if let Some(connection) = self.connections.get_mut(&connection) {
                    connection.bearers.withhold_acknowledgements(withhold);
                }
            }
            Command::Admit { source, target, algorithms, k_gnb } => {
                self.admit(source, target, algorithms, k_gnb)?
            }
            Command::ChangeSib1 { cell, sib1, period_frames } => {
                self.order(cell, gnb::Command::ChangeSib1 { sib1: block(&sib1)?, period_frames });
            }
            Command::Drop { connection } => self.forget(connection),
            Command::SetWlan { .. } => {}
        }
        Ok(())
    }

    pub(super) fn stop_hearing(&mut self, id: ConnectionId) {
        if let Some(connection) = self.connections.get_mut(&id) {
            connection.is_heard = false;
        }
    }

    fn admit(
        &mut self,
        source: ConnectionId,
        target: ConnectionId,
        algorithms: Algorithms,
        k_gnb: [u8; 32],
    ) -> Result<(), LinkError> {
        let security = security(algorithms, k_gnb).map_err(|error| LinkError(error.to_string()))?;
        if let Some(old) = self.connections.get(&source) {
            self.connections.insert(target, Connection::new(old.bearers.handed_over(security)));
            self.order(target.cell, gnb::Command::Admit { rnti: target.rnti });
        }
        Ok(())
    }

    fn order(&mut self, cell: usize, command: gnb::Command) {
        self.orders.push_back(Order::Cell { cell, command });
    }

    fn with(
        &mut self,
        id: ConnectionId,
        action: impl FnOnce(&mut Connection) -> Result<(), BearerError>,
    ) -> Result<(), LinkError> {
        // A report that signalling has yet to take would seem to cover what is sent now.
        self.events
            .retain(|event| !matches!(event, Event::Delivered { connection } if *connection == id));
        match self.connections.get_mut(&id).map(action) {
            // Only a UE that asks for much and acknowledges nothing can fill the queue.
            Some(Err(error @ BearerError::Congested(_))) => self.lose(id, error.to_string()),
            Some(Err(error)) => return Err(LinkError(format!("cannot send to the UE: {error}"))),
            Some(Ok(())) | None => {}
        }
        Ok(())
    }

    fn resolve(&mut self, id: ConnectionId, message: &[u8], accept: bool) -> Result<(), LinkError> {
        if !accept {
            self.connections.remove(&id);
        }
        self.order(
            id.cell,
            gnb::Command::Resolve { rnti: id.rnti, message: block(message)?, accept },
        );
        Ok(())
    }

    fn forget(&mut self, id: ConnectionId) {
        self.connections.remove(&id);
        self.order(id.cell, gnb::Command::Forget { rnti: id.rnti });
    }

    fn lose(&mut self, connection: ConnectionId, reason: String) {
        if self.connections.contains_key(&connection) {
            self.forget(connection);
            self.events.push_back(Event::Lost { connection, reason });
        }
    }

    pub(super) fn report(&mut self, cell: usize, event: gnb::Event, now: Duration) {
        let id = |rnti| ConnectionId { cell, rnti };
        match event {
            gnb::Event::Preamble { rnti, index, timing_advance } => {
                tracing::debug!(
                    "cell {cell}: preamble {index}, timing advance {timing_advance}, RNTI {rnti:#06x}"
                );
                self.events.push_back(Event::Preamble { cell });
            }
            gnb::Event::Ccch { rnti, message } => {
                self.connections.insert(id(rnti), Connection::new(Bearers::new(End::Network)));
                self.events
                    .push_back(Event::Ccch { connection: id(rnti), message: message.to_vec() });
            }
            gnb::Event::Received { rnti, slot, block } => {
                self.capture(id(rnti), Direction::Uplink, slot, &block);
                self.receive(id(rnti), &block, now);
            }
            gnb::Event::Sent { rnti, slot, block } => {
                self.capture(id(rnti), Direction::Downlink, slot, &block)
            }
            gnb::Event::Finished { rnti, total } => {
                if let Some(connection) = self.connections.get_mut(&id(rnti)) {
                    connection.finished = total;
                }
            }
            gnb::Event::Capacity { rnti, octets } => {
                if let Some(connection) = self.connections.get_mut(&id(rnti)) {
                    connection.capacity = octets;
                }
            }
            gnb::Event::Quality { rnti, quality } if self.connections.contains_key(&id(rnti)) => {
                self.events
                    .push_back(Event::Quality { connection: id(rnti), quality: quality.into() });
            }
            gnb::Event::Health(health) => self.events.push_back(Event::Health(health)),
            gnb::Event::Lost { rnti, reason } => self.lose(id(rnti), reason.to_string()),
            _ => {}
        }
    }

    fn capture(&mut self, connection: ConnectionId, direction: Direction, slot: Slot, pdu: &[u8]) {
        if self.capture_mac {
            let (sfn, slot) = (slot.sfn(), slot.in_frame() as u8);
            self.events.push_back(Event::Mac {
                connection,
                direction,
                sfn,
                slot,
                pdu: pdu.to_vec(),
            });
        }
    }

    fn receive(&mut self, id: ConnectionId, block: &[u8], now: Duration) {
        let Some(connection) = self.connections.get_mut(&id).filter(|ue| ue.is_heard) else {
            return;
        };
        for element in mac::parse_uplink(block) {
            match element {
                Ok(UlElement::Sdu { lcid, data }) => connection.bearers.receive(lcid, data, now),
                Ok(other) => {
                    self.events.extend(PowerHeadroom::read(other).map(Event::PowerHeadroom))
                }
                Err(error) => tracing::warn!("the rest of an uplink block is discarded: {error}"),
            }
        }
    }

    /// Runs the timers, and turns what the bearers have received into events.
    pub(super) fn advance(&mut self, now: Duration) {
        let mut failed = Vec::new();
        for (&id, connection) in &mut self.connections {
            connection.bearers.advance(now);
            while let Some(event) = connection.bearers.next_event() {
                match event {
                    BearerEvent::MaxRetransmissions(_) => failed.push(id),
                    event => {
                        // Such a UE has no keys, and must be able to read the release (TS 38.331 5.3.4.3).
                        if is_security_mode_failure(&event) {
                            connection.bearers.stop_security();
                        }
                        self.events.extend(link_event(id, event));
                    }
                }
            }
            if connection.awaits_delivery && connection.is_delivered() {
                (connection.awaits_delivery, connection.awaited_drb) = (false, None);
                self.events.push_back(Event::Delivered { connection: id });
            }
        }
        for id in failed {
            self.lose(
                id,
                "the UE did not acknowledge an RLC PDU at any of its retransmissions".to_owned(),
            );
        }
    }

    /// Builds as many downlink payloads as the cells have room for.
    pub(super) fn flush(&mut self, now: Duration) {
        for (id, connection) in &mut self.connections {
            let limit = self.payload_limits[id.cell];
            while let Some(command) = connection.next_payload(id.rnti, limit, now) {
                self.orders.push_back(Order::Cell { cell: id.cell, command });
            }
            if let count @ 1.. = std::mem::take(&mut connection.dropped) {
                self.events.push_back(Event::Dropped(count));
            }
            if let count @ 1.. = connection.bearers.take_retransmissions() {
                self.events.push_back(Event::Retransmissions(count));
            }
        }
    }
}

impl Connection {
    fn new(bearers: Bearers) -> Self {
        Self {
            bearers,
            sent: 0,
            finished: 0,
            capacity: 0,
            awaits_delivery: false,
            awaited_drb: None,
            dropped: 0,
            is_heard: true,
        }
    }

    fn send(&mut self, bearer: Bearer, message: &[u8]) -> Result<(), BearerError> {
        self.awaits_delivery = true;
        self.bearers.send(bearer, message)
    }

    fn is_delivered(&self) -> bool {
        let mut awaited = [Bearer::Srb1, Bearer::Srb2].into_iter().chain(self.awaited_drb);
        awaited.all(|bearer| self.bearers.unacknowledged(bearer) == 0)
    }

    fn change_bearers(&mut self, add_srb2: bool, add_drbs: &[Drb], release_drbs: &[u8]) {
        if add_srb2 {
            self.bearers.add_srb2();
        }
        release_drbs.iter().for_each(|&id| self.bearers.release_drb(id));
        for drb in add_drbs {
            let mut config = DrbConfig::new(drb.id, drb.lcid());
            config.uplink_flow = drb.qos_flows.first().copied().filter(|_| drb.has_uplink_header);
            self.bearers.add_drb(config);
        }
    }

    fn next_payload(&mut self, rnti: u16, limit: usize, now: Duration) -> Option<gnb::Command> {
        let room = gnb::SEND_WINDOW.saturating_sub(self.sent.wrapping_sub(self.finished));
        let command = if room > 0 && self.bearers.pending_signalling_bytes() > 0 {
            let payload = payload(limit, |writer| self.bearers.fill_signalling(writer, now))?;
            gnb::Command::Send { rnti, payload }
        } else if room > SIGNALLING_PAYLOADS && self.bearers.pending_bytes() > 0 {
            let octets = limit.max(self.capacity);
            let payload = payload(octets, |writer| self.bearers.fill_data(writer, now))?;
            gnb::Command::SendData { rnti, payload, sn: SnLength::default() }
        } else {
            return None;
        };
        self.sent = self.sent.wrapping_add(1);
        Some(command)
    }
}

/// What `fill` writes into at most `octets`, unless that is nothing.
fn payload(octets: usize, fill: impl FnOnce(&mut Writer<'_>)) -> Option<Block> {
    let mut payload = Block::zeros(octets);
    let mut writer = Writer::new(&mut payload);
    fill(&mut writer);
    let length = Some(writer.written()).filter(|&length| length > 0)?;
    payload.resize(length);
    Some(payload)
}

fn security(algorithms: Algorithms, k_gnb: [u8; 32]) -> Result<Security, BearerError> {
    let Algorithms { ciphering, integrity } = algorithms;
    let keys = Key(k_gnb).access_keys(nrss_nas::Algorithms { ciphering, integrity });
    let security = Security::new(ciphering, integrity, &keys.rrc_ciphering, &keys.rrc_integrity)?;
    Ok(security.with_user_plane_key(&keys.user_ciphering))
}

fn is_security_mode_failure(event: &BearerEvent) -> bool {
    matches!(event, BearerEvent::Received { bearer: Bearer::Srb1, sdu, verified: false }
        if matches!(UlDcch::decode(sdu), Ok(UlDcch::SecurityModeFailure { .. })))
}

fn link_event(connection: ConnectionId, event: BearerEvent) -> Option<Event> {
    let srb = |bearer| match bearer {
        Bearer::Srb1 => Some(1),
        Bearer::Srb2 => Some(2),
        Bearer::Drb(_) => None,
    };
    match event {
        BearerEvent::Received { bearer: Bearer::Drb(drb), sdu, .. } => {
            Some(Event::Data { connection, drb, sdu })
        }
        BearerEvent::Received { bearer, sdu, verified } => Some(Event::Dcch {
            connection,
            srb: srb(bearer)?,
            message: sdu,
            integrity_verified: verified,
        }),
        BearerEvent::IntegrityFailure(bearer) => {
            Some(Event::IntegrityFailure { connection, srb: srb(bearer)? })
        }
        _ => None,
    }
}

fn block(message: &[u8]) -> Result<Block, LinkError> {
    let too_long = || {
        LinkError(format!("an RRC message of {} octets fits in no transport block", message.len()))
    };
    Block::new(message).ok_or_else(too_long)
}

impl From<gnb::UplinkQuality> for UplinkQuality {
    fn from(quality: gnb::UplinkQuality) -> Self {
        Self {
            level_dbfs: quality.level_dbfs,
            snr_db: quality.snr_db,
            timing_us: quality.timing_us,
            frequency_error_hz: quality.frequency_error_hz,
            constellation: quality.constellation.iter().map(|point| [point.re, point.im]).collect(),
        }
    }
}
