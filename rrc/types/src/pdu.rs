//! The types that are encoded on their own: messages, and the contents of octet strings.

use rasn::error::{DecodeError, DecodeErrorKind};
use rasn::{Encode, jer, uper};

use crate::*;

/// A value that its type does not allow, or bytes that are not a value of the type.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct CodecError(String);

/// Names the innermost member that could not be read, and why.
impl From<DecodeError> for CodecError {
    fn from(error: DecodeError) -> Self {
        let (mut member, mut kind) = (None, &*error.kind);
        while let DecodeErrorKind::FieldError { name, nested } = kind {
            (member, kind) = (Some(name), &nested.kind);
        }
        let cause = match kind {
            DecodeErrorKind::Incomplete { .. } => "the bytes end too soon".to_owned(),
            DecodeErrorKind::Custom { msg } => msg.clone(),
            other => other.to_string(),
        };
        Self(member.map_or_else(|| cause.clone(), |member| format!("{member}: {cause}")))
    }
}

/// A type with an encoding of its own.
///
/// The methods are not generic, so that the codec is compiled once, in this crate.
pub trait Pdu: Sized {
    /// The type's name in TS 38.331.
    const NAME: &'static str;
    /// Encodes in unaligned PER.
    fn to_uper(&self) -> Result<Vec<u8>, CodecError>;
    /// Decodes unaligned PER. Bytes after the value are padding or a later extension.
    fn from_uper(bytes: &[u8]) -> Result<Self, CodecError>;
    /// The value in the JSON encoding rules (X.697).
    fn to_json(&self) -> Result<serde_json::Value, CodecError>;
    /// The inverse. Members that the type does not have are passed over.
    fn from_json(_json: &serde_json::Value) -> Result<Self, CodecError> {
        Err(CodecError(format!("a {} cannot be read from JSON", Self::NAME)))
    }
}

/// The names of the members and alternatives of all types.
pub const MEMBER_NAMES: &[&str] = &include!(concat!(env!("OUT_DIR"), "/names.rs"));

/// The names of the alternatives of a CHOICE.
pub fn alternatives<C: rasn::types::Choice>() -> &'static [&'static str] {
    C::IDENTIFIERS
}

macro_rules! pdus {
    ($($type:ty = $name:literal,)+) => {$(
        impl Pdu for $type {
            const NAME: &'static str = $name;

            fn to_uper(&self) -> Result<Vec<u8>, CodecError> {
                uper::encode(self).map_err(|error| CodecError(error.kind.to_string()))
            }

            fn from_uper(bytes: &[u8]) -> Result<Self, CodecError> {
                Ok(uper::decode_with_remainder(bytes)?.0)
            }

            fn to_json(&self) -> Result<serde_json::Value, CodecError> {
                let mut encoder = jer::enc::Encoder::new();
                let json = self.encode(&mut encoder).and_then(|()| encoder.to_json());
                json.map_err(|error| CodecError(error.kind.to_string()))
            }

            fn from_json(json: &serde_json::Value) -> Result<Self, CodecError> {
                Ok(jer::decode(&json.to_string())?)
            }
        }
    )+};
}

pdus! {
    BcchBchMessage = "BCCH-BCH-Message",
    BcchDlSchMessage = "BCCH-DL-SCH-Message",
    PcchMessage = "PCCH-Message",
    DlCcchMessage = "DL-CCCH-Message",
    DlDcchMessage = "DL-DCCH-Message",
    UlCcchMessage = "UL-CCCH-Message",
    UlCcch1Message = "UL-CCCH1-Message",
    UlDcchMessage = "UL-DCCH-Message",
    EncodedReconfiguration = "DL-DCCH-Message",
    EncodedReport = "UL-DCCH-Message",
    CellGroupConfig = "CellGroupConfig",
    UeCapabilityRequestFilterNr = "UE-CapabilityRequestFilterNR",
    UeNrCapability = "UE-NR-Capability",
}
