//! Uplink messages on a signalling bearer.

use rasn::{AsnType, Decode, Decoder, Encode};

use crate::*;

/// `UL-DCCH-Message`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct UlDcchMessage {
    pub message: UlDcchMessageType,
}

/// `UL-DCCH-MessageType`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum UlDcchMessageType {
    #[rasn(identifier = "c1")]
    C1(UlDcchMessageC1),
    #[rasn(identifier = "messageClassExtension")]
    MessageClassExtension(UlDcchMessageExtension),
}

/// `c1` in `UL-DCCH-MessageType`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum UlDcchMessageC1 {
    /// [`MeasuringUlDcch`] reads it.
    #[rasn(identifier = "measurementReport")]
    MeasurementReport(Rest),
    #[rasn(identifier = "rrcReconfigurationComplete")]
    RrcReconfigurationComplete(RrcReconfigurationComplete),
    #[rasn(identifier = "rrcSetupComplete")]
    RrcSetupComplete(RrcSetupComplete),
    #[rasn(identifier = "rrcReestablishmentComplete")]
    RrcReestablishmentComplete(RrcReestablishmentComplete),
    #[rasn(identifier = "rrcResumeComplete")]
    RrcResumeComplete(Rest),
    #[rasn(identifier = "securityModeComplete")]
    SecurityModeComplete(SecurityModeComplete),
    #[rasn(identifier = "securityModeFailure")]
    SecurityModeFailure(SecurityModeFailure),
    #[rasn(identifier = "ulInformationTransfer")]
    UlInformationTransfer(UlInformationTransfer),
    #[rasn(identifier = "locationMeasurementIndication")]
    LocationMeasurementIndication(Rest),
    #[rasn(identifier = "ueCapabilityInformation")]
    UeCapabilityInformation(UeCapabilityInformation),
    #[rasn(identifier = "counterCheckResponse")]
    CounterCheckResponse(Rest),
    #[rasn(identifier = "ueAssistanceInformation")]
    UeAssistanceInformation(Rest),
    #[rasn(identifier = "failureInformation")]
    FailureInformation(FailureInformation),
    #[rasn(identifier = "ulInformationTransferMRDC")]
    UlInformationTransferMrdc(Rest),
    #[rasn(identifier = "scgFailureInformation")]
    ScgFailureInformation(Rest),
    #[rasn(identifier = "scgFailureInformationEUTRA")]
    ScgFailureInformationEutra(Rest),
}

/// `RRCReconfigurationComplete`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct RrcReconfigurationComplete {
    #[rasn(identifier = "rrc-TransactionIdentifier", value("0..=3"))]
    pub rrc_transaction_identifier: u8,
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: RrcReconfigurationCompleteCriticalExtensions,
}

