//! rustfft for 32-bit samples.
//!
//! Its planner is generic, so each crate that named it would compile every algorithm again.

use std::sync::Arc;

pub use rustfft::{Fft, FftDirection};

/// An unscaled transform of `len` points. Planning allocates, so do it before samples flow.
#[inline(never)]
pub fn plan(len: usize, direction: FftDirection) -> Arc<dyn Fft<f32>> {
    rustfft::FftPlanner::new().plan_fft(len, direction)
}
