//! A cell's radio parameters as SIB1's `servingCellConfigCommon`, and as a handover gives them.

use nrss_phy::config::{Carrier, PagingConfig, PrachRoot, TddPattern, hz_to_arfcn};
use nrss_phy::{CellConfig, MappingType, Scs, TimeAllocation};
use nrss_rrc_types::{self as asn, Bits, Enumeration, List, ie};

use crate::convert::{named, setup, spacing};
use crate::{Error, pdcch};

/// `locationAndBandwidth` is a resource indication value over this many blocks.
pub(super) const BWP_RIV_PRBS: u16 = 275;
/// The values of `dl-UL-TransmissionPeriodicity`, in order.
pub(super) const TDD_PERIODS_US: [u64; 8] = [500, 625, 1000, 1250, 2000, 2500, 5000, 10_000];

pub(super) fn build(cell: &CellConfig) -> Result<asn::ServingCellConfigCommonSib, Error> {
    Ok(ie!(asn::ServingCellConfigCommonSib {
        downlink_config_common: downlink(cell)?,
        uplink_config_common: Some(uplink(cell)?),
        n_timing_advance_offset: Some(named("n-TimingAdvanceOffset", cell.timing_advance_offset)?),
        ssb_positions_in_burst: asn::SsbPositionsInBurst {
            in_one_group: Bits(0x80 >> cell.ssb.index.min(7)),
            group_presence: None,
        },
        ssb_periodicity_serving_cell: named("ssb-PeriodicityServingCell", cell.ssb.period_ms)?,
        tdd_ul_dl_configuration_common: cell
            .tdd
            .map(|pattern| tdd(pattern, cell.scs))
            .transpose()?,
        ss_pbch_block_power: cell.ssb.power_dbm,
    }))
}

/// The same for a UE that comes from another cell of this frequency, and has not read SIB1.
pub(crate) fn dedicated_common(cell: &CellConfig) -> Result<asn::ServingCellConfigCommon, Error> {
    let broadcast = build(cell)?;
    let mut bwp = broadcast.downlink_config_common.initial_downlink_bwp;
    // What the MIB would tell (condition InitialBWP-Only).
    let mut control = pdcch::common(cell)?;
    control.control_resource_set_zero = Some(cell.coreset0_index);
    control.search_space_zero = Some(cell.search_space0_index);
    bwp.pdcch_config_common = setup(control);
    let frequency = ie!(asn::FrequencyInfoDl {
        absolute_frequency_ssb: Some(hz_to_arfcn(cell.ssb.frequency_hz)),
        frequency_band_list: List::one(asn::Int(cell.band.into())),
        absolute_frequency_point_a: hz_to_arfcn(cell.downlink.point_a_hz),
        scs_specific_carrier_list: carriers(&cell.downlink, cell.scs),
    });
    let positions = broadcast.ssb_positions_in_burst.in_one_group;
    Ok(ie!(asn::ServingCellConfigCommon {
        phys_cell_id: Some(cell.pci),
        downlink_config_common: Some(ie!(asn::DownlinkConfigCommon {
            frequency_info_dl: Some(frequency),
            initial_downlink_bwp: Some(bwp),
        })),
        uplink_config_common: broadcast.uplink_config_common.map(|uplink| {
            asn::UplinkConfigCommon {
                frequency_info_ul: None,
                initial_uplink_bwp: Some(uplink.initial_uplink_bwp),
                dummy: uplink.time_alignment_timer_common,
            }
        }),
        n_timing_advance_offset: broadcast.n_timing_advance_offset,
        ssb_positions_in_burst: Some(match cell.ssb.case.max_blocks(cell.ssb.frequency_hz) {
            4 => asn::SsbToMeasure::ShortBitmap(Bits(positions.0 >> 4)),
            _ => asn::SsbToMeasure::MediumBitmap(positions),
        }),
        ssb_periodicity_serving_cell: Some(named(
            "ssb-periodicityServingCell",
            cell.ssb.period_ms
        )?),
        dmrs_type_a_position: named("dmrs-TypeA-Position", cell.dmrs_position)?,
        ssb_subcarrier_spacing: Some(spacing(cell.ssb.case.scs())),
        tdd_ul_dl_configuration_common: broadcast.tdd_ul_dl_configuration_common,
        ss_pbch_block_power: cell.ssb.power_dbm,
    }))
}

