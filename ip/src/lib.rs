//! What the WLAN, the data network and IMS share below their own protocols: IP packets and their
//! fragments, TCP, and ESP. It is all in user space, does no I/O and is handed the time.

pub mod esp;
mod fragments;
mod hash;
mod packet;
mod protector;
mod stack;

pub use fragments::{Reassembly, fragment};
pub use hash::Hash;
pub use packet::{Packet, build, udp};
pub use protector::{Cipher, Protector, Rejection, Transform};
pub use stack::Stack;
