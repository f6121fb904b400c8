//! A cell that the modem has heard, and where its slots lie on the radio's clock.

use nrss_phy::config::hz_to_arfcn;
use nrss_phy::{Beacon, CellConfig, Numerology, Quality, Slot};
use nrss_rrc::Sib1;

use crate::lower::{CellId, HeardCell};

/// Without path loss, a subcarrier that arrives as strong as ours are sent is at this level.
pub(super) const FULL_LEVEL_DBM: f32 = -88.0;

/// The time and frequency of a cell, by the radio's clock and oscillator.
#[derive(Debug, Clone, Copy)]
pub(super) struct Synchronisation {
    pub(super) numerology: Numerology,
    /// The sample at which slot count 0 starts.
    pub(super) origin: i64,
    pub(super) cfo_hz: f64,
}

impl Synchronisation {
    /// `start` is the first of the samples in which `beacon` was found.
    pub(super) fn of(beacon: &Beacon, start: u64, numerology: Numerology) -> Self {
        let origin = start as i64 + beacon.slot_start - numerology.slot_start(beacon.slot) as i64;
        Self { numerology, origin, cfo_hz: beacon.quality.cfo_hz.into() }
    }

    pub(super) fn start_of(&self, slot: Slot) -> u64 {
        self.numerology.slot_start(slot).saturating_add_signed(self.origin)
    }

    /// Whether all of `slot` lies before sample `now`.
    pub(super) fn has_passed(&self, slot: Slot, now: u64) -> bool {
        self.start_of(slot + 1) <= now
    }

    /// The first slot that starts after `sample`.
    pub(super) fn slot_after(&self, sample: u64) -> Slot {
        self.numerology.slot_at(sample.saturating_add_signed(-self.origin)) + 1
    }
}

pub(super) fn id_of(beacon: &Beacon) -> CellId {
    CellId { ssb_arfcn: hz_to_arfcn(beacon.ssb_hz), pci: beacon.pci }
}

pub(super) fn rsrp_dbm(quality: &Quality, numerology: Numerology) -> f32 {
    quality.level_dbfs - numerology.level_dbfs(1.0) + FULL_LEVEL_DBM
}

/// A cell whose MIB and SIB1 were read.
#[derive(Debug, Clone)]
pub(super) struct KnownCell {
    pub(super) id: CellId,
    pub(super) config: CellConfig,
    pub(super) si_periods_frames: Vec<u16>,
    pub(super) synchronisation: Synchronisation,
    pub(super) rsrp_dbm: f32,
    pub(super) modification_period_frames: Option<u16>,
    pub(super) msg3_delta_db: i8,
    barred: bool,
    pub(super) sib1: Vec<u8>,
}

impl KnownCell {
    /// `None` if SIB1 is malformed, or describes a cell that this radio cannot use.
    pub(super) fn new(
        beacon: &Beacon,
        synchronisation: Synchronisation,
        sib1: &[u8],
    ) -> Option<Self> {
        let decoded = Sib1::decode(sib1).ok()?;
        let config =
            decoded.cell_config(beacon.pci, beacon.ssb_hz, beacon.index, &beacon.mib).ok()?;
        let numerology = config.numerology(synchronisation.numerology.sample_rate()).ok()?;
        (numerology == synchronisation.numerology && config.check_prach().is_ok()).then(|| Self {
            id: id_of(beacon),
            config,
            modification_period_frames: decoded.modification_period_frames(),
            msg3_delta_db: decoded.msg3_delta_db().unwrap_or_default(),
            si_periods_frames: decoded.si_periods_frames,
            synchronisation,
            rsrp_dbm: rsrp_dbm(&beacon.quality, numerology),
            barred: beacon.mib.barred,
            sib1: sib1.to_vec(),
        })
    }

    /// The same cell, as a later SSB shows it.
    pub(super) fn heard_again(&self, beacon: &Beacon, synchronisation: Synchronisation) -> Self {
        let rsrp_dbm = rsrp_dbm(&beacon.quality, synchronisation.numerology);
        Self { synchronisation, rsrp_dbm, barred: beacon.mib.barred, ..self.clone() }
    }

    pub(super) fn heard(&self, path_loss_db: f32) -> HeardCell {
        HeardCell {
            id: self.id,
            rsrp_dbm: self.rsrp_dbm + path_loss_db,
            barred: self.barred,
            sib1: self.sib1.clone(),
        }
    }
}
