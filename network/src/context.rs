//! The 5GMM context of one access (TS 24.501 5.1.3.2.3).

use std::time::Duration;

use nrss_nas::{RegistrationAccept, RegistrationRequest};

use crate::Connection;

/// A connection that ended while the network counted on it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Failure {
    pub reason: String,
    /// When the UE came back or the network gave it up; `None` until then.
    pub settled_at: Option<Duration>,
}

/// What the AMF knows of the UE over one access.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Context {
    pub connection: Option<Connection>,
    /// The last time that a connection failed.
    pub failure: Option<Failure>,
    /// When the last connection ended.
    pub idle_since: Duration,
    /// When the initial registration in force was accepted.
    pub registered_at: Option<Duration>,
    /// The last REGISTRATION REQUEST that was taken up, as far as it can be read yet.
    pub request: Option<RegistrationRequest>,
    /// Its octets, if the driver has kept them.
    pub request_octets: Vec<u8>,
    /// That request as it first came, until its procedure ends.
    pub(crate) under_way: Option<RegistrationRequest>,
    /// The last request that was rejected.
    pub(crate) rejected: Option<RegistrationRequest>,
    /// The accept that has answered it, until REGISTRATION COMPLETE.
    pub(crate) unconfirmed: Option<RegistrationAccept>,
    /// What the UE has asked for in the registration in force; see [`crate::reasons`].
    pub(crate) wishes: Option<RegistrationRequest>,
    /// What the last accept gave, with the changes of configuration updates since.
    pub(crate) granted: Option<RegistrationAccept>,
    /// Whether a configuration update has asked for a registration.
    pub(crate) owes_registration: bool,
    /// Whether our DEREGISTRATION REQUEST is unanswered.
    pub(crate) is_being_deregistered: bool,
}

impl Context {
    pub fn is_registered(&self) -> bool {
        self.registered_at.is_some()
    }

    /// Whether the connection has failed, and the network still waits for the UE.
    pub fn awaits_recovery(&self) -> bool {
        self.failure.as_ref().is_some_and(|failure| failure.settled_at.is_none())
    }

    /// Whether REGISTRATION COMPLETE is due.
    pub fn awaits_completion(&self) -> bool {
        self.unconfirmed.is_some()
    }

    /// Whether a REGISTRATION REQUEST is being served.
    pub fn is_registering(&self) -> bool {
        self.under_way.is_some()
    }

    /// Whether the UE is registered, or about to be.
    pub fn is_engaged(&self) -> bool {
        self.is_registered() || self.is_registering()
    }

    /// From here on the UE may end its connection, or stay away after its failure.
    pub fn let_go(&mut self, now: Duration) {
        self.connection.iter_mut().for_each(|connection| connection.relied_on = false);
        self.settle_failure(now);
    }

    /// Forgets the connection, and aborts the procedures on it (5.5.1.2.8 a). Tells whether the
    /// lower layers' `failure`, if there is one, came while the network counted on it.
    pub fn disconnect(&mut self, failure: Option<&str>, now: Duration) -> bool {
        let Some(connection) = self.connection.take() else { return false };
        (self.under_way, self.unconfirmed, self.is_being_deregistered) = (None, None, false);
        self.idle_since = now;
        let failure = failure.filter(|_| connection.relied_on);
        if let Some(reason) = failure {
            self.failure = Some(Failure { reason: reason.to_owned(), settled_at: None });
        }
        failure.is_some()
    }

    pub(crate) fn settle_failure(&mut self, now: Duration) {
        self.failure.iter_mut().for_each(|failure| _ = failure.settled_at.get_or_insert(now));
    }

    pub(crate) fn deregister(&mut self) {
        (self.registered_at, self.under_way, self.unconfirmed) = (None, None, None);
        (self.wishes, self.owes_registration) = (None, false);
    }
}
