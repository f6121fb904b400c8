//! The dedicated part of a downlink bandwidth part, and its radio link monitoring.

use rasn::types::{Constraints, Identifier, Tag};
use rasn::{AsnType, Decode, Decoder, Encode};

use crate::{Int, List, PdcchConfig, PdschConfig, SetupRelease, Unmodelled};

/// `BWP-DownlinkDedicated`.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct BwpDownlinkDedicated {
    pub pdcch_config: Option<SetupRelease<PdcchConfig>>,
    pub pdsch_config: Option<SetupRelease<PdschConfig>>,
    pub sps_config: Option<Unmodelled>,
    /// Never present: [`Self::radio_link_monitoring`] holds this member.
    pub radio_link_monitoring_config: Option<Unmodelled>,
    /// `radioLinkMonitoringConfig`.
    pub radio_link_monitoring: Option<SetupRelease<RadioLinkMonitoringConfig>>,
}

/// The members that are encoded.
#[derive(AsnType, Encode, Decode)]
#[rasn(automatic_tags)]
#[non_exhaustive]
struct Members {
    #[rasn(identifier = "pdcch-Config")]
    pdcch: Option<SetupRelease<PdcchConfig>>,
    #[rasn(identifier = "pdsch-Config")]
    pdsch: Option<SetupRelease<PdschConfig>>,
    #[rasn(identifier = "sps-Config")]
    sps: Option<Unmodelled>,
    #[rasn(identifier = "radioLinkMonitoringConfig")]
    monitoring: Option<SetupRelease<RadioLinkMonitoringConfig>>,
}

impl AsnType for BwpDownlinkDedicated {
    const TAG: Tag = Members::TAG;
}

impl Encode for BwpDownlinkDedicated {
    fn encode_with_tag_and_constraints<'e, E: rasn::Encoder<'e>>(
        &self,
        encoder: &mut E,
        tag: Tag,
        constraints: &Constraints,
        identifier: Identifier,
    ) -> Result<(), E::Error> {
        if let Some(unmodelled) = &self.radio_link_monitoring_config {
            return unmodelled.encode(encoder);
        }
        let members = Members {
            pdcch: self.pdcch_config.clone(),
            pdsch: self.pdsch_config.clone(),
            sps: self.sps_config.clone(),
            monitoring: self.radio_link_monitoring.clone(),
        };
        members.encode_with_tag_and_constraints(encoder, tag, constraints, identifier)
    }
}

impl Decode for BwpDownlinkDedicated {
    fn decode_with_tag_and_constraints<D: Decoder>(
        decoder: &mut D,
        tag: Tag,
        constraints: &Constraints,
    ) -> Result<Self, D::Error> {
        let members = Members::decode_with_tag_and_constraints(decoder, tag, constraints)?;
        Ok(Self {
            pdcch_config: members.pdcch,
            pdsch_config: members.pdsch,
            sps_config: members.sps,
            radio_link_monitoring_config: None,
            radio_link_monitoring: members.monitoring,
        })
    }
}

/// `RadioLinkMonitoringConfig`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct RadioLinkMonitoringConfig {
    #[rasn(identifier = "failureDetectionResourcesToAddModList")]
    pub failure_detection_resources_to_add_mod_list: Option<List<RadioLinkMonitoringRs, 1, 10>>,
    #[rasn(identifier = "failureDetectionResourcesToReleaseList")]
    pub failure_detection_resources_to_release_list: Option<List<Int<0, 9>, 1, 10>>,
    #[rasn(identifier = "beamFailureInstanceMaxCount")]
    pub beam_failure_instance_max_count: Option<BeamFailureInstanceMaxCount>,
    #[rasn(identifier = "beamFailureDetectionTimer")]
    pub beam_failure_detection_timer: Option<BeamFailureDetectionTimer>,
}

enumerated!(BeamFailureInstanceMaxCount { N1, N2, N3, N4, N5, N6, N8, N10 });
enumerated!(BeamFailureDetectionTimer { Pbfd1, Pbfd2, Pbfd3, Pbfd4, Pbfd5, Pbfd6, Pbfd8, Pbfd10 });
enumerated!(MonitoringPurpose { BeamFailure = "beamFailure", Rlf, Both });

/// `RadioLinkMonitoringRS`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq, Default)]
#[rasn(automatic_tags)]
#[non_exhaustive]
pub struct RadioLinkMonitoringRs {
    #[rasn(identifier = "radioLinkMonitoringRS-Id", value("0..=9"))]
    pub radio_link_monitoring_rs_id: u8,
    pub purpose: MonitoringPurpose,
    #[rasn(identifier = "detectionResource")]
    pub detection_resource: DetectionResource,
}

/// `detectionResource` in `RadioLinkMonitoringRS`.
#[derive(AsnType, Encode, Decode, Debug, Clone, PartialEq)]
#[rasn(choice, automatic_tags)]
pub enum DetectionResource {
    #[rasn(identifier = "ssb-Index", value("0..=63"))]
    SsbIndex(u8),
    #[rasn(identifier = "csi-RS-Index", value("0..=191"))]
    CsiRsIndex(u8),
}

impl Default for DetectionResource {
    fn default() -> Self {
        Self::SsbIndex(0)
    }
}
