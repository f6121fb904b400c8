//! Protecting, checking and dispatching NAS messages (TS 24.501 4.4, clause 7).

use nrss_nas::{
    Cause, Envelope, IdentityType, KeySetId, Message, MobilityStatus, SecurityContext,
    SecurityHeader,
};
use nrss_rrc::EstablishmentCause;

use super::{Entity, Mode, Power, Procedure, Timer, payloads};
use crate::Fault;
use crate::access::Command;

impl Entity<'_> {
    pub(super) fn ngksi(&self) -> KeySetId {
        self.ue.memory.context.as_ref().map_or(KeySetId::NONE, SecurityContext::ngksi)
    }

    /// Sends a message with the protection that the connection has reached (4.4.4.1, 4.4.5).
    pub(super) fn send(&mut self, message: impl Into<Message>) {
        let header =
            if self.own.secured { SecurityHeader::Ciphered } else { SecurityHeader::Integrity };
        let pdu = self.protect(header, &message.into());
        self.own.commands.extend(pdu.map(Command::Send));
    }

    /// Plain if there is no security context; `None` if the message cannot be encoded.
    pub(super) fn protect(&mut self, header: SecurityHeader, message: &Message) -> Option<Vec<u8>> {
        let plain = self.encode(message)?;
        Some(match &mut self.ue.memory.context {
            Some(context) => context.protect(self.access, header, &plain),
            None => plain,
        })
    }

    /// Sends the request of a procedure, opening a connection if need be (4.4.6). `cleartext`
    /// gives its cleartext IEs, with a NAS message container if it is handed one.
    pub(super) fn send_request(
        &mut self,
        whole: Message,
        cleartext: impl Fn(Option<Vec<u8>>) -> Message,
        cause: EstablishmentCause,
    ) {
        if self.own.secured {
            return self.send(whole);
        }
        let plain = self.encode(&whole);
        let context = self.ue.memory.context.as_ref().filter(|_| cleartext(None) != whole);
        let container = context.zip(plain);
        let initial =
            cleartext(container.map(|(c, plain)| c.cipher_container(self.access, &plain)));
        let all_clear =
            self.ue.memory.context.is_none() && self.has_since_restart(Fault::NoCleartextRule);
        let initial = if all_clear { whole } else { initial };
        let Some(nas) = self.protect(SecurityHeader::Integrity, &initial) else { return };
        if self.own.mode == Mode::Idle {
            // 5.3.1.1: the 5G-S-TMSI names the AMF only where the UE is registered.
            let known = self.own.registered && self.in_registration_area();
            let s_tmsi = self.ue.memory.guti.filter(|_| known).map(|guti| guti.s_tmsi());
            let cause = if self.own.paged { EstablishmentCause::MtAccess } else { cause };
            self.own.mode = Mode::Connecting;
            let slices = self.slices_for_lower_layers();
            self.own.commands.push_back(Command::Connect { nas, cause, s_tmsi, slices });
        } else {
            self.own.commands.push_back(Command::Send(nas));
        }
        self.give_access_key();
    }

    /// Derives the access stratum's key from the message that was just sent (TS 33.501 6.8.1.2).
    pub(super) fn give_access_key(&mut self) {
        let key = self.ue.memory.context.as_ref().map(|context| context.access_key(self.access));
        self.own.commands.extend(key.map(Command::Key));
    }

    pub(super) fn receive(&mut self, pdu: &[u8]) {
        let Ok(envelope) = Envelope::parse(pdu) else { return };

        match envelope.header {
            SecurityHeader::Plain => {
                let careless = self.has(Fault::AcceptUnprotected);
                let acceptable =
                    |message: &Message| careless || (!self.own.secured && may_be_plain(message));
                if let Some(message) = Message::decode(pdu).ok().filter(acceptable) {
                    self.dispatch(message);
                }
            }
            SecurityHeader::IntegrityNewContext => {
                if let Ok(Message::SecurityModeCommand(command)) = Message::decode(envelope.payload)
                    && self.ue.power == Power::On
                {
                    self.hold_connection();
                    self.security_mode(&command, pdu);
                }
            }
            SecurityHeader::Ciphered => self.receive_protected(pdu),
            SecurityHeader::Integrity if !self.own.secured => self.receive_protected(pdu),
            // 4.4.4.2, 4.4.5: it lacks the protection that it should have.
            _ => {}
        }
    }

    fn receive_protected(&mut self, pdu: &[u8]) {
        let context = self.ue.memory.context.as_mut();
        let Some(Ok(plain)) = context.map(|context| context.unprotect(self.access, pdu)) else {
            return;
        };
        self.own.secured = true;
        match Message::decode(&plain) {
            Ok(message)
                if self.has(Fault::RefuseUnknownIes) && message.encode().as_ref() != Ok(&plain) => {
            }
            Ok(message) => self.dispatch(message),
            Err(error) => {
                error.status_cause().into_iter().for_each(|cause| self.send_status(cause))
            }
        }
    }

    /// The network has a use for the connection after all (5.3.1.3 cases b and f).
    fn hold_connection(&mut self) {
        if !self.own.awaiting_release {
            self.own.timers.stop(Timer::T3540);
        }
    }

    /// 5.5.2.2.6 cases d and e: a UE that is switching off takes part in nothing else, and one that
    /// de-registers normally still does.
    fn ignores(&self, message: &Message) -> bool {
        let deregistering = matches!(self.own.procedure, Some(Procedure::Deregistration { .. }));
        match (message, self.ue.power) {
            (Message::AuthenticationRequest(_), Power::On) => {
                deregistering && self.has(Fault::DeafWhileDeregistering)
            }
            (_, Power::On) => false,
            (Message::NetworkDeregistrationRequest(_), _) => {
                !self.has(Fault::AcceptWhileSwitchingOff)
            }
            (Message::IdentityRequest(_), _) => !self.has(Fault::IdentifyWhileSwitchingOff),
            _ => true,
        }
    }

    fn dispatch(&mut self, message: Message) {
        if self.ignores(&message) {
            return;
        }
        self.hold_connection();
        match message {
            Message::RegistrationAccept(accept) => self.registration_accepted(accept),
            Message::RegistrationReject(reject) => self.registration_rejected(reject),
            Message::ServiceAccept(accept) => self.service_accepted(&accept),
            Message::ServiceReject(reject) => self.service_rejected(&reject),
            Message::DeregistrationAccept(_) => self.deregistration_accepted(),
            Message::NetworkDeregistrationRequest(request) => self.deregistered_by_network(request),
            Message::AuthenticationRequest(request) => self.authenticate(&request),
            Message::AuthenticationResult(result) => self.authentication_concluded(&result),
            Message::AuthenticationReject(_) => self.authentication_rejected(),
            Message::IdentityRequest(request) => self.identify(request.identity_type),
            Message::ConfigurationUpdateCommand(command) => self.update_configuration(command),
            Message::DlNasTransport(transport) => {
                payloads::unpack(transport).iter().for_each(|one| self.receive_transport(one));
            }
            Message::ActivateTestMode(_)
            | Message::DeactivateTestMode(_)
            | Message::CloseTestLoop(_)
            | Message::OpenTestLoop(_)
            | Message::NssaiDeleteRequest(_) => self.test_function(&message),
            Message::SliceAuthenticationCommand(command) => self.authenticate_slice(&command),
            Message::MobilityStatus(_) | Message::SliceAuthenticationResult(_) => {}
            // 7.4: it is not defined in this direction.
            _ => self.send_status(Cause::MESSAGE_TYPE_NOT_IMPLEMENTED),
        }
    }

    pub(super) fn send_status(&mut self, cause: Cause) {
        if self.ue.power == Power::On {
            self.send(MobilityStatus::new(cause));
        }
    }
}

/// The messages that a UE acts on before the exchange is secure (4.4.4.2).
fn may_be_plain(message: &Message) -> bool {
    match message {
        Message::IdentityRequest(request) => request.identity_type == IdentityType::SUCI,
        Message::AuthenticationRequest(_)
        | Message::AuthenticationResult(_)
        | Message::AuthenticationReject(_)
        | Message::RegistrationReject(_)
        | Message::DeregistrationAccept(_)
        | Message::ServiceReject(_) => true,
        _ => false,
    }
}
