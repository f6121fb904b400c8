//! The sample side of one cell: scheduler, random access, HARQ and the calls into the PHY.
//!
//! A [`Cell`] allocates only when it is made, and takes no lock. Its commands and events have a
//! fixed size, so it can run on a real-time thread behind bounded channels.
//!
//! A downlink slot has one PDSCH at most. An uplink slot has one use: PRACH, scheduling requests,
//! CSI reports, one acknowledgement or one PUSCH. Signalling keeps to that, and to QPSK. Bulk data
//! takes up to 64-QAM, shares acknowledgements and the slots of PRACH, and has PUSCH in those of
//! scheduling requests. Uplink control is never multiplexed on PUSCH.

mod access;
mod adaptation;
mod broadcast;
mod calendar;
mod cell;
mod connection;
mod downlink;
mod harq;
mod health;
mod interface;
mod power;
mod slot_writer;
mod uplink;

pub use broadcast::{Broadcast, SiMessage, check_system_information};
pub use cell::{Cell, CellError, HANDOVER_RNTI, Loss, dedicated_config, payload_limit};
pub use health::{Health, Load, Outcomes};
pub use interface::{Block, Command, Event, LossReason, SEND_WINDOW, UplinkQuality};
