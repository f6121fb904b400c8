//! The spectrum of what was scanned, and the constellation of its first cell.

use std::path::Path;

use super::scanner::{Findings, Spectrum};
use crate::commands::chart::{self, Axis, Chart, Series, Shape};

/// Digital silence would stretch the axis to no purpose.
const RANGE_DB: f32 = 100.0;

pub(super) fn save(path: &Path, findings: &Findings) -> Result<(), String> {
    let spectrum = findings.spectrum.as_ref().ok_or("there is nothing to draw: all is silence")?;
    let mut charts = vec![spectrum_chart(spectrum)];
    if let Some(cell) = findings.cells.first() {
        let (pbch, axis) = (&cell.constellation, |label| Axis::linear(label, [-1.5, 1.5]));
        let points = pbch.points.iter().map(|point| (point.re.into(), point.im.into())).collect();
        charts.push(Chart {
            title: format!("PCI {}: EVM {:.2} %", cell.beacon.pci, pbch.evm_percent),
            aspect: 1.0,
            x: axis("I"),
            y: axis("Q"),
            series: vec![Series { name: "PBCH, equalised".to_owned(), shape: Shape::Dots, points }],
        });
    }
    chart::save(path, &charts)
}

fn spectrum_chart(Spectrum { center_hz, rate_hz, bins }: &Spectrum) -> Chart {
    let bin_hz = rate_hz / bins.len() as f64;
    let mhz = |bin: usize| (*center_hz as f64 - rate_hz / 2.0 + bin as f64 * bin_hz) / 1e6;
    let floor = bins.iter().map(|(_, highest)| *highest).fold(f32::MIN, f32::max) - RANGE_DB;
    let line = |name: &str, level: fn(&(f32, f32)) -> f32| Series {
        name: name.to_owned(),
        shape: Shape::Line,
        points: (0..).zip(bins).map(|(n, bin)| (mhz(n), level(bin).max(floor).into())).collect(),
    };
    let series = vec![line("mean", |bin| bin.0), line("highest", |bin| bin.1)];
    let levels = series.iter().flat_map(|series| &series.points).map(|point| point.1);
    Chart {
        title: format!("Spectrum, in bins of {:.1} kHz", bin_hz / 1e3),
        aspect: 1.8,
        x: Axis::linear("MHz", [mhz(0), mhz(bins.len())]),
        y: Axis::linear("dBFS", levels),
        series,
    }
}
