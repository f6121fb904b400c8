//! The messages of each logical channel, reduced to what the two ends act on.

mod capability;
mod dl_ccch;
mod dl_dcch;
mod handover;
mod identity;
mod measurement;
mod measurement_report;
mod paging;
mod setup_slices;
mod ul_ccch;
mod ul_dcch;

pub use capability::nr_capability;
pub use dl_ccch::DlCcch;
pub use dl_dcch::{Algorithms, DlDcch, Reconfiguration};
pub use handover::Handover;
pub use identity::{InitialIdentity, STmsi, SetupIdentity};
pub use measurement::{Measurement, MeasurementPlan};
pub use measurement_report::{CellMeasurement, MeasurementReport};
pub use paging::Paging;
pub use setup_slices::SetupSlices;
pub use ul_ccch::{EstablishmentCause, ReestablishmentCause, UlCcch};
pub use ul_dcch::UlDcch;

/// Wraps a message's members in its transaction identifier and `criticalExtensions`.
macro_rules! transaction {
    ($message:ident, $extensions:ident, $transaction:expr, $members:expr) => {
        C1::$message(asn::$message {
            rrc_transaction_identifier: *$transaction,
            critical_extensions: asn::$extensions::$message($members),
        })
    };
}

/// Takes a message's members out of its `criticalExtensions`, or returns an error.
macro_rules! members {
    ($message:expr, $extensions:ident::$name:ident) => {
        match $message.critical_extensions {
            asn::$extensions::$name(members) => members,
            _ => return Err(Error::UNKNOWN_MESSAGE),
        }
    };
}

use {members, transaction};
