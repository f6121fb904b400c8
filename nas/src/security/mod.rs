//! Authentication, keys and the protection of NAS messages (TS 33.501).

mod context;
mod eap;
mod envelope;
mod keys;
mod steering;
mod suci;
mod usim;

pub use context::{End, SecurityContext, SecurityError};
pub use eap::{Eap, EapBody, EapKeys};
pub use envelope::{Envelope, SecurityHeader};
pub use keys::{AccessKeys, Key, serving_network_name};
pub use steering::Steering;
pub use suci::{HomeNetworkKey, SuciError, SuciScheme};
pub use usim::{AkaAlgorithm, Imsi, InvalidImsi, Usim, Vector};
