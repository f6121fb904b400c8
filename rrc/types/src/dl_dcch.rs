//! Downlink messages on a signalling bearer.

use rasn::{AsnType, Decode, Decoder, Encode};

use crate::*;

/// `DL-DCCH-Message`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct DlDcchMessage {
    pub message: DlDcchMessageType,
}

/// `DL-DCCH-MessageType`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum DlDcchMessageType {
    #[rasn(identifier = "c1")]
    C1(DlDcchMessageC1),
    #[rasn(identifier = "messageClassExtension")]
    MessageClassExtension(Empty),
}

/// `c1` in `DL-DCCH-MessageType`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum DlDcchMessageC1 {
    #[rasn(identifier = "rrcReconfiguration")]
    RrcReconfiguration(RrcReconfiguration),
    #[rasn(identifier = "rrcResume")]
    RrcResume(Rest),
    #[rasn(identifier = "rrcRelease")]
    RrcRelease(RrcRelease),
    #[rasn(identifier = "rrcReestablishment")]
    RrcReestablishment(Rest),
    #[rasn(identifier = "securityModeCommand")]
    SecurityModeCommand(SecurityModeCommand),
    #[rasn(identifier = "dlInformationTransfer")]
    DlInformationTransfer(DlInformationTransfer),
    #[rasn(identifier = "ueCapabilityEnquiry")]
    UeCapabilityEnquiry(UeCapabilityEnquiry),
    #[rasn(identifier = "counterCheck")]
    CounterCheck(Rest),
    #[rasn(identifier = "mobilityFromNRCommand")]
    MobilityFromNrCommand(Rest),
    #[rasn(identifier = "dlDedicatedMessageSegment-r16")]
    DlDedicatedMessageSegmentR16(Rest),
    #[rasn(identifier = "ueInformationRequest-r16")]
    UeInformationRequestR16(Rest),
    #[rasn(identifier = "dlInformationTransferMRDC-r16")]
    DlInformationTransferMrdcR16(Rest),
    #[rasn(identifier = "loggedMeasurementConfiguration-r16")]
    LoggedMeasurementConfigurationR16(Rest),
    #[rasn(identifier = "spare3")]
    Spare3(()),
    #[rasn(identifier = "spare2")]
    Spare2(()),
    #[rasn(identifier = "spare1")]
    Spare1(()),
}

/// `RRCReconfiguration`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct RrcReconfiguration {
    #[rasn(identifier = "rrc-TransactionIdentifier", value("0..=3"))]
    pub rrc_transaction_identifier: u8,
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: RrcReconfigurationCriticalExtensions,
}

