//! The `[channel.N]` tables of a profile.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The N of `[channel.N]`. TOML's keys are text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ChannelNumber(pub(super) usize);

impl<'de> Deserialize<'de> for ChannelNumber {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        // `01` beside `1` would be two tables for one channel.
        let number = text.parse().ok().filter(|number: &usize| number.to_string() == text);
        number
            .map(Self)
            .ok_or_else(|| D::Error::custom("name a channel by its number, as in [channel.1]"))
    }
}

impl Serialize for ChannelNumber {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// Where one channel departs from `[radio.soapy]`.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ChannelChanges {
    pub(super) tx_gain_db: Option<f64>,
    pub(super) rx_gain_db: Option<f64>,
    pub(super) tx_antenna: Option<String>,
    pub(super) rx_antenna: Option<String>,
    pub(super) full_scale_dbm: Option<f64>,
    pub(super) cable_loss_db: Option<f64>,
    pub(super) time_advance_samples: Option<u32>,
}
