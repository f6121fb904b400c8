//! The cell group: MAC, timers and the serving cell.

use rasn::{AsnType, Decode, Decoder, Encode, Encoder};

use crate::*;

/// `CellGroupConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct CellGroupConfig {
    #[rasn(identifier = "cellGroupId", value("0..=3"))]
    pub cell_group_id: u8,
    #[rasn(identifier = "rlc-BearerToAddModList")]
    pub rlc_bearer_to_add_mod_list: Option<List<RlcBearerConfig, 1, 32>>,
    #[rasn(identifier = "rlc-BearerToReleaseList")]
    pub rlc_bearer_to_release_list: Option<List<Int<1, 32>, 1, 32>>,
    #[rasn(identifier = "mac-CellGroupConfig")]
    pub mac_cell_group_config: Option<MacCellGroupConfig>,
    #[rasn(identifier = "physicalCellGroupConfig")]
    pub physical_cell_group_config: Option<PhysicalCellGroupConfig>,
    #[rasn(identifier = "spCellConfig")]
    pub sp_cell_config: Option<SpCellConfig>,
    #[rasn(identifier = "sCellToAddModList")]
    pub s_cell_to_add_mod_list: Option<Unmodelled>,
    #[rasn(identifier = "sCellToReleaseList")]
    pub s_cell_to_release_list: Option<List<Int<1, 31>, 1, 31>>,
}

/// `MAC-CellGroupConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct MacCellGroupConfig {
    #[rasn(identifier = "drx-Config")]
    pub drx_config: Option<Unmodelled>,
    #[rasn(identifier = "schedulingRequestConfig")]
    pub scheduling_request_config: Option<SchedulingRequestConfig>,
    #[rasn(identifier = "bsr-Config")]
    pub bsr_config: Option<BsrConfig>,
    #[rasn(identifier = "tag-Config")]
    pub tag_config: Option<TagConfig>,
    #[rasn(identifier = "phr-Config")]
    pub phr_config: Option<SetupRelease<PhrConfig>>,
    #[rasn(identifier = "skipUplinkTxDynamic")]
    pub skip_uplink_tx_dynamic: bool,
}

/// `SchedulingRequestConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct SchedulingRequestConfig {
    #[rasn(identifier = "schedulingRequestToAddModList")]
    pub scheduling_request_to_add_mod_list: Option<List<SchedulingRequestToAddMod, 1, 8>>,
    #[rasn(identifier = "schedulingRequestToReleaseList")]
    pub scheduling_request_to_release_list: Option<List<Int<0, 7>, 1, 8>>,
}

/// `SchedulingRequestToAddMod`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct SchedulingRequestToAddMod {
    #[rasn(identifier = "schedulingRequestId", value("0..=7"))]
    pub scheduling_request_id: u8,
    #[rasn(identifier = "sr-ProhibitTimer")]
    pub sr_prohibit_timer: Option<SrProhibitTimer>,
    #[rasn(identifier = "sr-TransMax")]
    pub sr_trans_max: SrTransMax,
}

enumerated!(SrProhibitTimer { Ms1, Ms2, Ms4, Ms8, Ms16, Ms32, Ms64, Ms128 });

enumerated!(SrTransMax { N4, N8, N16, N32, N64, Spare3, Spare2, Spare1 });

/// `BSR-Config`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct BsrConfig {
    #[rasn(identifier = "periodicBSR-Timer")]
    pub periodic_bsr_timer: PeriodicBsrTimer,
    #[rasn(identifier = "retxBSR-Timer")]
    pub retx_bsr_timer: RetxBsrTimer,
    #[rasn(identifier = "logicalChannelSR-DelayTimer")]
    pub logical_channel_sr_delay_timer: Option<LogicalChannelSrDelayTimer>,
}

enumerated! { PeriodicBsrTimer {
    Sf1, Sf5, Sf10, Sf16, Sf20, Sf32, Sf40, Sf64, Sf80, Sf128, Sf160, Sf320, Sf640, Sf1280,
    Sf2560, Infinity
}}

enumerated! { RetxBsrTimer {
    Sf10, Sf20, Sf40, Sf80, Sf160, Sf320, Sf640, Sf1280, Sf2560, Sf5120, Sf10240, Spare5,
    Spare4, Spare3, Spare2, Spare1
}}

enumerated!(LogicalChannelSrDelayTimer { Sf20, Sf40, Sf64, Sf128, Sf512, Sf1024, Sf2560, Spare1 });

/// `TAG-Config`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct TagConfig {
    #[rasn(identifier = "tag-ToReleaseList")]
    pub tag_to_release_list: Option<List<Int<0, 3>, 1, 4>>,
    #[rasn(identifier = "tag-ToAddModList")]
    pub tag_to_add_mod_list: Option<List<Tag, 1, 4>>,
}

