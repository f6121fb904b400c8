//! The `masterCellGroup` of RRCSetup, to and from a connection's configuration.
//!
//! Values that the configuration does not give are those that a Pixel 6a or an Edge 30 Pro
//! accepted; docs/handset-configuration.md lists the differences.

pub(crate) mod bearers;
mod csi;
mod pucch;
mod shared;

use std::time::Duration;

use nrss_phy::{CellConfig, DedicatedConfig};
use nrss_rrc_types::{self as asn, List, ie};

pub use bearers::Drb;

use crate::convert::{
    configured, decode, duration, elements, encode, named, named_ms, number, setup,
};
use crate::{Error, pdcch};

/// When a UE declares radio link failure, and how long it then looks for a cell (TS 38.331 7.1).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct RlfTimers {
    pub t310: Duration,
    pub n310: u8,
    pub t311: Duration,
    pub n311: u8,
}

impl Default for RlfTimers {
    /// The values of TS 38.508-1.
    fn default() -> Self {
        Self { t310: Duration::from_secs(1), n310: 1, t311: Duration::from_secs(30), n311: 1 }
    }
}

impl RlfTimers {
    fn to_asn(self) -> Result<asn::RlfTimersAndConstants, Error> {
        Ok(ie!(asn::RlfTimersAndConstants {
            t310: named_ms("t310", self.t310)?,
            n310: named("n310", self.n310)?,
            n311: named("n311", self.n311)?,
            addition: Some(asn::RlfTimersAddition { t311: named_ms("t311", self.t311)? }),
        }))
    }

    fn from_asn(timers: &asn::RlfTimersAndConstants) -> Result<Self, Error> {
        let t311 = timers.addition.as_ref().map(|addition| duration(addition.t311));
        Ok(Self {
            t310: duration(timers.t310)?,
            n310: number(timers.n310)?,
            t311: t311.unwrap_or(Ok(Self::default().t311))?,
            n311: number(timers.n311)?,
        })
    }
}

/// An encoded `CellGroupConfig`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CellGroup(Vec<u8>);

/// `p-NR-FR1`. It keeps a handset on a bench from overdriving the receiver.
const MAX_POWER_DBM: i8 = 10;

impl CellGroup {
    /// SRB1 and the physical layer of a connection.
    pub fn new(cell: &CellConfig, dedicated: &DedicatedConfig) -> Result<Self, Error> {
        Self::build(cell, dedicated, None)
    }

    /// The same, with timers that replace those of SIB1.
    pub fn with_timers(
        cell: &CellConfig,
        dedicated: &DedicatedConfig,
        timers: &RlfTimers,
    ) -> Result<Self, Error> {
        Self::build(cell, dedicated, Some(timers.to_asn()?))
    }

    /// SRB1 alone, for a link that has no layers below RRC.
    pub fn signalling_only() -> Self {
        Self(encode(&with_srb1()).expect("the constants of SRB1 are in range"))
    }

