//! What a modem is told when it is built.

use crate::{Fault, Settings};

/// How a modem is built.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ModemSettings {
    /// The downlink centre of a radio that carries one carrier and cannot be tuned, such as ZeroMQ.
    pub fixed_center_hz: Option<u64>,
    /// The calibration of levels: how much weaker than it was sent a cell of -88 dBm arrives.
    pub path_loss_db: f32,
    /// Those that the radio's sample rate cannot serve are not searched.
    pub(super) bands: Vec<u16>,
    pub(super) seed: u64,
    /// It reports power headroom, pads with other than zeros, repeats RLC PDUs, asks for grants by
    /// random access, and may leave a release unacknowledged.
    pub(super) phone_like: bool,
    pub(super) withholds_msg3: bool,
    pub(super) controls_power: bool,
}

impl ModemSettings {
    pub fn new(settings: &Settings, seed: u64) -> Self {
        Self {
            fixed_center_hz: None,
            path_loss_db: 0.0,
            bands: settings.bands.clone(),
            seed,
            phone_like: settings.phone_like,
            withholds_msg3: settings.has(Fault::NoMsg3),
            controls_power: settings.power_control,
        }
    }
}
