//! A NAS message from the UE, with what the network knew when it came.

use std::time::Duration;

use nrss_nas::{Cause, Message, MobileIdentity, SecurityHeader};

/// What the MAC of a message showed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Integrity {
    /// It has no MAC, or one of a context that we do not hold.
    Unchecked,
    Verified,
    Failed(String),
}

/// Why a message cannot be decoded.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{text}")]
pub struct Unreadable {
    pub(crate) text: String,
    /// Of a 5GMM message.
    pub(crate) message_type: Option<u8>,
    /// For the answer, if one is due (TS 24.501 clause 7).
    pub(crate) cause: Option<Cause>,
}

/// What a message is to the network, in the state that it found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Nature {
    /// It belongs to a procedure that the network has begun, or to none.
    Answer,
    /// It begins a procedure, from a UE that is neither registered nor registering.
    Approach,
    /// It begins a procedure, from any other UE. A UE may de-register in any state.
    Request,
    /// The REGISTRATION REQUEST under way, once more.
    Repetition,
    /// A request that our DEREGISTRATION REQUEST (5.5.2.3.5) or reject has overtaken.
    Overtaken,
    /// A transport or status message, or one of a feature that this network lacks.
    Aside,
    /// It cannot be decoded.
    Noise,
    /// It lacks the protection that it needs (4.4.4.3).
    Untrusted,
}

/// A NAS message from the UE.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Received {
    /// For an initial message whose container could be opened, the whole message inside it.
    pub message: Result<Message, Unreadable>,
    /// The message around that container.
    pub outer: Option<Message>,
    /// The message without its protection, and then that in its container, if it was opened.
    pub plain: (Vec<u8>, Option<Vec<u8>>),
    pub header: SecurityHeader,
    pub integrity: Integrity,
    pub time: Duration,
    /// The serial number of its connection.
    pub connection: u32,
    /// Whether it began that connection.
    pub initial: bool,
    /// Whether that connection takes the place of one that failed.
    pub recovers: bool,
    /// Whether the UE had yet to acknowledge our last message. The driver sets it.
    pub may_have_crossed: bool,
    /// Whether the secure exchange of messages was established when it came.
    pub secured: bool,
    /// Whether the UE had been given cause to cipher it.
    pub must_be_ciphered: bool,
    pub nature: Nature,
    /// Of a mobility registration: the change in the UE itself that it shows, if any (5.5.1.3.2).
    pub own_reason: Option<&'static str>,
}

impl Received {
    pub fn name(&self) -> &'static str {
        self.message.as_ref().map_or("undecodable NAS message", Message::name)
    }

    /// The identity that it gives, if it is of a kind that has one.
    pub fn identity(&self) -> Option<MobileIdentity> {
        Some(match self.message.as_ref().ok()? {
            Message::RegistrationRequest(request) => request.identity.clone(),
            Message::DeregistrationRequest(request) => request.identity.clone(),
            Message::ServiceRequest(request) => request.s_tmsi.into(),
            Message::IdentityResponse(response) => response.identity.clone(),
            _ => return None,
        })
    }

    /// 4.4.4.3: only these are processed unverified, and only until the exchange is secured.
    pub(crate) fn is_trusted(&self) -> bool {
        let may_be_unverified = matches!(
            self.message,
            Ok(Message::RegistrationRequest(_)
                | Message::IdentityResponse(_)
                | Message::AuthenticationResponse(_)
                | Message::AuthenticationFailure(_)
                | Message::SecurityModeReject(_)
                | Message::DeregistrationRequest(_)
                | Message::NetworkDeregistrationAccept(_)
                | Message::ServiceRequest(_)
                // It changes nothing, and is worth reporting.
                | Message::MobilityStatus(_))
                | Err(_)
        );
        self.integrity == Integrity::Verified
            || (may_be_unverified && !self.secured && !self.header.is_ciphered())
    }
}
