//! PUCCH format 2: coded QPSK between pilots (TS 38.211 6.3.2.5, 6.4.1.3.2).

use super::{Detection, Placement};
use crate::coding::{ControlCoder, Gold, Llr, Modulation, demodulate, modulate};
use crate::dsp::{self, ZERO};
use crate::ofdm::Grid;
use crate::reference::dmrs;
use crate::{Antennas, Complex32, SUBCARRIERS_PER_PRB};

pub(super) const MAX_PRBS: usize = 16;
pub(super) const MAX_BITS: usize = u32::BITS as usize;
/// Each three subcarriers hold data, a pilot and data.
const TRIPLES_PER_PRB: usize = 4;
const MAX_TRIPLES: usize = MAX_PRBS * TRIPLES_PER_PRB;
const MAX_DATA: usize = 2 * 2 * MAX_TRIPLES;
/// Up to this many bits there is no CRC.
const MAX_UNCHECKED_BITS: u8 = 11;

/// Over how many pilots the channel is taken to lose its likeness. With a CRC each is tried in turn.
const COHERENCES: [f32; 3] = [14.0, 5.0, 60.0];
/// The delays searched, either way, in turns from one pilot to the next: a little over the prefix.
const MAX_SLOPE: f64 = 0.24;

/// The channel at the pilots of each hop, on one antenna.
type Gains = [[Complex32; MAX_TRIPLES]; 2];
/// The subcarriers of each of up to two symbols.
type Elements = [[[Complex32; 3]; MAX_TRIPLES]; 2];

pub(super) struct Format2 {
    coder: ControlCoder,
    pci: u16,
}

impl Format2 {
    pub(super) fn new(pci: u16) -> Self {
        Self { coder: ControlCoder::new(), pci }
    }

    fn scrambling(&self, rnti: u16) -> Gold {
        Gold::new((u32::from(rnti) << 15) + u32::from(self.pci))
    }

    fn pilots(&self, at: &Placement, symbol: usize) -> [Complex32; MAX_TRIPLES] {
        let (mut pilots, subcarriers) = ([ZERO; _], at.subcarriers(symbol));
        dmrs(
            at.slot,
            symbol,
            self.pci,
            subcarriers.start / 3,
            &mut pilots[..subcarriers.len() / 3],
        );
        pilots
    }

    fn elements(&mut self, at: &Placement, rnti: u16, value: u32, bits: u8) -> Elements {
        let triples = at.prbs * TRIPLES_PER_PRB;
        let payload: [u8; MAX_BITS] = std::array::from_fn(|i| (value >> i) as u8 & 1);
        let (mut coded, mut data) = ([0; 2 * MAX_DATA], [ZERO; MAX_DATA]);
        let coded = &mut coded[..4 * triples * usize::from(at.symbols.count)];
        self.coder.encode_uci(&payload[..bits.into()], coded);
        self.scrambling(rnti).scramble(coded);
        modulate(Modulation::Qpsk, coded, &mut data[..coded.len() / 2]);
        let mut elements = [[[ZERO; 3]; _]; _];
        for ((symbol, row), data) in
            at.symbols.range().zip(&mut elements).zip(data.chunks(2 * triples))
        {
            for ((triple, pair), pilot) in
                row.iter_mut().zip(data.chunks(2)).zip(self.pilots(at, symbol))
            {
                *triple = [pair[0], pilot, pair[1]];
            }
        }
        elements
    }

    pub(super) fn map(&mut self, at: &Placement, rnti: u16, value: u32, bits: u8, grid: &mut Grid) {
        for (symbol, row) in at.symbols.range().zip(self.elements(at, rnti, value, bits)) {
            let elements = &mut grid.symbol_mut(symbol)[at.subcarriers(symbol)];
            elements.copy_from_slice(&row.as_flattened()[..elements.len()]);
        }
    }