/// `TAG`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct Tag {
    #[rasn(identifier = "tag-Id", value("0..=3"))]
    pub tag_id: u8,
    #[rasn(identifier = "timeAlignmentTimer")]
    pub time_alignment_timer: TimeAlignmentTimer,
}

/// `PHR-Config`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct PhrConfig {
    #[rasn(identifier = "phr-PeriodicTimer")]
    pub phr_periodic_timer: PhrPeriodicTimer,
    #[rasn(identifier = "phr-ProhibitTimer")]
    pub phr_prohibit_timer: PhrProhibitTimer,
    #[rasn(identifier = "phr-Tx-PowerFactorChange")]
    pub phr_tx_power_factor_change: PhrTxPowerFactorChange,
    #[rasn(identifier = "multiplePHR")]
    pub multiple_phr: bool,
    pub dummy: bool,
    #[rasn(identifier = "phr-Type2OtherCell")]
    pub phr_type2_other_cell: bool,
    #[rasn(identifier = "phr-ModeOtherCG")]
    pub phr_mode_other_cg: PhrModeOtherCg,
}

enumerated!(PhrPeriodicTimer { Sf10, Sf20, Sf50, Sf100, Sf200, Sf500, Sf1000, Infinity });

enumerated!(PhrProhibitTimer { Sf0, Sf10, Sf20, Sf50, Sf100, Sf200, Sf500, Sf1000 });

enumerated!(PhrTxPowerFactorChange { Db1 = "dB1", Db3 = "dB3", Db6 = "dB6", Infinity });

enumerated!(PhrModeOtherCg { Real, Virtual });

/// `PhysicalCellGroupConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct PhysicalCellGroupConfig {
    #[rasn(identifier = "harq-ACK-SpatialBundlingPUCCH")]
    pub harq_ack_spatial_bundling_pucch: Option<True>,
    #[rasn(identifier = "harq-ACK-SpatialBundlingPUSCH")]
    pub harq_ack_spatial_bundling_pusch: Option<True>,
    #[rasn(identifier = "p-NR-FR1", value("-30..=33"))]
    pub p_nr_fr1: Option<i8>,
    #[rasn(identifier = "pdsch-HARQ-ACK-Codebook")]
    pub pdsch_harq_ack_codebook: PdschHarqAckCodebook,
    #[rasn(identifier = "tpc-SRS-RNTI", value("0..=65535"))]
    pub tpc_srs_rnti: Option<u16>,
    #[rasn(identifier = "tpc-PUCCH-RNTI", value("0..=65535"))]
    pub tpc_pucch_rnti: Option<u16>,
    #[rasn(identifier = "tpc-PUSCH-RNTI", value("0..=65535"))]
    pub tpc_pusch_rnti: Option<u16>,
    #[rasn(identifier = "sp-CSI-RNTI", value("0..=65535"))]
    pub sp_csi_rnti: Option<u16>,
    #[rasn(identifier = "cs-RNTI")]
    pub cs_rnti: Option<SetupRelease<Int<0, 65535>>>,
}

enumerated!(PdschHarqAckCodebook { SemiStatic = "semiStatic", Dynamic });

/// `SpCellConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct SpCellConfig {
    #[rasn(identifier = "servCellIndex", value("0..=31"))]
    pub serv_cell_index: Option<u8>,
    #[rasn(identifier = "reconfigurationWithSync")]
    pub reconfiguration_with_sync: Option<ReconfigurationWithSync>,
    #[rasn(identifier = "rlf-TimersAndConstants")]
    pub rlf_timers_and_constants: Option<SetupRelease<RlfTimersAndConstants>>,
    #[rasn(identifier = "rlmInSyncOutOfSyncThreshold")]
    pub rlm_in_sync_out_of_sync_threshold: Option<RlmInSyncOutOfSyncThreshold>,
    #[rasn(identifier = "spCellConfigDedicated")]
    pub sp_cell_config_dedicated: Option<ServingCellConfig>,
}

/// `RLF-TimersAndConstants`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct RlfTimersAndConstants {
    pub t310: DedicatedT310,
    pub n310: N310,
    pub n311: N311,
    #[rasn(extension_addition_group)]
    pub addition: Option<RlfTimersAddition>,
}

enumerated!(DedicatedT310 { Ms0, Ms50, Ms100, Ms200, Ms500, Ms1000, Ms2000, Ms4000, Ms6000 });

/// `[[ ]]` in `RLF-TimersAndConstants`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct RlfTimersAddition {
    pub t311: T311,
}

enumerated!(RlmInSyncOutOfSyncThreshold { N1 });

