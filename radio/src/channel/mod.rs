//! What happens to samples between a sender and a receiver, as a function of the seed and the time.
//!
//! The downlink passes the network's front end, the echoes, the loss and the frequency shift, and
//! then meets the noise. The uplink passes the front end last.

mod config;
mod doppler;
mod fading;
mod filter;
mod front_end;
mod impairments;
mod medium;
mod multipath;
mod noise;
mod one_way;
mod random;
mod source;
#[cfg(test)]
mod tests;
mod way;

pub use config::AirConfig;
pub use fading::Fading;
pub use impairments::{Impairments, Preset};
pub(crate) use medium::Medium;
pub use one_way::OneWay;
pub use way::Direction;
pub(crate) use way::Way;
