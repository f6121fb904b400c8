//! Radio bearers and their RLC entities, with the values that the traced handsets accepted.

use nrss_rrc_types::{self as asn, List, ie};

use crate::convert::{elements, integers};
use crate::{Error, Reconfiguration};

/// The default data bearer of a PDU session: RLC AM, 12-bit sequence numbers, and no SDAP header in
/// the downlink.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Drb {
    pub id: u8,
    pub pdu_session: u8,
    pub qos_flows: Vec<u8>,
    /// `sdap-HeaderUL`, which TS 38.331 requires of a default DRB.
    pub has_uplink_header: bool,
}

/// Logical channels 1 to 3 are the signalling bearers'.
pub(crate) fn drb_lcid(id: u8) -> u8 {
    id.saturating_add(3)
}

impl Drb {
    pub fn new(id: u8, pdu_session: u8, qos_flow: u8) -> Self {
        Self { id, pdu_session, qos_flows: vec![qos_flow], has_uplink_header: true }
    }

    /// The bearer's logical channel.
    pub fn lcid(&self) -> u8 {
        drb_lcid(self.id)
    }

    fn to_asn(&self) -> asn::DrbToAddMod {
        let sdap = ie!(asn::SdapConfig {
            pdu_session: self.pdu_session,
            sdap_header_dl: asn::SdapHeader::Absent,
            sdap_header_ul: if self.has_uplink_header {
                asn::SdapHeader::Present
            } else {
                asn::SdapHeader::Absent
            },
            default_drb: true,
            mapped_qos_flows_to_add: List::optional(integers::<Vec<_>, _, _>(
                self.qos_flows.iter().copied()
            )),
        });
        let drb = ie!(asn::PdcpDrb {
            discard_timer: Some(asn::DiscardTimer::Infinity),
            pdcp_sn_size_ul: Some(asn::PdcpSnSize::Len12Bits),
            pdcp_sn_size_dl: Some(asn::PdcpSnSize::Len12Bits),
            header_compression: asn::HeaderCompression::NotUsed(()),
        });
        ie!(asn::DrbToAddMod {
            cn_association: Some(asn::CnAssociation::SdapConfig(sdap)),
            drb_identity: self.id,
            pdcp_config: Some(ie!(asn::PdcpConfig {
                drb: Some(drb),
                t_reordering: Some(asn::TReordering::Ms120)
            })),
        })
    }

    pub(crate) fn from_asn(drb: &asn::DrbToAddMod) -> Result<Self, Error> {
        let Some(asn::CnAssociation::SdapConfig(sdap)) = &drb.cn_association else {
            return Err(Error::Missing("sdap-Config"));
        };
        Ok(Self {
            id: drb.drb_identity,
            pdu_session: sdap.pdu_session,
            has_uplink_header: sdap.sdap_header_ul == asn::SdapHeader::Present,
            qos_flows: elements(&sdap.mapped_qos_flows_to_add)
                .iter()
                .map(|flow| flow.0 as u8)
                .collect(),
        })
    }

    fn rlc_bearer(&self) -> asn::RlcBearerConfig {
        let mut rlc = acknowledged_mode();
        rlc.ul_am_rlc.t_poll_retransmit = asn::TPollRetransmit::Ms50;
        rlc.ul_am_rlc.poll_pdu = asn::PollPdu::P16;
        rlc.ul_am_rlc.poll_byte = asn::PollByte::Kb6500;
        rlc.dl_am_rlc.t_reassembly = asn::TReassembly::Ms45;
        rlc.dl_am_rlc.t_status_prohibit = asn::TStatusProhibit::Ms45;
        let served = asn::ServedRadioBearer::DrbIdentity(self.id);
        rlc_bearer(self.lcid(), served, rlc, logical_channel(4, 1))
    }
}

/// A signalling bearer with the default PDCP configuration, which is all that srsUE takes.
pub(crate) fn srb(srb_identity: u8) -> asn::SrbToAddMod {
    ie!(asn::SrbToAddMod { srb_identity })
}

/// The RLC entity of SRB1 or SRB2, with the default priority (TS 38.331 9.2.1).
pub(super) fn srb_rlc_bearer(id: u8) -> asn::RlcBearerConfig {
    let priority = if id == 1 { 1 } else { 3 };
    let served = asn::ServedRadioBearer::SrbIdentity(id);
    rlc_bearer(id, served, acknowledged_mode(), logical_channel(priority, 0))
}

pub(crate) fn changes(changes: &Reconfiguration) -> asn::RadioBearerConfig {
    ie!(asn::RadioBearerConfig {
        srb_to_add_mod_list: List::optional(changes.add_srb2.then(|| srb(2))),
        drb_to_add_mod_list: List::optional(changes.add_drbs.iter().map(Drb::to_asn)),
        drb_to_release_list: List::optional(integers::<Vec<_>, _, _>(
            changes.release_drbs.iter().copied()
        )),
    })
}

pub(crate) fn rlc_changes(changes: &Reconfiguration) -> asn::CellGroupConfig {
    let srb2 = changes.add_srb2.then(|| srb_rlc_bearer(2));
    let added = srb2.into_iter().chain(changes.add_drbs.iter().map(Drb::rlc_bearer));
    let released: Vec<_> = integers(changes.release_drbs.iter().copied().map(drb_lcid));
    ie!(asn::CellGroupConfig {
        rlc_bearer_to_add_mod_list: List::optional(added),
        rlc_bearer_to_release_list: List::optional(released),
    })
}

fn rlc_bearer(
    lcid: u8,
    served: asn::ServedRadioBearer,
    rlc: asn::RlcAm,
    channel: asn::LogicalChannelConfig,
) -> asn::RlcBearerConfig {
    ie!(asn::RlcBearerConfig {
        logical_channel_identity: lcid,
        served_radio_bearer: Some(served),
        rlc_config: Some(asn::RlcConfig::Am(rlc)),
        mac_logical_channel_config: Some(channel),
    })
}

fn acknowledged_mode() -> asn::RlcAm {
    let sn_field_length = Some(asn::SnFieldLengthAm::Size12);
    asn::RlcAm {
        ul_am_rlc: asn::UlAmRlc {
            sn_field_length,
            t_poll_retransmit: asn::TPollRetransmit::Ms45,
            poll_pdu: asn::PollPdu::Infinity,
            poll_byte: asn::PollByte::Infinity,
            max_retx_threshold: asn::MaxRetxThreshold::T8,
        },
        dl_am_rlc: asn::DlAmRlc {
            sn_field_length,
            t_reassembly: asn::TReassembly::Ms35,
            t_status_prohibit: asn::TStatusProhibit::Ms0,
        },
    }
}

fn logical_channel(priority: u8, group: u8) -> asn::LogicalChannelConfig {
    let uplink = ie!(asn::UlSpecificParameters {
        priority,
        prioritised_bit_rate: asn::PrioritisedBitRate::Infinity,
        bucket_size_duration: asn::BucketSizeDuration::Ms5,
        logical_channel_group: Some(group),
        scheduling_request_id: Some(0),
    });
    ie!(asn::LogicalChannelConfig { ul_specific_parameters: Some(uplink) })
}
