//! The dedicated parameters of PDSCH and PUSCH.

use nrss_phy::{CellConfig, DedicatedConfig, SharedChannel};
use nrss_rrc_types::{self as asn, List, ie};

use crate::Error;
use crate::convert::{configured, named, number, setup};

/// `dmrs-AdditionalPosition` says position 2 by its absence.
const DEFAULT_ADDITIONAL_POSITION: u8 = 2;

fn additional_position(
    dedicated: &DedicatedConfig,
) -> Result<Option<asn::DmrsAdditionalPosition>, Error> {
    match dedicated.dmrs_additional_position {
        DEFAULT_ADDITIONAL_POSITION => Ok(None),
        position => named("dmrs-AdditionalPosition", position).map(Some),
    }
}

pub(super) fn read_additional_position(pdsch: Option<&asn::PdschConfig>) -> Result<u8, Error> {
    let dmrs = pdsch.and_then(|pdsch| configured(&pdsch.dmrs_downlink_for_pdsch_mapping_type_a));
    dmrs.and_then(|dmrs| dmrs.dmrs_additional_position)
        .map_or(Ok(DEFAULT_ADDITIONAL_POSITION), number)
}

pub(super) fn pdsch(
    cell: &CellConfig,
    dedicated: &DedicatedConfig,
) -> Result<asn::PdschConfig, Error> {
    let dmrs =
        ie!(asn::DmrsDownlinkConfig { dmrs_additional_position: additional_position(dedicated)? });
    let qcl_type1 = ie!(asn::QclInfo {
        reference_signal: asn::ReferenceSignal::Ssb(cell.ssb.index),
        qcl_type: asn::QclType::TypeD,
    });
    let bundling = asn::StaticBundling { bundle_size: Some(asn::BundleSize::Wideband) };
    Ok(ie!(asn::PdschConfig {
        dmrs_downlink_for_pdsch_mapping_type_a: setup(dmrs),
        tci_states_to_add_mod_list: Some(List::one(ie!(asn::TciState { qcl_type1 }))),
        resource_allocation: asn::ResourceAllocation::ResourceAllocationType1,
        rbg_size: asn::RbgSize::Config1,
        prb_bundling_type: asn::PrbBundlingType::StaticBundling(bundling),
    }))
}

/// One handset ignores RRCSetup unless PUSCH has type A DM-RS and no `txConfig`.
pub(super) fn pusch(
    cell: &CellConfig,
    dedicated: &DedicatedConfig,
) -> Result<asn::PuschConfig, Error> {
    let dmrs =
        ie!(asn::DmrsUplinkConfig { dmrs_additional_position: additional_position(dedicated)? });
    let (acknowledgement, report) = (Some(SharedChannel::ACK_BETA_OFFSET_INDEX), Some(6));
    let offsets = asn::BetaOffsets {
        beta_offset_ack_index1: acknowledgement,
        beta_offset_ack_index2: acknowledgement,
        beta_offset_ack_index3: acknowledgement,
        beta_offset_csi_part1_index1: report,
        beta_offset_csi_part1_index2: report,
        beta_offset_csi_part2_index1: report,
        beta_offset_csi_part2_index2: report,
    };
    Ok(ie!(asn::PuschConfig {
        dmrs_uplink_for_pusch_mapping_type_a: setup(dmrs),
        pusch_power_control: Some(power_control(cell)),
        resource_allocation: asn::ResourceAllocation::ResourceAllocationType1,
        uci_on_pusch: setup(asn::UciOnPusch {
            beta_offsets: Some(asn::UciOnPuschBetaOffsets::SemiStatic(offsets)),
            scaling: asn::UciOnPuschScaling::F1,
        }),
    }))
}

/// Aims PUSCH at `p0-NominalWithGrant`, and makes up for the whole path loss of the SSB. Without a
/// `P0-PUSCH-AlphaSet` a UE would aim as it does for Msg3 (TS 38.213 7.1.1).
fn power_control(cell: &CellConfig) -> asn::PuschPowerControl {
    let whole = Some(asn::Alpha::Alpha1);
    let set = asn::P0PuschAlphaSet { p0_pusch_alpha_set_id: 0, p0: Some(0), alpha: whole };
    let reference = asn::PuschPathlossReferenceRs {
        pusch_pathloss_reference_rs_id: 0,
        reference_signal: asn::PuschPathlossReferenceRsReferenceSignal::SsbIndex(cell.ssb.index),
    };
    ie!(asn::PuschPowerControl {
        msg3_alpha: whole,
        p0_alpha_sets: Some(List::one(set)),
        pathloss_reference_rs_to_add_mod_list: Some(List::one(reference)),
    })
}
