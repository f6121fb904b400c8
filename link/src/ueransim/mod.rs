//! UERANSIM's UE, joined at RRC level over UDP, on the wall clock.
//!
//! Each cell listens on an address of its own. The UE sends a heartbeat to each of them every
//! second, and a cell that is on answers with its level, its MIB and its SIB1.

mod datagram;

#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, VecDeque};
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::thread;
use std::time::{Duration, Instant};

use nrss_rrc::{Channel, Sib1};

use self::datagram::{Body, Sender};
use super::joined::{NrSide, Step};
use super::{Command, ConnectionId, Event, LinkError, SERVING_DBM};
use crate::Cell;

/// A level at which the UE forgets a cell at once, without waiting for two silent seconds.
const GONE: Body = Body::Level { dbm: -156 };
/// Three heartbeats.
const UE_SILENCE: Duration = Duration::from_millis(3600);
const IDLE_SLEEP: Duration = Duration::from_millis(2);
const MAX_UES: usize = 16;
const MAX_DATAGRAM_BYTES: usize = 1 << 16;

pub struct Ueransim {
    opened: Instant,
    cells: Vec<Station>,
    last_rnti: u16,
    events: VecDeque<Event>,
    buffer: Vec<u8>,
}

/// One cell.
struct Station {
    id: u64,
    socket: UdpSocket,
    mib: [u8; 3],
    sib1: Vec<u8>,
    lowest_dbm: f32,
    /// None while the cell is off.
    level_dbm: Option<i32>,
    /// By their sender identities.
    ues: BTreeMap<u64, Ue>,
}

/// A UE that sends to a cell, whether the cell is on or not.
#[derive(Clone, Copy)]
struct Ue {
    address: SocketAddr,
    version: [u8; 3],
    heard: Instant,
    rnti: Option<u16>,
}

impl Station {
    fn open(address: SocketAddr, cell: &Cell) -> Result<Self, LinkError> {
        let socket = UdpSocket::bind(address)
            .and_then(|socket| socket.set_nonblocking(true).map(|()| socket));
        let socket = socket.map_err(|error| {
            LinkError(format!("Cell {} cannot listen on UDP {address}: {error}", cell.name))
        })?;
        let sib1 = cell.system_information.sib1().to_vec();
        let info = Sib1::decode(&sib1).map_err(|error| LinkError(error.to_string()))?.info;
        let (mib, lowest_dbm) = (cell.system_information.mib(0), info.q_rx_lev_min_dbm.into());
        Ok(Self {
            id: info.identity,
            socket,
            mib,
            sib1,
            lowest_dbm,
            level_dbm: None,
            ues: BTreeMap::new(),
        })
    }

    fn send(&self, ue: &Ue, body: &Body<'_>) {
        // A datagram that cannot be sent is lost, as on the air.
        let _ = self.socket.send_to(
            &datagram::build(Sender { version: ue.version, id: self.id }, body),
            ue.address,
        );
    }

    fn send_rrc(&self, ue: &Ue, channel: Channel, message: &[u8]) {
        self.send(ue, &Body::Rrc { id: 0, channel, message });
    }

    fn broadcast_to(&self, ue: &Ue) {
        if let Some(dbm) = self.level_dbm {
            self.send(ue, &Body::Level { dbm });
            self.send_rrc(ue, Channel::BcchBch, &self.mib);
            self.send_rrc(ue, Channel::BcchDlSch, &self.sib1);
        }
    }

    /// The UE does not apply the selection criterion of TS 38.304 5.2.3.2, so a cell that fails it
    /// is withheld.
    fn set_level(&mut self, level_db: Option<f32>) {
        let was_on = self.level_dbm.is_some();
        let level_dbm = level_db.map(|db| SERVING_DBM + db).filter(|dbm| *dbm > self.lowest_dbm);
        self.level_dbm = level_dbm.map(|dbm| dbm.round() as i32);
        if was_on && self.level_dbm.is_none() {
            self.ues.values().for_each(|ue| self.send(ue, &GONE));
            self.ues.values_mut().for_each(|ue| ue.rnti = None);
        }
        self.ues.values().for_each(|ue| self.broadcast_to(ue));
    }
}

