//! The defects of a radio, and their size in each family.

use std::fmt;
use std::str::FromStr;

/// The default has none. Levels are relative to full scale, and apply in both directions.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Impairments {
    /// How much too high the carriers are.
    pub carrier_error_ppm: f64,
    /// How fast the two ends' sample clocks slip against each other.
    pub sample_clock_ppm: f64,
    /// The oscillator's leakage at the centre frequency.
    pub leakage_dbfs: Option<f32>,
    /// The mirror image that an imbalance of I and Q makes, relative to the signal.
    pub image_db: Option<f32>,
    /// The root mean square.
    pub phase_noise_deg: f32,
    /// The level that the amplifier cannot exceed.
    pub saturation_dbfs: Option<f32>,
    /// The resolution of the converters, which also clip at full scale.
    pub converter_bits: Option<u8>,
}

/// A family of radios. docs/phy-lab.md says which figures are published and which are estimates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Preset {
    #[default]
    Ideal,
    B2xx,
    X310,
    N310,
    LimeSdr,
}

impl Preset {
    /// Each with its name, and then the names of its members.
    const NAMES: [(Self, &[&str]); 5] = [
        (Self::Ideal, &["ideal"]),
        (Self::B2xx, &["b2xx", "b200", "b210"]),
        (Self::X310, &["x310"]),
        (Self::N310, &["n310"]),
        (Self::LimeSdr, &["limesdr", "limesdr-mini"]),
    ];

    pub fn impairments(self) -> Impairments {
        let (carrier_error_ppm, leakage_dbfs, image_db, phase_noise_deg, saturation_dbfs, bits) =
            match self {
                Self::Ideal => return Impairments::default(),
                Self::B2xx => (2.0, -50.0, -35.0, 1.0, 0.0, 12),
                Self::X310 => (2.5, -50.0, -35.0, 1.0, 0.0, 14),
                Self::N310 => (0.1, -55.0, -50.0, 0.5, 0.0, 16),
                Self::LimeSdr => (4.0, -45.0, -35.0, 1.5, -3.0, 12),
            };
        Impairments {
            carrier_error_ppm,
            // A UE locks its one oscillator to the carrier, to within this (TS 38.101-1 6.4.1).
            sample_clock_ppm: 0.1,
            leakage_dbfs: Some(leakage_dbfs),
            image_db: Some(image_db),
            phase_noise_deg,
            saturation_dbfs: Some(saturation_dbfs),
            converter_bits: Some(bits),
        }
    }
}

impl fmt::Display for Preset {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize].1[0])
    }
}

impl FromStr for Preset {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let name = text.to_ascii_lowercase();
        let found = Self::NAMES.iter().find(|(_, names)| names.contains(&name.as_str()));
        found.map(|(preset, _)| *preset).ok_or_else(|| {
            let names = Self::NAMES.map(|(_, names)| names[0]).join(", ");
            format!("there is no preset {text:?}; the presets are {names}")
        })
    }
}
