//! What a connected UE is to measure.

use rasn::{AsnType, Decode, Decoder, Encode, Encoder};

use crate::*;

/// `MeasConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct MeasConfig {
    #[rasn(identifier = "measObjectToRemoveList")]
    pub meas_object_to_remove_list: Option<List<Int<1, 64>, 1, 64>>,
    #[rasn(identifier = "measObjectToAddModList")]
    pub meas_object_to_add_mod_list: Option<List<MeasObjectToAddMod, 1, 64>>,
    #[rasn(identifier = "reportConfigToRemoveList")]
    pub report_config_to_remove_list: Option<List<Int<1, 64>, 1, 64>>,
    #[rasn(identifier = "reportConfigToAddModList")]
    pub report_config_to_add_mod_list: Option<List<ReportConfigToAddMod, 1, 64>>,
    #[rasn(identifier = "measIdToRemoveList")]
    pub meas_id_to_remove_list: Option<List<Int<1, 64>, 1, 64>>,
    #[rasn(identifier = "measIdToAddModList")]
    pub meas_id_to_add_mod_list: Option<List<MeasIdToAddMod, 1, 64>>,
    #[rasn(identifier = "s-MeasureConfig")]
    pub s_measure_config: Option<Unmodelled>,
    #[rasn(identifier = "quantityConfig")]
    pub quantity_config: Option<QuantityConfig>,
    #[rasn(identifier = "measGapConfig")]
    pub meas_gap_config: Option<MeasGapConfig>,
    #[rasn(identifier = "measGapSharingConfig")]
    pub meas_gap_sharing_config: Option<Unmodelled>,
}

/// `MeasObjectToAddMod`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct MeasObjectToAddMod {
    #[rasn(identifier = "measObjectId", value("1..=64"))]
    pub meas_object_id: u8,
    #[rasn(identifier = "measObject")]
    pub meas_object: MeasObject,
}

/// `measObject` in `MeasObjectToAddMod`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
#[non_exhaustive]
pub enum MeasObject {
    #[rasn(identifier = "measObjectNR")]
    MeasObjectNr(MeasObjectNr),
}

/// `MeasObjectNR`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct MeasObjectNr {
    #[rasn(identifier = "ssbFrequency", value("0..=3279165"))]
    pub ssb_frequency: Option<u32>,
    #[rasn(identifier = "ssbSubcarrierSpacing")]
    pub ssb_subcarrier_spacing: Option<SubcarrierSpacing>,
    pub smtc1: Option<SsbMtc>,
    pub smtc2: Option<Unmodelled>,
    #[rasn(identifier = "refFreqCSI-RS", value("0..=3279165"))]
    pub ref_freq_csi_rs: Option<u32>,
    #[rasn(identifier = "referenceSignalConfig")]
    pub reference_signal_config: ReferenceSignalConfig,
    #[rasn(identifier = "absThreshSS-BlocksConsolidation")]
    pub abs_thresh_ss_blocks_consolidation: Option<ThresholdNr>,
    #[rasn(identifier = "absThreshCSI-RS-Consolidation")]
    pub abs_thresh_csi_rs_consolidation: Option<ThresholdNr>,
    #[rasn(identifier = "nrofSS-BlocksToAverage", value("2..=16"))]
    pub nrof_ss_blocks_to_average: Option<u8>,
    #[rasn(identifier = "nrofCSI-RS-ResourcesToAverage", value("2..=16"))]
    pub nrof_csi_rs_resources_to_average: Option<u8>,
    #[rasn(identifier = "quantityConfigIndex", value("1..=2"))]
    pub quantity_config_index: u8,
    #[rasn(identifier = "offsetMO")]
    pub offset_mo: QOffsetRangeList,
    #[rasn(identifier = "cellsToRemoveList")]
    pub cells_to_remove_list: Option<Unmodelled>,
    #[rasn(identifier = "cellsToAddModList")]
    pub cells_to_add_mod_list: Option<Unmodelled>,
    #[rasn(identifier = "excludedCellsToRemoveList")]
    pub excluded_cells_to_remove_list: Option<Unmodelled>,
    #[rasn(identifier = "excludedCellsToAddModList")]
    pub excluded_cells_to_add_mod_list: Option<Unmodelled>,
    #[rasn(identifier = "allowedCellsToRemoveList")]
    pub allowed_cells_to_remove_list: Option<Unmodelled>,
    #[rasn(identifier = "allowedCellsToAddModList")]
    pub allowed_cells_to_add_mod_list: Option<Unmodelled>,
    #[rasn(extension_addition_group)]
    pub addition: Option<MeasObjectNrAddition>,
}

