//! Real radios, through SoapySDR.

#[cfg(feature = "soapy")]
mod clock;
mod config;
#[cfg(feature = "soapy")]
mod device;
#[cfg(feature = "soapy")]
mod handle;
#[cfg(feature = "soapy")]
mod streams;
#[cfg(feature = "soapy")]
mod transmitter;
#[cfg(feature = "soapy")]
mod tuner;
#[cfg(feature = "soapy")]
mod watchdog;

pub use config::{ChannelConfig, Family, PathConfig, SoapyConfig};

use crate::{Radio, Result, Tuning};

/// A device whose settings have all been made and read back.
#[non_exhaustive]
pub struct SoapyRadio {
    /// It starts to stream with the first call that moves the clock, and is silent until tuned.
    pub radio: Box<dyn Radio>,
    /// The driver's names for itself and the hardware.
    pub name: String,
    /// The clock source in use, and whether a sensor confirms its lock.
    pub clock: String,
}

/// A device that stays open from one use to the next, since opening takes seconds. Between uses it
/// has no stream, and its TX gain is at the lowest.
pub struct SoapyDevice(Handle);

impl SoapyDevice {
    /// Opens the device and selects its clock. The threads that a driver starts here inherit the
    /// caller's priority.
    pub fn open(config: &SoapyConfig) -> Result<Self> {
        Handle::open(config).map(Self)
    }

    /// Sets the device up for one use, with each channel at its `tuning` if that is given. The radio
    /// of the use before must have been dropped.
    pub fn radio(&mut self, config: &SoapyConfig, tuning: &[Tuning]) -> Result<SoapyRadio> {
        self.0.radio(config, tuning)
    }
}

/// Opens a device for one use.
pub fn soapy(config: &SoapyConfig) -> Result<SoapyRadio> {
    SoapyDevice::open(config)?.radio(config, &[])
}

#[cfg(feature = "soapy")]
use handle::Handle;

/// The driver that `config` names, if it is installed. No device is opened or looked for.
#[cfg(feature = "soapy")]
pub fn soapy_driver(config: &SoapyConfig) -> Result<String> {
    device::find_driver(config)
}

#[cfg(not(feature = "soapy"))]
enum Handle {}

#[cfg(not(feature = "soapy"))]
impl Handle {
    fn open(_config: &SoapyConfig) -> Result<Self> {
        Err(not_built())
    }

    fn radio(&mut self, _config: &SoapyConfig, _tuning: &[Tuning]) -> Result<SoapyRadio> {
        match *self {}
    }
}

#[cfg(not(feature = "soapy"))]
pub fn soapy_driver(_config: &SoapyConfig) -> Result<String> {
    Err(not_built())
}

#[cfg(not(feature = "soapy"))]
fn not_built() -> crate::Error {
    crate::Error::Driver(
        "this build has no SoapySDR support. Install libsoapysdr-dev and the radio's driver (soapysdr-module-uhd or \
         soapysdr-module-lms7), then build with the default features"
            .into(),
    )
}
