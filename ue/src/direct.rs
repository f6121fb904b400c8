//! The layers below RRC with no samples, for a UE that is joined to the network at RRC level.
//!
//! There is no PHY, MAC, RLC or PDCP. A cell is heard whenever it is on, and AS security is the
//! comparison of the keys that the two ends have derived.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use nrss_nas::AccessKeys;

use crate::lower::{CellId, HeardCell, Indication, Request, Sighting};
use crate::{Fault, Settings, Ue};

// How long the layers that are left out would take.
const SEARCH: Duration = Duration::from_millis(200);
const HALF_DRX_CYCLE: Duration = Duration::from_millis(640);
const LINK_MONITORING: Duration = Duration::from_millis(200);
const RLC_RETRANSMISSIONS: Duration = Duration::from_millis(500);
/// In a subcarrier of 30 kHz, with a noise figure of 9 dB.
const NOISE_DBM: f32 = -120.0;
/// TS 38.321 Table 7.1-1.
const HIGHEST_C_RNTI: u16 = 0xFFEF;

/// A cell as it would be read from the air.
#[derive(Debug, Clone)]
pub struct Broadcast {
    id: CellId,
    sib1: Vec<u8>,
    si_messages: Vec<Vec<u8>>,
    rsrp_dbm: Option<f32>,
}

impl Broadcast {
    /// The cell starts off.
    pub fn new(id: CellId, sib1: Vec<u8>, si_messages: Vec<Vec<u8>>) -> Self {
        Self { id, sib1, si_messages, rsrp_dbm: None }
    }

    fn heard(&self) -> Option<HeardCell> {
        let rsrp_dbm = self.rsrp_dbm?;
        Some(HeardCell { id: self.id, rsrp_dbm, barred: false, sib1: self.sib1.clone() })
    }
}

/// A C-RNTI in a cell, which is named by its position in the list of [`DirectModem::new`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Connection {
    pub cell: usize,
    pub rnti: u16,
}

/// What the UE does on a connection. Each `message` is an encoded RRC message.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Uplink {
    Preamble,
    Ccch {
        message: Vec<u8>,
    },
    /// Answer it with [`Indication::Delivered`], or call [`DirectModem::go_unanswered`].
    Dcch {
        srb: u8,
        message: Vec<u8>,
        protected: bool,
    },
    Data {
        drb: u8,
        sdu: Vec<u8>,
    },
    /// It acknowledges the message or the data that it was just given.
    Acknowledgement,
    /// It has left the connection, which a network would know only from its silence.
    Silence,
}

#[derive(Debug)]
enum Task {
    FinishSearch,
    Measure,
    MonitorLink(Connection),
    /// Holds only if the UE still has this connection.
    Indicate(Connection, Indication),
}

/// What the receiver is doing.
#[derive(Debug, Default)]
struct Receiver {
    searching: bool,
    /// The cell, and the paging identity that is monitored.
    camp: Option<(usize, Option<u16>)>,
    other_frequencies: Vec<u32>,
    connection: Option<Connection>,
    /// The keys of the last SecurityModeCommand or handover, as the network has them.
    network_keys: Option<AccessKeys>,
    secured: bool,
    /// With other keys than the network's, nothing that the UE sends gets past PDCP.
    has_wrong_keys: bool,
}

/// Serves [`Request`]s as [`Modem`](crate::Modem) does, with messages in place of samples.
///
/// It does no I/O. After each call, collect [`Self::next_indication`] and [`Self::next_uplink`].
#[derive(Debug)]
pub struct DirectModem {
    cells: Vec<Broadcast>,
    withholds_msg3: bool,
    receiver: Receiver,
    last_rnti: u16,
    /// By time, then in the order of scheduling.
    agenda: BTreeMap<(Duration, u64), Task>,
    tasks_scheduled: u64,
    indications: VecDeque<Indication>,
    uplink: VecDeque<(Connection, Uplink)>,
    is_measurement_due: bool,
}

impl DirectModem {
    pub fn new(cells: Vec<Broadcast>, settings: &Settings) -> Self {
        Self {
            cells,
            withholds_msg3: settings.has(Fault::NoMsg3),
            receiver: Receiver::default(),
            last_rnti: 0,
            agenda: BTreeMap::new(),
            tasks_scheduled: 0,
            indications: VecDeque::new(),
            uplink: VecDeque::new(),
            is_measurement_due: false,
        }
    }

