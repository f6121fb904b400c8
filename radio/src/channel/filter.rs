//! The receiver's anti-alias filter, for a transmitter that is only partly inside its band.

use std::f32::consts::PI;
use std::sync::Arc;

use nrss_fft::{Fft, FftDirection};
use num_complex::Complex32;

use super::source::{Source, read_signed};

const SIZE: usize = 2048;
/// The samples at each end of a transform that circular convolution spoils.
const MARGIN: usize = 96;
/// The width of the filter's edge, as a part of the sample rate.
const EDGE: f32 = 0.03;

pub(super) struct BandFilter {
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    shift: f32,
    response: Vec<f32>,
    buffer: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl BandFilter {
    /// The samples that one call gives, unless they are silence.
    pub(super) const STEP: usize = SIZE - 2 * MARGIN;

    pub(super) fn new() -> Self {
        let (forward, inverse) = (
            nrss_fft::plan(SIZE, FftDirection::Forward),
            nrss_fft::plan(SIZE, FftDirection::Inverse),
        );
        let scratch = vec![
            Complex32::ZERO;
            forward.get_inplace_scratch_len().max(inverse.get_inplace_scratch_len())
        ];
        Self {
            forward,
            inverse,
            shift: f32::NAN,
            response: vec![0.0; SIZE],
            buffer: vec![Complex32::ZERO; SIZE],
            scratch,
        }
    }

    /// What is left of `source` from `start` on, without the frequencies that a move by `shift`
    /// times the sample rate takes out of the band.
    pub(super) fn pass(&mut self, source: Source<'_>, start: u64, shift: f32) -> &[Complex32] {
        if std::mem::replace(&mut self.shift, shift) != shift {
            for (bin, gain) in self.response.iter_mut().enumerate() {
                let frequency = ((bin + SIZE / 2) % SIZE) as f32 / SIZE as f32 - 0.5;
                let inside = 0.5 - (frequency + shift).abs().max(frequency.abs());
                *gain = (0.5 - 0.5 * (PI * (inside / EDGE).clamp(0.0, 1.0)).cos()) / SIZE as f32;
            }
        }
        if !read_signed(source, start as i64 - MARGIN as i64, &mut self.buffer) {
            return &[];
        }
        self.forward.process_with_scratch(&mut self.buffer, &mut self.scratch);
        self.buffer.iter_mut().zip(&self.response).for_each(|(bin, gain)| *bin *= gain);
        self.inverse.process_with_scratch(&mut self.buffer, &mut self.scratch);
        &self.buffer[MARGIN..SIZE - MARGIN]
    }
}
