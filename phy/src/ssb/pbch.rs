//! PBCH: its payload, scrambling and place in the block (TS 38.212 7.1, TS 38.211 7.3.3, 7.4.1.4).

use super::SUBCARRIERS;
use crate::coding::{ControlCoder, Gold, Llr, Modulation, demodulate, modulate};
use crate::dsp::{ZERO, phasor};
use crate::estimate::{Estimator, equaliser};
use crate::{Complex32, Mib, Slot};

const DATA: usize = 432;
const PILOTS: usize = 144;
const PILOTS_PER_SYMBOL: usize = SUBCARRIERS / 4;
const PAYLOAD: usize = 32;

/// G(j) of TS 38.212 table 7.1.1-1.
const INTERLEAVER: [u8; PAYLOAD] = [
    16, 23, 18, 17, 8, 30, 10, 6, 24, 7, 0, 5, 3, 2, 1, 4, 9, 11, 12, 13, 14, 15, 19, 20, 21, 22,
    25, 26, 27, 28, 29, 31,
];
/// Payload bits: the MIB, four low bits of the SFN, the half frame, the top of k_SSB, two spare.
const SFN_THIRD_LOWEST: usize = 25;
const SFN_SECOND_LOWEST: usize = 26;
const HALF_FRAME: usize = 28;

/// What the scrambling and the DM-RS depend on.
#[derive(Debug, Clone, Copy)]
pub(super) struct Identity {
    pub(super) pci: u16,
    /// The low three bits of the SSB index; with four positions, the third is the half frame.
    pub(super) pattern: u8,
    pub(super) max_blocks: u8,
}

impl Identity {
    pub(super) fn index(self) -> u8 {
        self.pattern % self.max_blocks
    }

    fn pilots(self) -> [Complex32; PILOTS] {
        let (pci, pattern) = (u32::from(self.pci), u32::from(self.pattern) + 1);
        let mut pilots = [ZERO; _];
        Gold::new(((pattern * (pci / 4 + 1)) << 11) + (pattern << 6) + pci % 4)
            .fill_qpsk(&mut pilots);
        pilots
    }

    fn scrambling(self) -> Gold {
        let mut gold = Gold::new(self.pci.into());
        gold.skip(2 * DATA * usize::from(self.index()));
        gold
    }

    /// The symbol and subcarrier of each pilot, or of each data element, in order.
    fn positions(self, pilots: bool) -> impl Iterator<Item = (usize, usize)> {
        let spans = [(1, 0..SUBCARRIERS), (2, 0..48), (2, 192..SUBCARRIERS), (3, 0..SUBCARRIERS)];
        let all = spans
            .into_iter()
            .flat_map(|(symbol, subcarriers)| subcarriers.map(move |k| (symbol, k)));
        all.filter(move |(_, k)| (k % 4 == usize::from(self.pci % 4)) == pilots)
    }

    /// Hands the two full symbols of pilots to `estimator`.
    pub(super) fn load_pilots(self, block: [&[Complex32]; 4], estimator: &mut Estimator) {
        let (pilots, first) = (self.pilots(), usize::from(self.pci % 4));
        estimator.begin(PILOTS_PER_SYMBOL, 4);
        estimator.add(1, &block[1][first..], &pilots);
        estimator.add(3, &block[3][first..], &pilots[PILOTS - PILOTS_PER_SYMBOL..]);
    }
}

pub(super) struct Pbch {
    coder: ControlCoder,
}

impl Pbch {
    pub(super) fn new() -> Self {
        Self { coder: ControlCoder::new() }
    }

