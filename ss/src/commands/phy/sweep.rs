//! The SNRs of a curve, as they are typed.

use std::ops::RangeInclusive;
use std::str::FromStr;

use nrss_lab::within;

const SNRS_DB: RangeInclusive<f64> = -50.0..=100.0;
const MAX_STEPS: f64 = 1000.0;
const FINEST_STEP_DB: f64 = 0.01;

/// `FROM:TO:STEP` in dB. The step is 1 if it is left out, and one number is one point.
#[derive(Debug, Clone)]
pub(super) struct Sweep(pub(super) Vec<f64>);

impl FromStr for Sweep {
    type Err = Box<dyn std::error::Error + Send + Sync>;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |part: &str| part.trim().parse().ok().filter(|value: &f64| !value.is_nan());
        let numbers: Option<Vec<f64>> = text.split(':').map(number).collect();
        let (from, to, step) = match numbers.as_deref() {
            Some(&[only]) => (only, only, 1.0),
            Some(&[from, to]) => (from, to, 1.0),
            Some(&[from, to, step]) => (from, to, step),
            _ => return Err("write FROM:TO:STEP in dB, as in -6:2:0.5".into()),
        };
        let (from, to) = (within("the SNR", from, SNRS_DB)?, within("the SNR", to, SNRS_DB)?);
        let finest = (((to - from).abs() / MAX_STEPS * 100.0).ceil() / 100.0).max(FINEST_STEP_DB);
        if to < from {
            let step = step.abs().max(finest);
            return Err(
                format!("the range falls; the nearest legal one is {to}:{from}:{step}").into()
            );
        }
        let widest = SNRS_DB.end() - SNRS_DB.start();
        let step = if from == to && step == 0.0 {
            1.0
        } else {
            within("the step", step, finest..=widest)?
        };
        // The margin keeps a last point that rounding puts just beyond the end.
        let steps = ((to - from) / step + 1e-6) as u32;
        let point = |n: u32| ((from + f64::from(n) * step) * 1e6).round() / 1e6 + 0.0;
        Ok(Self((0..=steps).map(point).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::Sweep;

    #[test]
    fn both_ends_are_points_and_they_are_round() {
        let points = |text: &str| text.parse::<Sweep>().unwrap().0;
        assert_eq!(points("-0.3:0:0.1"), [-0.3, -0.2, -0.1, 0.0]);
        assert_eq!(points("1:3.5"), [1.0, 2.0, 3.0]);
        assert_eq!([points("-4"), points("-4:-4:0")], [[-4.0]; 2]);
    }
}
