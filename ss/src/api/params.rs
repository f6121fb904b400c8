//! The types of parameters: how each is read, and its JSON Schema.

use std::fmt::Debug;
use std::time::Duration;

use nrss_identity::Plmn;
use nrss_nas::sms::Address;
use nrss_nas::{IdentityType, SecurityHeader};
use nrss_rrc::Channel;
use serde_json::{Value, json};

use super::refusal::Refusal;
use crate::cells::{Level, NgcCell, SiCombination};
use crate::data::{self, Kind, Members, names};
use crate::script::security::Flaw;
use crate::script::{Control, Need};

const MAX_TEXT_BYTES: usize = 4000;
const MAX_ITEMS: usize = 100;
const MAX_SECONDS: f64 = 1e6;
/// The largest PDCP SDU has 9000 octets (TS 38.323 4.3.1), with the headers of RRC and NAS.
const MAX_OCTETS: usize = 8900;

pub(super) trait Param: Sized {
    const IS_REQUIRED: bool = true;
    fn schema() -> Value;
    fn read(value: &Value) -> Result<Self, String>;
}

pub(super) fn field<T: Param>(params: &Members, name: &str) -> Result<T, Refusal> {
    let value = params.get(name).unwrap_or(&Value::Null);
    if value.is_null() && T::IS_REQUIRED {
        return Err(Refusal::Invalid(format!("`{name}` is missing")));
    }
    T::read(value).map_err(|why| Refusal::Invalid(format!("`{name}`: {why}")))
}

macro_rules! params {
    ($($type:ty, $schema:tt, |$value:ident| $read:expr;)*) => {$(
        impl Param for $type {
            fn schema() -> Value {
                json!($schema)
            }

            fn read($value: &Value) -> Result<Self, String> {
                $read
            }
        }
    )*};
}

/// Octets, in hexadecimal.
pub(super) struct Octets(pub(super) Vec<u8>);

params! {
    Value, {}, |value| Ok(value.clone());
    bool, {"type": "boolean"}, |value| value.as_bool().ok_or_else(|| needs("true or false"));
    u8, {"type": "integer", "minimum": 0, "maximum": 255}, |value| whole(value, "0 to 255");
    i8, {"type": "integer", "minimum": -128, "maximum": 127}, |value| whole(value, "-128 to 127");
    u32, {"type": "integer", "minimum": 0}, |value| whole(value, "0 to 4294967295");
    String, {"type": "string", "maxLength": MAX_TEXT_BYTES}, |value| text(value).map(str::to_owned);
    Members, {"type": "object"}, |value| value.as_object().cloned().ok_or_else(|| needs("an object"));
    Duration, {"type": "number", "minimum": 0, "maximum": MAX_SECONDS}, |value| {
        let seconds = value.as_f64().filter(|seconds| (0.0..=MAX_SECONDS).contains(seconds));
        seconds.map(Duration::from_secs_f64).ok_or_else(|| needs("0 to 1000000 seconds"))
    };
    Octets, {"type": "string", "contentEncoding": "base16"}, |value| {
        let digits = value.as_str().unwrap_or_default().replace(' ', "");
        let octets = hex::decode(digits).ok().filter(|it| (1..=MAX_OCTETS).contains(&it.len()));
        octets.map(Octets).ok_or_else(|| format!("it must be 1 to {MAX_OCTETS} octets in hexadecimal"))
    };
    Plmn, {"type": "string"}, |value| text(value)?.parse::<Plmn>().map_err(|error| error.to_string());
    Address, {"type": "string"}, |value| text(value)?.parse::<Address>().map_err(|error| error.to_string());
    NgcCell, {"type": "string", "pattern": "^[A-Ja-j]$"}, |value| {
        serde_json::from_value(text(value)?.to_uppercase().into()).map_err(|_| needs("A to J"))
    };
    IdentityType, {"type": "string", "enum": IDENTITIES}, |value| {
        Ok(IdentityType(1 + names::find("identity", text(value)?, &IDENTITIES)? as u8))
    };
    Level, {"oneOf": [{"enum": names_of(&LEVELS)}, {"type": "integer", "minimum": LOWEST_LEVEL_DB, "maximum": 0}]}, |value| {
        if !value.is_number() {
            return one_of(value, &LEVELS);
        }
        match value.as_i64() {
            Some(0) => Ok(Level::Serving),
            Some(db @ LOWEST_LEVEL_DB..0) => Ok(Level::Below(db.unsigned_abs() as u8)),
            _ => Err(format!("it must be whole decibels from a serving cell's, {LOWEST_LEVEL_DB} to 0")),
        }
    };
    Kind, {"type": "string"}, |value| {
        let (name, channels) = (text(value)?, [Channel::DlDcch, Channel::UlDcch]);
        // SECURITY MODE COMMAND is of NAS, and SecurityModeCommand of RRC.
        let rrc = || channels.into_iter().flat_map(Kind::of_channel);
        match rrc().find(|kind| kind.name() == name) {
            Some(kind) => Ok(kind),
            None => Kind::named(name, Kind::of_nas().chain(rrc()).chain(Kind::of_sip())),
        }
    };
}