    pub fn handle(&mut self, request: Request, now: Duration) {
        match request {
            Request::Stop => self.start_afresh(Receiver::default()),
            Request::Search => {
                self.start_afresh(Receiver { searching: true, ..Receiver::default() });
                self.schedule(now + SEARCH, Task::FinishSearch);
            }
            Request::Camp { cell, ue_id } => self.camp(cell, ue_id, now),
            Request::Measure { ssb_arfcns } => self.receiver.other_frequencies.extend(ssb_arfcns),
            Request::Connect { message } => self.connect(message, now),
            Request::Dcch { srb, message } => self.send_dcch(srb, message, now),
            Request::Secure { keys, complete, failure, .. } => {
                self.receiver.secured = self.receiver.network_keys.take() == Some(keys);
                self.send_dcch(1, if self.receiver.secured { complete } else { failure }, now);
                self.indications.push_back(Indication::Secured(self.receiver.secured));
            }
            Request::HandOver { cell, c_rnti, keys, .. } => self.hand_over(cell, c_rnti, keys, now),
            Request::Data { drb, sdu } => self.send(Uplink::Data { drb, sdu }),
            Request::Configure(_) | Request::ChangeBearers { .. } => {}
        }
    }

    /// Gives a connected UE the measurements that it wants. Call it after each [`Self::step`].
    pub fn measure_for(&mut self, ue: &mut Ue) {
        if !std::mem::take(&mut self.is_measurement_due) || ue.measurement_plan().is_none() {
            return;
        }
        let on_air = || self.cells.iter().filter_map(|cell| Some((cell.id, cell.rsrp_dbm?)));
        for (cell, rsrp_dbm) in on_air() {
            let others = on_air().filter(|(id, _)| id.ssb_arfcn == cell.ssb_arfcn && *id != cell);
            let unwanted = others.map(|(_, dbm)| dbm).chain([NOISE_DBM]);
            let milliwatts: f32 = unwanted.map(|dbm| 10f32.powf(dbm / 10.0)).sum();
            ue.note_sighting(Sighting {
                cell,
                rsrp_dbm,
                sinr_db: rsrp_dbm - 10.0 * milliwatts.log10(),
            });
        }
    }

    pub fn next_indication(&mut self) -> Option<Indication> {
        self.indications.pop_front()
    }

    pub fn next_uplink(&mut self) -> Option<(Connection, Uplink)> {
        self.uplink.pop_front()
    }

    pub fn next_deadline(&self) -> Option<Duration> {
        self.agenda.keys().next().map(|(time, _)| *time)
    }

    /// Does the first thing that is due by `now`, and tells whether there was one.
    pub fn step(&mut self, now: Duration) -> bool {
        let due = self.agenda.first_entry().filter(|entry| entry.key().0 <= now);
        due.map(|entry| entry.remove()).map(|task| self.perform(task, now)).is_some()
    }

    /// The connection that the UE believes it has.
    pub fn connection(&self) -> Option<Connection> {
        self.receiver.connection
    }

    /// A cell arrives with this SS-RSRP from now on, or not at all.
    pub fn set_level(&mut self, cell: usize, rsrp_dbm: Option<f32>, now: Duration) {
        if let Some(cell) = self.cells.get_mut(cell) {
            cell.rsrp_dbm = rsrp_dbm;
            self.schedule(now + HALF_DRX_CYCLE, Task::Measure);
        }
    }

    pub fn change_sib1(&mut self, cell: usize, sib1: Vec<u8>) {
        let Some(broadcast) = self.cells.get_mut(cell) else { return };
        broadcast.sib1 = sib1;
        if self.receiver.connection.is_some_and(|connection| connection.cell == cell) {
            self.indications.extend(broadcast.heard().map(Indication::Serving));
        } else {
            self.schedule(Duration::ZERO, Task::Measure);
        }
    }

    /// A PCCH message at the paging occasion of `ue_id`.
    pub fn page(&mut self, cell: usize, ue_id: u16, message: Vec<u8>) {
        let Receiver { camp, connection, .. } = self.receiver;
        if camp == Some((cell, Some(ue_id))) && connection.is_none() && self.is_on(cell) {
            self.indications.push_back(Indication::Paging(message));
        }
    }

    /// What the network sends on `connection`. It is lost unless the UE has that connection.
    pub fn receive(&mut self, connection: Connection, indication: Indication) {
        if self.receiver.connection != Some(connection) {
            return;
        }
        let is_message = matches!(indication, Indication::Dcch { .. } | Indication::Data { .. });
        if is_message && !self.receiver.has_wrong_keys {
            self.send(Uplink::Acknowledgement);
        }
        self.indications.push_back(indication);
    }

    /// Stands in for the MAC-I of the SecurityModeCommand or the handover that is on its way.
    pub fn expect_keys(&mut self, keys: AccessKeys) {
        self.receiver.network_keys = Some(keys);
    }

