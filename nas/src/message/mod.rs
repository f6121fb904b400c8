//! Plain NAS messages.
//!
//! `oxirush-nas` frames the IEs of 5GMM and 5GSM messages; this crate reads and writes their values.
//! IEs that a struct has no field for are skipped on decoding, and show in [`crate::describe`].

#[macro_use]
mod declare;
mod mobility;
mod optional;
mod payloads;
mod session;
mod test_mode;
mod wire;

use oxirush_nas::NasError;
use oxirush_nas::nas_5gs::{
    Nas5gmmMessage, Nas5gmmMessageType, Nas5gsMessage, Nas5gsmMessage, Nas5gsmMessageType,
};

pub use mobility::*;
pub use optional::optional_ieis;
pub use session::*;
pub use test_mode::*;

use crate::Error;

/// Protocol discriminators (TS 24.007 11.2.3.1).
pub(crate) const MOBILITY: u8 = 0x7E;
pub(crate) const SESSION: u8 = 0x2E;
pub(crate) const TEST_CONTROL: u8 = 0x0F;

/// A struct that is one variant of [`Message`]. A failed conversion gives the message back.
pub trait MessageKind: Into<Message> + TryFrom<Message, Error = Message> + Clone {
    /// The name in the specification, such as `REGISTRATION REQUEST`.
    const NAME: &'static str;
}

/// A struct that is one variant of [`SessionBody`]. A failed conversion gives the body back.
pub trait SessionKind:
    Into<SessionBody> + TryFrom<SessionBody, Error = SessionBody> + Clone
{
    /// The name in the specification, such as `PDU SESSION RELEASE COMMAND`.
    const NAME: &'static str;
}

message_set! {
    /// A 5GMM or test-mode message, without security protection.
    Message: MessageKind {
        RegistrationRequest "REGISTRATION REQUEST",
        RegistrationAccept "REGISTRATION ACCEPT",
        RegistrationComplete "REGISTRATION COMPLETE",
        RegistrationReject "REGISTRATION REJECT",
        DeregistrationRequest "DEREGISTRATION REQUEST",
        DeregistrationAccept "DEREGISTRATION ACCEPT",
        NetworkDeregistrationRequest "DEREGISTRATION REQUEST (UE TERMINATED)",
        NetworkDeregistrationAccept "DEREGISTRATION ACCEPT (UE TERMINATED)",
        ServiceRequest "SERVICE REQUEST",
        ServiceAccept "SERVICE ACCEPT",
        ServiceReject "SERVICE REJECT",
        ConfigurationUpdateCommand "CONFIGURATION UPDATE COMMAND",
        ConfigurationUpdateComplete "CONFIGURATION UPDATE COMPLETE",
        AuthenticationRequest "AUTHENTICATION REQUEST",
        AuthenticationResponse "AUTHENTICATION RESPONSE",
        AuthenticationReject "AUTHENTICATION REJECT",
        AuthenticationFailure "AUTHENTICATION FAILURE",
        AuthenticationResult "AUTHENTICATION RESULT",
        IdentityRequest "IDENTITY REQUEST",
        IdentityResponse "IDENTITY RESPONSE",
        SecurityModeCommand "SECURITY MODE COMMAND",
        SecurityModeComplete "SECURITY MODE COMPLETE",
        SecurityModeReject "SECURITY MODE REJECT",
        SliceAuthenticationCommand "NETWORK SLICE-SPECIFIC AUTHENTICATION COMMAND",
        SliceAuthenticationComplete "NETWORK SLICE-SPECIFIC AUTHENTICATION COMPLETE",
        SliceAuthenticationResult "NETWORK SLICE-SPECIFIC AUTHENTICATION RESULT",
        MobilityStatus "5GMM STATUS",
        UlNasTransport "UL NAS TRANSPORT",
        DlNasTransport "DL NAS TRANSPORT",
        CloseTestLoop "CLOSE UE TEST LOOP",
        CloseTestLoopComplete "CLOSE UE TEST LOOP COMPLETE",
        OpenTestLoop "OPEN UE TEST LOOP",
        OpenTestLoopComplete "OPEN UE TEST LOOP COMPLETE",
        ActivateTestMode "ACTIVATE TEST MODE",
        ActivateTestModeComplete "ACTIVATE TEST MODE COMPLETE",
        DeactivateTestMode "DEACTIVATE TEST MODE",
        DeactivateTestModeComplete "DEACTIVATE TEST MODE COMPLETE",
        NssaiDeleteRequest "NSSAI DELETE REQUEST",
        NssaiDeleteResponse "NSSAI DELETE RESPONSE",
    }
}

