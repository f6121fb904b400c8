//! SIB1, apart from its radio parameters.

use std::time::Duration;

use nrss_identity::{Plmn, Tai};
use nrss_phy::{CellConfig, Mib};
use nrss_rrc_types::{self as asn, BcchDlSchMessageC1 as C1, Bits, List, ie};

use super::{read_serving, serving};
use crate::convert::{decode, duration, elements, encode, integers, named, named_ms, number};
use crate::{Error, RlfTimers};

/// What a cell says of itself apart from its radio parameters.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CellInfo {
    pub plmns: Vec<Plmn>,
    /// A cell without one offers no standalone service. In a shared cell it is the first PLMN's.
    pub tac: Option<u32>,
    /// The 36-bit cell identity.
    pub identity: u64,
    /// `cellReservedForOperatorUse`.
    pub reserved: bool,
    /// `cellReservedForOtherUse`.
    pub reserved_for_other_use: bool,
    pub q_rx_lev_min_dbm: i16,
    pub ims_emergency: bool,
    pub t300: Duration,
    pub t301: Duration,
    pub rlf: RlfTimers,
}

const DEFAULT_REQUEST_TIMER: Duration = Duration::from_secs(1);
const LOWEST_LEVEL_DBM: i16 = -140;

impl CellInfo {
    /// A cell with the defaults of TS 38.508-1, except that it offers no emergency service.
    pub fn new(tai: Tai, identity: u64) -> Self {
        Self {
            plmns: vec![tai.plmn],
            tac: Some(tai.tac),
            identity,
            reserved: false,
            reserved_for_other_use: false,
            q_rx_lev_min_dbm: -110,
            ims_emergency: false,
            t300: DEFAULT_REQUEST_TIMER,
            t301: DEFAULT_REQUEST_TIMER,
            rlf: RlfTimers::default(),
        }
    }

    /// The tracking area of the first PLMN.
    pub fn tai(&self) -> Option<Tai> {
        Some(Tai { plmn: *self.plmns.first()?, tac: self.tac? })
    }

    /// `q-RxLevMin`, in steps of 2 dB. A level out of range fails on encoding.
    pub(super) fn q_rx_lev_min(&self) -> i8 {
        i8::try_from(self.q_rx_lev_min_dbm / 2).unwrap_or(i8::MIN)
    }

    fn access(&self) -> asn::CellAccessRelatedInfo {
        use asn::CellReservedForOperatorUse::{NotReserved, Reserved};
        let plmn = |plmn: &Plmn| asn::PlmnIdentity {
            mcc: Some(integers(plmn.mcc().iter().copied())),
            mnc: integers(plmn.mnc().iter().copied()),
        };
        let networks = ie!(asn::PlmnIdentityInfo {
            plmn_identity_list: self.plmns.iter().map(plmn).collect(),
            tracking_area_code: self.tac.map(|tac| Bits(tac.into())),
            cell_identity: Bits(self.identity),
            cell_reserved_for_operator_use: if self.reserved { Reserved } else { NotReserved },
        });
        ie!(asn::CellAccessRelatedInfo {
            plmn_identity_info_list: List::one(networks),
            cell_reserved_for_other_use: self.reserved_for_other_use.then_some(asn::True::True),
        })
    }

    fn timers(&self) -> Result<asn::UeTimersAndConstants, Error> {
        Ok(ie!(asn::UeTimersAndConstants {
            t300: named_ms("t300", self.t300)?,
            t301: named_ms("t301", self.t301)?,
            t310: named_ms("t310", self.rlf.t310)?,
            n310: named("n310", self.rlf.n310)?,
            t311: named_ms("t311", self.rlf.t311)?,
            n311: named("n311", self.rlf.n311)?,
            t319: asn::RequestTimer::Ms1000,
        }))
    }

