//! The network's end of a link to the reference UE at RRC level, in virtual time.
//!
//! Messages take a fixed time. What a UE's lower layers do is in [`nrss_ue::direct`].

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use nrss_nas::Key;
use nrss_rrc::{Algorithms, Carrier};
use nrss_ue::Ue;
use nrss_ue::direct::{Broadcast, Connection, DirectModem, Uplink};
use nrss_ue::lower::{CellId, Indication};

use super::joined::{NrSide, Step};
use super::{Command, ConnectionId, Event, LinkError, SERVING_DBM};
use crate::Cell;

// How long the layers that are left out would take.
const TRANSIT: Duration = Duration::from_millis(5);
const RANDOM_ACCESS: Duration = Duration::from_millis(20);
const FRAME: Duration = Duration::from_millis(10);
const HALF_DRX_CYCLE: Duration = Duration::from_millis(640);
const NETWORK_GIVES_UP: Duration = Duration::from_millis(2000);

/// Something that is on its way.
enum Task {
    Report(Event),
    Deliver(ConnectionId, Indication),
    Page {
        cell: usize,
        ue_id: u16,
        message: Vec<u8>,
    },
    ChangeSib1 {
        cell: usize,
        sib1: Vec<u8>,
    },
    /// The network notices that the UE has left this connection.
    Lose(ConnectionId),
}

pub struct Direct {
    now: Duration,
    cell_count: usize,
    modem: DirectModem,
    /// The connections that the network holds.
    held: BTreeSet<ConnectionId>,
    /// Whether the network discards what comes on the UE's connection.
    is_deaf: bool,
    /// While acknowledgements are withheld on that connection: whether one is owed.
    withheld: Option<bool>,
    /// By time, then in the order of scheduling.
    agenda: BTreeMap<(Duration, u64), Task>,
    tasks_scheduled: u64,
}

impl From<ConnectionId> for Connection {
    fn from(ConnectionId { cell, rnti }: ConnectionId) -> Self {
        Self { cell, rnti }
    }
}

fn broadcast(cell: &Cell) -> Broadcast {
    let id = CellId { ssb_arfcn: Carrier::of(&cell.config).ssb_arfcn, pci: cell.config.pci };
    let information = &cell.system_information;
    let messages = information.messages().iter().map(|message| message.bytes.clone());
    Broadcast::new(id, information.sib1().to_vec(), messages.collect())
}

impl Direct {
    pub fn new(cells: &[Cell], ue: &nrss_ue::Settings) -> Self {
        Self {
            now: Duration::ZERO,
            cell_count: cells.len(),
            modem: DirectModem::new(cells.iter().map(broadcast).collect(), ue),
            held: BTreeSet::new(),
            is_deaf: false,
            withheld: None,
            agenda: BTreeMap::new(),
            tasks_scheduled: 0,
        }
    }

    fn schedule(&mut self, delay: Duration, task: Task) {
        self.tasks_scheduled += 1;
        self.agenda.insert((self.now + delay, self.tasks_scheduled), task);
    }

    fn ue_has(&self, connection: ConnectionId) -> bool {
        self.modem.connection() == Some(connection.into())
    }

    fn downlink(&mut self, connection: ConnectionId, indication: Indication) {
        if self.held.contains(&connection) {
            if matches!(indication, Indication::Dcch { .. } | Indication::Data { .. }) {
                // A report that signalling has yet to take would seem to cover what is sent now.
                self.agenda.retain(|_, task| {
                    !matches!(task, Task::Report(Event::Delivered { connection: of }) if *of == connection)
                });
            }
            self.schedule(TRANSIT, Task::Deliver(connection, indication));
        }
    }

    fn uplink(&mut self, connection: ConnectionId, uplink: Uplink) {
        let is_held = self.held.contains(&connection);
        match uplink {
            Uplink::Preamble => {
                self.schedule(TRANSIT, Task::Report(Event::Preamble { cell: connection.cell }));
            }
            Uplink::Ccch { message } => {
                self.held.insert(connection);
                self.schedule(RANDOM_ACCESS, Task::Report(Event::Ccch { connection, message }));
            }
            Uplink::Dcch { .. } if !is_held || self.is_deaf => {
                self.modem.go_unanswered(connection.into(), self.now);
            }
            Uplink::Dcch { srb, message, protected: integrity_verified } => {
                let event = Event::Dcch { connection, srb, message, integrity_verified };
                self.schedule(TRANSIT, Task::Report(event));
                self.agenda
                    .retain(|_, task| !matches!(task, Task::Deliver(_, Indication::Delivered)));
                self.schedule(TRANSIT * 2, Task::Deliver(connection, Indication::Delivered));
            }
            Uplink::Data { drb, sdu } if is_held => {
                self.schedule(TRANSIT, Task::Report(Event::Data { connection, drb, sdu }));
            }
            Uplink::Acknowledgement if !self.is_deaf && !self.has_message_for(connection) => {
                self.schedule(Duration::ZERO, Task::Report(Event::Delivered { connection }));
            }
            Uplink::Silence => {
                (self.is_deaf, self.withheld) = (false, None);
                self.schedule(NETWORK_GIVES_UP, Task::Lose(connection));
            }
            _ => {}
        }
    }

