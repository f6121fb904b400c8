//! The profile: a bench's radio, band, carriers and permissions.

use std::collections::BTreeMap;

use nrss_link::SERVING_DBM;
use serde::{Deserialize, Serialize};

use super::channel_changes::{ChannelChanges, ChannelNumber};
use super::data::DataSettings;
use super::ims::ImsSettings;
use super::ngc_cell::NgcCell;
use super::radio::RadioSettings;
use super::source::FORMAT;
use super::values::{BandName, QuotedPlmn};
use super::wlan::WlanSettings;

/// One file of `hw-profiles/`, merged over those that it extends.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Profile {
    format: u32,
    #[serde(skip_serializing)]
    extends: Option<String>,
    pub(crate) description: String,
    pub(crate) radio: RadioSettings,
    pub(super) channel: BTreeMap<ChannelNumber, ChannelChanges>,
    pub(crate) wlan: WlanSettings,
    pub(crate) data: DataSettings,
    pub(crate) ims: ImsSettings,
    pub(crate) bench: Bench,
    pub(crate) cell: CarrierSettings,
    pub(crate) cells: BTreeMap<NgcCell, CellChanges>,
}

impl Default for Profile {
    fn default() -> Self {
        Self {
            format: FORMAT,
            extends: None,
            description: String::new(),
            radio: RadioSettings::default(),
            channel: BTreeMap::new(),
            wlan: WlanSettings::default(),
            data: DataSettings::default(),
            ims: ImsSettings::default(),
            bench: Bench::default(),
            cell: CarrierSettings::default(),
            cells: BTreeMap::new(),
        }
    }
}

impl Profile {
    /// The level to which calibrated channels are set.
    pub(crate) fn asked_level_dbm(&self) -> f32 {
        self.bench.serving_level_dbm.unwrap_or(SERVING_DBM)
    }
}

/// What the user declares about the bench.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Bench {
    /// A real radio transmits only when this is true.
    pub(crate) shielded: bool,
    /// Whether a campaign over samples begins with a bench check.
    pub(crate) check: bool,
    /// Networks outside the test range that may be broadcast.
    pub(crate) allow_plmns: Vec<QuotedPlmn>,
    /// Whether to advertise emergency service, which nrss cannot give.
    pub(crate) advertise_emergency: bool,
    /// The SSS level of a serving cell at the UE, in dBm per subcarrier. Calibrated channels are
    /// set to it; of others it is what was measured.
    pub(crate) serving_level_dbm: Option<f32>,
}

impl Default for Bench {
    fn default() -> Self {
        Self {
            shielded: false,
            check: true,
            allow_plmns: Vec::new(),
            advertise_emergency: false,
            serving_level_dbm: None,
        }
    }
}

/// The radio parameters of the cells that have none of their own.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CarrierSettings {
    pub(crate) band: BandName,
    pub(crate) bandwidth_mhz: u16,
    /// The downlink centres of the test frequencies f1 to f4; a case needs as many as it uses.
    pub(crate) arfcns: Vec<u32>,
    /// Fixes the SSB of each frequency in turn, for a UE that does not search.
    pub(crate) ssb_arfcns: Vec<u32>,
    /// Replaces the SSB index that TS 38.508-1 gives each cell.
    pub(crate) ssb_index: Option<u8>,
    pub(crate) ssb_period_ms: u16,
    /// Replaces `prach-ConfigurationIndex`, which is 16 in FDD and 159 in TDD.
    pub(crate) prach_index: Option<u8>,
    /// Whether, under load, HARQ feedback may go on PUSCH.
    pub(crate) feedback_on_pusch: bool,
}

impl Default for CarrierSettings {
    fn default() -> Self {
        Self {
            band: BandName(78),
            bandwidth_mhz: 20,
            arfcns: Vec::new(),
            ssb_arfcns: Vec::new(),
            ssb_index: None,
            ssb_period_ms: 20,
            prach_index: None,
            feedback_on_pusch: true,
        }
    }
}

/// Departures of one cell from TS 38.508-1.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CellChanges {
    pub(crate) plmn: Option<QuotedPlmn>,
    pub(crate) pci: Option<u16>,
    pub(crate) tac: Option<u32>,
    pub(crate) channel: Option<usize>,
    pub(crate) band: Option<BandName>,
    pub(crate) bandwidth_mhz: Option<u16>,
    pub(crate) arfcn: Option<u32>,
}