    fn read(sib1: &asn::Sib1) -> Result<Self, Error> {
        let networks = &sib1.cell_access_related_info.plmn_identity_info_list;
        let first = networks.first().ok_or(Error::Missing("PLMN"))?;
        let selection = sib1.cell_selection_info.as_ref();
        let mut info = Self {
            plmns: read_plmns(networks)?,
            tac: first.tracking_area_code.map(|tac| tac.0 as u32),
            identity: first.cell_identity.0,
            reserved: first.cell_reserved_for_operator_use
                == asn::CellReservedForOperatorUse::Reserved,
            reserved_for_other_use: sib1
                .cell_access_related_info
                .cell_reserved_for_other_use
                .is_some(),
            q_rx_lev_min_dbm: selection
                .map_or(LOWEST_LEVEL_DBM, |info| 2 * i16::from(info.q_rx_lev_min)),
            ims_emergency: sib1.ims_emergency_support.is_some(),
            t300: DEFAULT_REQUEST_TIMER,
            t301: DEFAULT_REQUEST_TIMER,
            rlf: RlfTimers::default(),
        };
        if let Some(timers) = &sib1.ue_timers_and_constants {
            (info.t300, info.t301) = (duration(timers.t300)?, duration(timers.t301)?);
            info.rlf = RlfTimers {
                t310: duration(timers.t310)?,
                n310: number(timers.n310)?,
                t311: duration(timers.t311)?,
                n311: number(timers.n311)?,
            };
        }
        Ok(info)
    }
}

/// An identity without an MCC has that of the one before it.
fn read_plmns(networks: &[asn::PlmnIdentityInfo]) -> Result<Vec<Plmn>, Error> {
    let digits =
        |digits: &[asn::Int<0, 9>]| digits.iter().map(|digit| digit.0 as u8).collect::<Vec<_>>();
    let mut mcc = Vec::new();
    let identities = networks.iter().flat_map(|info| info.plmn_identity_list.iter());
    let plmn = |identity: &asn::PlmnIdentity| {
        if let Some(own) = &identity.mcc {
            mcc = digits(own);
        }
        Plmn::from_digits(&mcc, &digits(&identity.mnc)).map_err(|_| Error::Missing("MCC"))
    };
    identities.map(plmn).collect()
}

pub(super) fn build(
    cell: &CellConfig,
    info: &CellInfo,
    schedule: Vec<asn::SchedulingInfo>,
) -> Result<Vec<u8>, Error> {
    let si_window_length = named("si-WindowLength", cell.si_window_slots)?;
    let scheduling = List::optional(schedule).map(|scheduling_info_list| {
        ie!(asn::SiSchedulingInfo { scheduling_info_list, si_window_length })
    });
    let sib1 = ie!(asn::Sib1 {
        cell_selection_info: Some(ie!(asn::CellSelectionInfo {
            q_rx_lev_min: info.q_rx_lev_min(),
            q_qual_min: Some(-20)
        })),
        cell_access_related_info: info.access(),
        conn_est_failure_control: Some(asn::ConnEstFailureControl {
            conn_est_fail_count: asn::OneToFour::N1,
            conn_est_fail_offset_validity: asn::ConnEstFailOffsetValidity::S30,
            conn_est_fail_offset: Some(1),
        }),
        serving_cell_config_common: Some(serving::build(cell)?),
        si_scheduling_info: scheduling,
        ims_emergency_support: info.ims_emergency.then_some(asn::True::True),
        ue_timers_and_constants: Some(info.timers()?),
    });
    let message = asn::BcchDlSchMessageType::C1(C1::SystemInformationBlockType1(sib1));
    encode(&asn::BcchDlSchMessage { message })
}

/// A received SIB1.
#[derive(Debug, Clone, PartialEq)]
pub struct Sib1 {
    pub info: CellInfo,
    /// The period of each SI message, in the order of their windows.
    pub si_periods_frames: Vec<u16>,
    si_window_slots: Option<u16>,
    serving: Option<Box<asn::ServingCellConfigCommonSib>>,
    barring: Option<asn::UacBarringInfo>,
}