const LOWEST_LEVEL_DB: i64 = -60;
const LEVELS: [Level; 5] = {
    use Level::*;
    [Serving, SuitableIntraFrequency, SuitableInterFrequency, NonSuitable, Off]
};

/// In the order of TS 24.501 9.11.3.3.
const IDENTITIES: [&str; 5] = ["suci", "5g-guti", "imei", "5g-s-tmsi", "imeisv"];

/// An enum whose values go by the names of their variants, as in `non-suitable`.
macro_rules! choices {
    ($($type:ty = $all:expr;)*) => {$(
        impl $crate::api::params::Param for $type {
            fn schema() -> serde_json::Value {
                serde_json::json!({"type": "string", "enum": $crate::api::params::names_of(&$all)})
            }

            fn read(value: &serde_json::Value) -> Result<Self, String> {
                $crate::api::params::one_of(value, &$all)
            }
        }
    )*};
}
pub(super) use choices;

choices! {
    SecurityHeader = data::HEADERS;
    Flaw = [Flaw::Mac, Flaw::Non5g, Flaw::Sequence, Flaw::NgksiInUse];
    SiCombination = [SiCombination::Nr1, SiCombination::Nr2, SiCombination::Nr4];
    Need = [Need::Nssrg, Need::Mico, Need::Zuc, Need::SwitchOff, Need::TestLoop, Need::Handover, Need::ShortMessage, Need::UplinkData, Need::Quiet, Need::Racs, Need::ManufacturerCapabilityId, Need::Nssaa, Need::Nsac, Need::Sms, Need::AdditionalSession, Need::SessionEap, Need::SessionModification, Need::KnownLevels];
    Control = [Control::ReadNitz, Control::ReadSlices, Control::SetDefaultSlices, Control::SelectPlmn, Control::SetMico, Control::ExtraPduSession, Control::Register, Control::Deregister, Control::SendSms];
}

impl<T: Param> Param for Option<T> {
    const IS_REQUIRED: bool = false;

    fn schema() -> Value {
        T::schema()
    }

    fn read(value: &Value) -> Result<Self, String> {
        (!value.is_null()).then(|| T::read(value)).transpose()
    }
}

impl<T: Param> Param for Vec<T> {
    fn schema() -> Value {
        json!({"type": "array", "items": T::schema(), "maxItems": MAX_ITEMS})
    }

    fn read(value: &Value) -> Result<Self, String> {
        let items = value.as_array().filter(|items| items.len() <= MAX_ITEMS);
        items.ok_or_else(|| needs("a list of at most 100"))?.iter().map(T::read).collect()
    }
}

pub(super) fn names_of<T: Debug>(all: &[T]) -> Vec<String> {
    all.iter().map(name_of).collect()
}

/// `NonSuitable` gives `non-suitable`.
pub(super) fn name_of(variant: &impl Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('-');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}

pub(super) fn one_of<T: Debug + Copy>(value: &Value, all: &[T]) -> Result<T, String> {
    let known = names_of(all);
    let known: Vec<&str> = known.iter().map(String::as_str).collect();
    let found = text(value).and_then(|name| names::find("value", name, &known));
    found.map(|index| all[index]).map_err(|why| format!("{why} (all: {})", known.join(", ")))
}

fn text(value: &Value) -> Result<&str, String> {
    let text = value.as_str().filter(|text| text.len() <= MAX_TEXT_BYTES);
    text.ok_or_else(|| format!("it must be a string of at most {MAX_TEXT_BYTES} bytes"))
}

fn whole<T: TryFrom<i64>>(value: &Value, range: &str) -> Result<T, String> {
    let number = value.as_i64().and_then(|number| number.try_into().ok());
    number.ok_or_else(|| format!("it must be a whole number, {range}"))
}

fn needs(what: &str) -> String {
    format!("it must be {what}")
}
