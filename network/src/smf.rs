//! The SMF: PDU sessions, and its answer to each 5GSM message (TS 24.501 clauses 6 and 7).

use std::collections::BTreeMap;
use std::net::{Ipv4Addr, Ipv6Addr};
use std::ops::RangeInclusive;

use nrss_nas::{
    Access, Dnn, Error, PduAddress, PduSessionEstablishmentAccept, PduSessionEstablishmentReject,
    PduSessionEstablishmentRequest, PduSessionModificationReject, PduSessionReleaseCommand,
    PduSessionReleaseReject, RequestType, SNssai, SessionBody, SessionCause, SessionGrant,
    SessionMessage, SessionSet, SessionStatus,
};

use crate::{SessionAnswer, SessionRequest};

/// Of a PDU session (TS 24.007 11.2.3.1b).
pub(crate) const IDENTITIES: RangeInclusive<u8> = 1..=15;
// Procedure transaction identities (TS 24.007 11.2.3.1a).
const NO_TRANSACTION: u8 = 0;
const RESERVED_TRANSACTION: u8 = 255;
/// The message types of PDU SESSION MODIFICATION COMPLETE and COMMAND REJECT.
const MODIFICATION_ANSWERS: [u8; 2] = [0xCC, 0xCD];
const STATUS: u8 = 0xD6;

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Session {
    pub id: u8,
    pub access: Access,
    pub slice: SNssai,
    /// `None` for a session that is not of an IP type.
    pub address: Option<PduAddress>,
    /// That of the request which established it.
    transaction: u8,
}

/// What PDU sessions are given.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct DataNetwork {
    /// For a request that names none.
    pub dnn: Dnn,
    /// Session `n` has the address `n` above it.
    pub gateway: Ipv4Addr,
    pub dns: (Ipv4Addr, Ipv6Addr),
    /// The value of the session-AMBR IE.
    pub ambr: [u8; 6],
    /// The slice of every new session, in place of the one that the UE asks for.
    pub slice: Option<SNssai>,
}

impl Default for DataNetwork {
    fn default() -> Self {
        Self {
            dnn: Dnn::from("internet"),
            gateway: Ipv4Addr::new(10, 45, 0, 1),
            // Documentation addresses (RFC 5737, RFC 3849): nothing answers there.
            dns: (Ipv4Addr::new(192, 0, 2, 53), Ipv6Addr::new(0x2001, 0xDB8, 0, 0, 0, 0, 0, 0x53)),
            // 4 × 256 kbit/s each way, as in TS 38.508-1.
            ambr: [5, 0, 4, 5, 0, 4],
            slice: None,
        }
    }
}

impl DataNetwork {
    fn grant(&self, session: u8, dnn: &Dnn) -> SessionGrant {
        let ipv4 = Ipv4Addr::from_bits(self.gateway.to_bits().wrapping_add(session.into()));
        // TS 23.501 table 5.7.4-1: IMS signalling, or best effort.
        let five_qi = if dnn.0.eq_ignore_ascii_case("ims") { 5 } else { 9 };
        let interface = (u64::from(session) + 1).to_be_bytes();
        SessionGrant::new(ipv4, interface, self.dns, self.ambr, five_qi)
    }
}

#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Smf {
    pub data_network: DataNetwork,
    /// The oldest first.
    sessions: Vec<Session>,
    /// The transaction of each PDU SESSION RELEASE COMMAND that is unanswered.
    releasing: BTreeMap<u8, u8>,
}

impl Smf {
    /// Every UE has room for this many DRBs (TS 38.306 clause 8 gives 8 to the smallest).
    pub const MAX_SESSIONS: usize = 8;

    /// The oldest first.
    pub fn sessions(&self, access: Access) -> impl Iterator<Item = &Session> {
        self.sessions.iter().filter(move |session| session.access == access)
    }

