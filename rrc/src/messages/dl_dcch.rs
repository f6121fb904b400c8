//! What the network sends on a signalling bearer.

use nrss_rrc_types::{self as asn, DlDcchMessageC1 as C1, ie};

use super::{capability, members, transaction};
use crate::cell_group::bearers;
use crate::convert::{decode, elements, encode, named, number, octets};
use crate::{Channel, Drb, Error, Handover, Measurement};

/// The numbers of the NEA and NIA algorithms.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Algorithms {
    pub ciphering: u8,
    pub integrity: u8,
}

/// An RRCReconfiguration that changes bearers or measurements, and carries NAS messages.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Reconfiguration {
    pub transaction: u8,
    pub add_srb2: bool,
    pub add_drbs: Vec<Drb>,
    pub release_drbs: Vec<u8>,
    pub nas: Vec<Vec<u8>>,
    pub measurement: Option<Measurement>,
}

/// A message on the downlink dedicated control channel.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum DlDcch {
    InformationTransfer {
        transaction: u8,
        nas: Vec<u8>,
    },
    SecurityModeCommand {
        transaction: u8,
        algorithms: Algorithms,
    },
    /// Asks for NR capabilities in these bands, or in all if there are none.
    CapabilityEnquiry {
        transaction: u8,
        bands: Vec<u16>,
    },
    Reconfiguration(Reconfiguration),
    Handover(Handover),
    Release {
        transaction: u8,
    },
    /// A message that is only recognised. It cannot be encoded.
    Other {
        name: &'static str,
    },
}

impl DlDcch {
    pub const CHANNEL: Channel = Channel::DlDcch;

    pub fn name(&self) -> &'static str {
        match self {
            Self::InformationTransfer { .. } => "DLInformationTransfer",
            Self::SecurityModeCommand { .. } => "SecurityModeCommand",
            Self::CapabilityEnquiry { .. } => "UECapabilityEnquiry",
            Self::Reconfiguration(_) | Self::Handover(_) => "RRCReconfiguration",
            Self::Release { .. } => "RRCRelease",
            Self::Other { name } => name,
        }
    }

    pub fn encode(&self) -> Result<Vec<u8>, Error> {
        let message = match self {
            Self::InformationTransfer { transaction, nas } => {
                let transfer =
                    ie!(asn::DlInformationTransferIes { dedicated_nas_message: Some(octets(nas)) });
                transaction!(
                    DlInformationTransfer,
                    DlInformationTransferCriticalExtensions,
                    transaction,
                    transfer
                )
            }
            Self::SecurityModeCommand { transaction, algorithms } => transaction!(
                SecurityModeCommand,
                SecurityModeCommandCriticalExtensions,
                transaction,
                algorithms.to_asn()?
            ),
            Self::CapabilityEnquiry { transaction, bands } => {
                let enquiry = asn::UeCapabilityEnquiryIes {
                    ue_capability_rat_request_list: asn::List::one(capability::request(bands)?),
                    late_non_critical_extension: None,
                    ue_capability_enquiry_ext: None,
                };
                transaction!(
                    UeCapabilityEnquiry,
                    UeCapabilityEnquiryCriticalExtensions,
                    transaction,
                    enquiry
                )
            }
            Self::Reconfiguration(changes) => {
                return encode(&asn::MeasuringDlDcch::First(changes.to_asn()?));
            }
            Self::Handover(handover) => transaction!(
                RrcReconfiguration,
                RrcReconfigurationCriticalExtensions,
                &handover.transaction,
                handover.to_asn()
            ),
            Self::Release { transaction } => {
                transaction!(
                    RrcRelease,
                    RrcReleaseCriticalExtensions,
                    transaction,
                    Default::default()
                )
            }
            Self::Other { name } => return Err(Error::Unsupported(name)),
        };
        encode(&asn::DlDcchMessage { message: asn::DlDcchMessageType::C1(message) })
    }

    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let message = match decode(bytes)? {
            asn::MeasuringDlDcch::First(changes) => return Self::from_reconfiguration(changes),
            asn::MeasuringDlDcch::Other(asn::DlDcchMessage {
                message: asn::DlDcchMessageType::C1(message),
            }) => message,
            asn::MeasuringDlDcch::Other(_) => return Err(Error::UNKNOWN_MESSAGE),
        };
        let other = |name| Self::Other { name };
        Ok(match message {
            C1::DlInformationTransfer(message) => {
                let transaction = message.rrc_transaction_identifier;
                let transfer = members!(
                    message,
                    DlInformationTransferCriticalExtensions::DlInformationTransfer
                );
                match transfer.dedicated_nas_message {
                    Some(nas) => Self::InformationTransfer { transaction, nas: nas.to_vec() },
                    None => other("DLInformationTransfer"),
                }
            }
            C1::SecurityModeCommand(message) => {
                let command =
                    members!(message, SecurityModeCommandCriticalExtensions::SecurityModeCommand);
                Self::SecurityModeCommand {
                    transaction: message.rrc_transaction_identifier,
                    algorithms: Algorithms::from_asn(&command)?,
                }
            }
            C1::UeCapabilityEnquiry(message) => {
                let enquiry =
                    members!(message, UeCapabilityEnquiryCriticalExtensions::UeCapabilityEnquiry);
                Self::CapabilityEnquiry {
                    transaction: message.rrc_transaction_identifier,
                    bands: capability::requested_bands(&enquiry.ue_capability_rat_request_list)?,
                }
            }
            C1::RrcReconfiguration(_) => other("RRCReconfiguration"),
            C1::RrcRelease(message) => {
                Self::Release { transaction: message.rrc_transaction_identifier }
            }
            C1::RrcResume(_) => other("RRCResume"),
            C1::RrcReestablishment(_) => other("RRCReestablishment"),
            C1::CounterCheck(_) => other("CounterCheck"),
            C1::MobilityFromNrCommand(_) => other("MobilityFromNRCommand"),
            C1::DlDedicatedMessageSegmentR16(_) => other("DLDedicatedMessageSegment"),
            C1::UeInformationRequestR16(_) => other("UEInformationRequest"),
            C1::DlInformationTransferMrdcR16(_) => other("DLInformationTransferMRDC"),
            C1::LoggedMeasurementConfigurationR16(_) => other("LoggedMeasurementConfiguration"),
            C1::Spare3(()) | C1::Spare2(()) | C1::Spare1(()) => return Err(Error::UNKNOWN_MESSAGE),
        })
    }

    fn from_reconfiguration(message: asn::MeasuringReconfiguration) -> Result<Self, Error> {
        let (transaction, changes, measurements) =
            message.into_parts().ok_or(Error::UNKNOWN_MESSAGE)?;
        Ok(match Handover::from_asn(transaction, &changes)? {
            Some(handover) => Self::Handover(handover),
            None => Self::Reconfiguration(Reconfiguration::from_asn(
                transaction,
                changes,
                measurements,
            )?),
        })
    }
}