    /// What was just sent on `connection` will never be acknowledged.
    pub fn go_unanswered(&mut self, connection: Connection, now: Duration) {
        let failure = Task::Indicate(connection, Indication::LinkFailed);
        self.schedule(now + RLC_RETRANSMISSIONS, failure);
    }

    fn schedule(&mut self, time: Duration, task: Task) {
        self.tasks_scheduled += 1;
        self.agenda.insert((time, self.tasks_scheduled), task);
    }

    fn perform(&mut self, task: Task, now: Duration) {
        let Receiver { searching, camp, connection, .. } = self.receiver;
        match (task, camp) {
            (Task::FinishSearch, _) if searching => {
                self.receiver.searching = false;
                self.indications.push_back(self.heard(|_| true));
            }
            (Task::Measure, Some((cell, _))) if connection.is_none() => {
                let (own, others) =
                    (self.cells[cell].id.ssb_arfcn, &self.receiver.other_frequencies);
                let heard = self.heard(|arfcn| arfcn == own || others.contains(&arfcn));
                self.indications.push_back(heard);
            }
            (Task::MonitorLink(id), _) if connection == Some(id) => {
                self.is_measurement_due = true;
                let in_sync = self.is_on(id.cell);
                self.receive(id, if in_sync { Indication::InSync } else { Indication::OutOfSync });
                self.schedule(now + LINK_MONITORING, Task::MonitorLink(id));
            }
            (Task::Indicate(id, indication), _) => self.receive(id, indication),
            _ => {}
        }
    }

    fn is_on(&self, cell: usize) -> bool {
        self.cells.get(cell).is_some_and(|cell| cell.rsrp_dbm.is_some())
    }

    fn heard(&self, listens_to: impl Fn(u32) -> bool) -> Indication {
        let cells = self.cells.iter().filter(|cell| listens_to(cell.id.ssb_arfcn));
        Indication::Cells(cells.filter_map(Broadcast::heard).collect())
    }

    fn send(&mut self, uplink: Uplink) {
        self.uplink.extend(self.receiver.connection.map(|connection| (connection, uplink)));
    }

    fn start_afresh(&mut self, receiver: Receiver) {
        self.send(Uplink::Silence);
        self.receiver = receiver;
    }

    fn camp(&mut self, id: CellId, ue_id: Option<u16>, now: Duration) {
        let Some(cell) = self.cells.iter().position(|cell| cell.id == id) else { return };
        self.start_afresh(Receiver { camp: Some((cell, ue_id)), ..Receiver::default() });
        let messages = self.cells[cell].si_messages.iter().cloned();
        self.indications.extend(messages.map(Indication::SystemInformation));
        self.schedule(now + HALF_DRX_CYCLE, Task::Measure);
    }

    fn connect(&mut self, message: Vec<u8>, now: Duration) {
        let Some((cell, _)) = self.receiver.camp.filter(|(cell, _)| self.is_on(*cell)) else {
            return;
        };
        let connection = Connection { cell, rnti: self.last_rnti % HIGHEST_C_RNTI + 1 };
        self.uplink.push_back((connection, Uplink::Preamble));
        if self.withholds_msg3 {
            return;
        }
        (self.last_rnti, self.receiver.connection) = (connection.rnti, Some(connection));
        self.send(Uplink::Ccch { message });
        self.schedule(now + LINK_MONITORING, Task::MonitorLink(connection));
    }

    fn send_dcch(&mut self, srb: u8, message: Vec<u8>, now: Duration) {
        match self.receiver.connection {
            Some(connection) if self.receiver.has_wrong_keys => self.go_unanswered(connection, now),
            _ => self.send(Uplink::Dcch { srb, message, protected: self.receiver.secured }),
        }
    }

    fn hand_over(&mut self, id: CellId, rnti: u16, keys: AccessKeys, now: Duration) {
        let secured = self.receiver.network_keys.take() == Some(keys);
        self.start_afresh(Receiver::default());
        let Some(cell) = self.cells.iter().position(|cell| cell.id == id) else { return };
        let Some(heard) = self.cells[cell].heard() else { return };
        let connection = Connection { cell, rnti };
        self.receiver = Receiver {
            camp: Some((cell, None)),
            connection: Some(connection),
            secured,
            has_wrong_keys: !secured,
            ..Receiver::default()
        };
        self.schedule(now, Task::Indicate(connection, Indication::Serving(heard)));
        self.schedule(now + LINK_MONITORING, Task::MonitorLink(connection));
    }
}