    /// In ascending order.
    pub fn ids(&self, access: Access) -> impl Iterator<Item = u8> + use<> {
        self.sessions(access).map(|session| session.id).collect::<SessionSet>().iter()
    }

    /// Whether the UE has yet to answer this PDU SESSION RELEASE COMMAND.
    pub fn awaits_release(&self, command: &SessionMessage) -> bool {
        self.releasing.get(&command.session) == Some(&command.transaction)
    }

    pub(crate) fn retain(&mut self, keep: impl FnMut(&Session) -> bool) {
        self.sessions.retain(keep);
    }

    /// Drops the sessions that the UE no longer has, and gives the status to answer with.
    pub(crate) fn reconcile(
        &mut self,
        access: Access,
        reported: Option<SessionSet>,
    ) -> Option<SessionSet> {
        let reported = reported?;
        self.retain(|session| session.access != access || reported.contains(session.id));
        Some(self.ids(access).collect())
    }

    fn find(&self, id: u8) -> Option<&Session> {
        self.sessions.iter().find(|session| session.id == id)
    }

    pub(crate) fn answer(
        &mut self,
        access: Access,
        request: &SessionRequest,
        default_slice: SNssai,
    ) -> SessionAnswer {
        use SessionBody::*;
        let message = match &request.message {
            Ok(message) => message,
            Err(error) => return self.to_unreadable(&request.transport.payload, error),
        };
        let send = |body: SessionBody| SessionAnswer::Send(message.reply(body));
        let (id, invalid) = (message.session, SessionCause::INVALID_SESSION_IDENTITY);
        let is_being_released = self.releasing.contains_key(&id);
        match &message.body {
            _ if message.transaction == RESERVED_TRANSACTION => SessionAnswer::Nothing(None),
            PduSessionEstablishmentRequest(_)
            | PduSessionModificationRequest(_)
            | PduSessionReleaseRequest(_)
                if message.transaction == NO_TRANSACTION =>
            {
                status(message.session, message.transaction, SessionCause::INVALID_PTI)
            }
            PduSessionEstablishmentRequest(body) => {
                self.establish(access, request, message, body, default_slice)
            }
            // 6.3.3.5 b. A request that is sent again has missed the command.
            PduSessionReleaseRequest(_) if self.awaits_release(message) => send(release_command()),
            PduSessionModificationRequest(_) if is_being_released => SessionAnswer::Nothing(None),
            PduSessionModificationRequest(_) => {
                let unsupported = SessionCause::SERVICE_OPTION_NOT_SUPPORTED;
                send(modification_reject(self.find(id).map_or(invalid, |_| unsupported)))
            }
            PduSessionReleaseRequest(_) if self.find(id).is_none() => send(release_reject(invalid)),
            PduSessionReleaseRequest(_) => {
                self.retain(|session| session.id != id);
                self.releasing.insert(id, message.transaction);
                SessionAnswer::Release(message.reply(release_command()))
            }
            PduSessionReleaseComplete(_) if self.awaits_release(message) => {
                self.releasing.remove(&id);
                SessionAnswer::Nothing(None)
            }
            // 7.3.2 d.
            _ if self.find(id).is_none() && !is_being_released => {
                SessionAnswer::Nothing(reported(message))
            }
            PduSessionReleaseComplete(_) => {
                status(id, message.transaction, SessionCause::PTI_MISMATCH)
            }
            SessionStatus(report) => {
                self.take_status(message, report.cause);
                SessionAnswer::Nothing(reported(message))
            }
            _ => status(id, message.transaction, SessionCause::MESSAGE_TYPE_NOT_IMPLEMENTED),
        }
    }

