//! The network's state and rules for one UE, after TS 24.501: an [`Amf`] with a [`Context`] for
//! each access, an [`Smf`], an [`Smsf`], and a [`Upf`] with a small data network behind it.
//!
//! It does no I/O, is handed the time, and knows nothing of cases, verdicts or links. Its driver
//! passes each uplink PDU to [`Network::open`] and each downlink message to [`Network::seal`],
//! which keep the state in step. [`Network::react`] and [`Network::answer`] say what the
//! specification has the network do with a message.

mod amf;
mod connection;
mod context;
mod data_network;
mod defaults;
mod ims;
mod keys;
mod protection;
mod reaction;
mod reasons;
mod received;
mod smf;
mod smsf;
mod subscriber;
mod transport;
mod upf;

pub use amf::{Amf, Area, Policy};
pub use connection::Connection;
pub use context::{Context, Failure};
pub use data_network::{DataNetwork, Terms};
pub use keys::{ABBA, Challenge, Keys, NewKeys};
pub use protection::{SealError, Sealed};
pub use reaction::Reaction;
pub use received::{Integrity, Nature, Received, Unreadable};
pub use smf::{Session, Smf};
pub use smsf::{ServiceCentre, SmsPayload, Smsf, Submission};
pub use subscriber::{Owner, Subscriber};
pub use transport::{SessionAnswer, SessionRequest};
pub use upf::{Traffic, Upf, echo_reply};

/// The core network, as far as it concerns one subscriber.
#[derive(Debug)]
#[non_exhaustive]
pub struct Network {
    pub amf: Amf,
    pub smf: Smf,
    pub smsf: Smsf,
    pub upf: Upf,
}

impl Network {
    /// `seed` gives the challenges of authentication.
    pub fn new(subscriber: Subscriber, policy: Policy, seed: u64) -> Self {
        Self {
            amf: Amf::new(subscriber, policy, seed),
            smf: Smf::default(),
            smsf: Smsf::default(),
            upf: Upf::new(seed),
        }
    }

    /// The UE is no longer registered over `access`. Its keys and 5G-GUTI stay.
    pub fn deregister(&mut self, access: nrss_nas::Access) {
        self.amf[access].deregister();
        self.smf.retain(|session| session.access != access);
    }

    /// Forgets the keys and the 5G-GUTI too, as after a reject that makes the UE delete them.
    pub fn forget_ue(&mut self) {
        nrss_nas::Access::ALL.into_iter().for_each(|access| self.deregister(access));
        self.amf.keys.forget();
        self.amf.guti = None;
    }
}