impl Ueransim {
    /// The first cell listens on `first`, and each further one on the next address.
    pub fn open(first: SocketAddrV4, cells: &[Cell]) -> Result<Self, LinkError> {
        let address = |index: u32| {
            (Ipv4Addr::from_bits(first.ip().to_bits().wrapping_add(index)), first.port())
        };
        let cells =
            (0..).zip(cells).map(|(index, cell)| Station::open(address(index).into(), cell));
        Ok(Self {
            cells: cells.collect::<Result<_, _>>()?,
            opened: Instant::now(),
            last_rnti: 0,
            events: VecDeque::new(),
            buffer: vec![0; MAX_DATAGRAM_BYTES],
        })
    }

    fn station(&mut self, cell: usize) -> Result<&mut Station, LinkError> {
        self.cells.get_mut(cell).ok_or_else(|| LinkError(format!("the link has no cell {cell}")))
    }

    /// Says whether the connection exists.
    fn downlink(
        &mut self,
        connection: ConnectionId,
        channel: Channel,
        message: &[u8],
    ) -> Result<bool, LinkError> {
        let station = self.station(connection.cell)?;
        let ue = station.ues.values().find(|ue| ue.rnti == Some(connection.rnti));
        Ok(ue.inspect(|ue| station.send_rrc(ue, channel, message)).is_some())
    }

    fn forget(&mut self, connection: ConnectionId) -> Result<(), LinkError> {
        let ues = self.station(connection.cell)?.ues.values_mut();
        ues.filter(|ue| ue.rnti == Some(connection.rnti)).for_each(|ue| ue.rnti = None);
        Ok(())
    }

    /// Takes one datagram from each cell that has one, and says whether any had.
    fn receive(&mut self) -> bool {
        let mut buffer = std::mem::take(&mut self.buffer);
        let mut has_received = false;
        for cell in 0..self.cells.len() {
            let Ok((length, address)) = self.cells[cell].socket.recv_from(&mut buffer) else {
                continue;
            };
            has_received = true;
            if let Some((sender, body)) = datagram::parse(&buffer[..length]) {
                self.take(cell, address, sender, body);
            }
        }
        self.buffer = buffer;
        has_received
    }

    fn take(&mut self, cell: usize, address: SocketAddr, sender: Sender, body: Body<'_>) {
        let station = &mut self.cells[cell];
        let known = station.ues.get(&sender.id);
        if known.is_none() && station.ues.len() >= MAX_UES {
            return;
        }
        let ue = Ue {
            address,
            version: sender.version,
            heard: Instant::now(),
            rnti: known.and_then(|ue| ue.rnti),
        };
        station.ues.insert(sender.id, ue);
        match body {
            Body::Heartbeat => station.broadcast_to(&ue),
            Body::Rrc { id, channel, message } if station.level_dbm.is_some() => {
                if id != 0 {
                    station.send(&ue, &Body::Acknowledgement { id });
                }
                self.uplink(cell, sender.id, ue, channel, message.to_vec());
            }
            Body::Data { session: drb, packet } => self.events.extend(ue.rnti.map(|rnti| {
                Event::Data { connection: ConnectionId { cell, rnti }, drb, sdu: packet.to_vec() }
            })),
            _ => {}
        }
    }

    fn uplink(&mut self, cell: usize, id: u64, ue: Ue, channel: Channel, message: Vec<u8>) {
        match (channel, ue.rnti) {
            (Channel::UlCcch | Channel::UlCcch1, _) => {
                self.lose_connections("the UE asked for a new connection", |other, _| other == id);
                self.last_rnti = self.last_rnti % 0xFFEF + 1;
                self.cells[cell].ues.insert(id, Ue { rnti: Some(self.last_rnti), ..ue });
                self.events.push_back(Event::Ccch {
                    connection: ConnectionId { cell, rnti: self.last_rnti },
                    message,
                });
            }
            (Channel::UlDcch, Some(rnti)) => {
                let connection = ConnectionId { cell, rnti };
                self.events.push_back(Event::Dcch {
                    connection,
                    srb: 1,
                    message,
                    integrity_verified: false,
                });
            }
            // On the air, RLC would run out of retransmissions. The cell returns at the next heartbeat.
            (Channel::UlDcch, None) => self.cells[cell].send(&ue, &GONE),
            _ => {}
        }
    }

