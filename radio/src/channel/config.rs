//! The settings of the simulated air.

use super::{Fading, Impairments};

/// The simulated air. Impairments are the same in both directions, unless they name one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct AirConfig {
    pub sample_rate: u32,
    /// The network's channels.
    pub channels: usize,
    pub path_loss_db: f32,
    /// Further loss in one direction, which leaves the noise as it is. A gain is negative.
    pub downlink_loss_db: f32,
    pub uplink_loss_db: f32,
    /// The mean power of each receiver's noise in one sample, as it would be without the path loss.
    pub noise_power: f32,
    /// The one-way delay.
    pub delay_samples: u32,
    /// How much too high the UE finds the downlink. Its oscillator is that much too low, so its
    /// uplink arrives too low, in proportion to the frequency, unless it corrects it.
    pub frequency_offset_hz: f64,
    /// How fast the frequency offset grows. It changes in steps of 1 Hz.
    pub frequency_drift_hz_per_s: f64,
    /// How fast the one-way delay grows, in parts per million. It changes by whole samples.
    pub delay_drift_ppm: f64,
    /// How much too high the uplink arrives, beyond any offset that the UE can see and correct.
    pub uplink_error_hz: f64,
    /// What the network's receivers add to every sample, as it would be without the path loss.
    pub uplink_dc: f32,
    /// Each direction of each channel fades by itself.
    pub fading: Fading,
    /// The defects of the network's radio. The UE's has none.
    pub impairments: Impairments,
    pub seed: u64,
}

impl AirConfig {
    /// A perfect air.
    pub fn new(sample_rate: u32, channels: usize) -> Self {
        Self {
            sample_rate,
            channels,
            path_loss_db: 0.0,
            downlink_loss_db: 0.0,
            uplink_loss_db: 0.0,
            noise_power: 0.0,
            delay_samples: 0,
            frequency_offset_hz: 0.0,
            frequency_drift_hz_per_s: 0.0,
            delay_drift_ppm: 0.0,
            uplink_error_hz: 0.0,
            uplink_dc: 0.0,
            fading: Fading::NONE,
            impairments: Impairments::default(),
            seed: 0,
        }
    }

    /// Sets the noise `snr_db` below one resource element of a serving cell, which is sent as a
    /// tone of amplitude `element_amplitude`.
    pub fn with_snr(self, snr_db: f32, element_amplitude: f32, subcarrier_spacing_hz: u32) -> Self {
        let subcarriers = self.sample_rate as f32 / subcarrier_spacing_hz as f32;
        Self {
            noise_power: element_amplitude.powi(2) * subcarriers / 10f32.powf(snr_db / 10.0),
            ..self
        }
    }
}
