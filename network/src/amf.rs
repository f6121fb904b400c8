//! The AMF: what both accesses share, and a context for each.

use std::ops::{Index, IndexMut};
use std::time::Duration;

use nrss_identity::Tai;
use nrss_nas::{
    Access, Algorithms, Guti, Message, MobileIdentity, Nssai, RegistrationRequest,
    SecurityCapability, SecurityModeCommand, UsageSetting,
};

use crate::{Challenge, Connection, Context, Integrity, Keys, Owner, Received, Subscriber};

/// A stale 5G-GUTI is still known as the subscriber's until this many more have been given.
const REMEMBERED_GUTIS: usize = 64;

/// Where the UE is served from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Area {
    pub tai: Tai,
    pub amf_region: u8,
}

/// What the specification leaves to the operator.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Policy {
    pub algorithms: Algorithms,
    /// Whether REGISTRATION ACCEPT announces emergency services.
    pub announces_emergency: bool,
    /// For each REGISTRATION ACCEPT: 0 to 3 for modes A to D.
    pub nssai_inclusion_mode: Option<u8>,
}

impl Policy {
    pub fn new(algorithms: Algorithms) -> Self {
        Self { algorithms, announces_emergency: false, nssai_inclusion_mode: None }
    }
}

/// Indexed by an access, it gives the [`Context`] of that access.
#[derive(Debug)]
#[non_exhaustive]
pub struct Amf {
    pub subscriber: Subscriber,
    pub policy: Policy,
    pub keys: Keys,
    pub guti: Option<Guti>,
    assigned_gutis: Vec<Guti>,
    security_capability: Option<SecurityCapability>,
    pub usage_setting: Option<UsageSetting>,
    /// What the last REGISTRATION ACCEPT said.
    pub(crate) sms_allowed: bool,
    contexts: [Context; 2],
}

impl Index<Access> for Amf {
    type Output = Context;

    fn index(&self, access: Access) -> &Context {
        &self.contexts[access as usize]
    }
}

impl IndexMut<Access> for Amf {
    fn index_mut(&mut self, access: Access) -> &mut Context {
        &mut self.contexts[access as usize]
    }
}

impl Amf {
    pub(crate) fn new(subscriber: Subscriber, policy: Policy, seed: u64) -> Self {
        Self {
            subscriber,
            policy,
            keys: Keys::new(seed),
            guti: None,
            assigned_gutis: Vec::new(),
            security_capability: None,
            usage_setting: None,
            sms_allowed: false,
            contexts: Default::default(),
        }
    }

    /// Who sent `received`, as far as it shows.
    pub fn sender(&self, received: &Received) -> Owner {
        if received.integrity == Integrity::Verified {
            return Owner::Subscriber;
        }
        self.subscriber
            .owner(&received.identity().unwrap_or(MobileIdentity::NoIdentity), &self.assigned_gutis)
    }

    /// Takes the connection that `initial` began as the subscriber's. Its driver has ended the one
    /// before.
    pub fn connect(&mut self, access: Access, initial: &mut Received, now: Duration) {
        let verified = initial.integrity == Integrity::Verified;
        let context = self.keys.current.as_ref().filter(|_| verified);
        let mut connection = Connection::default();
        (connection.serial, connection.nas_secured) = (initial.connection, verified);
        connection.access_key = context.map(|context| context.access_key(access));
        initial.recovers = self[access].awaits_recovery();
        connection.relied_on = initial.recovers;
        self[access].settle_failure(now);
        self[access].connection = Some(connection);
    }

    /// Takes a REGISTRATION REQUEST up, or the whole of it that SECURITY MODE COMPLETE carries.
    pub fn note_request(&mut self, access: Access, request: &RegistrationRequest) {
        self.security_capability =
            request.security_capability.clone().or(self.security_capability.take());
        self.usage_setting = request.usage_setting.or(self.usage_setting);
        self[access].request = Some(request.clone());
    }

    /// A fresh challenge, with an ngKSI that the UE is not using.
    pub fn challenge(&mut self, access: Access) -> Challenge {
        let named = self[access].request.as_ref().map(|request| request.ngksi);
        self.keys.challenge(&self.subscriber, named)
    }