/// `ServingCellConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct ServingCellConfig {
    #[rasn(identifier = "tdd-UL-DL-ConfigurationDedicated")]
    pub tdd_ul_dl_configuration_dedicated: Option<Unmodelled>,
    #[rasn(identifier = "initialDownlinkBWP")]
    pub initial_downlink_bwp: Option<BwpDownlinkDedicated>,
    #[rasn(identifier = "downlinkBWP-ToReleaseList")]
    pub downlink_bwp_to_release_list: Option<List<Int<0, 4>, 1, 4>>,
    #[rasn(identifier = "downlinkBWP-ToAddModList")]
    pub downlink_bwp_to_add_mod_list: Option<Unmodelled>,
    #[rasn(identifier = "firstActiveDownlinkBWP-Id", value("0..=4"))]
    pub first_active_downlink_bwp_id: Option<u8>,
    #[rasn(identifier = "bwp-InactivityTimer")]
    pub bwp_inactivity_timer: Option<BwpInactivityTimer>,
    #[rasn(identifier = "defaultDownlinkBWP-Id", value("0..=4"))]
    pub default_downlink_bwp_id: Option<u8>,
    #[rasn(identifier = "uplinkConfig")]
    pub uplink_config: Option<UplinkConfig>,
    #[rasn(identifier = "supplementaryUplink")]
    pub supplementary_uplink: Option<Unmodelled>,
    #[rasn(identifier = "pdcch-ServingCellConfig")]
    pub pdcch_serving_cell_config: Option<Unmodelled>,
    #[rasn(identifier = "pdsch-ServingCellConfig")]
    pub pdsch_serving_cell_config: Option<SetupRelease<PdschServingCellConfig>>,
    #[rasn(identifier = "csi-MeasConfig")]
    pub csi_meas_config: Option<SetupRelease<CsiMeasConfig>>,
    #[rasn(identifier = "sCellDeactivationTimer")]
    pub s_cell_deactivation_timer: Option<SCellDeactivationTimer>,
    #[rasn(identifier = "crossCarrierSchedulingConfig")]
    pub cross_carrier_scheduling_config: Option<Unmodelled>,
    #[rasn(identifier = "tag-Id", value("0..=3"))]
    pub tag_id: u8,
    pub dummy1: Option<Enabled>,
    #[rasn(identifier = "pathlossReferenceLinking")]
    pub pathloss_reference_linking: Option<PathlossReferenceLinking>,
    #[rasn(identifier = "servingCellMO", value("1..=64"))]
    pub serving_cell_mo: Option<u8>,
}

enumerated! { BwpInactivityTimer {
    Ms2, Ms3, Ms4, Ms5, Ms6, Ms8, Ms10, Ms20, Ms30, Ms40, Ms50, Ms60, Ms80, Ms100, Ms200,
    Ms300, Ms500, Ms750, Ms1280, Ms1920, Ms2560, Spare10, Spare9, Spare8, Spare7, Spare6,
    Spare5, Spare4, Spare3, Spare2, Spare1
}}

/// `UplinkConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct UplinkConfig {
    #[rasn(identifier = "initialUplinkBWP")]
    pub initial_uplink_bwp: Option<BwpUplinkDedicated>,
    #[rasn(identifier = "uplinkBWP-ToReleaseList")]
    pub uplink_bwp_to_release_list: Option<List<Int<0, 4>, 1, 4>>,
    #[rasn(identifier = "uplinkBWP-ToAddModList")]
    pub uplink_bwp_to_add_mod_list: Option<Unmodelled>,
    #[rasn(identifier = "firstActiveUplinkBWP-Id", value("0..=4"))]
    pub first_active_uplink_bwp_id: Option<u8>,
    #[rasn(identifier = "pusch-ServingCellConfig")]
    pub pusch_serving_cell_config: Option<SetupRelease<PuschServingCellConfig>>,
    #[rasn(identifier = "carrierSwitching")]
    pub carrier_switching: Option<Unmodelled>,
}

/// `BWP-UplinkDedicated`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct BwpUplinkDedicated {
    #[rasn(identifier = "pucch-Config")]
    pub pucch_config: Option<SetupRelease<PucchConfig>>,
    #[rasn(identifier = "pusch-Config")]
    pub pusch_config: Option<SetupRelease<PuschConfig>>,
    #[rasn(identifier = "configuredGrantConfig")]
    pub configured_grant_config: Option<Unmodelled>,
    #[rasn(identifier = "srs-Config")]
    pub srs_config: Option<SetupRelease<SrsConfig>>,
    #[rasn(identifier = "beamFailureRecoveryConfig")]
    pub beam_failure_recovery_config: Option<Unmodelled>,
}

enumerated! { SCellDeactivationTimer {
    Ms20, Ms40, Ms80, Ms160, Ms200, Ms240, Ms320, Ms400, Ms480, Ms520, Ms640, Ms720, Ms840,
    Ms1280, Spare2, Spare1
}}

enumerated!(PathlossReferenceLinking { SpCell = "spCell", SCell = "sCell" });
