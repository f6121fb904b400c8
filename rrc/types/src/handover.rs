//! What a handover tells a UE of its target cell and its new keys.

use rasn::{AsnType, Decode, Decoder, Encode, Encoder};

use crate::*;

/// `ReconfigurationWithSync`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct ReconfigurationWithSync {
    #[rasn(identifier = "spCellConfigCommon")]
    pub sp_cell_config_common: Option<ServingCellConfigCommon>,
    #[rasn(identifier = "newUE-Identity", value("0..=65535"))]
    pub new_ue_identity: u16,
    pub t304: T304,
    #[rasn(identifier = "rach-ConfigDedicated")]
    pub rach_config_dedicated: Option<Unmodelled>,
    #[rasn(extension_addition_group)]
    pub addition: Option<ReconfigurationWithSyncAddition>,
}

/// The first `[[ ]]` in `ReconfigurationWithSync`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct ReconfigurationWithSyncAddition {
    pub smtc: Option<SsbMtc>,
}

enumerated!(T304 { Ms50, Ms100, Ms150, Ms200, Ms500, Ms1000, Ms2000, Ms10000 });

/// `ServingCellConfigCommon`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct ServingCellConfigCommon {
    #[rasn(identifier = "physCellId", value("0..=1007"))]
    pub phys_cell_id: Option<u16>,
    #[rasn(identifier = "downlinkConfigCommon")]
    pub downlink_config_common: Option<DownlinkConfigCommon>,
    #[rasn(identifier = "uplinkConfigCommon")]
    pub uplink_config_common: Option<UplinkConfigCommon>,
    #[rasn(identifier = "supplementaryUplinkConfig")]
    pub supplementary_uplink_config: Option<Unmodelled>,
    #[rasn(identifier = "n-TimingAdvanceOffset")]
    pub n_timing_advance_offset: Option<NTimingAdvanceOffset>,
    #[rasn(identifier = "ssb-PositionsInBurst")]
    pub ssb_positions_in_burst: Option<SsbToMeasure>,
    #[rasn(identifier = "ssb-periodicityServingCell")]
    pub ssb_periodicity_serving_cell: Option<DedicatedSsbPeriodicity>,
    #[rasn(identifier = "dmrs-TypeA-Position")]
    pub dmrs_type_a_position: DmrsTypeAPosition,
    #[rasn(identifier = "lte-CRS-ToMatchAround")]
    pub lte_crs_to_match_around: Option<Unmodelled>,
    #[rasn(identifier = "rateMatchPatternToAddModList")]
    pub rate_match_pattern_to_add_mod_list: Option<Unmodelled>,
    #[rasn(identifier = "rateMatchPatternToReleaseList")]
    pub rate_match_pattern_to_release_list: Option<List<Int<0, 3>, 1, 4>>,
    #[rasn(identifier = "ssbSubcarrierSpacing")]
    pub ssb_subcarrier_spacing: Option<SubcarrierSpacing>,
    #[rasn(identifier = "tdd-UL-DL-ConfigurationCommon")]
    pub tdd_ul_dl_configuration_common: Option<TddUlDlConfigCommon>,
    #[rasn(identifier = "ss-PBCH-BlockPower", value("-60..=50"))]
    pub ss_pbch_block_power: i8,
}

enumerated!(DedicatedSsbPeriodicity { Ms5, Ms10, Ms20, Ms40, Ms80, Ms160, Spare2, Spare1 });

/// `DownlinkConfigCommon`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct DownlinkConfigCommon {
    #[rasn(identifier = "frequencyInfoDL")]
    pub frequency_info_dl: Option<FrequencyInfoDl>,
    #[rasn(identifier = "initialDownlinkBWP")]
    pub initial_downlink_bwp: Option<BwpDownlinkCommon>,
}

/// `FrequencyInfoDL`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct FrequencyInfoDl {
    #[rasn(identifier = "absoluteFrequencySSB", value("0..=3279165"))]
    pub absolute_frequency_ssb: Option<u32>,
    #[rasn(identifier = "frequencyBandList")]
    pub frequency_band_list: List<Int<1, 1024>, 1, 8>,
    #[rasn(identifier = "absoluteFrequencyPointA", value("0..=3279165"))]
    pub absolute_frequency_point_a: u32,
    #[rasn(identifier = "scs-SpecificCarrierList")]
    pub scs_specific_carrier_list: List<ScsSpecificCarrier, 1, 5>,
}

/// `UplinkConfigCommon`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct UplinkConfigCommon {
    /// Needed only for a handover to another frequency.
    #[rasn(identifier = "frequencyInfoUL")]
    pub frequency_info_ul: Option<Unmodelled>,
    #[rasn(identifier = "initialUplinkBWP")]
    pub initial_uplink_bwp: Option<BwpUplinkCommon>,
    pub dummy: TimeAlignmentTimer,
}

/// `MasterKeyUpdate`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct MasterKeyUpdate {
    #[rasn(identifier = "keySetChangeIndicator")]
    pub key_set_change_indicator: bool,
    #[rasn(identifier = "nextHopChainingCount", value("0..=7"))]
    pub next_hop_chaining_count: u8,
    #[rasn(identifier = "nas-Container")]
    pub nas_container: Option<OctetString>,
}
