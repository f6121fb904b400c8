//! What every activity of the modem works with.

use std::collections::VecDeque;

use nrss_phy::{CellConfig, Numerology, Quality};
use nrss_rrc::MeasurementPlan;
use rand::rngs::SmallRng;

use super::cell::{KnownCell, rsrp_dbm};
use super::front_end::FrontEnd;
use super::settings::ModemSettings;
use super::tracking::Tracker;
use crate::lower::{CellId, Indication, Sighting};

pub(super) struct Context {
    pub(super) front_end: FrontEnd,
    pub(super) settings: ModemSettings,
    pub(super) random: SmallRng,
    pub(super) indications: VecDeque<Indication>,
    /// The cells of the last [`Indication::Cells`].
    pub(super) cells: Vec<KnownCell>,
    pub(super) plan: Option<MeasurementPlan>,
    pub(super) sightings: Vec<Sighting>,
}

impl Context {
    pub(super) fn indicate(&mut self, indication: Indication) {
        self.indications.push_back(indication);
    }

    pub(super) fn note_sighting(
        &mut self,
        cell: CellId,
        quality: &Quality,
        numerology: Numerology,
    ) {
        if self.plan.is_some() && quality.present {
            let rsrp_dbm = rsrp_dbm(quality, numerology) + self.settings.path_loss_db;
            self.sightings.push(Sighting { cell, rsrp_dbm, sinr_db: quality.snr_db });
        }
    }

    pub(super) fn serving_cell(&mut self, tracker: &Tracker) -> Option<&mut KnownCell> {
        let CellConfig { pci, ssb, .. } = &tracker.cell;
        self.cells.iter_mut().find(|cell| cell.config.pci == *pci && cell.config.ssb == *ssb)
    }

    /// Tells RRC of the cell of its connection, which may have a new SIB1.
    pub(super) fn report_serving_cell(&mut self, tracker: &Tracker, new_sib1: Option<Vec<u8>>) {
        let path_loss_db = self.settings.path_loss_db;
        let Some(cell) = self.serving_cell(tracker) else { return };
        if let Some(sib1) = new_sib1 {
            cell.sib1 = sib1;
        }
        let heard = cell.heard(path_loss_db);
        self.indicate(Indication::Serving(heard));
    }

    pub(super) fn report_cells(&mut self) {
        let cells = self.cells.iter().map(|cell| cell.heard(self.settings.path_loss_db));
        self.indicate(Indication::Cells(cells.collect()));
    }
}