    /// Decodes, and then measures how well the whole of what was decoded matches what came.
    pub(super) fn detect(
        &mut self,
        at: &Placement,
        rnti: u16,
        bits: u8,
        grids: &[Grid],
    ) -> Option<Detection> {
        let mut measured = [[[ZERO; _]; _]; Antennas::MAX];
        let measured: &mut [Gains] = &mut measured[..grids.len()];
        for symbol in at.symbols.range() {
            let pilots = self.pilots(at, symbol);
            for (gains, grid) in measured.iter_mut().zip(grids) {
                for (i, triple) in triples(at, symbol, grid).iter().enumerate() {
                    gains[at.hop(symbol)][i] += triple[1] * pilots[i].conj();
                }
            }
        }
        let slope = delay_slope(measured, at.prbs * TRIPLES_PER_PRB);
        let attempts = if at.prbs > 1 && bits > MAX_UNCHECKED_BITS { COHERENCES.len() } else { 1 };
        let value = COHERENCES[..attempts].iter().find_map(|&coherence| {
            let mut smoothed = [[[ZERO; _]; _]; Antennas::MAX];
            for (out, hop) in smoothed.as_flattened_mut().iter_mut().zip(measured.as_flattened()) {
                smooth(&hop[..at.prbs * TRIPLES_PER_PRB], slope, coherence, out);
            }
            self.decode(at, rnti, bits, grids, &smoothed)
        })?;

        let (sent, mut matched) = (self.elements(at, rnti, value, bits), [0.0; _]);
        let per_sum = SUBCARRIERS_PER_PRB * usize::from(at.symbols.count) / at.hops();
        for (matched, grid) in matched.iter_mut().zip(grids) {
            let mut sums = [[ZERO; MAX_PRBS]; 2];
            for (symbol, row) in at.symbols.range().zip(&sent) {
                let blocks = triples(at, symbol, grid).chunks(TRIPLES_PER_PRB);
                for ((sum, received), sent) in
                    sums[at.hop(symbol)].iter_mut().zip(blocks).zip(row.chunks(TRIPLES_PER_PRB))
                {
                    *sum += dsp::correlate(received.as_flattened(), sent.as_flattened());
                }
            }
            *matched = dsp::energy(sums.as_flattened()) / per_sum as f32;
        }
        Some(Detection { value, matched, dimensions: at.prbs * at.hops() })
    }

    fn decode(
        &mut self,
        at: &Placement,
        rnti: u16,
        bits: u8,
        grids: &[Grid],
        channels: &[Gains],
    ) -> Option<u32> {
        let (mut data, mut len) = ([ZERO; MAX_DATA], 0);
        for symbol in at.symbols.range() {
            for (gains, grid) in channels.iter().zip(grids) {
                let pairs = data[len..].as_chunks_mut::<2>().0.iter_mut();
                let received = triples(at, symbol, grid).iter().zip(&gains[at.hop(symbol)]);
                for (pair, (triple, gain)) in pairs.zip(received) {
                    *pair = [pair[0] + triple[0] * gain.conj(), pair[1] + triple[2] * gain.conj()];
                }
            }
            len += 2 * at.prbs * TRIPLES_PER_PRB;
        }
        let scale = (len as f32 / dsp::energy(&data[..len])).sqrt();
        data[..len].iter_mut().for_each(|value| *value *= scale);
        let (mut llrs, mut payload): ([Llr; 2 * MAX_DATA], _) = ([0; _], [0; MAX_BITS]);
        let (llrs, payload) = (&mut llrs[..2 * len], &mut payload[..bits.into()]);
        demodulate(Modulation::Qpsk, &data[..len], &[1.0; MAX_DATA][..len], llrs);
        self.scrambling(rnti).descramble(llrs);
        let is_valid = self.coder.decode_uci(llrs, payload) || bits <= MAX_UNCHECKED_BITS;
        is_valid.then(|| payload.iter().rev().fold(0, |value, &bit| value << 1 | u32::from(bit)))
    }
}

fn triples<'a>(at: &Placement, symbol: usize, grid: &'a Grid) -> &'a [[Complex32; 3]] {
    grid.symbol(symbol)[at.subcarriers(symbol)].as_chunks().0
}

/// How far the delay turns each of `count` pilots beyond the one before. One block cannot tell.
fn delay_slope(measured: &[Gains], count: usize) -> f64 {
    if count == TRIPLES_PER_PRB {
        return 0.0;
    }
    let step = 0.25 / count as f64;
    let reach = (MAX_SLOPE / step) as usize;
    let slope = |n: usize| (n as f64 - reach as f64) * step;
    let mut ramp = [ZERO; MAX_TRIPLES];
    let energy = |n: usize| -> f32 {
        dsp::tone(&mut ramp[..count], Complex32::ONE, slope(n));
        let hops = measured.as_flattened().iter();
        hops.map(|hop| dsp::correlate(&ramp[..count], hop).norm_sqr()).sum()
    };
    slope(dsp::peak((0..=2 * reach).map(energy)).0)
}

/// Sums the pilots around each, with weights that fall off over `coherence` pilots. Over one block
/// the channel is taken to be flat.
fn smooth(pilots: &[Complex32], slope: f64, coherence: f32, out: &mut [Complex32; MAX_TRIPLES]) {
    let decay = if pilots.len() == TRIPLES_PER_PRB { 1.0 } else { (-coherence.recip()).exp() };
    let (step, mut below, mut above) = (dsp::phasor(slope) * decay, ZERO, ZERO);
    for (out, pilot) in out.iter_mut().zip(pilots) {
        below = below * step + pilot;
        *out = below;
    }
    for (out, pilot) in out.iter_mut().zip(pilots).rev() {
        *out += above;
        above = (above + pilot) * step.conj();
    }
}
