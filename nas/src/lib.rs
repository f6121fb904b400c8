//! 5GS NAS for both ends: 5GMM and 5GSM messages (TS 24.501), test-mode messages (TS 38.509),
//! security contexts and USIM algorithms (TS 33.501), and [short messages](sms).
//!
//! Each message is a plain struct. `new` takes its mandatory IEs, and each optional IE is an
//! `Option` field with a builder method of the same name:
//!
//! ```
//! use nrss_nas::{ConfigurationUpdateCommand, Message, Nssai};
//!
//! let command = ConfigurationUpdateCommand::new().acknowledge().allowed_nssai(Nssai::of([1, 2]));
//! let octets = Message::from(command).encode()?;
//! assert_eq!(octets, [0x7E, 0x00, 0x54, 0xD1, 0x15, 0x04, 0x01, 0x01, 0x01, 0x02]);
//! # Ok::<(), nrss_nas::Error>(())
//! ```

mod compose;
mod describe;
mod error;
mod ie;
mod message;
mod security;
pub mod sms;

pub use compose::{MessageType, coding};
pub use describe::describe;
pub use error::Error;
pub use ie::*;
pub use message::*;
pub use security::*;
