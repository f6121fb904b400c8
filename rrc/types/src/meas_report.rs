//! What a connected UE has measured.

use rasn::{AsnType, Decode, Decoder, Encode};

use crate::*;

/// `MeasurementReport`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct MeasurementReport {
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: MeasurementReportCriticalExtensions,
}

/// `criticalExtensions` in `MeasurementReport`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum MeasurementReportCriticalExtensions {
    #[rasn(identifier = "measurementReport")]
    MeasurementReport(MeasurementReportIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `MeasurementReport-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct MeasurementReportIes {
    #[rasn(identifier = "measResults")]
    pub meas_results: MeasResults,
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `MeasResults`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct MeasResults {
    #[rasn(identifier = "measId", value("1..=64"))]
    pub meas_id: u8,
    #[rasn(identifier = "measResultServingMOList")]
    pub meas_result_serving_mo_list: List<MeasResultServMo, 1, 32>,
    #[rasn(identifier = "measResultNeighCells")]
    pub meas_result_neigh_cells: Option<MeasResultNeighCells>,
}

/// `measResultNeighCells` in `MeasResults`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
#[non_exhaustive]
pub enum MeasResultNeighCells {
    #[rasn(identifier = "measResultListNR")]
    MeasResultListNr(List<MeasResultNr, 1, 8>),
    #[rasn(extension_addition, identifier = "measResultListEUTRA")]
    MeasResultListEutra(Skipped),
    #[rasn(extension_addition, identifier = "measResultListUTRA-FDD-r16")]
    MeasResultListUtraFddR16(Skipped),
    #[rasn(extension_addition, identifier = "sl-MeasResultsCandRelay-r17")]
    SlMeasResultsCandRelayR17(Skipped),
}

/// `MeasResultServMO`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct MeasResultServMo {
    #[rasn(identifier = "servCellId", value("0..=31"))]
    pub serv_cell_id: u8,
    #[rasn(identifier = "measResultServingCell")]
    pub meas_result_serving_cell: MeasResultNr,
    #[rasn(identifier = "measResultBestNeighCell")]
    pub meas_result_best_neigh_cell: Option<MeasResultNr>,
}

/// `MeasResultNR`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct MeasResultNr {
    #[rasn(identifier = "physCellId", value("0..=1007"))]
    pub phys_cell_id: Option<u16>,
    #[rasn(identifier = "measResult")]
    pub meas_result: MeasResult,
}

/// `measResult` in `MeasResultNR`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct MeasResult {
    #[rasn(identifier = "cellResults")]
    pub cell_results: CellResults,
    #[rasn(identifier = "rsIndexResults")]
    pub rs_index_results: Option<RsIndexResults>,
}

/// `cellResults` in `MeasResultNR`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct CellResults {
    #[rasn(identifier = "resultsSSB-Cell")]
    pub results_ssb_cell: Option<MeasQuantityResults>,
    #[rasn(identifier = "resultsCSI-RS-Cell")]
    pub results_csi_rs_cell: Option<MeasQuantityResults>,
}

/// `rsIndexResults` in `MeasResultNR`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct RsIndexResults {
    #[rasn(identifier = "resultsSSB-Indexes")]
    pub results_ssb_indexes: Option<List<ResultsPerSsbIndex, 1, 64>>,
    #[rasn(identifier = "resultsCSI-RS-Indexes")]
    pub results_csi_rs_indexes: Option<List<ResultsPerCsiRsIndex, 1, 64>>,
}

/// `ResultsPerSSB-Index`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct ResultsPerSsbIndex {
    #[rasn(identifier = "ssb-Index", value("0..=63"))]
    pub ssb_index: u8,
    #[rasn(identifier = "ssb-Results")]
    pub ssb_results: Option<MeasQuantityResults>,
}

/// `ResultsPerCSI-RS-Index`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct ResultsPerCsiRsIndex {
    #[rasn(identifier = "csi-RS-Index", value("0..=95"))]
    pub csi_rs_index: u8,
    #[rasn(identifier = "csi-RS-Results")]
    pub csi_rs_results: Option<MeasQuantityResults>,
}

/// `MeasQuantityResults`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct MeasQuantityResults {
    #[rasn(value("0..=127"))]
    pub rsrp: Option<u8>,
    #[rasn(value("0..=127"))]
    pub rsrq: Option<u8>,
    #[rasn(value("0..=127"))]
    pub sinr: Option<u8>,
}
