//! An error curve as a table, JSON, CSV and a plot.

use std::path::Path;

use nrss_lab::Tally;
use serde::Serialize;
use serde_json::Value;

use crate::commands::chart::{self, Axis, Chart, Series, Shape};

pub(super) const HEADING: &str =
    " SNR dB      BLER   95 % interval      first BLER  throughput    blocks";

#[derive(Debug, Serialize)]
pub(super) struct Curve {
    pub(super) title: String,
    pub(super) settings: Value,
    /// False until every point has been measured.
    pub(super) complete: bool,
    pub(super) points: Vec<Point>,
}

#[derive(Debug, Clone, Copy, Default, Serialize)]
pub(super) struct Point {
    snr_db: f64,
    /// After all transmissions, with its confidence interval.
    bler: f64,
    bler_low: f64,
    bler_high: f64,
    blocks: u64,
    errors: u64,
    first_bler: f64,
    transmissions: u64,
    throughput: f64,
}

impl Point {
    pub(super) fn new(snr_db: f64, tally: Tally) -> Self {
        let (bler_low, bler_high) = tally.interval();
        Self {
            snr_db,
            bler: tally.rate(),
            bler_low,
            bler_high,
            blocks: tally.chances,
            errors: tally.errors,
            first_bler: tally.first_rate(),
            transmissions: tally.transmissions,
            throughput: tally.throughput(),
        }
    }

    pub(super) fn line(&self) -> String {
        let Self { snr_db, bler, bler_low, bler_high, blocks, first_bler, .. } = self;
        let percent = 100.0 * self.throughput;
        format!(
            "{snr_db:7.2} {bler:9.5}   {bler_low:.5} to {bler_high:.5} {first_bler:10.5} {percent:9.1} % {blocks:9}"
        )
    }
}

impl Curve {
    /// Writes `bler.json`, `bler.csv` and `bler.svg` into `folder`.
    pub(super) fn save(&self, folder: &Path) -> Result<(), Box<dyn std::error::Error>> {
        let blame = |path: &Path, error| format!("{}: {error}", path.display());
        std::fs::create_dir_all(folder).map_err(|error| blame(folder, error))?;
        let json = serde_json::to_string_pretty(self)? + "\n";
        for (name, text) in [("bler.json", json), ("bler.csv", self.csv()?)] {
            let path = folder.join(name);
            std::fs::write(&path, text).map_err(|error| blame(&path, error))?;
        }
        Ok(chart::save(&folder.join("bler.svg"), &[self.chart()])?)
    }

    /// The columns are the members of a point in JSON.
    fn csv(&self) -> serde_json::Result<String> {
        let line = |point: &Point, cell: fn((&String, &Value)) -> String| {
            let members = serde_json::to_value(point)?;
            let cells: Vec<_> = members.as_object().into_iter().flatten().map(cell).collect();
            Ok(cells.join(",") + "\n")
        };
        let rows = self.points.iter().map(|point| line(point, |(_, value)| value.to_string()));
        [line(&Point::default(), |(name, _)| name.clone())].into_iter().chain(rows).collect()
    }

    /// A rate of zero has no place on the axis, so such a point shows as its interval alone.
    fn chart(&self) -> Chart {
        let line = |name: &str, rate: fn(&Point) -> f64| Series {
            name: name.to_owned(),
            shape: Shape::Line,
            points: self.points.iter().map(|p| (p.snr_db, rate(p))).filter(|p| p.1 > 0.0).collect(),
        };
        let ends =
            self.points.iter().flat_map(|p| [(p.snr_db, p.bler_low), (p.snr_db, p.bler_high)]);
        let mut series = vec![
            line("lost, with 95 % intervals", |point| point.bler),
            Series { name: String::new(), shape: Shape::Bars, points: ends.collect() },
        ];
        if self.points.iter().any(|point| point.transmissions > point.blocks) {
            series.push(line("after the first transmission", |point| point.first_bler));
        }
        let blocks = self.points.first().map_or(1, |point| point.blocks);
        Chart {
            title: self.title.clone(),
            aspect: 2.0,
            x: Axis::linear(
                "SNR on each antenna, dB",
                self.points.iter().map(|point| point.snr_db),
            ),
            y: Axis::rates("Block error rate", 1.0 / blocks as f64),
            series,
        }
    }
}
