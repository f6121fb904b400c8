//! SIB2 to SIB4, which steer cell reselection. Each has an SI message of its own.

use nrss_phy::CellConfig;
use nrss_phy::config::hz_to_arfcn;
use nrss_rrc_types::{self as asn, BcchDlSchMessageC1 as C1, List, SibTypeAndInfoItem as Sib, ie};

use super::serving::band_list;
use crate::convert::{decode, elements, encode, named, number};
use crate::{CellInfo, Error, SiMessage};

const PRIORITY: u8 = 4;
const AVERAGED_SSBS: Option<u8> = Some(2);

/// Another frequency on which a UE may find cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Carrier {
    pub band: u16,
    pub ssb_arfcn: u32,
    pub ssb_scs_khz: u16,
}

impl Carrier {
    pub fn of(cell: &CellConfig) -> Self {
        Self {
            band: cell.band,
            ssb_arfcn: hz_to_arfcn(cell.ssb.frequency_hz),
            ssb_scs_khz: (cell.ssb.case.scs().hz() / 1000) as u16,
        }
    }

    /// The cells of a bench share their SSB timing, so `serving` says when to measure.
    fn to_asn(
        self,
        serving: &CellConfig,
        info: &CellInfo,
    ) -> Result<asn::InterFreqCarrierFreqInfo, Error> {
        Ok(ie!(asn::InterFreqCarrierFreqInfo {
            dl_carrier_freq: self.ssb_arfcn,
            frequency_band_list: Some(band_list(self.band)),
            nrof_ss_blocks_to_average: AVERAGED_SSBS,
            smtc: Some(measurement_window(serving)?),
            ssb_subcarrier_spacing: named("ssbSubcarrierSpacing", self.ssb_scs_khz)?,
            derive_ssb_index_from_cell: serving.tdd.is_some(),
            q_rx_lev_min: info.q_rx_lev_min(),
            thresh_x_high_p: 2,
            thresh_x_low_p: 1,
            cell_reselection_priority: Some(PRIORITY),
        }))
    }

    fn from_asn(carrier: &asn::InterFreqCarrierFreqInfo) -> Result<Self, Error> {
        let band = elements(&carrier.frequency_band_list)
            .iter()
            .find_map(|band| band.freq_band_indicator_nr);
        Ok(Self {
            band: band.ok_or(Error::Missing("band for a carrier"))?,
            ssb_arfcn: carrier.dl_carrier_freq,
            ssb_scs_khz: number(carrier.ssb_subcarrier_spacing)?,
        })
    }
}

/// The system information beyond SIB1. The default is none: combination NR-1 of TS 38.508-1.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct OtherSi {
    pub sib2: bool,
    /// The PCIs of neighbours on the same frequency.
    pub sib3: Option<Vec<u16>>,
    /// SIB4 is sent if there are any.
    pub sib4: Vec<Carrier>,
}

impl OtherSi {
    /// Combination NR-4: SIB2 and SIB4.
    pub fn nr4(carriers: Vec<Carrier>) -> Self {
        Self { sib2: true, sib3: None, sib4: carriers }
    }