/// `criticalExtensions` in `RRCReconfigurationComplete`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum RrcReconfigurationCompleteCriticalExtensions {
    #[rasn(identifier = "rrcReconfigurationComplete")]
    RrcReconfigurationComplete(RrcReconfigurationCompleteIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `RRCReconfigurationComplete-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct RrcReconfigurationCompleteIes {
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `RRCSetupComplete`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct RrcSetupComplete {
    #[rasn(identifier = "rrc-TransactionIdentifier", value("0..=3"))]
    pub rrc_transaction_identifier: u8,
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: RrcSetupCompleteCriticalExtensions,
}

/// `criticalExtensions` in `RRCSetupComplete`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum RrcSetupCompleteCriticalExtensions {
    #[rasn(identifier = "rrcSetupComplete")]
    RrcSetupComplete(RrcSetupCompleteIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `RRCSetupComplete-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct RrcSetupCompleteIes {
    #[rasn(identifier = "selectedPLMN-Identity", value("1..=12"))]
    pub selected_plmn_identity: u8,
    #[rasn(identifier = "registeredAMF")]
    pub registered_amf: Option<RegisteredAmf>,
    #[rasn(identifier = "guami-Type")]
    pub guami_type: Option<GuamiType>,
    #[rasn(identifier = "s-NSSAI-List")]
    pub s_nssai_list: Option<List<SNssai, 1, 8>>,
    #[rasn(identifier = "dedicatedNAS-Message")]
    pub dedicated_nas_message: OctetString,
    #[rasn(identifier = "ng-5G-S-TMSI-Value")]
    pub ng_5g_s_tmsi_value: Option<Ng5gSTmsiValue>,
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `RegisteredAMF`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct RegisteredAmf {
    #[rasn(identifier = "plmn-Identity")]
    pub plmn_identity: Option<PlmnIdentity>,
    #[rasn(identifier = "amf-Identifier")]
    pub amf_identifier: Bits<24>,
}

enumerated!(GuamiType { Native, Mapped });

/// `ng-5G-S-TMSI-Value` in `RRCSetupComplete-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum Ng5gSTmsiValue {
    #[rasn(identifier = "ng-5G-S-TMSI")]
    Ng5gSTmsi(Bits<48>),
    #[rasn(identifier = "ng-5G-S-TMSI-Part2")]
    Ng5gSTmsiPart2(Bits<9>),
}

/// `RRCReestablishmentComplete`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct RrcReestablishmentComplete {
    #[rasn(identifier = "rrc-TransactionIdentifier", value("0..=3"))]
    pub rrc_transaction_identifier: u8,
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: RrcReestablishmentCompleteCriticalExtensions,
}