    fn has_message_for(&self, connection: ConnectionId) -> bool {
        self.agenda.values().any(
            |task| matches!(task, Task::Deliver(to, Indication::Dcch { .. }) if *to == connection),
        )
    }

    /// Does a task, and gives the event if it is one for the network.
    fn perform(&mut self, task: Task) -> Option<Event> {
        match task {
            Task::Report(event) => return Some(event),
            Task::Lose(connection) => {
                let lost = || Event::Lost { connection, reason: "the UE fell silent".to_owned() };
                return self.held.remove(&connection).then(lost);
            }
            Task::Deliver(_, Indication::Delivered) if self.withheld.is_some() => {
                self.withheld = Some(true);
            }
            Task::Deliver(connection, indication) => {
                self.modem.receive(connection.into(), indication);
            }
            Task::Page { cell, ue_id, message } => self.modem.page(cell, ue_id, message),
            Task::ChangeSib1 { cell, sib1 } => self.modem.change_sib1(cell, sib1),
        }
        None
    }

    /// Passes on what the UE and its modem have to say, and tells whether there was anything.
    fn exchange(&mut self, ue: &mut Ue) -> bool {
        let mut was_busy = false;
        self.modem.measure_for(ue);
        loop {
            if let Some((Connection { cell, rnti }, uplink)) = self.modem.next_uplink() {
                self.uplink(ConnectionId { cell, rnti }, uplink);
            } else if let Some(indication) = self.modem.next_indication() {
                ue.indicate(indication, self.now);
            } else if let Some(request) = ue.next_request() {
                self.modem.handle(request, self.now);
            } else {
                return was_busy;
            }
            was_busy = true;
        }
    }

    fn expect_keys(&mut self, Algorithms { ciphering, integrity }: Algorithms, k_gnb: [u8; 32]) {
        self.modem
            .expect_keys(Key(k_gnb).access_keys(nrss_nas::Algorithms { ciphering, integrity }));
    }

    fn withhold_acknowledgements(&mut self, connection: ConnectionId, withhold: bool) {
        if self.ue_has(connection)
            && std::mem::replace(&mut self.withheld, withhold.then_some(false)) == Some(true)
        {
            self.downlink(connection, Indication::Delivered);
        }
    }
}

impl NrSide for Direct {
    fn now(&self) -> Duration {
        self.now
    }

    fn send(&mut self, command: Command) -> Result<(), LinkError> {
        match command {
            Command::SetLevel { cell, .. } if cell >= self.cell_count => {
                return Err(LinkError(format!("the link has no cell {cell}")));
            }
            Command::SetLevel { cell, level_db } => {
                self.modem.set_level(cell, level_db.map(|db| SERVING_DBM + db), self.now);
                self.held.retain(|connection| connection.cell != cell || level_db.is_some());
            }
            Command::Page { cell, ue_id, message } => {
                self.schedule(HALF_DRX_CYCLE, Task::Page { cell, ue_id, message });
            }
            Command::Setup { connection, message } => {
                self.downlink(connection, Indication::Ccch { c_rnti: connection.rnti, message });
            }
            Command::Reject { connection, message } => {
                self.downlink(connection, Indication::Ccch { c_rnti: connection.rnti, message });
                self.held.remove(&connection);
            }
            Command::Dcch { connection, srb, message } => {
                self.downlink(connection, Indication::Dcch { srb, message });
            }
            Command::SecurityMode { connection, message, algorithms, k_gnb } => {
                self.expect_keys(algorithms, k_gnb);
                self.downlink(connection, Indication::Dcch { srb: 1, message });
            }
            Command::ChangeBearers { .. } | Command::SetWlan { .. } => {}
            Command::Data { connection, drb, sdu, .. } => {
                self.downlink(connection, Indication::Data { drb, sdu })
            }
            Command::WithholdAcknowledgements { connection, withhold } => {
                self.withhold_acknowledgements(connection, withhold)
            }
            Command::Admit { target, algorithms, k_gnb, .. } => {
                self.held.insert(target);
                self.expect_keys(algorithms, k_gnb);
            }
            Command::ChangeSib1 { cell, sib1, period_frames } => {
                self.schedule(FRAME * 2 * period_frames.into(), Task::ChangeSib1 { cell, sib1 });
            }
            Command::Drop { connection } => drop(self.held.remove(&connection)),
        }
        Ok(())
    }

    fn step(&mut self, ue: Option<&mut Ue>, until: Duration) -> Result<Step, LinkError> {
        let ue = ue.ok_or_else(|| LinkError("the direct link needs the reference UE".into()))?;
        if self.exchange(ue) || self.modem.step(self.now) {
            return Ok(Step::Busy);
        }
        if let Some(due) = self.agenda.first_entry().filter(|entry| entry.key().0 <= self.now) {
            let task = due.remove();
            return Ok(self.perform(task).map_or(Step::Busy, Step::Event));
        }
        if self.now >= until {
            return Ok(Step::Done);
        }
        let next_task = self.agenda.keys().next().map(|(time, _)| *time);
        let due = [next_task, self.modem.next_deadline(), ue.next_deadline()];
        self.now = due.into_iter().flatten().fold(until, Duration::min);
        Ok(Step::Busy)
    }

    fn stop_hearing(&mut self, connection: ConnectionId) {
        self.is_deaf |= self.ue_has(connection);
    }
}