/// `criticalExtensions` in `RRCReconfiguration`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum RrcReconfigurationCriticalExtensions {
    #[rasn(identifier = "rrcReconfiguration")]
    RrcReconfiguration(RrcReconfigurationIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `RRCReconfiguration-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct RrcReconfigurationIes {
    #[rasn(identifier = "radioBearerConfig")]
    pub radio_bearer_config: Option<RadioBearerConfig>,
    #[rasn(identifier = "secondaryCellGroup")]
    pub secondary_cell_group: Option<OctetString>,
    /// [`MeasuringReconfiguration`] has it.
    #[rasn(identifier = "measConfig")]
    pub meas_config: Option<Unmodelled>,
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<RrcReconfigurationV1530Ies>,
}

/// `RRCReconfiguration-v1530-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct RrcReconfigurationV1530Ies {
    #[rasn(identifier = "masterCellGroup")]
    pub master_cell_group: Option<OctetString>,
    #[rasn(identifier = "fullConfig")]
    pub full_config: Option<True>,
    #[rasn(identifier = "dedicatedNAS-MessageList")]
    pub dedicated_nas_message_list: Option<List<OctetString, 1, 29>>,
    #[rasn(identifier = "masterKeyUpdate")]
    pub master_key_update: Option<MasterKeyUpdate>,
    #[rasn(identifier = "dedicatedSIB1-Delivery")]
    pub dedicated_sib1_delivery: Option<OctetString>,
    #[rasn(identifier = "dedicatedSystemInformationDelivery")]
    pub dedicated_system_information_delivery: Option<OctetString>,
    #[rasn(identifier = "otherConfig")]
    pub other_config: Option<Unmodelled>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `RRCRelease`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct RrcRelease {
    #[rasn(identifier = "rrc-TransactionIdentifier", value("0..=3"))]
    pub rrc_transaction_identifier: u8,
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: RrcReleaseCriticalExtensions,
}

/// `criticalExtensions` in `RRCRelease`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum RrcReleaseCriticalExtensions {
    #[rasn(identifier = "rrcRelease")]
    RrcRelease(RrcReleaseIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `RRCRelease-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct RrcReleaseIes {
    #[rasn(identifier = "redirectedCarrierInfo")]
    pub redirected_carrier_info: Option<Unmodelled>,
    #[rasn(identifier = "cellReselectionPriorities")]
    pub cell_reselection_priorities: Option<Unmodelled>,
    #[rasn(identifier = "suspendConfig")]
    pub suspend_config: Option<Unmodelled>,
    #[rasn(identifier = "deprioritisationReq")]
    pub deprioritisation_req: Option<Unmodelled>,
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<RrcReleaseV1540Ies>,
}

/// `RRCRelease-v1540-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct RrcReleaseV1540Ies {
    #[rasn(identifier = "waitTime", value("1..=16"))]
    pub wait_time: Option<u8>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `SecurityModeCommand`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct SecurityModeCommand {
    #[rasn(identifier = "rrc-TransactionIdentifier", value("0..=3"))]
    pub rrc_transaction_identifier: u8,
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: SecurityModeCommandCriticalExtensions,
}

/// `criticalExtensions` in `SecurityModeCommand`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum SecurityModeCommandCriticalExtensions {
    #[rasn(identifier = "securityModeCommand")]
    SecurityModeCommand(SecurityModeCommandIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `SecurityModeCommand-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct SecurityModeCommandIes {
    #[rasn(identifier = "securityConfigSMC")]
    pub security_config_smc: SecurityConfigSmc,
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `SecurityConfigSMC`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct SecurityConfigSmc {
    #[rasn(identifier = "securityAlgorithmConfig")]
    pub security_algorithm_config: SecurityAlgorithmConfig,
}

/// `DLInformationTransfer`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct DlInformationTransfer {
    #[rasn(identifier = "rrc-TransactionIdentifier", value("0..=3"))]
    pub rrc_transaction_identifier: u8,
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: DlInformationTransferCriticalExtensions,
}

/// `criticalExtensions` in `DLInformationTransfer`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum DlInformationTransferCriticalExtensions {
    #[rasn(identifier = "dlInformationTransfer")]
    DlInformationTransfer(DlInformationTransferIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `DLInformationTransfer-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct DlInformationTransferIes {
    #[rasn(identifier = "dedicatedNAS-Message")]
    pub dedicated_nas_message: Option<OctetString>,
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `UECapabilityEnquiry`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct UeCapabilityEnquiry {
    #[rasn(identifier = "rrc-TransactionIdentifier", value("0..=3"))]
    pub rrc_transaction_identifier: u8,
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: UeCapabilityEnquiryCriticalExtensions,
}

/// `criticalExtensions` in `UECapabilityEnquiry`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum UeCapabilityEnquiryCriticalExtensions {
    #[rasn(identifier = "ueCapabilityEnquiry")]
    UeCapabilityEnquiry(UeCapabilityEnquiryIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `UECapabilityEnquiry-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct UeCapabilityEnquiryIes {
    #[rasn(identifier = "ue-CapabilityRAT-RequestList")]
    pub ue_capability_rat_request_list: List<UeCapabilityRatRequest, 1, 8>,
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "ue-CapabilityEnquiryExt")]
    pub ue_capability_enquiry_ext: Option<OctetString>,
}

/// `UE-CapabilityRAT-Request`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct UeCapabilityRatRequest {
    #[rasn(identifier = "rat-Type")]
    pub rat_type: RatType,
    #[rasn(identifier = "capabilityRequestFilter")]
    pub capability_request_filter: Option<OctetString>,
}

enumerated!(RatType { Nr, EutraNr = "eutra-nr", Eutra, UtraFddV1610 = "utra-fdd-v1610"; ... });
