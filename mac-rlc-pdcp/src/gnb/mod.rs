//! The sample side of one cell: scheduler, random access, HARQ and the calls into the PHY.
//!
//! A [`Cell`] allocates only when it is made, and takes no lock. Its commands and events have a
//! fixed size, so it can run on a real-time thread behind bounded channels.
//!
//! A signalling tester needs little throughput, so the schedule is kept plain. A downlink slot has
//! one PDSCH at most. An uplink slot has one use: PRACH, scheduling requests, CSI reports, one
//! acknowledgement or one PUSCH. Uplink control therefore never meets PUSCH or other control.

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
mod slot_writer;
mod uplink;

pub use broadcast::{Broadcast, SiMessage};
pub use cell::{Cell, CellError, HANDOVER_RNTI, Loss, dedicated_config, payload_limit};
pub use health::{Health, Outcomes};
pub use interface::{Block, Command, Event, LossReason, SEND_WINDOW, UplinkQuality};