    /// 6.4.1.3 and 6.4.1.7.
    fn establish(
        &mut self,
        access: Access,
        SessionRequest { transport, .. }: &SessionRequest,
        message: &SessionMessage,
        request: &PduSessionEstablishmentRequest,
        default_slice: SNssai,
    ) -> SessionAnswer {
        let (id, transaction) = (message.session, message.transaction);
        let is_new = self.find(id).is_none();
        let refusal = match transport.request_type {
            _ if !IDENTITIES.contains(&id) => Some(SessionCause::INVALID_SESSION_IDENTITY),
            Some(RequestType::INITIAL_EMERGENCY) => {
                Some(SessionCause::SERVICE_OPTION_NOT_SUPPORTED)
            }
            Some(RequestType::EXISTING_EMERGENCY) => Some(SessionCause::SESSION_DOES_NOT_EXIST),
            Some(RequestType::EXISTING_SESSION) if is_new => {
                Some(SessionCause::SESSION_DOES_NOT_EXIST)
            }
            _ if is_new && self.sessions.len() >= Self::MAX_SESSIONS => {
                Some(SessionCause::INSUFFICIENT_RESOURCES)
            }
            _ => None,
        };
        if let Some(cause) = refusal {
            return SessionAnswer::Send(message.reply(PduSessionEstablishmentReject::new(cause)));
        }
        let network = &self.data_network;
        let slice = network.slice.or(transport.slice).unwrap_or(default_slice);
        let dnn = transport.dnn.clone().unwrap_or_else(|| network.dnn.clone());
        let accept = PduSessionEstablishmentAccept::answering(request, &network.grant(id, &dnn));
        self.retain(|session| session.id != id);
        self.releasing.remove(&id);
        self.sessions.push(Session { id, access, slice, address: accept.address, transaction });
        SessionAnswer::Accept(message.reply(accept.slice(slice).dnn(dnn)))
    }

    /// 6.5.3.
    fn take_status(&mut self, message: &SessionMessage, cause: SessionCause) {
        let ends = |session: &Session| match cause {
            SessionCause::INVALID_SESSION_IDENTITY => true,
            SessionCause::PTI_MISMATCH => session.transaction == message.transaction,
            _ => false,
        };
        self.retain(|session| session.id != message.session || !ends(session));
        self.releasing.remove(&message.session);
    }

    /// 7.3.1 a, 7.4 and 7.5.3.
    fn to_unreadable(&self, octets: &[u8], error: &Error) -> SessionAnswer {
        let nothing = SessionAnswer::Nothing(Some(format!("a 5GSM message was ignored: {error}")));
        let &[0x2E, id, transaction, kind, ..] = octets else { return nothing };
        let invalid = SessionCause::INVALID_MANDATORY_INFORMATION;
        let refusal = match kind {
            _ if transaction == RESERVED_TRANSACTION => return nothing,
            0xC1 => PduSessionEstablishmentReject::new(invalid).into(),
            0xC9 => modification_reject(invalid),
            0xD1 => release_reject(invalid),
            _ if kind == STATUS || self.find(id).is_none() => return nothing,
            _ if MODIFICATION_ANSWERS.contains(&kind) => {
                return status(id, transaction, SessionCause::PTI_MISMATCH);
            }
            _ => return status(id, transaction, SessionCause::MESSAGE_TYPE_NOT_IMPLEMENTED),
        };
        SessionAnswer::Send(SessionMessage::new(id, transaction, refusal))
    }
}

fn status(session: u8, transaction: u8, cause: SessionCause) -> SessionAnswer {
    SessionAnswer::Send(SessionMessage::new(session, transaction, SessionStatus::new(cause)))
}

fn release_command() -> SessionBody {
    PduSessionReleaseCommand::new(SessionCause::REGULAR_DEACTIVATION).into()
}

fn release_reject(cause: SessionCause) -> SessionBody {
    PduSessionReleaseReject::new(cause).into()
}

fn modification_reject(cause: SessionCause) -> SessionBody {
    PduSessionModificationReject::new(cause).into()
}

fn reported(message: &SessionMessage) -> Option<String> {
    let SessionBody::SessionStatus(status) = &message.body else { return None };
    Some(format!(
        "the UE sent 5GSM STATUS for PDU session {} with cause {}",
        message.session, status.cause
    ))
}
