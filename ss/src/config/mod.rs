//! Profiles and UE files: reading, checking, and the settings in force.

pub(crate) mod carrier;
pub(crate) mod cell_config;
pub(crate) mod channel;
mod channel_changes;
pub(crate) mod control;
mod data;
mod error;
mod ims;
pub(crate) mod ngc_cell;
mod profile;
pub(crate) mod radio;
mod source;
pub(crate) mod ue_file;
mod usim;
pub(crate) mod values;
pub(crate) mod wlan;

use serde::Serialize;

pub(crate) use self::error::ConfigError;
pub(crate) use self::profile::Profile;
pub(crate) use self::source::{PROFILES, Shipped, UE_FILES};
pub(crate) use self::ue_file::UeFile;
use self::usim::Subscription;

/// The options that choose a bench and a device.
#[derive(Debug, Clone, clap::Args)]
pub(crate) struct SettingsArgs {
    /// The bench: a built-in profile or a file
    #[arg(long, value_name = "NAME|FILE", default_value = "loopback")]
    pub(crate) profile: String,
    /// The device: a built-in UE file or a file
    #[arg(long, value_name = "NAME|FILE", default_value = "reference")]
    pub(crate) ue: String,
}

/// The settings in force. Serialising them shows no secret.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Settings {
    pub(crate) profile: Profile,
    pub(crate) ue: UeFile,
    #[serde(skip)]
    pub(crate) subscription: Subscription,
}

impl Settings {
    /// Whether the link's clock moves only when nrss moves it.
    pub(crate) fn is_simulated(&self) -> bool {
        self.profile.radio.kind.has_reference_ue()
            && self.profile.wlan_kind() != wlan::WlanKind::Udp
    }
}

impl SettingsArgs {
    /// Reads and checks both files, without opening a radio.
    pub(crate) fn load(&self) -> Result<Settings, ConfigError> {
        let profile: Profile = PROFILES.load(&self.profile)?;
        profile
            .radio
            .check()
            .and_then(|()| channel::check_channels(&profile))
            .and_then(|()| profile.wlan.check())
            .and_then(|()| profile.data.check())
            .and_then(|()| profile.ims.check())
            .map_err(|problem| ConfigError(format!("profile {}: {problem}", self.profile)))?;
        cell_config::check_carriers(&profile)
            .map_err(|error| ConfigError(format!("profile {}: {error}", self.profile)))?;
        let ue: UeFile = UE_FILES.load(&self.ue)?;
        let subscription =
            ue.check().map_err(|problem| ConfigError(format!("UE file {}: {problem}", self.ue)))?;
        Ok(Settings { profile, ue, subscription })
    }
}