/// The first `[[ ]]` in `MeasObjectNR`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct MeasObjectNrAddition {
    #[rasn(identifier = "freqBandIndicatorNR", value("1..=1024"))]
    pub freq_band_indicator_nr: Option<u16>,
    #[rasn(identifier = "measCycleSCell")]
    pub meas_cycle_s_cell: Option<Unmodelled>,
}

/// `ReferenceSignalConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct ReferenceSignalConfig {
    #[rasn(identifier = "ssb-ConfigMobility")]
    pub ssb_config_mobility: Option<SsbConfigMobility>,
    #[rasn(identifier = "csi-rs-ResourceConfigMobility")]
    pub csi_rs_resource_config_mobility: Option<Unmodelled>,
}

/// `SSB-ConfigMobility`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct SsbConfigMobility {
    #[rasn(identifier = "ssb-ToMeasure")]
    pub ssb_to_measure: Option<SetupRelease<SsbToMeasure>>,
    #[rasn(identifier = "deriveSSB-IndexFromCell")]
    pub derive_ssb_index_from_cell: bool,
    #[rasn(identifier = "ss-RSSI-Measurement")]
    pub ss_rssi_measurement: Option<Unmodelled>,
}

/// `Q-OffsetRangeList`. An absent member is 0 dB.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct QOffsetRangeList {
    #[rasn(identifier = "rsrpOffsetSSB")]
    pub rsrp_offset_ssb: Option<QOffsetRange>,
    #[rasn(identifier = "rsrqOffsetSSB")]
    pub rsrq_offset_ssb: Option<QOffsetRange>,
    #[rasn(identifier = "sinrOffsetSSB")]
    pub sinr_offset_ssb: Option<QOffsetRange>,
    #[rasn(identifier = "rsrpOffsetCSI-RS")]
    pub rsrp_offset_csi_rs: Option<QOffsetRange>,
    #[rasn(identifier = "rsrqOffsetCSI-RS")]
    pub rsrq_offset_csi_rs: Option<QOffsetRange>,
    #[rasn(identifier = "sinrOffsetCSI-RS")]
    pub sinr_offset_csi_rs: Option<QOffsetRange>,
}

/// `ReportConfigToAddMod`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct ReportConfigToAddMod {
    #[rasn(identifier = "reportConfigId", value("1..=64"))]
    pub report_config_id: u8,
    #[rasn(identifier = "reportConfig")]
    pub report_config: MeasReportConfig,
}

/// `reportConfig` in `ReportConfigToAddMod`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
#[non_exhaustive]
pub enum MeasReportConfig {
    #[rasn(identifier = "reportConfigNR")]
    ReportConfigNr(ReportConfigNr),
}

/// `ReportConfigNR`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct ReportConfigNr {
    #[rasn(identifier = "reportType")]
    pub report_type: MeasReportType,
}

/// `reportType` in `ReportConfigNR`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
#[non_exhaustive]
pub enum MeasReportType {
    #[rasn(identifier = "periodical")]
    Periodical(PeriodicalReportConfig),
    #[rasn(identifier = "eventTriggered")]
    EventTriggered(Unmodelled),
}

/// `PeriodicalReportConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct PeriodicalReportConfig {
    #[rasn(identifier = "rsType")]
    pub rs_type: NrRsType,
    #[rasn(identifier = "reportInterval")]
    pub report_interval: ReportInterval,
    #[rasn(identifier = "reportAmount")]
    pub report_amount: ReportAmount,
    #[rasn(identifier = "reportQuantityCell")]
    pub report_quantity_cell: MeasReportQuantity,
    #[rasn(identifier = "maxReportCells", value("1..=8"))]
    pub max_report_cells: u8,
    #[rasn(identifier = "reportQuantityRS-Indexes")]
    pub report_quantity_rs_indexes: Option<MeasReportQuantity>,
    #[rasn(identifier = "maxNrofRS-IndexesToReport", value("1..=32"))]
    pub max_nrof_rs_indexes_to_report: Option<u8>,
    #[rasn(identifier = "includeBeamMeasurements")]
    pub include_beam_measurements: bool,
    #[rasn(identifier = "useAllowedCellList")]
    pub use_allowed_cell_list: bool,
}

