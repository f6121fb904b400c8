//! Small plots against time, and a constellation.

use maud::{Markup, html};

const MAX_POINTS: usize = 1500;
const HEIGHT: f32 = 76.0;
const WIDTH: f32 = 196.0;
/// Room for the labels.
const LEFT: f32 = 44.0;
const TOP: f32 = 8.0;
const BOTTOM: f32 = 20.0;
/// The constellation shows I and Q up to this.
const FULL_SCALE: f32 = 1.6;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scale {
    /// It encloses the values, in multiples of this.
    Fitted(f32),
    Fixed(f32, f32),
    /// Bars from zero. A plot that has none is left out.
    Bars,
}

/// Seconds and values, with the class that gives them their colour.
pub(super) type Series = (&'static str, Vec<(f32, f32)>);

/// The ends of an axis: multiples of `unit` that enclose the values.
fn axis(values: impl Iterator<Item = f32>, unit: f32) -> (f32, f32) {
    let (low, high) =
        values.fold((f32::MAX, f32::MIN), |(low, high), value| (low.min(value), high.max(value)));
    let low = if low <= high { (low / unit).floor() * unit } else { 0.0 };
    // Adding zero turns a negative zero positive.
    (low + 0.0, ((high / unit).ceil() * unit).max(low + unit) + 0.0)
}

/// Lines of no length with round ends, or bars down to `base`.
fn marks(class: &str, points: &[(f32, f32)], base: Option<f32>) -> Markup {
    let groups = points.chunks(points.len().div_ceil(MAX_POINTS).max(1));
    let mark = |group: &[(f32, f32)]| match (group[0], base) {
        ((x, _), Some(base)) => {
            let top = group.iter().map(|point| point.1).fold(base, f32::min);
            format!("M{x:.1} {top:.1}V{base}")
        }
        ((x, y), None) => format!("M{x:.1} {y:.1}h0"),
    };
    let shape = if base.is_some() { "bars" } else { "dots" };
    html! { path.(shape).(class) d=(groups.map(mark).collect::<String>()) {} }
}

/// From 0 to `end` seconds.
pub(super) fn against_time(title: &str, scale: Scale, end: f32, mut all: Vec<Series>) -> Markup {
    for (_, points) in &mut all {
        points.retain(|(_, y)| y.is_finite() && (scale != Scale::Bars || *y > 0.0));
    }
    all.retain(|(_, points)| !points.is_empty());
    let values = all.iter().flat_map(|(_, points)| points).map(|point| point.1);
    let (low, high) = match scale {
        Scale::Fitted(unit) => axis(values, unit),
        Scale::Fixed(low, high) => axis(values.chain([low, high]), 1.0),
        Scale::Bars => axis(values.chain([0.0]), 1.0),
    };
    let base = (scale == Scale::Bars).then_some(TOP + HEIGHT);
    let label_line = TOP + HEIGHT + 14.0;
    html! {
        @if !all.is_empty() {
            figure {
                figcaption { (title) }
                svg width=(LEFT + WIDTH + 4.0) height=(TOP + HEIGHT + BOTTOM) role="img" aria-label=(title) {
                    rect.frame x=(LEFT) y=(TOP) width=(WIDTH) height=(HEIGHT) {}
                    text.end x=(LEFT - 5.0) y=(TOP + 5.0) { (high) }
                    text.end x=(LEFT - 5.0) y=(TOP + HEIGHT) { (low) }
                    text x=(LEFT) y=(label_line) { "0 s" }
                    text.end x=(LEFT + WIDTH) y=(label_line) { (end) " s" }
                    @for (index, (class, points)) in all.iter().enumerate() {
                        // Each series stands a little aside, so that none hides another.
                        @let left = LEFT + 1.5 * index as f32;
                        @let place = |(x, y): &(f32, f32)| (left + WIDTH * x / end, TOP + HEIGHT * (high - y) / (high - low));
                        (marks(class, &points.iter().map(place).collect::<Vec<_>>(), base))
                    }
                }
            }
        }
    }
}

pub(super) fn constellation<'a>(symbols: impl Iterator<Item = &'a [f32; 2]>) -> Markup {
    let visible = symbols.filter(|symbol| symbol.iter().all(|part| part.abs() <= FULL_SCALE));
    let (middle, scale) = (HEIGHT / 2.0, HEIGHT / 2.0 / FULL_SCALE);
    let points: Vec<_> =
        visible.map(|[i, q]| (LEFT + middle + scale * i, TOP + middle - scale * q)).collect();
    html! {
        @if !points.is_empty() {
            figure.constellation {
                figcaption { "Equalised PUSCH symbols" }
                svg width=(LEFT + WIDTH + 4.0) height=(TOP + HEIGHT + BOTTOM) role="img" aria-label="Constellation" {
                    rect.frame x=(LEFT) y=(TOP) width=(HEIGHT) height=(HEIGHT) {}
                    path.frame d=(format!("M{LEFT} {}h{HEIGHT}M{} {TOP}v{HEIGHT}", TOP + middle, LEFT + middle)) {}
                    (marks("uplink", &points, None))
                }
            }
        }
    }
}
