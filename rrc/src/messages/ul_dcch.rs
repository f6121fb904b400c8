//! What a UE sends on a signalling bearer.

use nrss_rrc_types::{self as asn, Bits, UlDcchMessageC1 as C1, ie};

use super::{members, transaction};
use crate::convert::{decode, elements, encode, octets};
use crate::{Channel, Error, MeasurementReport, STmsi, SetupIdentity};

/// A message on the uplink dedicated control channel.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum UlDcch {
    /// `selected_plmn` counts the PLMNs of SIB1 from 1.
    SetupComplete {
        transaction: u8,
        selected_plmn: u8,
        identity: Option<SetupIdentity>,
        nas: Vec<u8>,
    },
    InformationTransfer {
        nas: Vec<u8>,
    },
    SecurityModeComplete {
        transaction: u8,
    },
    SecurityModeFailure {
        transaction: u8,
    },
    /// `nr` is the encoded `UE-NR-Capability`.
    CapabilityInformation {
        transaction: u8,
        nr: Option<Vec<u8>>,
    },
    ReconfigurationComplete {
        transaction: u8,
    },
    ReestablishmentComplete {
        transaction: u8,
    },
    /// A message that is only recognised. It cannot be encoded.
    Other {
        name: &'static str,
    },
    MeasurementReport(MeasurementReport),
}

impl UlDcch {
    pub const CHANNEL: Channel = Channel::UlDcch;

    pub fn name(&self) -> &'static str {
        match self {
            Self::SetupComplete { .. } => "RRCSetupComplete",
            Self::InformationTransfer { .. } => "ULInformationTransfer",
            Self::SecurityModeComplete { .. } => "SecurityModeComplete",
            Self::SecurityModeFailure { .. } => "SecurityModeFailure",
            Self::CapabilityInformation { .. } => "UECapabilityInformation",
            Self::ReconfigurationComplete { .. } => "RRCReconfigurationComplete",
            Self::ReestablishmentComplete { .. } => "RRCReestablishmentComplete",
            Self::MeasurementReport(_) => "MeasurementReport",
            Self::Other { name } => name,
        }
    }

    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        let message = match self {
            Self::SetupComplete { transaction, selected_plmn, identity, nas } => {
                let complete = ie!(asn::RrcSetupCompleteIes {
                    selected_plmn_identity: *selected_plmn,
                    dedicated_nas_message: octets(nas),
                    ng_5g_s_tmsi_value: identity.map(identity_to_asn),
                });
                transaction!(
                    RrcSetupComplete,
                    RrcSetupCompleteCriticalExtensions,
                    transaction,
                    complete
                )
            }
            Self::InformationTransfer { nas } => {
                let transfer =
                    ie!(asn::UlInformationTransferIes { dedicated_nas_message: Some(octets(nas)) });
                C1::UlInformationTransfer(asn::UlInformationTransfer {
                    critical_extensions:
                        asn::UlInformationTransferCriticalExtensions::UlInformationTransfer(
                            transfer,
                        ),
                })
            }
            Self::SecurityModeComplete { transaction } => transaction!(
                SecurityModeComplete,
                SecurityModeCompleteCriticalExtensions,
                transaction,
                Default::default()
            ),
            Self::SecurityModeFailure { transaction } => transaction!(
                SecurityModeFailure,
                SecurityModeFailureCriticalExtensions,
                transaction,
                Default::default()
            ),
            Self::CapabilityInformation { transaction, nr } => transaction!(
                UeCapabilityInformation,
                UeCapabilityInformationCriticalExtensions,
                transaction,
                capabilities(nr.as_deref())
            ),
            Self::ReconfigurationComplete { transaction } => transaction!(
                RrcReconfigurationComplete,
                RrcReconfigurationCompleteCriticalExtensions,
                transaction,
                Default::default()
            ),
            Self::ReestablishmentComplete { transaction } => transaction!(
                RrcReestablishmentComplete,
                RrcReestablishmentCompleteCriticalExtensions,
                transaction,
                Default::default()
            ),
            Self::MeasurementReport(report) => {
                return encode(&asn::MeasuringUlDcch::First(report.to_asn()));
            }
            Self::Other { name } => return Err(Error::Unsupported(name)),
        };
        encode(&asn::UlDcchMessage { message: asn::UlDcchMessageType::C1(message) })
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let other = match decode(bytes)? {
            asn::MeasuringUlDcch::First(report) => {
                return MeasurementReport::from_asn(report).map(Self::MeasurementReport);
            }
            asn::MeasuringUlDcch::Other(other) => other,
        };
        match other.message {
            asn::UlDcchMessageType::C1(message) => Self::from_first_class(message),
            asn::UlDcchMessageType::MessageClassExtension(asn::UlDcchMessageExtension::C2(
                message,
            )) => second_class_name(&message).map(|name| Self::Other { name }),
            asn::UlDcchMessageType::MessageClassExtension(_) => Err(Error::UNKNOWN_MESSAGE),
        }
    }

    fn from_first_class(message: C1) -> Result<Self, Error> {
        let other = |name| Self::Other { name };
        Ok(match message {
            C1::RrcSetupComplete(message) => {
                let complete =
                    members!(message, RrcSetupCompleteCriticalExtensions::RrcSetupComplete);
                Self::SetupComplete {
                    transaction: message.rrc_transaction_identifier,
                    selected_plmn: complete.selected_plmn_identity,
                    identity: complete.ng_5g_s_tmsi_value.map(identity_from_asn),
                    nas: complete.dedicated_nas_message.to_vec(),
                }
            }
            C1::UlInformationTransfer(message) => {
                let transfer = members!(
                    message,
                    UlInformationTransferCriticalExtensions::UlInformationTransfer
                );
                match transfer.dedicated_nas_message {
                    Some(nas) => Self::InformationTransfer { nas: nas.to_vec() },
                    None => other("ULInformationTransfer"),
                }
            }
            C1::UeCapabilityInformation(message) => {
                let information = members!(
                    message,
                    UeCapabilityInformationCriticalExtensions::UeCapabilityInformation
                );
                let mut containers = elements(&information.ue_capability_rat_container_list).iter();
                let nr = containers.find(|container| container.rat_type == asn::RatType::Nr);
                Self::CapabilityInformation {
                    transaction: message.rrc_transaction_identifier,
                    nr: nr.map(|container| container.ue_capability_rat_container.to_vec()),
                }
            }
            C1::SecurityModeComplete(message) => {
                Self::SecurityModeComplete { transaction: message.rrc_transaction_identifier }
            }
            C1::SecurityModeFailure(message) => {
                Self::SecurityModeFailure { transaction: message.rrc_transaction_identifier }
            }
            C1::RrcReconfigurationComplete(message) => {
                Self::ReconfigurationComplete { transaction: message.rrc_transaction_identifier }
            }
            C1::RrcReestablishmentComplete(message) => {
                Self::ReestablishmentComplete { transaction: message.rrc_transaction_identifier }
            }
            C1::MeasurementReport(_) => other("MeasurementReport"),
            C1::RrcResumeComplete(_) => other("RRCResumeComplete"),
            C1::LocationMeasurementIndication(_) => other("LocationMeasurementIndication"),
            C1::CounterCheckResponse(_) => other("CounterCheckResponse"),
            C1::UeAssistanceInformation(_) => other("UEAssistanceInformation"),
            C1::FailureInformation(_) => other("FailureInformation"),
            C1::UlInformationTransferMrdc(_) => other("ULInformationTransferMRDC"),
            C1::ScgFailureInformation(_) => other("SCGFailureInformation"),
            C1::ScgFailureInformationEutra(_) => other("SCGFailureInformationEUTRA"),
        })
    }
}

