//! Periodical measurement reports (TS 38.331 5.5.3, 5.5.5).

use std::time::Duration;

use nrss_rrc::{CellMeasurement, Measurement, MeasurementPlan, MeasurementReport, UlDcch};

use super::{Rrc, State, Timer};
use crate::lower::{CellId, Sighting};

/// A cell that has not been seen for this long is no longer reported.
const MEMORY: Duration = Duration::from_millis(1500);
const MOST_CELLS: usize = 64;
/// `maxCellReport`.
const MOST_REPORTED: usize = 8;

#[derive(Debug)]
pub(super) struct Measuring {
    plan: MeasurementPlan,
    /// Filtered, each with the time of its last sighting.
    cells: Vec<(Sighting, Duration)>,
}

impl Rrc {
    pub(super) fn configure_measurement(&mut self, change: Measurement) {
        self.timers.stop(Timer::Report);
        let State::Connected(connection) = &mut self.state else { return };
        connection.measuring = None;
        if let Measurement::Start(plan) = change {
            self.timers.start(Timer::Report, plan.interval);
            connection.measuring = Some(Measuring { plan, cells: Vec::new() });
        }
    }

    pub(crate) fn measurement_plan(&self) -> Option<&MeasurementPlan> {
        let State::Connected(connection) = &self.state else { return None };
        connection.measuring.as_ref().map(|measuring| &measuring.plan)
    }

    /// 5.5.3.2, with the default coefficient: each sighting counts for half.
    pub(crate) fn note_sighting(&mut self, mut sighting: Sighting) {
        let now = self.timers.now();
        let Some(Measuring { cells, .. }) = self.connection().and_then(|c| c.measuring.as_mut())
        else {
            return;
        };
        for (old, _) in cells.extract_if(.., |(old, _)| old.cell == sighting.cell) {
            sighting.rsrp_dbm = sighting.rsrp_dbm.midpoint(old.rsrp_dbm);
            sighting.sinr_db = sighting.sinr_db.midpoint(old.sinr_db);
        }
        cells.push((sighting, now));
        cells.drain(..cells.len().saturating_sub(MOST_CELLS));
    }

    pub(super) fn report_measurements(&mut self) {
        let (State::Connected(connection), Some(serving)) = (&mut self.state, &self.serving) else {
            return;
        };
        let Some(measuring) = &mut connection.measuring else { return };
        self.timers.start(Timer::Report, measuring.plan.interval);
        measuring.cells.retain(|(_, seen)| self.timers.now() < *seen + MEMORY);
        let is_silent = self.settings.no_measurement_reports
            || connection.security.is_none()
            || connection.handover.is_some()
            || self.timers.is_running(Timer::Release);
        if !is_silent {
            for report in measuring.reports(serving.cell.id) {
                self.send_dcch(1, &UlDcch::MeasurementReport(report));
            }
        }
    }
}

impl Measuring {
    /// 5.5.4.1: another carrier is reported only once it has a result.
    fn reports(&self, serving: CellId) -> Vec<MeasurementReport> {
        let mut cells: Vec<Sighting> = self.cells.iter().map(|(sighting, _)| *sighting).collect();
        cells.sort_by(|a, b| b.rsrp_dbm.total_cmp(&a.rsrp_dbm));
        let Some(own) = cells.extract_if(.., |seen| seen.cell == serving).last() else {
            return Vec::new();
        };
        let reports = (1..).zip(&self.plan.carriers).filter_map(|(identity, carrier)| {
            let on_carrier = cells.iter().filter(|seen| seen.cell.ssb_arfcn == carrier.ssb_arfcn);
            let neighbours: Vec<_> = on_carrier.take(MOST_REPORTED).map(reported).collect();
            (!neighbours.is_empty() || carrier.ssb_arfcn == serving.ssb_arfcn)
                .then(|| MeasurementReport::new(identity, reported(&own), neighbours))
        });
        reports.collect()
    }
}

/// SS-RSRQ divides by all the power in a block of 12 subcarriers, each of which has the SSB's
/// signal, interference and noise (TS 38.215 5.1.3).
fn reported(seen: &Sighting) -> CellMeasurement {
    let rsrq_db = -10.0 * (12.0 * (1.0 + 10f32.powf(-seen.sinr_db / 10.0))).log10();
    CellMeasurement::new(seen.cell.pci, seen.rsrp_dbm, rsrq_db, seen.sinr_db)
}
