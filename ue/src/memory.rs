//! What survives switch-off, in the USIM or in the equipment (TS 24.501 annex C).

use nrss_identity::{Plmn, Tai};
use nrss_nas::{Guti, SecurityContext};
use serde::{Deserialize, Serialize};

use crate::nas::SliceStore;

const FORMAT: u32 = 1;

/// Stored state that cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MemoryError {
    #[error("the UE's stored state is damaged: {0}")]
    Damaged(#[from] serde_json::Error),
    #[error("the UE's stored state has format {0}, and this version reads format {FORMAT}")]
    Format(u32),
}

/// The non-volatile state. Both accesses share one 5G-GUTI and one security context, as they do
/// when they are registered in one PLMN.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Memory {
    format: u32,
    /// The card that the rest belongs to.
    imsi: String,
    /// The highest sequence number that the card has accepted.
    pub(crate) sqn: Option<u64>,
    pub(crate) guti: Option<Guti>,
    pub(crate) context: Option<SecurityContext>,
    /// By access.
    pub(crate) last_visited_tai: [Option<Tai>; 2],
    pub(crate) registered_plmn: Option<Plmn>,
    pub(crate) equivalent_plmns: Vec<Plmn>,
    pub(crate) forbidden_plmns: Vec<Plmn>,
    /// The user's choice, in manual network selection mode.
    pub(crate) manual_plmn: Option<Plmn>,
    pub(crate) wants_mico: bool,
    pub(crate) slices: SliceStore,
    /// The UE radio capability ID that each PLMN has assigned, the oldest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) capability_ids: Vec<(Plmn, Vec<u8>)>,
    /// In quarters of an hour. Only a UE that reports changes alone keeps it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) time_zone: Option<i8>,
}

impl Memory {
    /// Reads `stored`. What was stored with another card is dropped (TS 24.501 annex C.1).
    pub(crate) fn load(stored: Option<&str>, imsi: String) -> Result<Self, MemoryError> {
        match stored.map(serde_json::from_str::<Self>).transpose()? {
            Some(memory) if memory.format != FORMAT => Err(MemoryError::Format(memory.format)),
            Some(memory) if memory.imsi == imsi => Ok(memory),
            _ => Ok(Self { format: FORMAT, imsi, ..Self::default() }),
        }
    }

    /// Leaves only what a card that has never been used has, and its sequence number.
    pub(crate) fn erase(&mut self) {
        let imsi = std::mem::take(&mut self.imsi);
        *self = Self { format: FORMAT, imsi, sqn: self.sqn, ..Self::default() };
    }

    pub(crate) fn store(&self) -> String {
        serde_json::to_string_pretty(self).expect("the state has only text keys")
    }
}