    /// Takes the card's sequence number from AUTS (TS 33.102 6.3.5), and tells whether it is valid.
    pub fn resynchronise(&mut self, challenge: &Challenge, auts: [u8; 14]) -> bool {
        let sqn = self.subscriber.usim.resynchronise(challenge.vector.rand, auts);
        sqn.inspect(|sqn| self.keys.sqn = *sqn).is_some()
    }

    /// The UE's security capability, if it has `algorithms`.
    pub fn capability_with(&self, algorithms: Algorithms) -> Option<&SecurityCapability> {
        self.security_capability.as_ref().filter(|offered| supports(offered, algorithms))
    }

    /// The default command for the context that [`Keys::begin_change`] has made current.
    pub fn security_mode_command(&self, access: Access) -> Option<SecurityModeCommand> {
        let context = self.keys.current.as_ref()?;
        let capability = self.capability_with(context.algorithms())?.clone();
        let command = SecurityModeCommand::new(context.algorithms(), context.ngksi(), capability);
        // 5.4.2.2: what could not be verified or deciphered is asked for again.
        let secured = self[access].connection.as_ref()?.nas_secured;
        Some(if secured { command } else { command.retransmit_initial_message() })
    }

    /// The UE has answered SECURITY MODE COMMAND with the new keys.
    pub fn complete_security_mode(&mut self, access: Access) {
        self.keys.complete_change();
        let key = self.keys.current.as_ref().map(|context| context.access_key(access));
        if let Some(connection) = &mut self[access].connection {
            (connection.nas_secured, connection.authenticated) = (true, true);
            connection.access_key = key;
        }
    }

    /// The allowed NSSAI that the UE was last given over `access`.
    pub fn allowed_nssai(&self, access: Access) -> Option<&Nssai> {
        self[access].granted.as_ref()?.allowed_nssai.as_ref()
    }

    /// Keeps the contexts in step with a message that is sent.
    pub(crate) fn note_sent(&mut self, access: Access, message: &Message, now: Duration) {
        match message {
            Message::RegistrationAccept(accept) => {
                self.assign(accept.guti);
                self.sms_allowed = accept.result.sms_allowed();
                let context = &mut self[access];
                let mut granted = accept.clone();
                // What an accept leaves out of these stays as it was (5.5.1.3.4).
                if let Some(before) = context.granted.take() {
                    granted.allowed_nssai = granted.allowed_nssai.or(before.allowed_nssai);
                    granted.tai_list = granted.tai_list.or(before.tai_list);
                }
                context.wishes = crate::reasons::merged(&context.wishes, &context.request);
                (context.granted, context.owes_registration) = (Some(granted), false);
                context.registered_at.get_or_insert(now);
                context.unconfirmed = accept.guti.map(|_| accept.clone());
                context.under_way.take_if(|_| accept.guti.is_none());
            }
            Message::ConfigurationUpdateCommand(command) => {
                self.assign(command.guti);
                let context = &mut self[access];
                context.owes_registration |=
                    command.indication.as_ref().is_some_and(|asked| asked.registration());
                if let Some(granted) = &mut context.granted {
                    granted.allowed_nssai =
                        command.allowed_nssai.clone().or(granted.allowed_nssai.take());
                    granted.tai_list = command.tai_list.clone().or(granted.tai_list.take());
                }
            }
            Message::RegistrationReject(_) | Message::AuthenticationReject(_) => {
                self[access].rejected = self[access].under_way.take();
            }
            _ => {}
        }
    }

    fn assign(&mut self, guti: Option<Guti>) {
        self.guti = guti.inspect(|guti| self.recognise(*guti)).or(self.guti);
    }

    /// The last 5G-GUTI that was given, even if it has been deleted since.
    pub fn last_assigned(&self) -> Option<Guti> {
        self.assigned_gutis.first().copied()
    }

    /// Takes a 5G-GUTI as the subscriber's.
    pub fn recognise(&mut self, guti: Guti) {
        self.assigned_gutis.retain(|known| *known != guti);
        self.assigned_gutis.insert(0, guti);
        self.assigned_gutis.truncate(REMEMBERED_GUTIS);
    }
}

pub(crate) fn supports(offered: &SecurityCapability, algorithms: Algorithms) -> bool {
    offered.supports_ciphering(algorithms.ciphering)
        && offered.supports_integrity(algorithms.integrity)
}
