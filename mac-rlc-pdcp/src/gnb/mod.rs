//! The sample side of one cell: scheduler, random access, HARQ and the calls into the PHY.
//!
//! A [`Cell`] allocates only when it is made, and takes no lock. Its commands and events have a
//! fixed size, so it can run on a real-time thread behind bounded channels.
//!
//! Signalling keeps to QPSK, to downlink slots with no other PDSCH and no CSI-RS, and to uplink
//! slots with one use: PRACH, scheduling requests, CSI reports, one acknowledgement or one PUSCH.
//! Bulk data takes up to 64-QAM and the room that is left in the other slots. Its acknowledgements
//! share a PUCCH, or go on PUSCH.

mod access;
mod adaptation;
mod backlog;
mod broadcast;
mod calendar;
mod cell;
mod connection;
mod downlink;
mod harq;
mod health;
mod interface;
mod power;
mod shared;
mod slot_writer;
mod uplink;

pub use broadcast::{Broadcast, SiMessage, check_system_information};
pub use cell::{Cell, CellError, HANDOVER_RNTI, dedicated_config, payload_limit};
pub use health::{Health, Load, Outcomes};
pub use interface::{Block, Command, Event, LossReason, SEND_WINDOW, UplinkQuality};
pub use shared::Loss;
