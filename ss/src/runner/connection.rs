//! RRC connections: sending on them, receiving from them, and ending them.

use std::collections::BTreeMap;
use std::time::Duration;

use nrss_nas::Key;
use nrss_rrc::{Algorithms, Channel, DlDcch, EstablishmentCause, Paging, STmsi, UlDcch};

use super::journal::Origin;
use super::{Outcome, Received, Stop, Test, Unasked};
use crate::evidence::{Direction, Entry};
use crate::link::{Command, ConnectionId};

/// How long RRCRelease is repeated for a UE that does not acknowledge it, as some never do.
const RELEASE_PATIENCE: Duration = Duration::from_millis(600);

/// A UE applies RRCRelease up to 60 ms after it has it (TS 38.331 5.3.8.3).
const RELEASE_DELAY: Duration = Duration::from_millis(80);

/// Where a connection stands.
#[derive(Debug)]
pub(super) enum Stage {
    /// RRCSetup is sent.
    SettingUp,
    /// IDENTITY REQUEST is sent, and this initial message is held until the answer.
    Identifying(Box<Received>),
    /// It is that of the UE under test.
    Admitted,
    /// It is another UE's, and RRCRelease is sent.
    TurnedAway,
}

#[derive(Debug)]
pub(crate) struct Connection {
    pub(super) serial: u32,
    pub(super) stage: Stage,
    /// When a connection that is not admitted is given up.
    pub(super) expires: Duration,
    pub(super) awaits_delivery: bool,
    transaction: u8,
    /// `None` where it answers a re-establishment request.
    pub(crate) cause: Option<EstablishmentCause>,
    /// Whether the secure exchange of NAS messages is established (TS 24.501 4.4.2.5).
    pub(crate) nas_secured: bool,
    /// Whether a ciphered NAS message has been sent, after which the UE ciphers too (4.4.5).
    pub(super) ciphering_started: bool,
    /// Whether authentication and the NAS security mode exchange have run on it.
    pub(crate) authenticated: bool,
    /// Whether its initial message has been accepted, so that PDU sessions can be served.
    pub(crate) accepted: bool,
    pub(crate) k_gnb: Option<Key>,
    pub(crate) as_secured: bool,
    pub(crate) has_srb2: bool,
    /// The DRB of each PDU session. Over WLAN, the sessions that have a child SA.
    pub(crate) drbs: BTreeMap<u8, u8>,
}

impl Connection {
    pub(super) fn new(serial: u32, cause: Option<EstablishmentCause>, expires: Duration) -> Self {
        Self {
            serial,
            stage: Stage::SettingUp,
            expires,
            awaits_delivery: false,
            transaction: 0,
            cause,
            nas_secured: false,
            ciphering_started: false,
            authenticated: false,
            accepted: false,
            k_gnb: None,
            as_secured: false,
            has_srb2: false,
            drbs: BTreeMap::new(),
        }
    }

    pub(crate) fn next_transaction(&mut self) -> u8 {
        self.transaction = (self.transaction + 1) % 4;
        self.transaction
    }
}

impl Test {
    pub(crate) fn is_connected(&self) -> bool {
        self.current.is_some()
    }

    /// Whether the network has accepted the request that began the connection.
    pub(crate) fn is_accepted(&self) -> bool {
        self.current.and_then(|id| self.connections.get(&id)).is_some_and(|ours| ours.accepted)
    }

    /// The connection of the UE under test.
    pub(crate) fn connection(&mut self) -> Outcome<&mut Connection> {
        let id = self.connection_id()?;
        self.connections
            .get_mut(&id)
            .ok_or_else(|| Stop::Error("nrss lost track of the connection".to_owned()))
    }

    pub(super) fn connection_id(&self) -> Outcome<ConnectionId> {
        self.current.ok_or_else(|| match &self.circumstances.lost {
            Some((_, reason)) => {
                Stop::Inconclusive(format!("the {} failed ({reason})", self.connection_noun()))
            }
            None => Stop::Inconclusive(format!("the UE has no {}", self.connection_noun())),
        })
    }

    /// Whether the link has PDCP and bearers below RRC.
    pub(crate) fn carries_as_procedures(&self) -> bool {
        self.link.carries_as_procedures()
    }

    pub(super) fn origin(&self, id: ConnectionId) -> Origin {
        let cell = self.cells.get(id.cell).map(|cell| self.label(cell.name));
        Origin { cell, connection: self.connections.get(&id).map(|connection| connection.serial) }
    }

