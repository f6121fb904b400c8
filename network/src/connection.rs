//! The signalling connection over one access: an RRC connection, or an IKE SA.

use std::collections::BTreeMap;

use nrss_nas::{Key, Message, SecurityHeader};

/// What has been set up on the subscriber's connection.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Connection {
    /// The driver's number for it.
    pub serial: u32,
    /// Whether the secure exchange of NAS messages is established (TS 24.501 4.4.2.5).
    pub nas_secured: bool,
    /// Whether a ciphered NAS message has been sent, after which the UE ciphers too (4.4.5).
    pub(crate) ciphering_started: bool,
    /// Whether authentication and the NAS security mode exchange have run on it.
    pub authenticated: bool,
    /// Whether its initial message has been accepted, so that PDU sessions can be served.
    pub accepted: bool,
    /// Whether the driver counts on it to last, so that its end is a failure.
    pub relied_on: bool,
    /// K_gNB, or K_N3IWF.
    pub access_key: Option<Key>,
    pub as_secured: bool,
    pub has_srb2: bool,
    /// The DRB of each PDU session. Over WLAN, the sessions that have a child SA.
    pub drbs: BTreeMap<u8, u8>,
    /// The DRB identities that were given up under the present key.
    spent_drbs: Vec<u8>,
    transaction: u8,
}

impl Connection {
    /// Its logical channel is the last, 32.
    const LAST_DRB: u8 = 29;

    /// The identifier of a new RRC transaction.
    pub fn next_transaction(&mut self) -> u8 {
        self.transaction = (self.transaction + 1) % 4;
        self.transaction
    }

    /// Gives `session` a DRB identity that the present key has not seen, since the same one would
    /// repeat a key stream (TS 38.331 5.3.1.2). `None` once they are used up.
    pub fn add_drb(&mut self, session: u8) -> Option<u8> {
        let is_used = |id: &u8| self.drbs.values().chain(&self.spent_drbs).any(|used| used == id);
        let free = (1..=Self::LAST_DRB).find(|id| !is_used(id))?;
        self.drbs.insert(session, free);
        Some(free)
    }

    pub fn remove_drb(&mut self, session: u8) -> Option<u8> {
        self.drbs.remove(&session).inspect(|id| self.spent_drbs.push(*id))
    }

    /// How many more DRBs can be added under the present key.
    pub fn drbs_left(&self) -> usize {
        usize::from(Self::LAST_DRB).saturating_sub(self.drbs.len() + self.spent_drbs.len())
    }

    /// Takes the K_gNB of a handover.
    pub fn change_key(&mut self, key: Key) {
        self.access_key = Some(key);
        self.spent_drbs.clear();
    }

    /// The header that the connection's state calls for.
    pub fn header(&self) -> SecurityHeader {
        if self.nas_secured { SecurityHeader::Ciphered } else { SecurityHeader::Plain }
    }

    pub(crate) fn note_sent(&mut self, header: SecurityHeader, message: &Message) {
        self.ciphering_started |= header.is_ciphered();
        match message {
            Message::RegistrationAccept(_) | Message::ServiceAccept(_) => self.accepted = true,
            Message::NetworkDeregistrationRequest(_)
            | Message::RegistrationReject(_)
            | Message::AuthenticationReject(_)
            | Message::ServiceReject(_) => self.accepted = false,
            _ => {}
        }
    }
}
