//! Untrusted non-3GPP access (TS 24.502, TS 33.501 7.2.1): the [`N3iwf`], and a UE's [`Client`].
//!
//! Both are state machines that do no I/O. Hand them each [`Datagram`] and the time; then call
//! `advance`, take their datagrams and [`Event`]s, and call `advance` again by `next_deadline`.
//! ESP always travels in UDP (RFC 3948), and TCP ends here, so the kernel needs no IPsec.

mod certificate;
mod client;
mod crypto;
mod datagram;
pub mod dns;
mod eap;
mod error;
mod event;
#[doc(hidden)]
pub mod fuzzing;
mod gre;
mod ike;
mod n3iwf;
mod nas_stream;
#[cfg(test)]
mod tests;
mod tunnel;
mod wire;
mod wireshark;

pub use certificate::{Credentials, CredentialsError};
pub use client::{Client, ClientConfig};
pub use crypto::{Algorithms, Cipher, Group, Hash};
pub use datagram::{Datagram, Endpoint, IKE_PORT, NAT_PORT};
pub use eap::AnParameters;
pub use error::Error;
pub use event::{Ending, Event};
pub use n3iwf::{N3iwf, N3iwfConfig, UeId};
pub use wireshark::{KeyRow, KeyTable};
