//! The two ways across the network's edge: opening what the UE sends, and sealing what it is sent
//! (TS 24.501 4.4).

use std::time::Duration;

use nrss_nas::{Access, Cause, Envelope, Message, SecurityHeader};

use crate::{Integrity, Nature, Network, Received, Unreadable};

/// The causes of a reject after which the UE is de-registered (5.5.1.3.5, 5.6.1.5).
const DEREGISTERING: [Cause; 9] = [
    Cause::ILLEGAL_UE,
    Cause::ILLEGAL_ME,
    Cause::SERVICES_NOT_ALLOWED,
    Cause::IDENTITY_CANNOT_BE_DERIVED,
    Cause::IMPLICITLY_DEREGISTERED,
    Cause::PLMN_NOT_ALLOWED,
    Cause::TRACKING_AREA_NOT_ALLOWED,
    Cause::N1_MODE_NOT_ALLOWED,
    Cause::SERVING_NETWORK_NOT_AUTHORIZED,
];

/// A downlink message, with and without its protection.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Sealed {
    pub pdu: Vec<u8>,
    pub plain: Vec<u8>,
}

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SealError {
    #[error(transparent)]
    Encoding(#[from] nrss_nas::Error),
    #[error("{0} needs a security context")]
    NoContext(&'static str),
}

impl Network {
    /// Protects `message`, with `extra_ies` behind it, and takes it as sent.
    pub fn seal(
        &mut self,
        access: Access,
        header: SecurityHeader,
        message: &Message,
        extra_ies: &[u8],
        now: Duration,
    ) -> Result<Sealed, SealError> {
        self.seal_octets(
            access,
            header,
            Some(message),
            [&message.encode()?, extra_ies].concat(),
            now,
        )
    }

    /// Protects any octets, and takes `message`, which is what they mean, as sent.
    pub fn seal_octets(
        &mut self,
        access: Access,
        header: SecurityHeader,
        message: Option<&Message>,
        plain: Vec<u8>,
        now: Duration,
    ) -> Result<Sealed, SealError> {
        let pdu = match (&mut self.amf.keys.current, header) {
            (_, SecurityHeader::Plain) => plain.clone(),
            (Some(context), _) => context.protect(access, header, &plain),
            (None, _) => {
                return Err(SealError::NoContext(
                    message.map_or("a protected message", Message::name),
                ));
            }
        };
        let Some(message) = message else { return Ok(Sealed { pdu, plain }) };
        self.amf.note_sent(access, message, now);
        self.amf[access].connection.iter_mut().for_each(|ours| ours.note_sent(header, message));
        match message {
            Message::NetworkDeregistrationRequest(_) => {
                self.deregister(access);
                self.amf[access].is_being_deregistered = true;
            }
            Message::RegistrationReject(reject) if DEREGISTERING.contains(&reject.cause) => {
                self.deregister(access);
            }
            _ => {}
        }
        Ok(Sealed { pdu, plain })
    }

    /// Verifies, deciphers and decodes a PDU that came on the connection with this `serial` number.
    /// [`Self::classify`] follows, once that connection is known as the subscriber's.
    pub fn open(
        &mut self,
        access: Access,
        serial: u32,
        initial: bool,
        pdu: &[u8],
        now: Duration,
    ) -> Received {
        let ours = self.amf[access].connection.as_ref().filter(|ours| ours.serial == serial);
        let (secured, must_be_ciphered) = ours.map_or((false, false), |ours| {
            (ours.nas_secured, ours.ciphering_started || ours.authenticated)
        });
        let (header, (integrity, plain)) = match Envelope::parse(pdu) {
            Ok(envelope) if initial || ours.is_some() => {
                (envelope.header, self.verify(access, &envelope, pdu))
            }
            Ok(envelope) => (envelope.header, (Integrity::Unchecked, envelope.payload.to_vec())),
            Err(_) => (SecurityHeader::Plain, (Integrity::Unchecked, pdu.to_vec())),
        };
        let mut received = Received {
            message: decode(&plain, ""),
            outer: None,
            plain: (plain, None),
            header,
            integrity,
            time: now,
            connection: serial,
            initial,
            recovers: false,
            may_have_crossed: false,
            secured,
            must_be_ciphered,
            nature: Nature::Untrusted,
            own_reason: None,
        };
        self.open_container(access, &mut received);
        received
    }

    fn verify(
        &mut self,
        access: Access,
        envelope: &Envelope<'_>,
        pdu: &[u8],
    ) -> (Integrity, Vec<u8>) {
        let keys = &mut self.amf.keys;
        let mut integrity = Integrity::Unchecked;
        // Until it takes a new context into use, the UE protects with the one before.
        let tried = match envelope.header {
            SecurityHeader::Plain => 0,
            SecurityHeader::CipheredNewContext => 1,
            _ => 2,
        };
        for context in [&mut keys.current, &mut keys.previous].into_iter().flatten().take(tried) {
            match context.unprotect(access, pdu) {
                Ok(plain) => return (Integrity::Verified, plain),
                Err(error) if integrity == Integrity::Unchecked => {
                    integrity = Integrity::Failed(error.to_string());
                }
                Err(_) => {}
            }
        }
        (integrity, envelope.payload.to_vec())
    }

    fn open_container(&self, access: Access, received: &mut Received) {
        let container = match &received.message {
            Ok(Message::RegistrationRequest(request)) => &request.container,
            Ok(Message::ServiceRequest(request)) => &request.container,
            _ => return,
        };
        let (Some(container), Some(context), Integrity::Verified) =
            (container, &self.amf.keys.current, &received.integrity)
        else {
            return;
        };
        let plain = context.decipher_container(access, container);
        // It is the request around it that has the error (5.5.1.2.8 b).
        let whole = decode(&plain, "in the NAS message container: ").map_err(|error| Unreadable {
            message_type: received.plain.0.get(2).copied(),
            cause: Some(Cause::CONDITIONAL_IE_ERROR),
            ..error
        });
        received.outer = std::mem::replace(&mut received.message, whole).ok();
        received.plain.1 = Some(plain);
    }
}

fn decode(plain: &[u8], place: &str) -> Result<Message, Unreadable> {
    Message::decode(plain).map_err(|error| Unreadable {
        text: format!("{place}{error}"),
        message_type: if let [0x7E, 0, kind, ..] = plain { Some(*kind) } else { None },
        cause: error.status_cause(),
    })
}