    /// Adds what a received SI message holds.
    pub fn read(&mut self, si_message: &[u8]) -> Result<(), Error> {
        let asn::BcchDlSchMessage {
            message: asn::BcchDlSchMessageType::C1(C1::SystemInformation(message)),
        } = decode(si_message)?
        else {
            return Err(Error::Missing("SystemInformation"));
        };
        let asn::SystemInformationCriticalExtensions::SystemInformation(members) =
            message.critical_extensions
        else {
            return Err(Error::UNKNOWN_MESSAGE);
        };
        for sib in members.sib_type_and_info.iter() {
            match sib {
                Sib::Sib2(_) => self.sib2 = true,
                Sib::Sib3(sib) => {
                    let neighbours = elements(&sib.intra_freq_neigh_cell_list).iter();
                    self.sib3 = Some(neighbours.map(|cell| cell.phys_cell_id).collect());
                }
                Sib::Sib4(sib) => {
                    let carriers = sib.inter_freq_carrier_freq_list.iter().map(Carrier::from_asn);
                    self.sib4 = carriers.collect::<Result<_, _>>()?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Each SI message, with its entry in SIB1.
    pub(super) fn messages(
        &self,
        cell: &CellConfig,
        info: &CellInfo,
    ) -> Result<Vec<(SiMessage, asn::SchedulingInfo)>, Error> {
        use asn::SibTypeInfoType::{SibType2, SibType3, SibType4};
        let mut messages = Vec::new();
        if self.sib2 {
            messages.push(message(SibType2, 32, Sib::Sib2(sib2(cell, info)?))?);
        }
        if let Some(neighbours) = &self.sib3 {
            messages.push(message(SibType3, 64, Sib::Sib3(sib3(neighbours)))?);
        }
        if !self.sib4.is_empty() {
            let carriers = self.sib4.iter().map(|carrier| carrier.to_asn(cell, info));
            let sib4 = ie!(asn::Sib4 {
                inter_freq_carrier_freq_list: carriers.collect::<Result<_, _>>()?
            });
            messages.push(message(SibType4, 64, Sib::Sib4(sib4))?);
        }
        Ok(messages)
    }
}

fn message(
    type_: asn::SibTypeInfoType,
    period_frames: u16,
    sib: Sib,
) -> Result<(SiMessage, asn::SchedulingInfo), Error> {
    let members = asn::SystemInformationIes {
        sib_type_and_info: List::one(sib),
        late_non_critical_extension: None,
        non_critical_extension: None,
    };
    let critical_extensions = asn::SystemInformationCriticalExtensions::SystemInformation(members);
    let message = C1::SystemInformation(asn::SystemInformation { critical_extensions });
    let bytes = encode(&asn::BcchDlSchMessage { message: asn::BcchDlSchMessageType::C1(message) })?;
    let entry = asn::SchedulingInfo {
        si_broadcast_status: asn::SiBroadcastStatus::Broadcasting,
        si_periodicity: named("si-Periodicity", period_frames)?,
        sib_mapping_info: List::one(asn::SibTypeInfo {
            type_,
            value_tag: Some(0),
            area_scope: None,
        }),
    };
    Ok((SiMessage { period_frames, bytes }, entry))
}

/// Every 20 ms, or at the SSB's period if that is longer; two subframes, or up to the SSB's.
pub(crate) fn measurement_window(cell: &CellConfig) -> Result<asn::SsbMtc, Error> {
    use asn::SsbMtcPeriodicityAndOffset::{Sf20, Sf40, Sf80, Sf160};
    let periodicity_and_offset = match cell.ssb.period_ms {
        ..=20 => Sf20(0),
        21..=40 => Sf40(0),
        41..=80 => Sf80(0),
        _ => Sf160(0),
    };
    let ssb_subframe = cell.ssb.case.position(cell.ssb.index).0 / cell.scs.slots_per_ms();
    Ok(asn::SsbMtc {
        periodicity_and_offset,
        duration: named("the SMTC duration", (ssb_subframe + 1).max(2))?,
    })
}

fn sib2(cell: &CellConfig, info: &CellInfo) -> Result<asn::Sib2, Error> {
    Ok(ie!(asn::Sib2 {
        cell_reselection_info_common: ie!(asn::CellReselectionInfoCommon {
            nrof_ss_blocks_to_average: AVERAGED_SSBS,
            range_to_best_cell: Some(asn::QOffsetRange::Db0),
            q_hyst: asn::QHyst::Db0,
        }),
        cell_reselection_serving_freq_info: ie!(asn::CellReselectionServingFreqInfo {
            cell_reselection_priority: PRIORITY
        }),
        intra_freq_cell_reselection_info: ie!(asn::IntraFreqCellReselectionInfo {
            q_rx_lev_min: info.q_rx_lev_min(),
            s_intra_search_p: 31,
            smtc: Some(measurement_window(cell)?),
            derive_ssb_index_from_cell: cell.tdd.is_some(),
        }),
    }))
}

fn sib3(neighbours: &[u16]) -> asn::Sib3 {
    let neighbour = |&phys_cell_id| {
        ie!(asn::IntraFreqNeighCellInfo { phys_cell_id, q_offset_cell: asn::QOffsetRange::Db0 })
    };
    ie!(asn::Sib3 { intra_freq_neigh_cell_list: List::optional(neighbours.iter().map(neighbour)) })
}
