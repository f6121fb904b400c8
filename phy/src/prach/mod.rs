//! Random access preambles: format 0 at 15 kHz, and every short format (TS 38.211 5.3.2, 6.3.3).

mod configurations;
mod detector;
mod format;
mod occasion;
mod sequence;

pub(crate) use detector::PrachDetector;
pub use detector::Preamble;
pub use occasion::PrachOccasion;

use self::sequence::{PREAMBLES, PreambleSet};
use crate::dsp::{self, Transform, zeros};
use crate::ofdm::subcarrier_amplitude;
use crate::{CellConfig, Complex32, Numerology};

pub(crate) struct PrachGenerator {
    set: PreambleSet,
    numerology: Numerology,
    prbs: u16,
    transform: Transform,
    spectrum: Vec<Complex32>,
    period: Vec<Complex32>,
    burst: Vec<Complex32>,
}

impl PrachGenerator {
    pub(crate) fn new(cell: &CellConfig, numerology: Numerology) -> Self {
        let set = PreambleSet::new(&cell.prach);
        let period = set.period(numerology);
        Self {
            numerology,
            prbs: cell.uplink.prbs,
            transform: Transform::inverse(period),
            spectrum: zeros(set.len),
            period: zeros(period),
            burst: zeros(numerology.samples_per_slot()),
            set,
        }
    }

    /// A preamble moved up by `shift_hz`, at the power density of data, and its offset in the slot.
    pub(crate) fn generate(
        &mut self,
        occasion: &PrachOccasion,
        index: u8,
        shift_hz: f64,
    ) -> (usize, &[Complex32]) {
        let (set, index, period) = (&self.set, usize::from(index) % PREAMBLES, self.period.len());
        let cyclic_shift = index % set.per_root() * set.zone;
        dsp::tone(&mut self.spectrum, Complex32::ONE, cyclic_shift as f64 / set.len as f64);
        dsp::multiply(&mut self.spectrum, &set.roots[index / set.per_root()].spectrum);
        let gain = subcarrier_amplitude(period).into();
        dsp::put_bins(&mut self.period, &self.spectrum, set.first_bin(occasion, self.prbs), gain);
        self.transform.run(&mut self.period);
        let (start, prefix) = occasion.timing(self.numerology);
        let len = (prefix + usize::from(occasion.repetitions) * period).min(self.burst.len());
        let burst = &mut self.burst[..len];
        dsp::tone(burst, Complex32::ONE, shift_hz / f64::from(self.numerology.sample_rate()));
        let repeated = self.period.iter().cycle().skip(period - prefix % period);
        burst.iter_mut().zip(repeated).for_each(|(sample, value)| *sample *= value);
        (start, burst)
    }
}
