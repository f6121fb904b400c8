//! Routing the payloads of UL NAS TRANSPORT (TS 24.501 5.4.5.2).

use nrss_nas::{
    Access, Cause, DlNasTransport, Message, MobilityStatus, PayloadType, RequestType, SessionBody,
    SessionMessage, UlNasTransport,
};

use crate::smf::IDENTITIES;
use crate::{Network, Reaction, Received, SmsPayload};

/// A 5GSM message from the UE.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SessionRequest {
    /// With the routing information that came beside it.
    pub transport: UlNasTransport,
    pub message: Result<SessionMessage, nrss_nas::Error>,
    /// The serial number of its connection.
    pub connection: u32,
}

impl SessionRequest {
    pub fn new(
        transport: UlNasTransport,
        message: Result<SessionMessage, nrss_nas::Error>,
        connection: u32,
    ) -> Self {
        Self { transport, message, connection }
    }

    pub fn name(&self) -> &'static str {
        self.message.as_ref().map_or("undecodable 5GSM message", |message| message.body.name())
    }
}

/// What the SMF does with a 5GSM message.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum SessionAnswer {
    /// Sends the accept, with a user plane for its session.
    Accept(SessionMessage),
    /// Sends the command, and takes the user plane of its session away.
    Release(SessionMessage),
    /// Sends the command, which the UE must answer.
    Modify(SessionMessage),
    Send(SessionMessage),
    /// With what is worth reporting, if anything.
    Nothing(Option<String>),
}

impl Network {
    pub(crate) fn route(
        &self,
        access: Access,
        transport: &UlNasTransport,
        received: &Received,
    ) -> Reaction {
        let payloads = match transport.payloads() {
            Ok(payloads) => payloads,
            Err(error) => {
                let status = error.status_cause().map(MobilityStatus::new);
                return Reaction::Report { status, what: error.to_string() };
            }
        };
        let (mut sessions, mut sms, mut answers) = (Vec::new(), Vec::new(), Vec::new());
        for transport in payloads {
            match transport.session_message() {
                Some(message) if self.can_forward(access, &transport, &message) => {
                    sessions.push(SessionRequest::new(transport, message, received.connection));
                }
                None if transport.payload_type == PayloadType::SMS && self.allows_sms(access) => {
                    sms.push(SmsPayload {
                        octets: transport.payload,
                        connection: received.connection,
                    });
                }
                // There is no LMF or PCF, or no SMSF for this UE, which aborts the procedure (5.4.5.2.5 b to e).
                None if transport.payload_type != PayloadType::CIOT_USER_DATA => {}
                _ => answers.push(not_forwarded(transport)),
            }
        }
        Reaction::Forward { sessions, sms, answers }
    }

    /// Whether the UE is registered over `access`, and an accept has allowed it SMS over NAS. That
    /// holds for both accesses (5.5.1.2.4).
    pub fn allows_sms(&self, access: Access) -> bool {
        self.amf[access].is_registered() && self.amf.sms_allowed
    }

    /// 5.4.5.2.5 a, and 7.3.2 c.
    fn can_forward(
        &self,
        access: Access,
        transport: &UlNasTransport,
        message: &Result<SessionMessage, nrss_nas::Error>,
    ) -> bool {
        let establishes = message.as_ref().is_ok_and(|message| {
            matches!(message.body, SessionBody::PduSessionEstablishmentRequest(_))
        });
        // A slice differentiator is overlooked, since this network gives none.
        let is_allowed = |sst: u8| {
            let allowed = self.amf.allowed_nssai(access);
            allowed.is_none_or(|allowed| allowed.0.iter().any(|slice| slice.sst == sst))
        };
        transport.session.is_none_or(|session| IDENTITIES.contains(&session))
            && transport.request_type != Some(RequestType::MULTI_ACCESS)
            && (!establishes || transport.slice.is_none_or(|slice| is_allowed(slice.sst)))
    }

    /// The SMF's answer to `request`, which it takes as sent.
    pub fn answer(&mut self, access: Access, request: &SessionRequest) -> SessionAnswer {
        let allowed = self.amf.allowed_nssai(access).and_then(|allowed| allowed.0.first().copied());
        self.smf.answer(access, request, allowed.unwrap_or(Self::DEFAULT_SLICE.into()))
    }
}

/// 5.4.5.3.1 e.
fn not_forwarded(transport: UlNasTransport) -> Message {
    let mut answer = DlNasTransport::new(transport.payload_type, transport.payload);
    answer.session = transport.session;
    answer.cause(Cause::PAYLOAD_NOT_FORWARDED).into()
}
