//! The NR physical layer as functions on buffers.

mod allocation;
mod antennas;
mod bits;

pub mod coding;
pub mod config;
mod dci;
mod downlink;
mod dsp;
mod estimate;
pub mod measure;
mod mib;
mod ofdm;
mod pdcch;
mod prach;
mod pucch;
mod reference;
mod resample;
mod shared;
mod sib1;
mod ssb;
mod time;
mod uplink;

pub use allocation::{MappingType, Prbs, Symbols, TimeAllocation};
pub use antennas::Antennas;
pub use config::{CellConfig, CellPlan, ConfigError, DedicatedConfig};
pub use dci::{Dci, DciLayout, DlAssignment, Rnti, UlGrant};
pub use downlink::{DownlinkReceiver, DownlinkTransmitter, FoundDci};
pub use estimate::Quality;
pub use mib::Mib;
pub use num_complex::Complex32;
pub use ofdm::{FULL_BAND_RMS, SampleReader, read_padded};
pub use pdcch::Candidate;
pub use prach::{PrachOccasion, Preamble};
pub use pucch::Uci;
pub use resample::Resampler;
pub use shared::{Reception, SharedChannel};
pub use sib1::Sib1Receiver;
pub use ssb::{Beacon, CellSearch, Constellation, EnergyScan, Sensitivity, SsbReceiver};
pub use time::{Numerology, Periodicity, SUBCARRIERS_PER_PRB, SYMBOLS_PER_SLOT, Scs, Slot};
pub use uplink::{UplinkReceiver, UplinkTransmitter};
