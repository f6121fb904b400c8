//! Channel coding (TS 38.212), scrambling and modulation (TS 38.211 clause 5).
//!
//! Bits are held one to a `u8`, except transport blocks, which are bytes.

mod control;
mod crc;
mod gold;
mod ldpc;
mod mcs;
mod modulation;
mod polar;
mod reed_muller;
mod segmentation;
mod shared;
mod simd;
#[cfg(test)]
mod tests;

pub use control::ControlCoder;
pub use crc::Crc;
pub use gold::Gold;
pub use ldpc::{BaseGraph, LdpcCode, LdpcDecoder, LdpcEncoder};
pub use mcs::{Mcs, transport_block_bits};
pub(crate) use modulation::demodulate;
pub use modulation::{Modulation, modulate};
pub(crate) use segmentation::code_block_bits;
pub use shared::{SharedDecoder, SharedEncoder, SoftBuffer, Transport};
pub use simd::InstructionSet;
pub(crate) use simd::vectorised;

/// A log-likelihood ratio in steps of 1/`LLR_STEPS_PER_NAT`. Positive means that the bit is 0.
pub type Llr = i8;

/// The scale of an [`Llr`].
pub(crate) const LLR_STEPS_PER_NAT: f32 = 6.0;
