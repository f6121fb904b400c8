//! Moves timestamped samples through real and simulated radios.
//!
//! Time is a count of samples from the moment a radio opens. Full scale is 1.0 on each axis.

mod channel;
mod error;
mod format;
mod loopback;
mod meter;
mod mixer;
mod placement;
mod plan;
mod radio;
pub mod realtime;
mod rfsim;
mod routed;
mod sigmf;
mod soapy;
mod stream;
mod tap;
mod timeline;
mod zmq;

pub use channel::{AirConfig, Direction, Fading, Impairments, OneWay, Preset};
pub use error::{Error, Result};
pub use format::SampleFormat;
pub use loopback::{LoopbackEnd, loopback};
pub use meter::{Meter, Reading};
pub use num_complex::Complex32;
pub use plan::{Carrier, Limits, Plan, Route, Strategy, Tuning};
pub use radio::{Progress, Radio, Trouble};
pub use rfsim::{RFSIM_ADDRESS, rfsim_client, rfsim_server};
pub use routed::Routed;
pub use sigmf::{Recorder, Recording};
pub use soapy::{
    ChannelConfig, Family, PathConfig, SoapyConfig, SoapyDevice, SoapyRadio, soapy, soapy_driver,
};
pub use tap::{ChannelRecorders, Tap};
pub use zmq::{ZMQ_DOWNLINK_ADDRESS, ZMQ_UPLINK_ADDRESS, zmq};