pub(super) fn band_list(band: u16) -> List<asn::NrMultiBandInfo, 1, 8> {
    List::one(ie!(asn::NrMultiBandInfo { freq_band_indicator_nr: Some(band) }))
}

fn carriers(carrier: &Carrier, scs: Scs) -> List<asn::ScsSpecificCarrier, 1, 5> {
    List::one(ie!(asn::ScsSpecificCarrier {
        subcarrier_spacing: spacing(scs),
        carrier_bandwidth: carrier.prbs
    }))
}

fn bandwidth_part(carrier: &Carrier, scs: Scs) -> asn::Bwp {
    asn::Bwp {
        location_and_bandwidth: carrier.bwp.to_riv(BWP_RIV_PRBS) as u16,
        subcarrier_spacing: spacing(scs),
        cyclic_prefix: None,
    }
}

fn mapping_type(allocation: &TimeAllocation) -> asn::MappingType {
    match allocation.mapping {
        MappingType::A => asn::MappingType::TypeA,
        MappingType::B => asn::MappingType::TypeB,
    }
}

fn downlink(cell: &CellConfig) -> Result<asn::DownlinkConfigCommonSib, Error> {
    let allocations =
        cell.pdsch_allocations.iter().map(|allocation| asn::PdschTimeDomainResourceAllocation {
            k0: (allocation.delay > 0).then_some(allocation.delay),
            mapping_type: mapping_type(allocation),
            start_symbol_and_length: allocation.symbols.to_sliv(),
        });
    let pdsch = ie!(asn::PdschConfigCommon {
        pdsch_time_domain_allocation_list: List::optional(allocations)
    });
    Ok(ie!(asn::DownlinkConfigCommonSib {
        frequency_info_dl: asn::FrequencyInfoDlSib {
            frequency_band_list: band_list(cell.band),
            offset_to_point_a: cell.offset_to_point_a(),
            scs_specific_carrier_list: carriers(&cell.downlink, cell.scs),
        },
        initial_downlink_bwp: ie!(asn::BwpDownlinkCommon {
            generic_parameters: bandwidth_part(&cell.downlink, cell.scs),
            pdcch_config_common: setup(pdcch::common(cell)?),
            pdsch_config_common: setup(pdsch),
        }),
        bcch_config: ie!(asn::BcchConfig {
            modification_period_coeff: asn::ModificationPeriodCoeff::N4
        }),
        pcch_config: paging(&cell.paging)?,
    }))
}

fn paging(paging: &PagingConfig) -> Result<asn::PcchConfig, Error> {
    use asn::NAndPagingFrameOffset::{HalfT, OneEighthT, OneSixteenthT, OneT, QuarterT};
    let n_and_paging_frame_offset = match paging.frame_spacing {
        1 => OneT(()),
        2 => HalfT(paging.frame_offset),
        4 => QuarterT(paging.frame_offset),
        8 => OneEighthT(paging.frame_offset),
        16 => OneSixteenthT(paging.frame_offset),
        value => {
            return Err(Error::Value { field: "the paging frame spacing", value: value.into() });
        }
    };
    let ns = match paging.occasions_per_frame {
        1 => asn::PcchNs::One,
        2 => asn::PcchNs::Two,
        4 => asn::PcchNs::Four,
        value => return Err(Error::Value { field: "ns", value: value.into() }),
    };
    let default_paging_cycle = named("defaultPagingCycle", paging.cycle_frames)?;
    Ok(ie!(asn::PcchConfig { default_paging_cycle, n_and_paging_frame_offset, ns }))
}

