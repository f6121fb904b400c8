//! Finds SSBs in wideband samples.
//!
//! The samples are cut into overlapping blocks of four symbols and transformed once. For each
//! candidate frequency the PSS is then correlated on the few bins that it covers.

use super::receiver::{Beacon, Sighting, SsbReceiver};
use super::{Constellation, SYNC_LEN, sequence};
use crate::config::SsbCase;
use crate::dsp::{self, Transform, ZERO, zeros};
use crate::ofdm::read_padded;
use crate::{Complex32, ConfigError, Numerology};

/// FFT lengths in a block, and so bins to a subcarrier. All but one of them are searched.
const BLOCK_SYMBOLS: usize = 4;
/// The bins that are cut out around a PSS.
const BAND: usize = 128 * BLOCK_SYMBOLS;
/// Correlation lags to a symbol, and to a block: twice what the band needs.
const SYMBOL_LAGS: usize = 256;
const LAGS: usize = SYMBOL_LAGS * BLOCK_SYMBOLS;
/// Frequency errors tried, in bins. They cover three quarters of a subcarrier either way.
const SHIFTS: [i64; 3] = [0, -2, 2];
/// The share of a symbol's energy that must match the PSS: an SNR of -8 dB.
const THRESHOLD: f32 = 0.13;
/// How far above the quietest tenth of the spectrum a band must be to count as occupied.
const OCCUPIED: f32 = 1.24;

/// How hard to look.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sensitivity {
    /// Only where there is more energy than noise, which finds SSBs from an SNR of about -3 dB.
    EnergyFirst,
    /// At every time and frequency.
    Exhaustive,
}

pub struct CellSearch {
    case: SsbCase,
    numerology: Numerology,
    forward: Transform,
    inverse: Transform,
    /// The conjugate spectrum of each PSS over the band.
    templates: [Vec<Complex32>; 3],
    spectrum: Vec<Complex32>,
    band: Vec<Complex32>,
    lags: Vec<Complex32>,
    /// The energy in the band before each lag.
    energy_before: Vec<f32>,
    receiver: SsbReceiver,
}

impl CellSearch {
    pub fn new(case: SsbCase, sample_rate: u32) -> Result<Self, ConfigError> {
        let numerology = Numerology::new(case.scs(), sample_rate)?;
        let block = BLOCK_SYMBOLS * numerology.fft_size();
        Ok(Self {
            case,
            numerology,
            forward: Transform::forward(block),
            inverse: Transform::inverse(LAGS),
            templates: [0, 1, 2].map(template),
            spectrum: zeros(block),
            band: zeros(BAND),
            lags: zeros(LAGS),
            energy_before: vec![0.0; LAGS + 1],
            receiver: SsbReceiver::new(numerology),
        })
    }

    pub fn numerology(&self) -> Numerology {
        self.numerology
    }

    /// How far from the centre of the samples an SSB's centre may be.
    pub fn reach_hz(&self) -> u64 {
        u64::from(self.numerology.sample_rate() / 2) - 10 * self.numerology.scs().prb_hz()
    }

    /// Every SSB that is centred on one of `frequencies` and lies in `samples`, in order of time.
    pub fn search(
        &mut self,
        samples: &[Complex32],
        center_hz: u64,
        frequencies: &[u64],
        sensitivity: Sensitivity,
    ) -> Vec<Beacon> {
        let frequencies: Vec<_> = frequencies
            .iter()
            .copied()
            .filter(|hz| hz.abs_diff(center_hz) <= self.reach_hz())
            .collect();
        let step = (BLOCK_SYMBOLS - 1) * self.numerology.fft_size();
        let starts = (0..samples.len()).step_by(step);
        let occupied = (sensitivity == Sensitivity::EnergyFirst)
            .then(|| self.occupancy(samples, starts.clone(), center_hz, &frequencies));
        let mut beacons: Vec<Beacon> = Vec::new();
        for (block, start) in starts.enumerate() {
            let is_wanted = |i: &usize| {
                occupied.as_ref().is_none_or(|occupied| occupied[block * frequencies.len() + i])
            };
            let mut wanted = (0..frequencies.len()).filter(is_wanted).peekable();
            if wanted.peek().is_none() || !self.transform(samples, start) {
                continue;
            }
            for ssb_hz in wanted.map(|i| frequencies[i]) {
                for sighting in self.sightings(start, center_hz, ssb_hz).into_iter().flatten() {
                    for beacon in self.receiver.identify(samples, center_hz, self.case, sighting) {
                        let key = |beacon: &Beacon| {
                            (beacon.pci, beacon.ssb_hz, beacon.slot, beacon.index)
                        };
                        if !beacons.iter().any(|known| key(known) == key(&beacon)) {
                            beacons.push(beacon);
                        }
                    }
                }
            }
        }
        beacons
    }

    /// The PBCH of a `beacon` that [`Self::search`] found in the same `samples`.
    pub fn constellation(
        &mut self,
        samples: &[Complex32],
        center_hz: u64,
        beacon: &Beacon,
    ) -> Constellation {
        Constellation::of(beacon, self.receiver.reload(samples, center_hz, beacon))
    }