    pub(super) fn map(
        &mut self,
        (pci, index, max_blocks): (u16, u8, u8),
        (mib, spare_bit): (&Mib, bool),
        slot: Slot,
        block: &mut [[Complex32; SUBCARRIERS]; 4],
    ) {
        let second_half = u64::from(slot.in_frame()) >= slot.scs().slots_per_frame() / 2;
        let pattern = if max_blocks == 4 { index + 4 * u8::from(second_half) } else { index };
        let id = Identity { pci, pattern, max_blocks };
        let [a, b, c] = mib.to_bytes();
        let timing = (mib.sfn as u8) << 4 | u8::from(second_half) << 3 | (mib.k_ssb >> 4 & 1) << 2;
        let word = u32::from_be_bytes([a, b, c | u8::from(spare_bit), timing]);
        let mut payload = [0; PAYLOAD];
        (0..PAYLOAD).for_each(|bit| payload[place(bit)] = (word >> (31 - bit)) as u8 & 1);
        scramble_payload(&mut payload, id.pci);
        let (mut bits, mut data) = ([0; 2 * DATA], [ZERO; DATA]);
        self.coder.encode_bch(&payload, &mut bits);
        id.scrambling().scramble(&mut bits);
        modulate(Modulation::Qpsk, &bits, &mut data);
        id.positions(false).zip(data).for_each(|((symbol, k), value)| block[symbol][k] = value);
        id.positions(true)
            .zip(id.pilots())
            .for_each(|((symbol, k), value)| block[symbol][k] = value);
    }

    /// The MIB, and whether the block is in the second half of its frame.
    pub(super) fn receive(
        &mut self,
        id: Identity,
        block: [&[Complex32]; 4],
        estimator: &mut Estimator,
    ) -> Option<(Mib, bool)> {
        id.load_pilots(block, estimator);
        let estimate = estimator.estimate(None);
        let (mut channel, mut data, mut snr) = ([ZERO; SUBCARRIERS], [ZERO; DATA], [0.0; DATA]);
        estimator.channel(&estimate, usize::from(id.pci % 4), &mut channel);
        let turned: [_; 4] =
            std::array::from_fn(|symbol| phasor(estimate.rotation * symbol as f64));
        for (i, (symbol, k)) in id.positions(false).enumerate() {
            let (weight, element_snr) = equaliser(channel[k] * turned[symbol], estimate.noise);
            (data[i], snr[i]) = (block[symbol][k] * weight, element_snr);
        }
        let mut llrs: [Llr; 2 * DATA] = [0; _];
        demodulate(Modulation::Qpsk, &data, &snr, &mut llrs);
        id.scrambling().descramble(&mut llrs);
        let mut payload = self.coder.decode_bch(&llrs)?;
        scramble_payload(&mut payload, id.pci);
        let [a, b, c, timing] = (0..PAYLOAD)
            .fold(0, |word, bit| word << 1 | u32::from(payload[place(bit)]))
            .to_be_bytes();
        let mut mib = Mib::from_bytes([a, b, c])?;
        mib.sfn |= u16::from(timing >> 4);
        mib.k_ssb |= (timing >> 2 & 1) << 4;
        Some((mib, timing >> 3 & 1 == 1))
    }
}

/// Where the interleaver puts a payload bit.
fn place(bit: usize) -> usize {
    let j = match bit {
        0 => 14,
        1..=6 => bit - 1,
        7..=23 => bit + 8,
        24..=27 => bit - 18,
        _ => bit - HALF_FRAME + 10,
    };
    INTERLEAVER[j].into()
}

/// Its own inverse, as the bits that select the sequence are left alone (TS 38.212 7.1.2).
fn scramble_payload(payload: &mut [u8; PAYLOAD], pci: u16) {
    let clear = [SFN_THIRD_LOWEST, SFN_SECOND_LOWEST, HALF_FRAME].map(place);
    let mut gold = Gold::new(pci.into());
    gold.skip((PAYLOAD - clear.len()) * usize::from(2 * payload[clear[0]] + payload[clear[1]]));
    let sequence = gold.next_word();
    for (j, i) in (0..PAYLOAD).filter(|i| !clear.contains(i)).enumerate() {
        payload[i] ^= (sequence >> j) as u8 & 1;
    }
}
