//! Finds the cells in a stream of samples, a short piece at a time.

use std::error::Error;

use nrss_phy::config::{Band, SsbCase, gscn_to_hz, nearest_gscn};
use nrss_phy::{
    Beacon, CellSearch, Complex32, Constellation, Numerology, Resampler, Sensitivity, Sib1Receiver,
    Slot, read_padded,
};

use super::centre::{Reading, best_reading};

/// A piece holds two SSB periods, and overlaps the next by more than an SSB.
const STEP_SECONDS: f64 = 0.04;
const PIECE_SECONDS: f64 = 0.041;
/// A cell must send SIB1 within this time (TS 38.331 5.2.1).
const SIB1_SECONDS: f64 = 0.16;
/// Once a cell is known, one piece in this time is searched for more.
const SPARSE_STEP_SECONDS: f64 = 0.48;
/// At multiples of this rate, symbols of 15 and 30 kHz are whole samples.
const RATE_STEP_HZ: f64 = 3.84e6;
const RATES_HZ: std::ops::RangeInclusive<f64> = 3.84e6..=245.76e6;
const MAX_CELLS: usize = 256;
const SPECTRUM_BINS: usize = 1024;

/// Fills a buffer from the given sample on, and says how many samples there were.
pub(crate) type Source<'a> =
    &'a mut dyn FnMut(u64, &mut [Complex32]) -> Result<usize, Box<dyn Error>>;

pub(crate) struct FoundCell {
    /// Its first SSB.
    pub(crate) beacon: Beacon,
    pub(super) constellation: Constellation,
    /// Where the SSB is if the stated centre is right. If that is not, `beacon` has one that fits.
    pub(super) ssb_hz: u64,
    /// When the slot of that SSB starts.
    pub(crate) seconds: f64,
    pub(super) cfo_hz: f32,
    pub(crate) sib1: Option<Vec<u8>>,
    /// Why SIB1 cannot be read, if that is known.
    pub(super) obstacle: Option<String>,
}

/// The mean and the highest level of each bin, over one piece.
pub(super) struct Spectrum {
    pub(super) center_hz: u64,
    pub(super) rate_hz: f64,
    pub(super) bins: Vec<(f32, f32)>,
}

#[derive(Default)]
pub(super) struct Findings {
    /// In the order in which they appear.
    pub(super) cells: Vec<FoundCell>,
    /// Of the piece that has the first cell, or else of the first that is not silent.
    pub(super) spectrum: Option<Spectrum>,
}

impl Findings {
    /// Adds what was found in other samples, which start at `seconds`.
    pub(super) fn add(&mut self, other: Self, seconds: f64) {
        if self.spectrum.is_none() || self.cells.is_empty() && !other.cells.is_empty() {
            self.spectrum = other.spectrum;
        }
        for mut cell in other.cells {
            cell.seconds += seconds;
            let key = (cell.beacon.pci, cell.ssb_hz);
            match self.cells.iter().position(|known| (known.beacon.pci, known.ssb_hz) == key) {
                Some(n) => self.cells[n].sib1 = self.cells[n].sib1.take().or(cell.sib1),
                None if self.cells.len() < MAX_CELLS => self.cells.push(cell),
                None => {}
            }
        }
    }
}

pub(crate) struct Scanner {
    rate_hz: f64,
    center_hz: u64,
    resampler: Option<Resampler>,
    /// Each with the SSB frequencies that it is for.
    searches: Vec<(CellSearch, Vec<u64>)>,
    cells: Vec<FoundCell>,
}

impl Scanner {
    /// Looks at every GSCN within the samples, or else only at `ssb_hz`.
    pub(crate) fn new(rate_hz: f64, center_hz: u64, ssb_hz: Option<u64>) -> Result<Self, String> {
        if !RATES_HZ.contains(&rate_hz) {
            return Err(format!(
                "the sample rate must be from 3.84 to 245.76 MHz to hold an SSB, and is {rate_hz} Hz"
            ));
        }
        let working_hz = (rate_hz / RATE_STEP_HZ).ceil() * RATE_STEP_HZ;
        let half_span = (rate_hz / 2.0) as u64;
        let gscns =
            nearest_gscn(center_hz.saturating_sub(half_span))..=nearest_gscn(center_hz + half_span);
        let frequencies: Vec<u64> =
            ssb_hz.map_or_else(|| gscns.map(gscn_to_hz).collect(), |hz| vec![hz]);
        let searches: Vec<_> = [SsbCase::A, SsbCase::B, SsbCase::C]
            .into_iter()
            .filter_map(|case| {
                let fits = |hz: &u64| {
                    hz.abs_diff(center_hz) <= half_span.saturating_sub(10 * case.scs().prb_hz())
                };
                let own: Vec<u64> = frequencies
                    .iter()
                    .copied()
                    .filter(fits)
                    .filter(|&hz| may_use(case, hz))
                    .collect();
                let search =
                    (!own.is_empty()).then(|| CellSearch::new(case, working_hz as u32).ok())??;
                Some((search, own))
            })
            .collect();
        if searches.is_empty() {
            return Err(format!("no SSB frequency fits in {rate_hz} Hz around {center_hz} Hz"));
        }
        let resampler = (working_hz != rate_hz).then(|| Resampler::new(rate_hz, working_hz));
        Ok(Self { rate_hz, center_hz, resampler, searches, cells: Vec::new() })
    }

