//! Security mode control (TS 24.501 5.4.2).

use nrss_nas::{
    Cause, Eap, EapBody, End, Message, MobileIdentity, SecurityCapability, SecurityContext,
    SecurityHeader, SecurityModeCommand, SecurityModeComplete, SecurityModeReject,
};

use super::user::IMEISV;
use super::{Entity, Procedure, Timer};
use crate::Fault;
use crate::access::Command;

impl Entity<'_> {
    /// NEA0 to 3, and NIA1 to 3. A phone adds the same of E-UTRA.
    pub(super) fn security_capability(&self) -> SecurityCapability {
        SecurityCapability([0xF0, 0x70].repeat(if self.ue.settings.phone_like { 2 } else { 1 }))
    }

    /// `pdu` is `command` with its security header.
    pub(super) fn security_mode(&mut self, command: &SecurityModeCommand, pdu: &[u8]) {
        let context = match self.check_security_mode(command, pdu) {
            Ok(context) => context,
            Err(cause) => return self.send(SecurityModeReject::new(cause)),
        };
        let information = command.additional_information.clone().unwrap_or_default();
        let had_no_context = self.ue.memory.context.replace(context).is_none();
        self.ue.partial = None;
        self.own.secured = true;
        self.own.authentication.forget_response();
        self.own.timers.stop(Timer::T3516);

        let mut complete = SecurityModeComplete::new();
        if command.imeisv_request == Some(true) && !self.has(Fault::NoImeisv) {
            complete.imeisv = Some(MobileIdentity::Imeisv(IMEISV.to_owned()));
        }
        let owes_request = information.retransmit_initial_message() || had_no_context;
        if owes_request && !self.has_since_restart(Fault::NoReplayedRequest) {
            complete.container = self.request_under_way().and_then(|whole| self.encode(&whole));
        }
        self.complete_security_mode(complete);
        self.give_access_key();
    }

    fn complete_security_mode(&mut self, complete: SecurityModeComplete) {
        let header = SecurityHeader::CipheredNewContext;
        let applied = match self.has_since_restart(Fault::BrokenCiphering) {
            true => SecurityHeader::Integrity,
            false => header,
        };
        if let Some(mut pdu) = self.protect(applied, &complete.into()) {
            pdu[1] = header as u8;
            pdu[2] ^= u8::from(self.has_since_restart(Fault::BrokenIntegrity));
            self.own.commands.push_back(Command::Send(pdu));
        }
    }

    /// The context that `command` takes into use, or the cause to reject it with (5.4.2.5).
    fn check_security_mode(
        &self,
        command: &SecurityModeCommand,
        pdu: &[u8],
    ) -> Result<SecurityContext, Cause> {
        // Null integrity is for emergency services, which this UE does not use.
        let acceptable = command.algorithms.integrity != 0 && !self.has(Fault::RejectSecurityMode);
        let context = self.context_named_by(command).filter(|_| acceptable);
        let mut context = context.ok_or(Cause::SECURITY_MODE_REJECTED)?;
        context.unprotect(self.access, pdu).map_err(|_| Cause::SECURITY_MODE_REJECTED)?;
        if command.replayed_capability != self.security_capability()
            && !self.has(Fault::AcceptWrongCapabilities)
        {
            return Err(Cause::SECURITY_CAPABILITIES_MISMATCH);
        }
        Ok(context)
    }

    fn context_named_by(&self, command: &SecurityModeCommand) -> Option<SecurityContext> {
        if let Some(partial) =
            self.ue.partial.as_ref().filter(|partial| partial.ngksi == command.ngksi)
        {
            // 5.4.1.2.2.8: EAP may end in this command, and the ABBA that counts comes with that.
            let outcome = command.eap.as_deref().and_then(Eap::decode).map(|eap| eap.body);
            let succeeds =
                |body| matches!(body, EapBody::Success) && !self.has(Fault::IgnoreEapSuccess);
            if !outcome.is_none_or(succeeds) {
                return None;
            }
            let abba = command.abba.as_ref().unwrap_or(&partial.abba);
            let k_amf = partial.k_ausf.k_amf(partial.serving, &self.ue.usim.imsi, abba);
            return SecurityContext::new(End::Ue, command.ngksi, k_amf, command.algorithms).ok();
        }
        let current = self.ue.memory.context.as_ref().filter(|c| c.ngksi() == command.ngksi)?;
        let horizontal =
            command.additional_information.as_ref().is_some_and(|i| i.horizontal_derivation());
        let context =
            if horizontal { current.derive_horizontally(self.access) } else { current.clone() };
        context.with_algorithms(command.algorithms).ok()
    }

    fn request_under_way(&self) -> Option<Message> {
        Some(match self.own.procedure.clone()? {
            Procedure::Registration(request) => (*request).into(),
            Procedure::Service(request) => request.into(),
            Procedure::Deregistration { request, .. } => request.into(),
        })
    }
}