    fn build(
        cell: &CellConfig,
        dedicated: &DedicatedConfig,
        timers: Option<asn::RlfTimersAndConstants>,
    ) -> Result<Self, Error> {
        let mut group = with_srb1();
        group.mac_cell_group_config = Some(mac(dedicated)?);
        group.physical_cell_group_config = Some(ie!(asn::PhysicalCellGroupConfig {
            p_nr_fr1: Some(MAX_POWER_DBM),
            pdsch_harq_ack_codebook: asn::PdschHarqAckCodebook::Dynamic,
        }));
        group.sp_cell_config = Some(ie!(asn::SpCellConfig {
            rlf_timers_and_constants: timers.and_then(setup),
            sp_cell_config_dedicated: Some(serving_cell(cell, dedicated)?),
        }));
        encode(&group).map(Self)
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Self {
        Self(bytes.to_vec())
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// The timers that replace those of SIB1, if there are any.
    pub fn rlf_timers(&self) -> Option<RlfTimers> {
        let group: asn::CellGroupConfig = decode(&self.0).ok()?;
        RlfTimers::from_asn(configured(&group.sp_cell_config?.rlf_timers_and_constants)?).ok()
    }

    /// The most that the UE may send, if the group limits it.
    pub fn max_power_dbm(&self) -> Option<i8> {
        decode::<asn::CellGroupConfig>(&self.0).ok()?.physical_cell_group_config?.p_nr_fr1
    }

    /// The `p0` of the first `P0-PUSCH-AlphaSet`, if there is one.
    pub fn pusch_offset_db(&self) -> Option<i8> {
        let special = decode::<asn::CellGroupConfig>(&self.0).ok()?.sp_cell_config?;
        let uplink = special.sp_cell_config_dedicated?.uplink_config?.initial_uplink_bwp?;
        let control = configured(&uplink.pusch_config)?.pusch_power_control.as_ref()?;
        Some(elements(&control.p0_alpha_sets).first()?.p0.unwrap_or_default())
    }

    /// The physical layer that the group configures in `cell`.
    pub fn dedicated(&self, cell: &CellConfig) -> Result<DedicatedConfig, Error> {
        let group: asn::CellGroupConfig = decode(&self.0)?;
        let serving =
            group.sp_cell_config.as_ref().and_then(|cell| cell.sp_cell_config_dedicated.as_ref());
        let serving = serving.ok_or(Error::Missing("spCellConfigDedicated"))?;
        let downlink =
            serving.initial_downlink_bwp.as_ref().ok_or(Error::Missing("initialDownlinkBWP"))?;
        let uplink =
            serving.uplink_config.as_ref().and_then(|config| config.initial_uplink_bwp.as_ref());
        let uplink = uplink.ok_or(Error::Missing("initialUplinkBWP"))?;
        let pdcch = configured(&downlink.pdcch_config).ok_or(Error::Missing("pdcch-Config"))?;
        let pucch = configured(&uplink.pucch_config).ok_or(Error::Missing("pucch-Config"))?;
        let mut dedicated = DedicatedConfig {
            search_space: pdcch::read_dedicated(pdcch, cell)?,
            pucch_small: pucch::read_set(pucch, 0)?,
            pucch_large: pucch::read_set(pucch, 1)?,
            format2_max_code_rate: pucch::read_max_code_rate(pucch),
            feedback_delays: elements(&pucch.dl_data_to_ul_ack)
                .iter()
                .map(|k1| k1.0 as u8)
                .collect(),
            scheduling_request: pucch::read_request(pucch, group.mac_cell_group_config.as_ref())?,
            dmrs_additional_position: shared::read_additional_position(configured(
                &downlink.pdsch_config,
            ))?,
            csi_rs: None,
            csi_im: None,
            trs: Vec::new(),
            csi_report: None,
        };
        if let Some(measurements) = configured(&serving.csi_meas_config) {
            csi::read(measurements, pucch, &mut dedicated)?;
        }
        Ok(dedicated)
    }
}

fn with_srb1() -> asn::CellGroupConfig {
    ie!(asn::CellGroupConfig {
        rlc_bearer_to_add_mod_list: Some(List::one(bearers::srb_rlc_bearer(1)))
    })
}

fn mac(dedicated: &DedicatedConfig) -> Result<asn::MacCellGroupConfig, Error> {
    let request =
        dedicated.scheduling_request.map(|request| named("sr-TransMax", request.max_transmissions));
    let request = request.transpose()?.map(|sr_trans_max| {
        let request = asn::SchedulingRequestToAddMod {
            scheduling_request_id: 0,
            sr_prohibit_timer: None,
            sr_trans_max,
        };
        ie!(asn::SchedulingRequestConfig {
            scheduling_request_to_add_mod_list: Some(List::one(request))
        })
    });
    let timing_group = ie!(asn::Tag { time_alignment_timer: asn::TimeAlignmentTimer::Infinity });
    Ok(ie!(asn::MacCellGroupConfig {
        scheduling_request_config: request,
        bsr_config: Some(ie!(asn::BsrConfig {
            periodic_bsr_timer: asn::PeriodicBsrTimer::Sf10,
            retx_bsr_timer: asn::RetxBsrTimer::Sf80,
        })),
        tag_config: Some(ie!(asn::TagConfig {
            tag_to_add_mod_list: Some(List::one(timing_group))
        })),
    }))
}

fn serving_cell(
    cell: &CellConfig,
    dedicated: &DedicatedConfig,
) -> Result<asn::ServingCellConfig, Error> {
    let downlink = ie!(asn::BwpDownlinkDedicated {
        pdcch_config: setup(pdcch::dedicated(&dedicated.search_space, cell)?),
        pdsch_config: setup(shared::pdsch(cell, dedicated)?),
        radio_link_monitoring: setup(radio_link_monitoring(cell)),
    });
    let uplink = ie!(asn::BwpUplinkDedicated {
        pucch_config: setup(pucch::build(dedicated)?),
        pusch_config: setup(shared::pusch(cell, dedicated)?),
    });
    Ok(ie!(asn::ServingCellConfig {
        initial_downlink_bwp: Some(downlink),
        first_active_downlink_bwp_id: Some(0),
        uplink_config: Some(ie!(asn::UplinkConfig {
            initial_uplink_bwp: Some(uplink),
            first_active_uplink_bwp_id: Some(0)
        })),
        pdsch_serving_cell_config: setup(ie!(asn::PdschServingCellConfig {
            nrof_harq_processes_for_pdsch: Some(named("nrofHARQ-ProcessesForPDSCH", 16u8)?)
        })),
        csi_meas_config: csi::build(dedicated)?.and_then(setup),
    }))
}

/// Without it a UE monitors the signal of its PDCCH's active TCI state, and there is none
/// (TS 38.213 clause 5).
fn radio_link_monitoring(cell: &CellConfig) -> asn::RadioLinkMonitoringConfig {
    let ssb = ie!(asn::RadioLinkMonitoringRs {
        purpose: asn::MonitoringPurpose::Rlf,
        detection_resource: asn::DetectionResource::SsbIndex(cell.ssb.index),
    });
    ie!(asn::RadioLinkMonitoringConfig {
        failure_detection_resources_to_add_mod_list: Some(List::one(ssb))
    })
}
