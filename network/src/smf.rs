//! The SMF: PDU sessions, and its answer to each 5GSM message (TS 24.501 clauses 6 and 7).

use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv6Addr};
use std::ops::RangeInclusive;

use nrss_ims::Registrar;
use nrss_nas::{
    Access, Error, PduAddress, PduSessionEstablishmentAccept, PduSessionEstablishmentReject,
    PduSessionEstablishmentRequest, PduSessionModificationCommand, PduSessionModificationReject,
    PduSessionModificationRequest, PduSessionReleaseCommand, PduSessionReleaseReject,
    ProtocolOptions, RequestType, SNssai, SessionBody, SessionCause, SessionMessage, SessionSet,
    SessionStatus,
};

use crate::{DataNetwork, SessionAnswer, SessionRequest, Terms};

/// Of a PDU session (TS 24.007 11.2.3.1b).
pub(crate) const IDENTITIES: RangeInclusive<u8> = 1..=15;
// Procedure transaction identities (TS 24.007 11.2.3.1a).
const NO_TRANSACTION: u8 = 0;
const RESERVED_TRANSACTION: u8 = 255;
/// 5GSM cause #37.
const QOS_NOT_ACCEPTED: SessionCause = SessionCause(37);
const MODIFICATION_COMMAND_REJECT: u8 = 0xCD;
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
    /// That of a PDU SESSION MODIFICATION COMMAND that is unanswered.
    modifying: Option<u8>,
    pub(crate) terms: Terms,
    /// Whether it is on the DNN `ims`, and has been given a P-CSCF.
    pub is_for_ims: bool,
}

impl Session {
    /// Whether `address` is the UE's in this session.
    pub(crate) fn has(&self, address: IpAddr) -> bool {
        match address {
            IpAddr::V4(address) => self.address.and_then(PduAddress::ipv4) == Some(address),
            IpAddr::V6(address) => self
                .ipv6_prefix()
                .is_some_and(|prefix| prefix.segments()[..4] == address.segments()[..4]),
        }
    }

    pub(crate) fn ipv6_prefix(&self) -> Option<Ipv6Addr> {
        let has_ipv6 = matches!(self.address, Some(PduAddress::Ipv6(_) | PduAddress::Ipv4v6(..)));
        has_ipv6.then(|| self.terms.ipv6_prefix(self.id))
    }
}

#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Smf {
    pub data_network: DataNetwork,
    pub(crate) has_pcscf: bool,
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

    /// Whether the UE has yet to answer this command to release or modify a session.
    pub fn awaits_answer(&self, command: &SessionMessage) -> bool {
        self.awaits_release(command) || self.awaits_modification(command)
    }

    fn awaits_modification(&self, command: &SessionMessage) -> bool {
        self.find(command.session).is_some_and(|it| it.modifying == Some(command.transaction))
    }

    fn set_modifying(&mut self, id: u8, transaction: Option<u8>) {
        self.sessions.iter_mut().filter(|it| it.id == id).for_each(|it| it.modifying = transaction);
    }

    fn awaits_release(&self, command: &SessionMessage) -> bool {
        self.releasing.get(&command.session) == Some(&command.transaction)
    }

    /// Drops a session for which the driver sends a PDU SESSION RELEASE COMMAND of its own.
    pub fn forget(&mut self, id: u8) {
        self.retain(|session| session.id != id);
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

    pub fn find(&self, id: u8) -> Option<&Session> {
        self.sessions.iter().find(|session| session.id == id)
    }

    /// That in which the UE has `address`.
    pub(crate) fn session_of(&self, address: IpAddr) -> Option<&Session> {
        Access::ALL.into_iter().flat_map(|it| self.sessions(it)).find(|it| it.has(address))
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
            PduSessionModificationRequest(body) => self.modify(message, body),
            PduSessionModificationComplete(_) | PduSessionModificationCommandReject(_)
                if self.awaits_modification(message) =>
            {
                self.set_modifying(id, None);
                SessionAnswer::Nothing(None)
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
            PduSessionReleaseComplete(_)
            | PduSessionModificationComplete(_)
            | PduSessionModificationCommandReject(_) => {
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
        let Some(terms) = network.terms(&dnn) else {
            let reject = PduSessionEstablishmentReject::new(SessionCause::UNKNOWN_DNN);
            return SessionAnswer::Send(message.reply(reject));
        };
        let mut accept = PduSessionEstablishmentAccept::answering(request, &terms.grant(id, &dnn));
        accept.options = self.answer_options(request.options.as_ref(), &terms);
        let is_for_ims = dnn.0.eq_ignore_ascii_case("ims")
            && self.pcscfs(request.options.as_ref()).next().is_some();
        self.retain(|session| session.id != id);
        self.releasing.remove(&id);
        self.sessions.push(Session {
            id,
            access,
            slice,
            address: accept.address,
            transaction,
            modifying: None,
            terms,
            is_for_ims,
        });
        SessionAnswer::Accept(message.reply(accept.slice(slice).dnn(dnn)))
    }

    /// 6.4.2.3 and 6.4.2.4. A session keeps its one QoS flow, so a request for others is refused.
    fn modify(
        &mut self,
        message: &SessionMessage,
        request: &PduSessionModificationRequest,
    ) -> SessionAnswer {
        let reject = |cause| SessionAnswer::Send(message.reply(modification_reject(cause)));
        let Some(session) = self.find(message.session) else {
            return reject(SessionCause::INVALID_SESSION_IDENTITY);
        };
        if request.qos_rules.is_some() || request.qos_flows.is_some() {
            return reject(QOS_NOT_ACCEPTED);
        }
        let mut command = PduSessionModificationCommand::new();
        command.always_on = request.always_on.filter(|asked| *asked).map(|_| false);
        command.options = self.answer_options(request.options.as_ref(), &session.terms);
        if self.awaits_modification(message) {
            return SessionAnswer::Send(message.reply(command));
        }
        self.set_modifying(message.session, Some(message.transaction));
        SessionAnswer::Modify(message.reply(command))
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
        self.set_modifying(message.session, None);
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
            MODIFICATION_COMMAND_REJECT => return status(id, transaction, invalid),
            _ => return status(id, transaction, SessionCause::MESSAGE_TYPE_NOT_IMPLEMENTED),
        };
        SessionAnswer::Send(SessionMessage::new(id, transaction, refusal))
    }

    fn answer_options(
        &self,
        asked: Option<&ProtocolOptions>,
        terms: &Terms,
    ) -> Option<ProtocolOptions> {
        let mut options = asked?.answer(terms.dns.0, terms.dns.1);
        for (_, mtu) in options.0.iter_mut().filter(|(id, _)| *id == ProtocolOptions::IPV4_MTU) {
            *mtu = terms.mtu.to_be_bytes().into();
        }
        options.0.extend(self.pcscfs(asked));
        Some(options).filter(|options| !options.0.is_empty())
    }

    /// The addresses of the P-CSCF that are asked for (TS 24.008 10.5.6.3).
    fn pcscfs(&self, asked: Option<&ProtocolOptions>) -> impl Iterator<Item = (u16, Vec<u8>)> {
        let (ipv4, ipv6) = Registrar::ADDRESS;
        let is_asked = move |id| asked.is_some_and(|asked| asked.0.iter().any(|it| it.0 == id));
        [
            (ProtocolOptions::PCSCF_IPV6, ipv6.octets().into()),
            (ProtocolOptions::PCSCF_IPV4, ipv4.octets().into()),
        ]
        .into_iter()
        .filter(move |(id, _)| self.has_pcscf && is_asked(*id))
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
