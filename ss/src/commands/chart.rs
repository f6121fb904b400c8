//! Charts as SVG files that need nothing else to be viewed.

use std::path::Path;

use maud::{Markup, html};

const HEIGHT: f64 = 340.0;
/// Room for the title and the labels.
const LEFT: f64 = 70.0;
const RIGHT: f64 = 24.0;
const TOP: f64 = 56.0;
const BOTTOM: f64 = 50.0;
const COLOURS: [&str; 3] = ["#1f5fbf", "#c8571b", "#2b8a3e"];

pub(super) struct Chart {
    pub(super) title: String,
    /// Of the area within the axes, as a multiple of its height.
    pub(super) aspect: f64,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Series>,
}

pub(super) struct Series {
    pub(super) name: String,
    pub(super) shape: Shape,
    pub(super) points: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Line,
    Dots,
    /// A line from each even point to the next, in the colour of the series before.
    Bars,
}

pub(super) struct Axis {
    label: &'static str,
    /// Rising, from one end of the axis to the other.
    ticks: Vec<f64>,
    is_logarithmic: bool,
}

impl Axis {
    /// An axis with round ticks that encloses `values`.
    pub(super) fn linear(label: &'static str, values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let (low, high) = finite.fold((f64::MAX, f64::MIN), |(a, b), x| (a.min(x), b.max(x)));
        let (low, high) = match high - low {
            ..0.0 => (0.0, 1.0),
            ..1e-6 => (low - 1.0, high + 1.0),
            _ => (low, high),
        };
        let decade = 10f64.powf(((high - low) / 8.0).log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|multiple| multiple * decade);
        let step = steps.find(|step| (high - low) / step <= 8.0).unwrap_or(10.0 * decade);
        let ticks = (low / step).floor() as i64..=(high / step).ceil() as i64;
        Self { label, ticks: ticks.map(|n| n as f64 * step).collect(), is_logarithmic: false }
    }

    /// An axis of whole decades, from `lowest` or below up to 1.
    pub(super) fn rates(label: &'static str, lowest: f64) -> Self {
        let decades = lowest.clamp(1e-12, 0.1).log10().floor() as i32..=0;
        Self { label, ticks: decades.map(|n| 10f64.powi(n)).collect(), is_logarithmic: true }
    }

    /// From 0 to 1. What is beyond an end lies on it.
    fn share(&self, value: f64) -> f64 {
        let (first, last) = (self.ticks[0], self.ticks[self.ticks.len() - 1]);
        let scale = |value: f64| if self.is_logarithmic { value.ln() } else { value };
        (scale(value.clamp(first, last)) - scale(first)) / (scale(last) - scale(first))
    }
}

impl Chart {
    fn width(&self) -> f64 {
        LEFT + self.aspect * HEIGHT + RIGHT
    }

    fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let hundredths = |value: f64| (value * 100.0).round() / 100.0;
        (
            hundredths(LEFT + self.x.share(x) * self.aspect * HEIGHT),
            hundredths(TOP + (1.0 - self.y.share(y)) * HEIGHT),
        )
    }

    fn path(&self, Series { shape, points, .. }: &Series) -> String {
        let finite = points.iter().filter(|(x, y)| x.is_finite() && y.is_finite());
        let step = |(n, &point): (usize, _)| match (shape, self.place(point)) {
            (Shape::Line, (x, y)) if n > 0 => format!("L{x} {y}"),
            (Shape::Bars, (x, y)) if n % 2 == 1 => format!("L{x} {y}"),
            // A line of no length shows as its round ends.
            (_, (x, y)) => format!("M{x} {y}h0"),
        };
        finite.enumerate().map(step).collect()
    }

    fn draw(&self) -> Markup {
        let (right, bottom) = (self.width() - RIGHT, TOP + HEIGHT);
        let text = |tick: f64| (tick * 1e12).round() / 1e12 + 0.0;
        let ranks = self.series.iter().scan(0, |count, series| {
            *count += usize::from(series.shape != Shape::Bars);
            Some(count.saturating_sub(1))
        });
        html! {
            text x=(LEFT) y="22" font-weight="bold" { (self.title) }
            @for &tick in &self.x.ticks {
                @let (x, _) = self.place((tick, 1.0));
                path d=(format!("M{x} {TOP}V{bottom}")) stroke="#ddd" {}
                text x=(x) y=(bottom + 18.0) text-anchor="middle" { (text(tick)) }
            }
            @for &tick in &self.y.ticks {
                @let (_, y) = self.place((1.0, tick));
                path d=(format!("M{LEFT} {y}H{right}")) stroke="#ddd" {}
                text x=(LEFT - 6.0) y=(y + 4.0) text-anchor="end" { (text(tick)) }
            }
            text x=((LEFT + right) / 2.0) y=(bottom + 40.0) text-anchor="middle" { (self.x.label) }
            text transform=(format!("translate(16 {}) rotate(-90)", TOP + HEIGHT / 2.0)) text-anchor="middle" { (self.y.label) }
            @for (series, rank) in self.series.iter().zip(ranks) {
                @let colour = COLOURS[rank % COLOURS.len()];
                @let width = if series.shape == Shape::Dots { 3.5 } else { 1.5 };
                path d=(self.path(series)) fill="none" stroke=(colour) stroke-width=(width) stroke-linecap="round" stroke-linejoin="round" {}
                @if series.shape != Shape::Bars {
                    text x=(LEFT + 220.0 * rank as f64) y="44" fill=(colour) { (series.name) }
                }
            }
        }
    }
}

/// Writes `charts` side by side.
pub(super) fn save(path: &Path, charts: &[Chart]) -> Result<(), String> {
    let left_of = |n: usize| charts[..n].iter().map(Chart::width).sum::<f64>();
    let page = html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(left_of(charts.len())) height=(TOP + HEIGHT + BOTTOM) font-family="sans-serif" font-size="13" {
            rect width="100%" height="100%" fill="white" {}
            @for (n, chart) in charts.iter().enumerate() {
                g transform=(format!("translate({} 0)", left_of(n))) { (chart.draw()) }
            }
        }
    };
    std::fs::write(path, page.into_string()).map_err(|error| format!("{}: {error}", path.display()))
}