    /// The cells in the order in which they appear.
    pub(crate) fn scan(self, source: Source<'_>) -> Result<Vec<FoundCell>, Box<dyn Error>> {
        self.survey(source).map(|findings| findings.cells)
    }

    pub(super) fn survey(mut self, source: Source<'_>) -> Result<Findings, Box<dyn Error>> {
        let mut spectrum = None;
        let (mut piece, mut resampled) =
            (vec![Complex32::ZERO; (PIECE_SECONDS * self.rate_hz) as usize], Vec::new());
        let (mut seconds, mut sensitivity) = (0.0, Sensitivity::Exhaustive);
        loop {
            let len = source((seconds * self.rate_hz).round() as u64, &mut piece)?;
            let samples = &mut piece[..len];
            if samples.iter().any(|sample| *sample != Complex32::ZERO) {
                samples
                    .iter_mut()
                    .filter(|sample| !sample.is_finite())
                    .for_each(|sample| *sample = Complex32::ZERO);
                self.resampler.iter().for_each(|resampler| resampler.run(samples, &mut resampled));
                let had_none = self.cells.is_empty();
                self.search(
                    if self.resampler.is_some() { &resampled } else { samples },
                    seconds,
                    sensitivity,
                );
                sensitivity = Sensitivity::EnergyFirst;
                if spectrum.is_none() || had_none && !self.cells.is_empty() {
                    let bins = nrss_phy::measure::spectrum(samples, SPECTRUM_BINS);
                    spectrum =
                        Some(Spectrum { center_hz: self.center_hz, rate_hz: self.rate_hz, bins });
                }
            }
            if len < piece.len() {
                return Ok(Findings { cells: self.cells, spectrum });
            }
            let is_settled = !self.cells.is_empty()
                && self.cells.iter().all(|cell| seconds > cell.seconds + SIB1_SECONDS);
            seconds += if is_settled { SPARSE_STEP_SECONDS } else { STEP_SECONDS };
        }
    }

    fn search(&mut self, samples: &[Complex32], seconds: f64, sensitivity: Sensitivity) {
        for (search, frequencies) in &mut self.searches {
            let numerology = search.numerology();
            for beacon in search.search(samples, self.center_hz, frequencies, sensitivity) {
                let key = (beacon.pci, beacon.ssb_hz);
                let known =
                    self.cells.iter().position(|cell| (cell.beacon.pci, cell.ssb_hz) == key);
                if known.map_or(self.cells.len() == MAX_CELLS, |n| self.cells[n].sib1.is_some()) {
                    continue;
                }
                // A later SSB is read again only if the cell's first one showed the centre to be wrong.
                if let Some(n) = known.filter(|&n| !self.cells[n].has_wrong_center()) {
                    self.cells[n].read_sib1(&beacon, samples, numerology, self.center_hz);
                    continue;
                }
                let Reading { center_hz, beacon, constellation } =
                    best_reading(search, samples, self.center_hz, beacon);
                let n = known.unwrap_or(self.cells.len());
                self.cells.extend(known.is_none().then(|| FoundCell {
                    beacon,
                    constellation,
                    ssb_hz: key.1,
                    seconds: seconds
                        + beacon.slot_start as f64 / f64::from(numerology.sample_rate()),
                    cfo_hz: beacon.quality.cfo_hz,
                    sib1: None,
                    obstacle: None,
                }));
                self.cells[n].read_sib1(&beacon, samples, numerology, center_hz);
            }
        }
    }
}

impl FoundCell {
    pub(super) fn has_wrong_center(&self) -> bool {
        self.beacon.ssb_hz != self.ssb_hz
    }

    /// Tries the slots within 20 ms of `beacon`.
    fn read_sib1(
        &mut self,
        beacon: &Beacon,
        samples: &[Complex32],
        numerology: Numerology,
        center_hz: u64,
    ) {
        let mut receiver = match Sib1Receiver::new(beacon, numerology) {
            Ok(receiver) => receiver,
            Err(_) if !beacon.mib.has_sib1() => {
                return self.obstacle = Some("the MIB announces none".to_owned());
            }
            Err(error) => return self.obstacle = Some(error.to_string()),
        };
        receiver.tune(center_hz as f64 - f64::from(beacon.quality.cfo_hz));
        let scs = numerology.scs();
        let (reach, cycle) = (2 * scs.slots_per_frame() as i64, 1024 * scs.slots_per_frame());
        for distance in -reach..=reach {
            let slot =
                Slot::new(scs, (beacon.slot.count() + cycle).saturating_add_signed(distance));
            let start = beacon.slot_start + distance * numerology.samples_per_slot() as i64;
            let mut read = |offset: usize, out: &mut [Complex32]| {
                read_padded(samples, start + offset as i64, out)
            };
            if receiver.monitors(slot)
                && let Some((sib1, quality)) = receiver.receive(slot, &mut read)
            {
                (self.sib1, self.cfo_hz) =
                    (Some(sib1.to_vec()), beacon.quality.cfo_hz + quality.cfo_hz);
                return;
            }
        }
    }
}

/// Whether a band at this frequency has SSBs of `case` (TS 38.104 table 5.4.3.3-1).
fn may_use(case: SsbCase, hz: u64) -> bool {
    let has_case_b = [5, 66]
        .into_iter()
        .any(|number| Band::new(number).is_ok_and(|band| band.downlink_hz().contains(&hz)));
    match case {
        SsbCase::A => hz < 3_000_000_000,
        SsbCase::B => has_case_b,
        SsbCase::C => !has_case_b && hz > 1_400_000_000,
    }
}
