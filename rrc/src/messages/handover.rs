//! The RRCReconfiguration that moves a connection to another cell of the same frequency
//! (TS 38.331 5.3.5.5.2).

use std::time::Duration;

use nrss_phy::{CellConfig, DedicatedConfig};
use nrss_rrc_types::{self as asn, List, ie};

use crate::cell_group::bearers;
use crate::convert::{decode, duration, elements, encode, named_ms};
use crate::system::dedicated_common;
use crate::{Carrier, CellGroup, Error};

/// A handover with contention-based random access. The keys are derived from the present K_gNB
/// (TS 33.501 6.9.2.1.1), and PDCP and RLC are re-established on every bearer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Handover {
    pub transaction: u8,
    pub pci: u16,
    pub ssb_arfcn: u32,
    pub c_rnti: u16,
    pub t304: Duration,
    /// With the physical layer of the connection in the target cell.
    pub cell_group: CellGroup,
    drbs: Vec<u8>,
}

const T304: Duration = Duration::from_secs(2);
/// A connection that is handed over has both (5.3.1.1).
const SRBS: [u8; 2] = [1, 2];

/// Where the SSB of the target is. All cells share their frame timing, and send it in the first
/// half frame of its period. Without this, a UE that measures nothing expects one every 5 ms.
fn smtc(cell: &CellConfig) -> Result<asn::SsbMtc, Error> {
    use asn::SsbMtcPeriodicityAndOffset::{Sf5, Sf10, Sf20, Sf40, Sf80, Sf160};
    let periodicity_and_offset = match cell.ssb.period_ms {
        5 => Sf5(0),
        10 => Sf10(0),
        20 => Sf20(0),
        40 => Sf40(0),
        80 => Sf80(0),
        160 => Sf160(0),
        other => return Err(Error::Value { field: "the SSB period", value: other.into() }),
    };
    Ok(asn::SsbMtc { periodicity_and_offset, duration: asn::SsbMtcDuration::Sf5 })
}

impl Handover {
    /// To `cell`, for a connection with SRB2 and these DRBs.
    pub fn new(
        transaction: u8,
        cell: &CellConfig,
        dedicated: &DedicatedConfig,
        c_rnti: u16,
        drbs: Vec<u8>,
    ) -> Result<Self, Error> {
        let mut group: asn::CellGroupConfig = decode(CellGroup::new(cell, dedicated)?.bytes())?;
        let channels = SRBS.into_iter().chain(drbs.iter().copied().map(bearers::drb_lcid));
        group.rlc_bearer_to_add_mod_list =
            List::optional(channels.map(|logical_channel_identity| {
                ie!(asn::RlcBearerConfig {
                    logical_channel_identity,
                    reestablish_rlc: Some(asn::True::True)
                })
            }));
        let special = group.sp_cell_config.get_or_insert_default();
        special.reconfiguration_with_sync = Some(ie!(asn::ReconfigurationWithSync {
            sp_cell_config_common: Some(dedicated_common(cell)?),
            new_ue_identity: c_rnti,
            t304: named_ms("t304", T304)?,
            addition: Some(asn::ReconfigurationWithSyncAddition { smtc: Some(smtc(cell)?) }),
        }));
        Ok(Self {
            transaction,
            pci: cell.pci,
            ssb_arfcn: Carrier::of(cell).ssb_arfcn,
            c_rnti,
            t304: T304,
            cell_group: CellGroup::from_bytes(&encode(&group)?),
            drbs,
        })
    }

    pub(super) fn to_asn(&self) -> asn::RrcReconfigurationIes {
        let reestablish_pdcp = Some(asn::True::True);
        let srb = |srb_identity| ie!(asn::SrbToAddMod { srb_identity, reestablish_pdcp });
        let drb = |&drb_identity| ie!(asn::DrbToAddMod { drb_identity, reestablish_pdcp });
        ie!(asn::RrcReconfigurationIes {
            radio_bearer_config: Some(ie!(asn::RadioBearerConfig {
                srb_to_add_mod_list: List::optional(SRBS.map(srb)),
                drb_to_add_mod_list: List::optional(self.drbs.iter().map(drb)),
            })),
            non_critical_extension: Some(ie!(asn::RrcReconfigurationV1530Ies {
                master_cell_group: Some(self.cell_group.bytes().to_vec().into()),
                master_key_update: Some(asn::MasterKeyUpdate::default()),
            })),
        })
    }

    /// `None` for a reconfiguration that does not change the keys.
    pub(super) fn from_asn(
        transaction: u8,
        changes: &asn::RrcReconfigurationIes,
    ) -> Result<Option<Self>, Error> {
        let Some(extension) = &changes.non_critical_extension else { return Ok(None) };
        let Some(update) = &extension.master_key_update else { return Ok(None) };
        if *update != asn::MasterKeyUpdate::default() {
            return Err(Error::Unsupported("a handover with a new K_AMF or next hop key"));
        }
        let bytes =
            extension.master_cell_group.as_ref().ok_or(Error::Missing("masterCellGroup"))?;
        let group: asn::CellGroupConfig = decode(bytes)?;
        let sync = group.sp_cell_config.and_then(|special| special.reconfiguration_with_sync);
        let sync = sync.ok_or(Error::Missing("reconfigurationWithSync"))?;
        let common = sync.sp_cell_config_common.unwrap_or_default();
        let frequency = common.downlink_config_common.and_then(|common| common.frequency_info_dl);
        let ssb_arfcn = frequency.and_then(|frequency| frequency.absolute_frequency_ssb);
        let bearers = changes.radio_bearer_config.iter();
        let drbs = bearers.flat_map(|bearers| elements(&bearers.drb_to_add_mod_list));
        Ok(Some(Self {
            transaction,
            pci: common.phys_cell_id.ok_or(Error::Missing("physCellId"))?,
            ssb_arfcn: ssb_arfcn.ok_or(Error::Missing("absoluteFrequencySSB"))?,
            c_rnti: sync.new_ue_identity,
            t304: duration(sync.t304)?,
            cell_group: CellGroup::from_bytes(bytes),
            drbs: drbs.map(|drb| drb.drb_identity).collect(),
        }))
    }
}