/// How a cell bars an access category to a UE of access identity 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Barring {
    /// The share of attempts that are allowed.
    pub factor_percent: u8,
    pub time: Duration,
}

impl Sib1 {
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        let asn::BcchDlSchMessage { message } = decode(bytes)?;
        let asn::BcchDlSchMessageType::C1(C1::SystemInformationBlockType1(sib1)) = message else {
            return Err(Error::Missing("SIB1"));
        };
        let scheduling = sib1.si_scheduling_info.as_ref();
        let messages =
            scheduling.into_iter().flat_map(|scheduling| scheduling.scheduling_info_list.iter());
        Ok(Self {
            info: CellInfo::read(&sib1)?,
            si_periods_frames: messages
                .map(|message| number(message.si_periodicity))
                .collect::<Result<_, _>>()?,
            si_window_slots: scheduling
                .and_then(|scheduling| number(scheduling.si_window_length).ok()),
            serving: sib1.serving_cell_config_common.map(Box::new),
            barring: sib1.uac_barring_info,
        })
    }

    /// What applies to an access category in the PLMN at `plmn_index`, from 1 (5.3.14.2).
    pub fn barring(&self, plmn_index: u8, category: u8) -> Option<Barring> {
        use asn::UacAcBarringListType::{UacExplicitAcBarringList, UacImplicitAcBarringList};
        let info = self.barring.as_ref()?;
        let listed = |list: &[asn::UacBarringPerCat]| {
            let entry = list.iter().find(|entry| entry.access_category == category);
            entry.map(|entry| usize::from(entry.uac_barring_info_set_index))
        };
        let own = elements(&info.uac_barring_per_plmn_list)
            .iter()
            .find(|entry| entry.plmn_identity_index == plmn_index);
        let index = match own {
            None => listed(elements(&info.uac_barring_for_common))?,
            Some(own) => match own.uac_ac_barring_list_type.as_ref()? {
                UacExplicitAcBarringList(list) => listed(list)?,
                UacImplicitAcBarringList(list) => {
                    list.get(usize::from(category.checked_sub(1)?))?.0 as usize
                }
            },
        };
        let set = info.uac_barring_info_set_list.get(index.checked_sub(1)?)?;
        Some(Barring {
            factor_percent: number(set.uac_barring_factor).ok()?,
            time: Duration::from_secs(number::<u16>(set.uac_barring_time).ok()?.into()),
        })
    }

    /// System information changes only at a frame whose SFN is a multiple of this (5.2.2.2.2).
    pub fn modification_period_frames(&self) -> Option<u16> {
        let downlink = &self.serving.as_ref()?.downlink_config_common;
        let coefficient: u16 = number(downlink.bcch_config.modification_period_coeff).ok()?;
        let cycle: u16 = number(downlink.pcch_config.default_paging_cycle).ok()?;
        Some((coefficient * cycle).min(1024))
    }

    /// How far above the preamble's target Msg3 is aimed (TS 38.213 7.1.1).
    pub fn msg3_delta_db(&self) -> Option<i8> {
        let uplink = &self.serving.as_ref()?.uplink_config_common.as_ref()?.initial_uplink_bwp;
        Some(2 * crate::convert::configured(&uplink.pusch_config_common)?.msg3_delta_preamble?)
    }

    /// The first band that the cell lists.
    pub fn band(&self) -> Option<u16> {
        read_serving::band(self.serving.as_ref()?)
    }

    /// The cell, given what its SSB told. `mib` includes the bit of k_SSB that PBCH carries.
    pub fn cell_config(
        &self,
        pci: u16,
        ssb_hz: u64,
        ssb_index: u8,
        mib: &Mib,
    ) -> Result<CellConfig, Error> {
        let serving = self.serving.as_ref().ok_or(Error::Missing("servingCellConfigCommon"))?;
        let ssb = read_serving::Ssb { pci, frequency_hz: ssb_hz, index: ssb_index, mib };
        read_serving::cell(serving, &ssb, self.si_window_slots)
    }
}