    /// Takes the spectrum of a block. False if the block is silent.
    fn transform(&mut self, samples: &[Complex32], start: usize) -> bool {
        read_padded(samples, start as i64, &mut self.spectrum);
        let is_silent = self.spectrum.iter().all(|sample| *sample == ZERO);
        if !is_silent {
            self.forward.run(&mut self.spectrum);
        }
        !is_silent
    }

    fn bin_hz(&self) -> f64 {
        f64::from(self.numerology.scs().hz()) / BLOCK_SYMBOLS as f64
    }

    fn center_bin(&self, center_hz: u64, ssb_hz: u64) -> i64 {
        ((ssb_hz as f64 - center_hz as f64) / self.bin_hz()).round() as i64
    }

    /// Cuts out the band around a bin and returns its energy.
    fn cut(&mut self, center_bin: i64) -> f32 {
        dsp::take_bins(
            &mut self.band,
            &self.spectrum,
            center_bin - BAND as i64 / 2,
            Complex32::ONE,
        );
        dsp::energy(&self.band)
    }

    /// For each block and frequency, whether it has more energy than noise.
    fn occupancy(
        &mut self,
        samples: &[Complex32],
        starts: impl Iterator<Item = usize>,
        center_hz: u64,
        frequencies: &[u64],
    ) -> Vec<bool> {
        let (mut energies, mut everywhere) = (Vec::new(), Vec::new());
        for start in starts {
            self.transform(samples, start);
            everywhere.extend(self.spectrum.chunks_exact(BAND).map(dsp::energy));
            for &ssb_hz in frequencies {
                energies.push(self.cut(self.center_bin(center_hz, ssb_hz)));
            }
        }
        let tenth = everywhere.len() / 10;
        let floor = if tenth == 0 {
            0.0
        } else {
            *everywhere.select_nth_unstable_by(tenth, f32::total_cmp).1
        };
        energies.into_iter().map(|energy| energy > floor * OCCUPIED).collect()
    }

    /// The best match of each PSS in the present block.
    fn sightings(&mut self, start: usize, center_hz: u64, ssb_hz: u64) -> [Option<Sighting>; 3] {
        let center_bin = self.center_bin(center_hz, ssb_hz);
        let mut best = [(THRESHOLD, None); 3];
        for shift in SHIFTS {
            self.cut(center_bin + shift);
            if shift == 0 {
                self.accumulate_energy();
            }
            for (sector, best) in best.iter_mut().enumerate() {
                let (lag, share) = self.correlate(sector);
                if share > best.0 {
                    let body = (start + lag * self.numerology.fft_size() / SYMBOL_LAGS) as i64;
                    let cfo_hz = (center_bin + shift) as f64 * self.bin_hz() + center_hz as f64
                        - ssb_hz as f64;
                    *best = (share, Some(Sighting { ssb_hz, sector: sector as u16, body, cfo_hz }));
                }
            }
        }
        best.map(|(_, sighting)| sighting)
    }

    fn accumulate_energy(&mut self) {
        self.lags[..BAND].copy_from_slice(&self.band);
        self.lags[BAND..].fill(ZERO);
        self.inverse.run(&mut self.lags);
        for (lag, sample) in self.lags.iter().enumerate() {
            self.energy_before[lag + 1] = self.energy_before[lag] + sample.norm_sqr();
        }
    }

    /// The lag at which most of a symbol's energy matches a PSS, and that share.
    fn correlate(&mut self, sector: usize) -> (usize, f32) {
        dsp::product(&mut self.lags, &self.band, &self.templates[sector]);
        self.lags[BAND..].fill(ZERO);
        self.inverse.run(&mut self.lags);
        // The floor keeps the edge of a burst in digital silence from looking like a match.
        let floor = self.energy_before[LAGS] * 1e-3;
        let energies = self.energy_before[SYMBOL_LAGS..].iter().zip(&self.energy_before);
        dsp::peak(
            self.lags
                .iter()
                .zip(energies)
                .map(|(sum, (end, start))| sum.norm_sqr() / (end - start + floor)),
        )
    }
}

/// The conjugate spectrum of one PSS symbol of unit energy, alone in a block.
fn template(sector: u16) -> Vec<Complex32> {
    let (mut block, mut band) = (zeros(LAGS), zeros(BAND));
    let gain = ((SYNC_LEN * SYMBOL_LAGS) as f32).sqrt().recip();
    dsp::put_bins(&mut block[..SYMBOL_LAGS], &sequence::pss(sector), -64, gain.into());
    Transform::inverse(SYMBOL_LAGS).run(&mut block[..SYMBOL_LAGS]);
    Transform::forward(LAGS).run(&mut block);
    dsp::take_bins(&mut band, &block, -(BAND as i64) / 2, Complex32::ONE);
    band.iter().map(Complex32::conj).collect()
}
