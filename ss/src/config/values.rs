//! Values as people type them into profiles and UE files.

use std::fmt;
use std::str::FromStr;

use nrss_identity::Plmn;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use toml::Value;

/// Reads hex in either case, with `0x`, spaces, colons or dashes. The error never quotes it.
fn parse_hex<const N: usize>(text: &str) -> Result<[u8; N], String> {
    let groups = text.split(|c: char| c.is_whitespace() || ":-_,".contains(c));
    let digits: String =
        groups.map(|group| group.trim_start_matches("0x").trim_start_matches("0X")).collect();
    if !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return Err("it has a character that is not a hex digit".to_owned());
    }
    hex::FromHex::from_hex(&digits)
        .ok()
        .and_then(|bytes: Vec<u8>| bytes.try_into().ok())
        .ok_or_else(|| format!("it has {} hex digits and needs {}", digits.len(), 2 * N))
}

/// Reads text that TOML would damage if it were written as a number.
fn quoted<'de, D: Deserializer<'de>>(deserializer: D, what: &str) -> Result<String, D::Error> {
    match Value::deserialize(deserializer) {
        Ok(Value::String(text)) => Ok(text),
        _ => Err(D::Error::custom(format!(
            "put {what} in quotes: as a number it loses its leading zeros"
        ))),
    }
}

/// A value that files spell as the command line does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Named<T>(pub(crate) T);

impl<T: FromStr> FromStr for Named<T> {
    type Err = T::Err;

    fn from_str(text: &str) -> Result<Self, T::Err> {
        text.parse().map(Self)
    }
}

impl<'de, T: FromStr<Err: fmt::Display>> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}

impl<T: fmt::Display> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// A fixed number of octets in hex.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Hex<const N: usize>(pub(crate) [u8; N]);

impl<'de, const N: usize> Deserialize<'de> for Hex<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        parse_hex(&quoted(deserializer, "hex digits")?).map(Self).map_err(D::Error::custom)
    }
}

impl<const N: usize> Serialize for Hex<N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&hex::encode(self.0))
    }
}

/// A key: hex, or `env:NAME` for hex in an environment variable. No output shows it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Secret<const N: usize>(pub(crate) [u8; N]);

impl<'de, const N: usize> Deserialize<'de> for Secret<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = quoted(deserializer, "the key")?;
        let key = match text.trim().strip_prefix("env:").map(str::trim) {
            Some(name) => std::env::var(name)
                .map_err(|_| "it is not set".to_owned())
                .and_then(|text| parse_hex(&text))
                .map_err(|problem| {
                    format!("the environment variable {name} holds no key: {problem}")
                }),
            None => parse_hex(&text).map_err(|problem| format!("this is not a key: {problem}")),
        };
        key.map(Self).map_err(D::Error::custom)
    }
}

impl<const N: usize> Serialize for Secret<N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str("(hidden)")
    }
}

impl<const N: usize> fmt::Debug for Secret<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("(hidden)")
    }
}

/// The digits of an IMSI.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub(crate) struct ImsiDigits(pub(crate) String);

impl<'de> Deserialize<'de> for ImsiDigits {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = quoted(deserializer, "the IMSI")?.to_lowercase();
        let digits: String =
            text.trim().trim_start_matches("imsi").split([' ', '-', '/']).collect();
        let valid =
            (7..=15).contains(&digits.len()) && digits.bytes().all(|byte| byte.is_ascii_digit());
        valid
            .then_some(Self(digits))
            .ok_or_else(|| D::Error::custom("an IMSI is 7 to 15 decimal digits"))
    }
}

/// A PLMN, refused with the reason when it is written as a number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub(crate) struct QuotedPlmn(pub(crate) Plmn);

impl<'de> Deserialize<'de> for QuotedPlmn {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        quoted(deserializer, "the MCC and MNC")?.parse().map(Self).map_err(D::Error::custom)
    }
}

/// Reads `2`, `"2"`, or the number behind one of `prefixes` in either case, such as `"NEA2"`.
fn numbered<'de, D: Deserializer<'de>>(deserializer: D, prefixes: &[&str]) -> Option<u16> {
    match Value::deserialize(deserializer).ok()? {
        Value::Integer(number) => number.try_into().ok(),
        Value::String(text) => {
            let text = text.trim().to_lowercase();
            prefixes
                .iter()
                .find_map(|prefix| text.strip_prefix(prefix))
                .unwrap_or(&text)
                .trim()
                .parse()
                .ok()
        }
        _ => None,
    }
}

/// An NR operating band.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct BandName(pub(crate) u16);

impl<'de> Deserialize<'de> for BandName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        numbered(deserializer, &["n"])
            .map(Self)
            .ok_or_else(|| D::Error::custom("write a band as in \"n78\""))
    }
}

impl Serialize for BandName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("n{}", self.0))
    }
}

/// A security algorithm: 0 null, 1 SNOW 3G, 2 AES, 3 ZUC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
pub(crate) struct AlgorithmNumber(pub(crate) u8);

impl<'de> Deserialize<'de> for AlgorithmNumber {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match numbered(deserializer, &["nea", "nia"]) {
            Some(number @ 0..=3) => Ok(Self(number as u8)),
            _ => Err(D::Error::custom(
                "write an algorithm as \"nea0\" to \"nea3\", or \"nia0\" to \"nia3\"",
            )),
        }
    }
}

/// Refuses the first of a table's values that is out of its range. Each is key, value, low, high.
pub(super) fn check_ranges(table: &str, ranges: &[(&str, f64, f64, f64)]) -> Result<(), String> {
    match ranges.iter().find(|(_, value, low, high)| !(low..=high).contains(&value)) {
        Some((key, value, low, high)) => {
            Err(format!("`{table}.{key}` is {value}, which is not between {low} and {high}"))
        }
        None => Ok(()),
    }
}