    pub(super) fn record_rrc(
        &mut self,
        id: ConnectionId,
        channel: Channel,
        name: &str,
        bytes: &[u8],
    ) {
        let direction = if channel.is_uplink() { Direction::Uplink } else { Direction::Downlink };
        self.record(
            self.origin(id),
            Entry::Rrc { direction, channel, name: name.to_owned(), bytes: bytes.to_vec() },
        );
    }

    /// Encodes and records a message that is about to be sent.
    fn prepare(&mut self, id: ConnectionId, message: &DlDcch) -> Outcome<Vec<u8>> {
        let bytes = message.encode().map_err(Stop::internal)?;
        self.record_rrc(id, Channel::DlDcch, message.name(), &bytes);
        if let Some(connection) = self.connections.get_mut(&id) {
            connection.awaits_delivery = true;
        }
        Ok(bytes)
    }

    pub(super) fn send_rrc_on(&mut self, connection: ConnectionId, message: &DlDcch) -> Outcome {
        let has_srb2 =
            self.connections.get(&connection).is_some_and(|connection| connection.has_srb2);
        let srb =
            if has_srb2 && matches!(message, DlDcch::InformationTransfer { .. }) { 2 } else { 1 };
        let message = self.prepare(connection, message)?;
        Ok(self.link.send(Command::Dcch { connection, srb, message })?)
    }

    pub(crate) fn send_rrc(&mut self, message: &DlDcch) -> Outcome {
        self.send_rrc_on(self.connection_id()?, message)
    }

    pub(crate) fn send_security_mode(
        &mut self,
        transaction: u8,
        algorithms: Algorithms,
        k_gnb: &Key,
    ) -> Outcome {
        let connection = self.connection_id()?;
        let message =
            self.prepare(connection, &DlDcch::SecurityModeCommand { transaction, algorithms })?;
        Ok(self.link.send(Command::SecurityMode {
            connection,
            message,
            algorithms,
            k_gnb: k_gnb.0,
        })?)
    }

    pub(crate) fn change_bearers(
        &mut self,
        add_srb2: bool,
        add_drbs: Vec<u8>,
        release_drbs: Vec<u8>,
    ) -> Outcome {
        let connection = self.connection_id()?;
        Ok(self.link.send(Command::ChangeBearers {
            connection,
            add_srb2,
            add_drbs,
            release_drbs,
        })?)
    }

    pub(crate) fn send_paging(&mut self, identity: STmsi) -> Outcome {
        let cell = self.serving_index();
        let message = Paging::new(identity).encode().map_err(Stop::internal)?;
        self.record_rrc(ConnectionId { cell, rnti: 0 }, Channel::Pcch, "Paging", &message);
        // TS 38.304 7.1.
        Ok(self.link.send(Command::Page { cell, ue_id: (identity.0 % 1024) as u16, message })?)
    }

    /// Waits for the RRC message `name` that ends `transaction`.
    pub(crate) fn expect_rrc(&mut self, name: &'static str, transaction: u8) -> Outcome {
        let (since, connection) = (self.now(), self.current);
        let arrived = |t: &Self| !t.rrc_inbox.is_empty() || t.current != connection;
        self.undisturbed(|t| t.wait_for(since + t.response_time(), Unasked::None, arrived))?;
        let message = self
            .rrc_inbox
            .pop_front()
            .ok_or_else(|| self.missing(name, since))?
            .map_err(Stop::deviation)?;
        let answered = match message {
            UlDcch::SecurityModeComplete { transaction }
            | UlDcch::CapabilityInformation { transaction, .. }
            | UlDcch::ReconfigurationComplete { transaction } => Some(transaction),
            _ => None,
        };
        if message.name() != name {
            return Err(Stop::deviation(format!("expected {name}, received {}", message.name())));
        }
        super::Fields::of(name).is("rrc-TransactionIdentifier", transaction, answered).verify()
    }

    pub(super) fn take_dcch(
        &mut self,
        id: ConnectionId,
        srb: u8,
        bytes: Vec<u8>,
        integrity_verified: bool,
    ) -> Outcome {
        if !self
            .connections
            .get(&id)
            .is_some_and(|connection| !matches!(connection.stage, Stage::TurnedAway))
        {
            return Ok(());
        }
        let decoded = UlDcch::decode(&bytes);
        self.record_rrc(
            id,
            Channel::UlDcch,
            decoded.as_ref().map_or("undecodable RRC message", UlDcch::name),
            &bytes,
        );
        let answer = match decoded {
            Ok(UlDcch::SetupComplete { nas, .. }) => return self.take_initial(id, &nas),
            Ok(UlDcch::InformationTransfer { nas }) => return self.take_nas(id, &nas),
            // Reports and assistance information answer nothing.
            Ok(UlDcch::Other { .. }) => return Ok(()),
            Ok(answer) if srb != 1 => Err(format!("{} came on SRB{srb}, not SRB1", answer.name())),
            Ok(UlDcch::SecurityModeComplete { .. }) if !integrity_verified => {
                Err("SecurityModeComplete has no valid MAC-I".to_owned())
            }
            other => other.map_err(|error| error.to_string()),
        };
        if self.current == Some(id) {
            self.rrc_inbox.push_back(answer);
        }
        Ok(())
    }

