//! Tools that measure the speed and the quality of the physical layer. They allocate freely.

mod air;
mod coding;
mod spectrum;
mod transmitter;
mod uplink;
mod workloads;

pub use air::Air;
pub use spectrum::spectrum;
pub use transmitter::{TransmitterQuality, transmitter_quality};
pub use uplink::Uplink;
pub use workloads::Workload;
