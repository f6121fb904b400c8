//! IMS registration (TS 24.229, TS 33.203): the network's [`Registrar`], and a UE's [`Client`].
//!
//! Both are state machines that do no I/O. Hand them each IP packet and the time; then take their
//! packets, and call `advance` by `next_deadline`. UDP, TCP and ESP end here, so the kernel needs
//! no IPsec.

mod agent;
mod agreement;
mod associations;
mod client;
mod connections;
mod digest;
mod event;
#[doc(hidden)]
pub mod fuzzing;
mod header;
mod message;
mod registrar;
#[cfg(test)]
mod tests;
mod transport;

pub use agreement::{Cipher, Integrity};
pub use client::{Card, Client, ClientConfig, Objection};
pub use event::{Event, Incoming, Record};
pub use message::{Message, Start};
pub use registrar::{Hss, Registrar, RegistrarConfig, Standing};
pub use transport::{Flow, PORT, Protocol};
