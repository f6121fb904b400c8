//! The settings of a SoapySDR radio. They exist in every build, so that profiles read the same.

/// The drivers differ in how a stream is started and how an oscillator is set.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    #[default]
    Uhd,
    Lime,
}

/// The settings of one direction.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PathConfig {
    pub gain_db: f64,
    pub antenna: Option<String>,
}

/// The settings in which channels may differ. Each means what it does in [`SoapyConfig`].
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct ChannelConfig {
    pub tx: PathConfig,
    pub rx: PathConfig,
    pub tx_scale: f32,
    pub time_advance: u32,
}

#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct SoapyConfig {
    /// SoapySDR's device arguments. They must name a driver, so that nothing else is probed.
    pub device: String,
    pub stream_args: String,
    pub family: Family,
    pub sample_rate: u32,
    /// The device's channel behind each of ours.
    pub ports: Vec<usize>,
    pub shared_lo: bool,
    /// `None` leaves the device's own choice.
    pub clock_source: Option<String>,
    /// How much too high the device's reference is. Only the carrier frequency is corrected.
    pub clock_error_ppm: f64,
    /// How far from the carrier's centre to put the oscillator and its leakage.
    pub lo_offset_hz: f64,
    pub tx: PathConfig,
    pub rx: PathConfig,
    /// What samples are multiplied by before they are clamped to full scale.
    pub tx_scale: f32,
    /// How many samples early to transmit, to make up for the device's own delay.
    pub time_advance: u32,
    /// For each of `ports` in turn, what replaces the four settings above.
    pub channels: Vec<ChannelConfig>,
    /// How many samples transmission stays ahead of reception.
    pub lead: u64,
    /// Without this no transmit stream is ever made.
    pub transmit: bool,
    /// Whether `tune` returns at once while streaming, with silence sent until it has taken effect.
    pub tune_in_background: bool,
}

impl SoapyConfig {
    /// The settings in force on one of our channels.
    pub fn channel(&self, channel: usize) -> ChannelConfig {
        self.channels.get(channel).cloned().unwrap_or_else(|| ChannelConfig {
            tx: self.tx.clone(),
            rx: self.rx.clone(),
            tx_scale: self.tx_scale,
            time_advance: self.time_advance,
        })
    }
}