impl Message {
    /// Fails only if a value is too long for its IE.
    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        match mobility::to_wire(self) {
            Some(message) => encode(&Nas5gsMessage::new_5gmm(message)),
            None => test_mode::encode(self).ok_or(Error::Encoding(self.name().to_owned())),
        }
    }

    /// Decodes a plain message. An incorrect optional IE is read as absent (TS 24.501 7.7.1).
    pub fn decode(octets: &[u8]) -> Result<Self, Error> {
        match *octets {
            [TEST_CONTROL, message_type, ref body @ ..] => test_mode::decode(message_type, body),
            [MOBILITY, header, ..] if header & 0xF != 0 => Err(Error::Protected),
            [MOBILITY, _, message_type, ..] => {
                let unsupported = Error::Unsupported { protocol: MOBILITY, message_type };
                if let Err(_) | Ok(Nas5gmmMessageType::Unknown(_)) = message_type.try_into() {
                    return Err(unsupported);
                }
                match decode(octets)? {
                    Nas5gsMessage::Gmm(_, body) => mobility::from_wire(&body),
                    _ => None,
                }
                .unwrap_or(Err(unsupported))
            }
            [protocol, _, message_type, ..] => Err(Error::Unsupported { protocol, message_type }),
            _ => Err(Error::TooShort),
        }
    }
}

message_set! {
    /// What follows the header of a 5GSM message.
    SessionBody: SessionKind {
        PduSessionEstablishmentRequest "PDU SESSION ESTABLISHMENT REQUEST",
        PduSessionEstablishmentAccept "PDU SESSION ESTABLISHMENT ACCEPT",
        PduSessionEstablishmentReject "PDU SESSION ESTABLISHMENT REJECT",
        PduSessionAuthenticationCommand "PDU SESSION AUTHENTICATION COMMAND",
        PduSessionAuthenticationComplete "PDU SESSION AUTHENTICATION COMPLETE",
        PduSessionAuthenticationResult "PDU SESSION AUTHENTICATION RESULT",
        PduSessionModificationRequest "PDU SESSION MODIFICATION REQUEST",
        PduSessionModificationReject "PDU SESSION MODIFICATION REJECT",
        PduSessionModificationCommand "PDU SESSION MODIFICATION COMMAND",
        PduSessionModificationComplete "PDU SESSION MODIFICATION COMPLETE",
        PduSessionModificationCommandReject "PDU SESSION MODIFICATION COMMAND REJECT",
        PduSessionReleaseRequest "PDU SESSION RELEASE REQUEST",
        PduSessionReleaseReject "PDU SESSION RELEASE REJECT",
        PduSessionReleaseCommand "PDU SESSION RELEASE COMMAND",
        PduSessionReleaseComplete "PDU SESSION RELEASE COMPLETE",
        SessionStatus "5GSM STATUS",
    }
}

/// A 5GSM message. It travels in [`UlNasTransport`] or [`DlNasTransport`].
#[derive(Debug, Clone, PartialEq)]
pub struct SessionMessage {
    /// The PDU session identity.
    pub session: u8,
    /// The procedure transaction identity; 0 in a procedure that the network starts.
    pub transaction: u8,
    pub body: SessionBody,
}

impl SessionMessage {
    pub fn new(session: u8, transaction: u8, body: impl Into<SessionBody>) -> Self {
        Self { session, transaction, body: body.into() }
    }

    /// A message of the same PDU session and transaction.
    pub fn reply(&self, body: impl Into<SessionBody>) -> Self {
        Self::new(self.session, self.transaction, body)
    }

    /// Fails only if a value is too long for its IE.
    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        let body = session::to_wire(&self.body);
        let body = body.ok_or_else(|| Error::Encoding(self.body.name().to_owned()))?;
        encode(&Nas5gsMessage::new_5gsm(body, self.session, self.transaction))
    }

    pub fn decode(octets: &[u8]) -> Result<Self, Error> {
        let &[protocol, session, transaction, message_type, ..] = octets else {
            return Err(Error::TooShort);
        };
        let unsupported = Error::Unsupported { protocol, message_type };
        if protocol != SESSION
            || matches!(message_type.try_into(), Err(_) | Ok(Nas5gsmMessageType::Unknown(_)))
        {
            return Err(unsupported);
        }
        let body = match decode(octets)? {
            Nas5gsMessage::Gsm(_, body) => session::from_wire(&body),
            _ => None,
        };
        Ok(Self { session, transaction, body: body.unwrap_or(Err(unsupported))? })
    }
}

fn encode(message: &Nas5gsMessage) -> Result<Vec<u8>, Error> {
    message.encode().map_err(|error| Error::Encoding(error.to_string()))
}

/// A SUCI's routing indicator only finds the UDM, so one without digits is overlooked.
pub(crate) fn decode(octets: &[u8]) -> Result<Nas5gsMessage, Error> {
    let is_routing = |fault: &NasError| fault.to_string().contains("`routing-indicator`");
    Nas5gsMessage::decode(octets).or_else(|error| match Nas5gsMessage::decode_lenient(octets) {
        Ok((message, faults)) if is_routing(&error) && faults.iter().all(is_routing) => Ok(message),
        _ => Err(Error::Malformed(error.to_string())),
    })
}
