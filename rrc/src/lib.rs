//! NR RRC (TS 38.331) without its ASN.1: small messages for both ends, and the system information
//! and connection parameters that follow from a cell's configuration.

mod cell_group;
mod channel;
mod compose;
mod convert;
mod describe;
mod error;
mod messages;
mod pdcch;
mod system;

pub use cell_group::{CellGroup, Drb, RlfTimers};
pub use channel::Channel;
pub use compose::{compose, member_names, message_names};
pub use describe::describe;
pub use error::Error;
pub use messages::{
    Algorithms, CellMeasurement, DlCcch, DlDcch, EstablishmentCause, Handover, InitialIdentity,
    Measurement, MeasurementPlan, MeasurementReport, Paging, Reconfiguration, ReestablishmentCause,
    STmsi, SetupIdentity, SetupSlices, UlCcch, UlDcch, nr_capability,
};
pub use system::{Barring, Carrier, CellInfo, OtherSi, SiMessage, Sib1, SystemInformation};