    /// Sends RRCRelease, if there is a connection, and lets the UE apply it.
    pub(crate) fn release(&mut self) -> Outcome {
        self.wait_for(self.now(), Unasked::WhileConnected, |_| true)?;
        if self.is_on_wlan() { self.release_tunnel() } else { self.release_rrc() }?;
        self.mark_released();
        Ok(())
    }

    fn release_rrc(&mut self) -> Outcome {
        // RRCRelease is on SRB1, and must not overtake a NAS message on SRB2.
        self.undisturbed(|t| t.await_delivery(t.response_time()))?;
        self.core.connection_wanted = false;
        let Some(id) = self.current else { return Ok(()) };
        let connection = self.connection()?;
        connection.accepted = false;
        let transaction = connection.next_transaction();
        self.send_rrc(&DlDcch::Release { transaction })?;
        self.undisturbed(|t| {
            t.await_delivery(RELEASE_PATIENCE)?;
            t.wait_for(t.now() + RELEASE_DELAY, Unasked::None, |t| t.current != Some(id))
        })?;
        self.drop_connection(id)
    }

    /// Waits until the UE has acknowledged all that we have sent, and tells whether it has.
    pub(crate) fn is_delivered_within(&mut self, patience: Duration) -> Outcome<bool> {
        self.undisturbed(|t| t.await_delivery(patience))?;
        Ok(self.connection().is_ok_and(|connection| !connection.awaits_delivery))
    }

    fn await_delivery(&mut self, patience: Duration) -> Outcome {
        let id = self.current;
        let delivered =
            |t: &Self| !id.and_then(|id| t.connections.get(&id)).is_some_and(|c| c.awaits_delivery);
        self.wait_for(self.now() + patience, Unasked::None, delivered).map(drop)
    }

    /// Stops or resumes the RLC acknowledgement of NAS messages. Called as soon as a step has its
    /// message, it covers that message too.
    pub(crate) fn withhold_acknowledgements(&mut self, withhold: bool) -> Outcome {
        let Some(connection) = self.current else { return Ok(()) };
        self.note(if withhold {
            "RLC withholds its acknowledgements"
        } else {
            "RLC acknowledges again"
        });
        Ok(self.link.send(Command::WithholdAcknowledgements { connection, withhold })?)
    }

    pub(crate) fn send_data(&mut self, drb: u8, sdu: Vec<u8>) -> Outcome {
        self.connection()?.awaits_delivery = true;
        Ok(self.link.send(Command::Data { connection: self.connection_id()?, drb, sdu })?)
    }

    /// Makes whatever the UE sends on this connection fail, as withholding uplink grants does.
    pub(crate) fn stop_hearing(&mut self) -> Outcome {
        self.undisturbed(|t| t.await_delivery(t.response_time()))?;
        self.link.stop_hearing(self.connection_id()?);
        self.core.connection_wanted = false;
        self.note("the network stops hearing the UE");
        Ok(())
    }

    /// Forgets the UE's connection without signalling.
    pub(crate) fn release_locally(&mut self) -> Outcome {
        self.core.connection_wanted = false;
        self.current.map_or(Ok(()), |id| self.drop_connection(id))
    }

    pub(super) fn drop_connection(&mut self, id: ConnectionId) -> Outcome {
        if let Some(connection) = self.connections.remove(&id) {
            self.forget_if_stranger(&connection);
            match self.link.n3iwf() {
                Some(n3iwf) => n3iwf.forget(nrss_wlan::UeId(id.rnti)),
                None => self.link.send(Command::Drop { connection: id })?,
            }
        }
        if self.current == Some(id) {
            self.current = None;
            self.rrc_inbox.clear();
            self.core.connection_ended(self.link.now());
        }
        Ok(())
    }

    pub(super) fn lose_connection(&mut self, id: ConnectionId, reason: String) -> Outcome {
        if self.current == Some(id) && self.core.connection_wanted {
            self.record(
                self.origin(id),
                Entry::Note(format!("the {} failed: {reason}", self.connection_noun())),
            );
            self.circumstances.lost = Some((self.now(), reason));
        }
        self.drop_connection(id)
    }
}
