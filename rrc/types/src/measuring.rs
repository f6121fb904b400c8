//! The messages of the dedicated control channels, with their measurements modelled.
//!
//! [`DlDcchMessage`] and [`UlDcchMessage`] have stand-ins there, whose types cannot change. On both
//! channels the message concerned is the first alternative of `c1`.

use rasn::{AsnType, Decode, Decoder, Encode};
use serde_json::{Value, json};

use crate::*;

/// `RRCReconfiguration`, with its `measConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct MeasuringReconfiguration {
    #[rasn(identifier = "rrc-TransactionIdentifier", value("0..=3"))]
    rrc_transaction_identifier: u8,
    #[rasn(identifier = "criticalExtensions")]
    critical_extensions: CriticalExtensions,
}

#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
enum CriticalExtensions {
    #[rasn(identifier = "rrcReconfiguration")]
    RrcReconfiguration(Members),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
struct Members {
    #[rasn(identifier = "radioBearerConfig")]
    bearers: Option<RadioBearerConfig>,
    #[rasn(identifier = "secondaryCellGroup")]
    secondary: Option<OctetString>,
    #[rasn(identifier = "measConfig")]
    measurements: Option<MeasConfig>,
    #[rasn(identifier = "lateNonCriticalExtension")]
    late: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    extension: Option<RrcReconfigurationV1530Ies>,
}

impl MeasuringReconfiguration {
    pub fn new(
        transaction: u8,
        others: RrcReconfigurationIes,
        measurements: Option<MeasConfig>,
    ) -> Self {
        let members = Members {
            bearers: others.radio_bearer_config,
            secondary: others.secondary_cell_group,
            measurements,
            late: others.late_non_critical_extension,
            extension: others.non_critical_extension,
        };
        Self {
            rrc_transaction_identifier: transaction,
            critical_extensions: CriticalExtensions::RrcReconfiguration(members),
        }
    }

    /// The arguments of [`Self::new`], unless it has a later release's critical extension.
    pub fn into_parts(self) -> Option<(u8, RrcReconfigurationIes, Option<MeasConfig>)> {
        let CriticalExtensions::RrcReconfiguration(members) = self.critical_extensions else {
            return None;
        };
        let others = RrcReconfigurationIes {
            radio_bearer_config: members.bearers,
            secondary_cell_group: members.secondary,
            meas_config: None,
            late_non_critical_extension: members.late,
            non_critical_extension: members.extension,
        };
        Some((self.rrc_transaction_identifier, others, members.measurements))
    }
}

macro_rules! channel {
    ($(#[$doc:meta])* $name:ident = $other:ident, $encoded:ident, $key:literal, $first:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, PartialEq)]
        #[allow(clippy::large_enum_variant, reason = "messages are few and short-lived")]
        pub enum $name {
            First($first),
            Other($other),
        }

        /// One bit chooses `c1`, and four the alternative.
        #[derive(AsnType, Encode, Decode)]
        #[rasn(automatic_tags)]
        pub(crate) struct $encoded {
            #[rasn(value("0..=31"))]
            choice: u8,
            message: $first,
        }

        impl Pdu for $name {
            const NAME: &'static str = $other::NAME;

            fn to_uper(&self) -> Result<Vec<u8>, CodecError> {
                match self {
                    Self::First(message) => $encoded { choice: 0, message: message.clone() }.to_uper(),
                    Self::Other(message) => message.to_uper(),
                }
            }

            fn from_uper(bytes: &[u8]) -> Result<Self, CodecError> {
                match bytes {
                    [0..8, ..] => $encoded::from_uper(bytes).map(|it| Self::First(it.message)),
                    _ => $other::from_uper(bytes).map(Self::Other),
                }
            }

            fn to_json(&self) -> Result<Value, CodecError> {
                let message = match self {
                    Self::First(message) => message.clone(),
                    Self::Other(message) => return message.to_json(),
                };
                let mut encoded = $encoded { choice: 0, message }.to_json()?;
                Ok(json!({"message": {"c1": {$key: encoded["message"].take()}}}))
            }

            fn from_json(json: &Value) -> Result<Self, CodecError> {
                match json["message"]["c1"].get($key) {
                    Some(message) => $encoded::from_json(&json!({"choice": 0, "message": message}))
                        .map(|it| Self::First(it.message)),
                    None => $other::from_json(json).map(Self::Other),
                }
            }
        }
    };
}

channel! {
    /// `DL-DCCH-Message`.
    MeasuringDlDcch = DlDcchMessage, EncodedReconfiguration, "rrcReconfiguration", MeasuringReconfiguration
}

channel! {
    /// `UL-DCCH-Message`.
    MeasuringUlDcch = UlDcchMessage, EncodedReport, "measurementReport", MeasurementReport
}