    fn lose_connections(&mut self, reason: &str, is_lost: impl Fn(u64, &Ue) -> bool) {
        for (cell, station) in self.cells.iter_mut().enumerate() {
            let lost = station
                .ues
                .iter_mut()
                .filter(|(id, ue)| is_lost(**id, ue))
                .filter_map(|(_, ue)| ue.rnti.take());
            self.events.extend(lost.map(|rnti| Event::Lost {
                connection: ConnectionId { cell, rnti },
                reason: reason.to_owned(),
            }));
        }
    }

    fn forget_silent_ues(&mut self) {
        let now = Instant::now();
        let is_silent = |ue: &Ue| now.duration_since(ue.heard) > UE_SILENCE;
        self.lose_connections("the UE fell silent", |_, ue| is_silent(ue));
        self.cells.iter_mut().for_each(|station| station.ues.retain(|_, ue| !is_silent(ue)));
    }
}

impl NrSide for Ueransim {
    fn now(&self) -> Duration {
        self.opened.elapsed()
    }

    fn send(&mut self, command: Command) -> Result<(), LinkError> {
        match command {
            Command::SetLevel { cell, level_db } => self.station(cell)?.set_level(level_db),
            Command::Page { cell, message, .. } => {
                let station = self.station(cell)?;
                let listeners = station.ues.values().filter(|_| station.level_dbm.is_some());
                listeners.for_each(|ue| station.send_rrc(ue, Channel::Pcch, &message));
            }
            Command::Setup { connection, message } => {
                self.downlink(connection, Channel::DlCcch, &message)?;
            }
            Command::Reject { connection, message } => {
                self.downlink(connection, Channel::DlCcch, &message)?;
                self.forget(connection)?;
            }
            Command::Dcch { connection, message, .. } => {
                // The UE acknowledges only every 2.25 s, by when a released UE may have come back.
                if self.downlink(connection, Channel::DlDcch, &message)? {
                    self.events.push_back(Event::Delivered { connection });
                }
            }
            Command::Drop { connection } => self.forget(connection)?,
            Command::ChangeBearers { .. }
            | Command::SetWlan { .. }
            | Command::WithholdAcknowledgements { .. } => {}
            Command::Data { connection, drb: session, sdu, confirm } => {
                let station = self.station(connection.cell)?;
                let ue = station.ues.values().find(|ue| ue.rnti == Some(connection.rnti));
                ue.inspect(|ue| station.send(ue, &Body::Data { session, packet: &sdu }));
                self.events.extend(confirm.then_some(Event::Delivered { connection }));
            }
            Command::Admit { .. } | Command::ChangeSib1 { .. } => {
                return Err(LinkError(
                    "the UERANSIM link carries no handover or Short Message".to_owned(),
                ));
            }
            Command::SecurityMode { .. } => {
                return Err(LinkError("the UERANSIM link carries no AS security".to_owned()));
            }
        }
        Ok(())
    }

    fn step(&mut self, _: Option<&mut nrss_ue::Ue>, until: Duration) -> Result<Step, LinkError> {
        if self.events.is_empty() && !self.receive() {
            self.forget_silent_ues();
            thread::sleep(until.saturating_sub(self.now()).min(IDLE_SLEEP));
        }
        let idle = if self.now() < until { Step::Busy } else { Step::Done };
        Ok(self.events.pop_front().map_or(idle, Step::Event))
    }

    fn carries_as_procedures(&self) -> bool {
        false
    }
}

impl Drop for Ueransim {
    fn drop(&mut self) {
        self.cells.iter_mut().for_each(|station| station.set_level(None));
    }
}