/// The messages that Releases 16 to 18 added.
fn second_class_name(message: &asn::UlDcchMessageC2) -> Result<&'static str, Error> {
    use asn::UlDcchMessageC2 as C2;
    Ok(match message {
        C2::UlDedicatedMessageSegmentR16(_) => "ULDedicatedMessageSegment",
        C2::DedicatedSibRequestR16(_) => "DedicatedSIBRequest",
        C2::McgFailureInformationR16(_) => "MCGFailureInformation",
        C2::UeInformationResponseR16(_) => "UEInformationResponse",
        C2::SidelinkUeInformationNrR16(_) => "SidelinkUEInformationNR",
        C2::UlInformationTransferIratR16(_) => "ULInformationTransferIRAT",
        C2::IabOtherInformationR16(_) => "IABOtherInformation",
        C2::MbsInterestIndicationR17(_) => "MBSInterestIndication",
        C2::UePositioningAssistanceInfoR17(_) => "UEPositioningAssistanceInfo",
        C2::MeasurementReportAppLayerR17(_) => "MeasurementReportAppLayer",
        C2::IndirectPathFailureInformationR18(_) => "IndirectPathFailureInformation",
        _ => return Err(Error::UNKNOWN_MESSAGE),
    })
}

fn capabilities(nr: Option<&[u8]>) -> asn::UeCapabilityInformationIes {
    let container = nr.map(|bytes| asn::UeCapabilityRatContainer {
        rat_type: asn::RatType::Nr,
        ue_capability_rat_container: octets(bytes),
    });
    ie!(asn::UeCapabilityInformationIes {
        ue_capability_rat_container_list: asn::List::optional(container)
    })
}

fn identity_to_asn(identity: SetupIdentity) -> asn::Ng5gSTmsiValue {
    match identity {
        SetupIdentity::STmsi(tmsi) => asn::Ng5gSTmsiValue::Ng5gSTmsi(Bits(tmsi.0)),
        SetupIdentity::STmsiPart2(part) => asn::Ng5gSTmsiValue::Ng5gSTmsiPart2(Bits(part.into())),
    }
}

fn identity_from_asn(identity: asn::Ng5gSTmsiValue) -> SetupIdentity {
    match identity {
        asn::Ng5gSTmsiValue::Ng5gSTmsi(bits) => SetupIdentity::STmsi(STmsi(bits.0)),
        asn::Ng5gSTmsiValue::Ng5gSTmsiPart2(bits) => SetupIdentity::STmsiPart2(bits.0 as u16),
    }
}