enumerated!(NrRsType { Ssb, CsiRs = "csi-rs" });

enumerated! { ReportInterval {
    Ms120, Ms240, Ms480, Ms640, Ms1024, Ms2048, Ms5120, Ms10240, Ms20480, Ms40960, Min1, Min6,
    Min12, Min30
}}

enumerated!(ReportAmount { R1, R2, R4, R8, R16, R32, R64, Infinity });

/// `MeasReportQuantity`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct MeasReportQuantity {
    pub rsrp: bool,
    pub rsrq: bool,
    pub sinr: bool,
}

/// `MeasIdToAddMod`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct MeasIdToAddMod {
    #[rasn(identifier = "measId", value("1..=64"))]
    pub meas_id: u8,
    #[rasn(identifier = "measObjectId", value("1..=64"))]
    pub meas_object_id: u8,
    #[rasn(identifier = "reportConfigId", value("1..=64"))]
    pub report_config_id: u8,
}

/// `QuantityConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct QuantityConfig {
    #[rasn(identifier = "quantityConfigNR-List")]
    pub quantity_config_nr_list: Option<List<QuantityConfigNr, 1, 2>>,
}

/// `QuantityConfigNR`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct QuantityConfigNr {
    #[rasn(identifier = "quantityConfigCell")]
    pub quantity_config_cell: QuantityConfigRs,
    #[rasn(identifier = "quantityConfigRS-Index")]
    pub quantity_config_rs_index: Option<QuantityConfigRs>,
}

/// `QuantityConfigRS`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct QuantityConfigRs {
    #[rasn(identifier = "ssb-FilterConfig")]
    pub ssb_filter_config: FilterConfig,
    #[rasn(identifier = "csi-RS-FilterConfig")]
    pub csi_rs_filter_config: FilterConfig,
}

/// `FilterConfig`. An absent member is `fc4`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct FilterConfig {
    #[rasn(identifier = "filterCoefficientRSRP")]
    pub filter_coefficient_rsrp: Option<FilterCoefficient>,
    #[rasn(identifier = "filterCoefficientRSRQ")]
    pub filter_coefficient_rsrq: Option<FilterCoefficient>,
    #[rasn(identifier = "filterCoefficientRS-SINR")]
    pub filter_coefficient_rs_sinr: Option<FilterCoefficient>,
}

enumerated! { FilterCoefficient {
    Fc0, Fc1, Fc2, Fc3, Fc4, Fc5, Fc6, Fc7, Fc8, Fc9, Fc11, Fc13, Fc15, Fc17, Fc19, Spare1; ...
}}

/// `MeasGapConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct MeasGapConfig {
    #[rasn(identifier = "gapFR2")]
    pub gap_fr2: Option<SetupRelease<GapConfig>>,
    #[rasn(extension_addition_group)]
    pub addition: Option<MeasGapConfigAddition>,
}

/// The first `[[ ]]` in `MeasGapConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct MeasGapConfigAddition {
    #[rasn(identifier = "gapFR1")]
    pub gap_fr1: Option<SetupRelease<GapConfig>>,
    #[rasn(identifier = "gapUE")]
    pub gap_ue: Option<SetupRelease<GapConfig>>,
}

/// `GapConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct GapConfig {
    #[rasn(identifier = "gapOffset", value("0..=159"))]
    pub gap_offset: u8,
    pub mgl: GapLength,
    pub mgrp: GapPeriod,
    pub mgta: GapAdvance,
}

enumerated!(GapLength { Ms1dot5, Ms3, Ms3dot5, Ms4, Ms5dot5, Ms6 });

enumerated!(GapPeriod { Ms20, Ms40, Ms80, Ms160 });

enumerated!(GapAdvance { Ms0, Ms0dot25, Ms0dot5 });
