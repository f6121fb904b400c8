//! How one stage of the channel reads the stage before it.

use num_complex::Complex32;

/// Fills a buffer with the samples from a given time on. False if they are all silence.
pub(super) type Source<'a> = &'a mut dyn FnMut(u64, &mut [Complex32]) -> bool;

/// Reads from a time that may lie before sample 0, where there is silence.
pub(super) fn read_signed(source: Source<'_>, start: i64, out: &mut [Complex32]) -> bool {
    let (before_time, rest) = out.split_at_mut((-start).clamp(0, out.len() as i64) as usize);
    before_time.fill(Complex32::ZERO);
    source(start.max(0) as u64, rest)
}
