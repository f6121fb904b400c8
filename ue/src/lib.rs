//! The reference UE: a second reading of TS 24.501, 23.122, 38.304 and 38.331.
//!
//! [`Ue`] is the upper half: RRC, NAS and an AT port. It does no I/O and is handed the time. The
//! layers below it are reached through the requests and indications of [`lower`].

mod access;
mod act;
mod at;
pub mod direct;
mod fault;
pub mod lower;
mod memory;
mod modem;
mod nas;
mod rrc;
mod settings;
mod station;
mod timers;
mod ue;
pub mod wlan;

pub use act::{Act, UnknownAct};
pub use fault::{Fault, UnknownFault};
pub use memory::MemoryError;
pub use modem::{Modem, ModemSettings};
pub use settings::{NewPlmnRegistration, SessionPolicy, Settings, Setup};
pub use station::WlanStation;
pub use ue::Ue;
