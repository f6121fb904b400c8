//! The propagation conditions of TS 38.104 annex G, by name.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// The delay of each tap in nanoseconds, and its power in dB.
type Taps = [(u16, f32); 12];

/// Tables G.2.1.1-2 to G.2.1.1-4.
#[rustfmt::skip]
static PROFILES: [(&str, Taps); 3] = [
    ("TDLA30", [
        (0, -15.5), (10, 0.0), (15, -5.1), (20, -5.1), (25, -9.6), (50, -8.2),
        (65, -13.1), (75, -11.5), (105, -11.0), (135, -16.2), (150, -16.6), (290, -26.2),
    ]),
    ("TDLB100", [
        (0, 0.0), (10, -2.2), (20, -0.6), (30, -0.6), (35, -0.3), (45, -1.2),
        (55, -5.9), (120, -2.2), (170, -0.8), (245, -6.3), (330, -7.5), (480, -7.1),
    ]),
    ("TDLC300", [
        (0, -6.9), (65, 0.0), (70, -7.7), (190, -2.5), (195, -2.4), (200, -9.9),
        (240, -8.0), (325, -6.6), (520, -7.1), (1045, -13.0), (1510, -14.2), (2595, -16.0),
    ]),
];

/// The upper end is the highest of table G.2.2-1.
const DOPPLERS_HZ: RangeInclusive<u16> = 1..=1200;

/// A delay profile and a maximum Doppler frequency, as in `TDLC300-100`, or `awgn` for no fading.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Fading {
    /// The place in [`PROFILES`], and the frequency in hertz.
    model: Option<(usize, u16)>,
}

/// One path of a delay profile.
#[derive(Debug, Clone, Copy)]
pub(super) struct Path {
    pub(super) seconds: f64,
    /// Its share of the mean power.
    pub(super) power: f32,
}

impl Fading {
    pub const NONE: Self = Self { model: None };
    pub const TDLA30_10: Self = Self { model: Some((0, 10)) };
    pub const TDLB100_400: Self = Self { model: Some((1, 400)) };
    pub const TDLC300_100: Self = Self { model: Some((2, 100)) };

    pub(super) fn doppler_hz(self) -> Option<f64> {
        self.model.map(|(_, hz)| hz.into())
    }

    /// The paths, earliest first.
    pub(super) fn paths(self) -> Vec<Path> {
        let taps: &[_] = self.model.map_or(&[(0, 0.0)], |(profile, _)| &PROFILES[profile].1);
        let linear = |db: f32| 10f32.powf(db / 10.0);
        let total: f32 = taps.iter().map(|&(_, db)| linear(db)).sum();
        let path = |&(ns, db)| Path { seconds: f64::from(ns) * 1e-9, power: linear(db) / total };
        taps.iter().map(path).collect()
    }

    /// The delay of the path that is strongest on average.
    pub fn strongest_path_seconds(self) -> f64 {
        let paths = self.paths().into_iter();
        paths.max_by(|a, b| a.power.total_cmp(&b.power)).map_or(0.0, |path| path.seconds)
    }
}

impl fmt::Display for Fading {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.model {
            Some((profile, hz)) => write!(f, "{}-{hz}", PROFILES[profile].0),
            None => f.write_str("awgn"),
        }
    }
}

impl FromStr for Fading {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // The specification itself also writes TDLC-300-100.
        let name = text.trim().to_ascii_uppercase().replacen("TDL-", "TDL", 1);
        if name == "AWGN" {
            return Ok(Self::NONE);
        }
        let (model, doppler) = name.rsplit_once('-').unwrap_or((&name, ""));
        let profile = PROFILES.iter().position(|(known, _)| *known == model.replace('-', ""));
        let (Some(profile), Ok(hz)) = (profile, doppler.parse::<u64>()) else {
            let like = PROFILES.iter().position(|(known, _)| name.starts_with(&known[..4]));
            let example =
                [Self::TDLA30_10, Self::TDLB100_400, Self::TDLC300_100][like.unwrap_or(2)];
            return Err(format!(
                "the fading {text:?} is not awgn, nor TDLA30, TDLB100 or TDLC300 with a Doppler frequency in hertz, as in {example}"
            ));
        };
        let legal = hz.clamp((*DOPPLERS_HZ.start()).into(), (*DOPPLERS_HZ.end()).into());
        let nearest = Self { model: Some((profile, legal as u16)) };
        if legal != hz {
            return Err(format!(
                "a Doppler frequency of {hz} Hz is not possible; the nearest legal fading is {nearest}"
            ));
        }
        Ok(nearest)
    }
}
