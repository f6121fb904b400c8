//! MeasurementReport (TS 38.331 5.5.5), and the scales of its values.

use nrss_rrc_types::{self as asn, List, ie};

use super::members;
use crate::Error;

/// The SSB results of one measurement.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct MeasurementReport {
    /// `measId`. [`MeasurementPlan::carrier_of`](crate::MeasurementPlan::carrier_of) reads it.
    pub identity: u8,
    pub serving: CellMeasurement,
    /// At most eight, the strongest first.
    pub neighbours: Vec<CellMeasurement>,
}

/// How a UE receives one cell. Each value is the lower end of the step that the UE reported, and
/// is `None` if the UE left it out. The lowest step has no lower end: it stands for anything less.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct CellMeasurement {
    /// A UE may leave out that of its serving cell.
    pub pci: Option<u16>,
    rsrp: Option<u8>,
    rsrq: Option<u8>,
    sinr: Option<u8>,
}

/// Value n covers one step from `lowest + n × step` (TS 38.133 10.1.6, 10.1.11, 10.1.16).
struct Scale {
    lowest: f32,
    step: f32,
    highest_value: u8,
}

/// Value 127 is only for thresholds.
const RSRP: Scale = Scale { lowest: -157.0, step: 1.0, highest_value: 126 };
const RSRQ: Scale = Scale { lowest: -43.5, step: 0.5, highest_value: 127 };
const SINR: Scale = Scale { lowest: -23.5, step: 0.5, highest_value: 127 };

impl Scale {
    fn value(&self, measured: f32) -> Option<u8> {
        Some((((measured - self.lowest) / self.step) as u8).min(self.highest_value))
    }

    fn measured(&self, value: Option<u8>) -> Option<f32> {
        let value = value.filter(|value| *value <= self.highest_value)?;
        Some(self.lowest + f32::from(value) * self.step)
    }
}

impl CellMeasurement {
    pub fn new(pci: u16, rsrp_dbm: f32, rsrq_db: f32, sinr_db: f32) -> Self {
        let (rsrp, rsrq, sinr) = (RSRP.value(rsrp_dbm), RSRQ.value(rsrq_db), SINR.value(sinr_db));
        Self { pci: Some(pci), rsrp, rsrq, sinr }
    }

    pub fn rsrp_dbm(&self) -> Option<f32> {
        RSRP.measured(self.rsrp)
    }

    pub fn rsrq_db(&self) -> Option<f32> {
        RSRQ.measured(self.rsrq)
    }

    pub fn sinr_db(&self) -> Option<f32> {
        SINR.measured(self.sinr)
    }

    fn to_asn(self) -> asn::MeasResultNr {
        let Self { pci, rsrp, rsrq, sinr } = self;
        let mut result = ie!(asn::MeasResultNr { phys_cell_id: pci });
        result.meas_result.cell_results.results_ssb_cell =
            Some(asn::MeasQuantityResults { rsrp, rsrq, sinr });
        result
    }

    fn from_asn(result: &asn::MeasResultNr) -> Self {
        let asn::MeasQuantityResults { rsrp, rsrq, sinr } =
            result.meas_result.cell_results.results_ssb_cell.clone().unwrap_or_default();
        Self { pci: result.phys_cell_id, rsrp, rsrq, sinr }
    }
}

impl MeasurementReport {
    pub fn new(identity: u8, serving: CellMeasurement, neighbours: Vec<CellMeasurement>) -> Self {
        Self { identity, serving, neighbours }
    }

    pub(super) fn to_asn(&self) -> asn::MeasurementReport {
        let serving =
            ie!(asn::MeasResultServMo { meas_result_serving_cell: self.serving.to_asn() });
        let neighbours = List::optional(self.neighbours.iter().map(|cell| cell.to_asn()));
        let meas_results = ie!(asn::MeasResults {
            meas_id: self.identity,
            meas_result_serving_mo_list: List::one(serving),
            meas_result_neigh_cells: neighbours.map(asn::MeasResultNeighCells::MeasResultListNr),
        });
        let report = ie!(asn::MeasurementReportIes { meas_results });
        asn::MeasurementReport {
            critical_extensions: asn::MeasurementReportCriticalExtensions::MeasurementReport(
                report,
            ),
        }
    }

    pub(super) fn from_asn(message: asn::MeasurementReport) -> Result<Self, Error> {
        let results =
            members!(message, MeasurementReportCriticalExtensions::MeasurementReport).meas_results;
        let serving =
            results.meas_result_serving_mo_list.iter().min_by_key(|cell| cell.serv_cell_id);
        let serving = serving.ok_or(Error::Missing("measResultServingCell"))?;
        let neighbours = match &results.meas_result_neigh_cells {
            Some(asn::MeasResultNeighCells::MeasResultListNr(cells)) => &cells[..],
            _ => &[],
        };
        Ok(Self {
            identity: results.meas_id,
            serving: CellMeasurement::from_asn(&serving.meas_result_serving_cell),
            neighbours: neighbours.iter().map(CellMeasurement::from_asn).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_scale_has_its_steps_and_saturates() {
        let values = |rsrp, rsrq, sinr| {
            let cell = CellMeasurement::new(1, rsrp, rsrq, sinr);
            [cell.rsrp, cell.rsrq, cell.sinr].map(Option::unwrap)
        };
        assert_eq!(values(-156.1, -43.1, -23.1), [0; 3]);
        assert_eq!(values(-156.0, -43.0, -23.0), [1; 3]);
        assert_eq!(values(-31.1, 19.9, 39.9), [125, 126, 126]);
        assert_eq!(values(0.0, 99.0, f32::INFINITY), [126, 127, 127]);
        let cell = CellMeasurement::new(1, -87.6, -10.8, 12.3);
        let read = [cell.rsrp_dbm(), cell.rsrq_db(), cell.sinr_db()];
        assert_eq!(read, [-88.0, -11.0, 12.0].map(Some));
        assert_eq!(CellMeasurement { rsrp: Some(127), ..cell }.rsrp_dbm(), None);
    }
}