fn uplink(cell: &CellConfig) -> Result<asn::UplinkConfigCommonSib, Error> {
    // The band and point A are given only for a paired uplink (condition FDD-OrSUL).
    let is_paired = cell.tdd.is_none();
    let allocations =
        cell.pusch_allocations.iter().map(|allocation| asn::PuschTimeDomainResourceAllocation {
            k2: Some(allocation.delay),
            mapping_type: mapping_type(allocation),
            start_symbol_and_length: allocation.symbols.to_sliv(),
        });
    Ok(asn::UplinkConfigCommonSib {
        frequency_info_ul: ie!(asn::FrequencyInfoUlSib {
            frequency_band_list: is_paired.then(|| band_list(cell.band)),
            absolute_frequency_point_a: is_paired.then(|| hz_to_arfcn(cell.uplink.point_a_hz)),
            scs_specific_carrier_list: carriers(&cell.uplink, cell.scs),
            p_max: cell.power.p_max,
        }),
        initial_uplink_bwp: ie!(asn::BwpUplinkCommon {
            generic_parameters: bandwidth_part(&cell.uplink, cell.scs),
            rach_config_common: setup(random_access(cell)?),
            pusch_config_common: setup(ie!(asn::PuschConfigCommon {
                pusch_time_domain_allocation_list: List::optional(allocations),
                // In steps of 2 dB: as near to `p0-NominalWithGrant` as the member reaches.
                msg3_delta_preamble: Some(
                    ((cell.power.p0_pusch - cell.random_access.target_power_dbm) / 2).clamp(-1, 6)
                        as i8
                ),
                p0_nominal_with_grant: Some(cell.power.p0_pusch),
            })),
            pucch_config_common: setup(ie!(asn::PucchConfigCommon {
                pucch_resource_common: Some(cell.pucch_resource_common),
                pucch_group_hopping: asn::PucchGroupHopping::Neither,
                hopping_id: cell.pucch_hopping_id,
                p0_nominal: Some(cell.power.p0_pucch),
            })),
        }),
        time_alignment_timer_common: asn::TimeAlignmentTimer::Infinity,
    })
}

fn random_access(cell: &CellConfig) -> Result<asn::RachConfigCommon, Error> {
    let (prach, access) = (&cell.prach, &cell.random_access);
    let (root, msg1_subcarrier_spacing) = match prach.root {
        PrachRoot::Long(root) => (asn::PrachRootSequenceIndex::L839(root), None),
        PrachRoot::Short(root) => (
            asn::PrachRootSequenceIndex::L139(root.try_into().unwrap_or(u8::MAX)),
            Some(spacing(cell.scs)),
        ),
    };
    let preambles = asn::SsbsAndPreambles::One(named("the number of preambles", access.preambles)?);
    Ok(ie!(asn::RachConfigCommon {
        rach_config_generic: ie!(asn::RachConfigGeneric {
            prach_configuration_index: prach.index,
            msg1_fdm: asn::Msg1Fdm::One,
            msg1_frequency_start: prach.frequency_start,
            zero_correlation_zone_config: prach.zero_correlation_zone,
            preamble_received_target_power: access.target_power_dbm,
            preamble_trans_max: named("preambleTransMax", access.max_transmissions)?,
            power_ramping_step: named("powerRampingStep", access.ramping_step_db)?,
            ra_response_window: named("ra-ResponseWindow", access.response_window_slots)?,
        }),
        ssb_per_rach_occasion_and_cb_preambles_per_ssb: Some(preambles),
        ra_contention_resolution_timer: named(
            "ra-ContentionResolutionTimer",
            access.contention_timer_ms
        )?,
        prach_root_sequence_index: root,
        msg1_subcarrier_spacing,
        restricted_set_config: asn::RestrictedSetConfig::UnrestrictedSet,
    }))
}

fn tdd(pattern: TddPattern, scs: Scs) -> Result<asn::TddUlDlConfigCommon, Error> {
    let period_us = u64::from(pattern.period_slots) * 1000 / scs.slots_per_ms();
    let period =
        TDD_PERIODS_US.iter().position(|us| *us == period_us).and_then(Enumeration::from_index);
    Ok(ie!(asn::TddUlDlConfigCommon {
        reference_subcarrier_spacing: spacing(scs),
        pattern1: ie!(asn::TddUlDlPattern {
            dl_ul_transmission_periodicity: period.ok_or(Error::Value {
                field: "the TDD period in microseconds",
                value: period_us
            })?,
            nrof_downlink_slots: pattern.dl_slots,
            nrof_downlink_symbols: pattern.dl_symbols,
            nrof_uplink_slots: pattern.ul_slots,
            nrof_uplink_symbols: pattern.ul_symbols,
        }),
    }))
}