impl Algorithms {
    fn to_asn(self) -> Result<asn::SecurityModeCommandIes, Error> {
        let security_algorithm_config = ie!(asn::SecurityAlgorithmConfig {
            ciphering_algorithm: named("cipheringAlgorithm", self.ciphering)?,
            integrity_prot_algorithm: Some(named("integrityProtAlgorithm", self.integrity)?),
        });
        Ok(asn::SecurityModeCommandIes {
            security_config_smc: ie!(asn::SecurityConfigSmc { security_algorithm_config }),
            late_non_critical_extension: None,
            non_critical_extension: None,
        })
    }

    fn from_asn(command: &asn::SecurityModeCommandIes) -> Result<Self, Error> {
        let config = &command.security_config_smc.security_algorithm_config;
        let integrity =
            config.integrity_prot_algorithm.ok_or(Error::Missing("integrityProtAlgorithm"))?;
        Ok(Self { ciphering: number(config.ciphering_algorithm)?, integrity: number(integrity)? })
    }
}

impl Reconfiguration {
    /// One that changes nothing.
    pub fn new(transaction: u8) -> Self {
        Self { transaction, ..Self::default() }
    }

    fn to_asn(&self) -> Result<asn::MeasuringReconfiguration, Error> {
        let changes_bearers =
            self.add_srb2 || !self.add_drbs.is_empty() || !self.release_drbs.is_empty();
        let mut group = bearers::rlc_changes(self);
        let meas_config =
            self.measurement.as_ref().map(|change| change.to_asn(&mut group)).transpose()?;
        let cell_group =
            (changes_bearers || meas_config.is_some()).then(|| encode(&group)).transpose()?;
        let extension = ie!(asn::RrcReconfigurationV1530Ies {
            master_cell_group: cell_group.map(Into::into),
            dedicated_nas_message_list: asn::List::optional(self.nas.iter().map(|nas| octets(nas))),
        });
        let others = ie!(asn::RrcReconfigurationIes {
            radio_bearer_config: changes_bearers.then(|| bearers::changes(self)),
            non_critical_extension: Some(extension),
        });
        Ok(asn::MeasuringReconfiguration::new(self.transaction, others, meas_config))
    }

    fn from_asn(
        transaction: u8,
        changes: asn::RrcReconfigurationIes,
        measurements: Option<asn::MeasConfig>,
    ) -> Result<Self, Error> {
        let bearers = changes.radio_bearer_config.unwrap_or_default();
        let extension = changes.non_critical_extension.unwrap_or_default();
        let group = extension.master_cell_group.as_ref().map(|group| &group[..]);
        let measurement = measurements.map(|config| Measurement::from_asn(&config, group));
        Ok(Self {
            transaction,
            measurement: measurement.transpose()?,
            add_srb2: elements(&bearers.srb_to_add_mod_list)
                .iter()
                .any(|srb| srb.srb_identity == 2),
            add_drbs: elements(&bearers.drb_to_add_mod_list)
                .iter()
                .map(Drb::from_asn)
                .collect::<Result<_, _>>()?,
            release_drbs: elements(&bearers.drb_to_release_list)
                .iter()
                .map(|id| id.0 as u8)
                .collect(),
            nas: elements(&extension.dedicated_nas_message_list)
                .iter()
                .map(|nas| nas.to_vec())
                .collect(),
        })
    }
}