/// `criticalExtensions` in `RRCReestablishmentComplete`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum RrcReestablishmentCompleteCriticalExtensions {
    #[rasn(identifier = "rrcReestablishmentComplete")]
    RrcReestablishmentComplete(RrcReestablishmentCompleteIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `RRCReestablishmentComplete-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct RrcReestablishmentCompleteIes {
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `SecurityModeComplete`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct SecurityModeComplete {
    #[rasn(identifier = "rrc-TransactionIdentifier", value("0..=3"))]
    pub rrc_transaction_identifier: u8,
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: SecurityModeCompleteCriticalExtensions,
}

/// `criticalExtensions` in `SecurityModeComplete`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum SecurityModeCompleteCriticalExtensions {
    #[rasn(identifier = "securityModeComplete")]
    SecurityModeComplete(SecurityModeCompleteIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `SecurityModeComplete-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct SecurityModeCompleteIes {
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `SecurityModeFailure`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct SecurityModeFailure {
    #[rasn(identifier = "rrc-TransactionIdentifier", value("0..=3"))]
    pub rrc_transaction_identifier: u8,
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: SecurityModeFailureCriticalExtensions,
}

/// `criticalExtensions` in `SecurityModeFailure`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum SecurityModeFailureCriticalExtensions {
    #[rasn(identifier = "securityModeFailure")]
    SecurityModeFailure(SecurityModeFailureIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `SecurityModeFailure-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct SecurityModeFailureIes {
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `ULInformationTransfer`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct UlInformationTransfer {
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: UlInformationTransferCriticalExtensions,
}

/// `criticalExtensions` in `ULInformationTransfer`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum UlInformationTransferCriticalExtensions {
    #[rasn(identifier = "ulInformationTransfer")]
    UlInformationTransfer(UlInformationTransferIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `ULInformationTransfer-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct UlInformationTransferIes {
    #[rasn(identifier = "dedicatedNAS-Message")]
    pub dedicated_nas_message: Option<OctetString>,
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `UECapabilityInformation`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct UeCapabilityInformation {
    #[rasn(identifier = "rrc-TransactionIdentifier", value("0..=3"))]
    pub rrc_transaction_identifier: u8,
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: UeCapabilityInformationCriticalExtensions,
}

/// `criticalExtensions` in `UECapabilityInformation`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum UeCapabilityInformationCriticalExtensions {
    #[rasn(identifier = "ueCapabilityInformation")]
    UeCapabilityInformation(UeCapabilityInformationIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `UECapabilityInformation-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct UeCapabilityInformationIes {
    #[rasn(identifier = "ue-CapabilityRAT-ContainerList")]
    pub ue_capability_rat_container_list: Option<List<UeCapabilityRatContainer, 0, 8>>,
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `UE-CapabilityRAT-Container`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct UeCapabilityRatContainer {
    #[rasn(identifier = "rat-Type")]
    pub rat_type: RatType,
    #[rasn(identifier = "ue-CapabilityRAT-Container")]
    pub ue_capability_rat_container: OctetString,
}

/// `FailureInformation`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct FailureInformation {
    #[rasn(identifier = "criticalExtensions")]
    pub critical_extensions: FailureInformationCriticalExtensions,
}

/// `criticalExtensions` in `FailureInformation`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum FailureInformationCriticalExtensions {
    #[rasn(identifier = "failureInformation")]
    FailureInformation(FailureInformationIes),
    #[rasn(identifier = "criticalExtensionsFuture")]
    CriticalExtensionsFuture(Empty),
}

/// `FailureInformation-IEs`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
pub struct FailureInformationIes {
    #[rasn(identifier = "failureInfoRLC-Bearer")]
    pub failure_info_rlc_bearer: Option<FailureInfoRlcBearer>,
    #[rasn(identifier = "lateNonCriticalExtension")]
    pub late_non_critical_extension: Option<OctetString>,
    #[rasn(identifier = "nonCriticalExtension")]
    pub non_critical_extension: Option<Rest>,
}

/// `FailureInfoRLC-Bearer`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(automatic_tags)]
pub struct FailureInfoRlcBearer {
    #[rasn(identifier = "cellGroupId", value("0..=3"))]
    pub cell_group_id: u8,
    #[rasn(identifier = "logicalChannelIdentity", value("1..=32"))]
    pub logical_channel_identity: u8,
    #[rasn(identifier = "failureType")]
    pub failure_type: FailureType,
}

enumerated!(FailureType { RlcFailure = "rlc-failure", Spare3, Spare2, Spare1 });

/// `messageClassExtension` in `UL-DCCH-MessageType`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum UlDcchMessageExtension {
    #[rasn(identifier = "c2")]
    C2(UlDcchMessageC2),
    #[rasn(identifier = "messageClassExtensionFuture-r16")]
    MessageClassExtensionFutureR16(Empty),
}

/// `c2` in `UL-DCCH-MessageType`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum UlDcchMessageC2 {
    #[rasn(identifier = "ulDedicatedMessageSegment-r16")]
    UlDedicatedMessageSegmentR16(Rest),
    #[rasn(identifier = "dedicatedSIBRequest-r16")]
    DedicatedSibRequestR16(Rest),
    #[rasn(identifier = "mcgFailureInformation-r16")]
    McgFailureInformationR16(Rest),
    #[rasn(identifier = "ueInformationResponse-r16")]
    UeInformationResponseR16(Rest),
    #[rasn(identifier = "sidelinkUEInformationNR-r16")]
    SidelinkUeInformationNrR16(Rest),
    #[rasn(identifier = "ulInformationTransferIRAT-r16")]
    UlInformationTransferIratR16(Rest),
    #[rasn(identifier = "iabOtherInformation-r16")]
    IabOtherInformationR16(Rest),
    #[rasn(identifier = "mbsInterestIndication-r17")]
    MbsInterestIndicationR17(Rest),
    #[rasn(identifier = "uePositioningAssistanceInfo-r17")]
    UePositioningAssistanceInfoR17(Rest),
    #[rasn(identifier = "measurementReportAppLayer-r17")]
    MeasurementReportAppLayerR17(Rest),
    #[rasn(identifier = "indirectPathFailureInformation-r18")]
    IndirectPathFailureInformationR18(Rest),
    #[rasn(identifier = "spare5")]
    Spare5(()),
    #[rasn(identifier = "spare4")]
    Spare4(()),
    #[rasn(identifier = "spare3")]
    Spare3(()),
    #[rasn(identifier = "spare2")]
    Spare2(()),
    #[rasn(identifier = "spare1")]
    Spare1(()),
}
