//! Our transmitted samples against the resource elements of other implementations.
//!
//! The samples are read with a plain DFT written from TS 38.211 5.3.1 and 5.4, and not with our
//! demodulator, so the cyclic prefixes and the phase of each symbol are checked too.

use std::f64::consts::TAU;

use nrss_phy::config::{Carrier, PucchFormat, PucchResource};
use nrss_phy::measure::transmitter_quality;
use nrss_phy::{
    Complex32, DedicatedConfig, DlAssignment, DownlinkTransmitter, Numerology, Prbs, Rnti,
    SharedChannel, Slot, Symbols, UlGrant, UplinkTransmitter,
};

use crate::cells::{cell_of, fdd_plan, tdd_plan};

struct Waveform {
    samples: Vec<Complex32>,
    numerology: Numerology,
    carrier: Carrier,
    slot: Slot,
}

impl Waveform {
    fn new(numerology: Numerology, carrier: Carrier, slot: Slot) -> Self {
        Self {
            samples: vec![Complex32::ZERO; 2 * numerology.samples_per_slot()],
            numerology,
            carrier,
            slot,
        }
    }

    fn add(&mut self, offset: usize, burst: &[Complex32]) {
        self.samples[offset..].iter_mut().zip(burst).for_each(|(sample, value)| *sample += value);
    }

    /// On air, a subcarrier at f is a exp(2πj f t), with t counted from the end of the prefix.
    fn element(&self, symbol: usize, subcarrier: usize) -> Complex32 {
        let (size, scs) = (self.numerology.fft_size(), self.numerology.scs());
        let body = self.numerology.symbol_start(symbol) + self.numerology.prefix_len(symbol);
        let in_subframe =
            (self.slot.count() % scs.slots_per_ms()) as usize * self.numerology.samples_per_slot();
        let (center_hz, hz) = (
            self.carrier.center_hz(scs),
            self.carrier.point_a_hz + subcarrier as u64 * u64::from(scs.hz()),
        );
        let term = |n: usize| {
            let turns = (center_hz as f64 * (in_subframe + body + n) as f64 - hz as f64 * n as f64)
                / f64::from(self.numerology.sample_rate());
            self.samples[body + n] * Complex32::cis((TAU * turns.fract()) as f32)
        };
        (0..size).map(term).sum::<Complex32>()
            / (size as f32 * self.numerology.subcarrier_amplitude())
    }

    /// FNV-1a over all elements of `channel`, pilots too, with each part as an octet in 13ths. No
    /// point of a constellation then lies near a rounding boundary.
    fn hash(&self, channel: &SharedChannel) -> u32 {
        let row = |symbol| channel.prbs.subcarriers().map(move |k| self.element(symbol, k));
        let parts = channel.symbols.range().flat_map(row).flat_map(|value| [value.re, value.im]);
        parts.fold(0x811c_9dc5, |hash, part| {
            (hash ^ u32::from((13.0 * part).round() as i8 as u8)).wrapping_mul(0x0100_0193)
        })
    }

    /// Unit-power QPSK as digits: 2 for a negative real part, plus 1 for a negative imaginary part.
    fn digits(&self, symbol: usize, subcarriers: impl Iterator<Item = usize>) -> String {
        let digit = |value: Complex32| {
            assert!(
                (value.re.abs() - 0.707).abs() < 0.01 && (value.im.abs() - 0.707).abs() < 0.01,
                "{value}"
            );
            char::from(b'0' + 2 * u8::from(value.re < 0.0) + u8::from(value.im < 0.0))
        };
        subcarriers.map(|subcarrier| digit(self.element(symbol, subcarrier))).collect()
    }
}

#[test]
fn py3gpp_builds_the_same_ssb() {
    for (mut plan, pci, index, positions, sfn, half) in [
        (tdd_plan(), 1007, 5, 8, 1021, 1),
        (tdd_plan(), 42, 1, 8, 6, 0),
        (fdd_plan(), 337, 2, 4, 515, 1),
    ] {
        let Some(mut python) = nrss_test_support::python(&["py3gpp"]) else { return };
        (plan.pci, plan.ssb_index, plan.ssb_period_ms) = (pci, index, 5);
        let (cell, numerology) = cell_of(&plan);
        let slot = Slot::of_frame(
            cell.scs,
            sfn,
            half * cell.scs.slots_per_frame() / 2 + u64::from(index / 2),
        );
        let (mut transmitter, mut waveform) = (
            DownlinkTransmitter::new(&cell, numerology),
            Waveform::new(numerology, cell.downlink, slot),
        );
        transmitter.begin(slot);
        transmitter.finish(|offset, burst| waveform.add(offset, burst));

        python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/phy/ssb.py"));
        python.args(
            [pci.into(), index.into(), positions, sfn, half].map(|number| number.to_string()),
        );
        let output = python.arg(hex::encode(cell.mib(slot.sfn()).to_bytes())).output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        let theirs: Vec<f32> =
            text.split_whitespace().map(|number| number.parse().unwrap()).collect();
        assert_eq!(theirs.len(), 2 * 4 * 240, "{}", String::from_utf8_lossy(&output.stderr));
        for (i, theirs) in theirs.chunks(2).enumerate() {
            let ours = waveform
                .element([2, 8][usize::from(index % 2)] + i / 240, cell.ssb_subcarrier() + i % 240);
            assert!(
                (ours - Complex32::new(theirs[0], theirs[1])).norm() < 0.01,
                "PCI {pci}, element {i}"
            );
        }
    }
}

/// The expected values are the output of srsRAN 4G's PUCCH encoder for PCI 101 and RNTI 0x4601 in
/// slot 18. The first is also what it sends for CQI 13.
#[test]
fn pucch_format_2_is_that_of_srsran() {
    let (cell, numerology) = cell_of(&tdd_plan());
    let slot = Slot::new(cell.scs, 18);
    for (prb, prbs, symbol, bits, expected) in [
        (49, 1, 2, 4, ["211101121130", "100332221001"]),
        (1, 2, 4, 11, ["332223100000302032313213", "022310221013312220000022"]),
        (
            7,
            4,
            12,
            24,
            [
                "322112113132110313012212131131110010313023133030",
                "120033133021020223100222333020121023301132023223",
            ],
        ),
    ] {
        let (symbols, format) = (Symbols::new(symbol, 2), PucchFormat::F2 { prbs });
        let (mut transmitter, mut waveform) = (
            UplinkTransmitter::new(&cell, numerology),
            Waveform::new(numerology, cell.uplink, slot),
        );
        transmitter.begin(slot);
        transmitter.pucch(
            &PucchResource { id: 0, prb, second_hop_prb: None, symbols, format },
            0x4601,
            0xa5_c3eb,
            bits,
        );
        transmitter.finish(|offset, burst| waveform.add(offset, burst));
        let subcarriers = Prbs::new(prb, prbs.into()).subcarriers();
        assert_eq!(
            symbols
                .range()
                .map(|symbol| waveform.digits(symbol, subcarriers.clone()))
                .collect::<Vec<_>>(),
            expected
        );
    }
}

/// The output of srsRAN 4G's CSI-RS generator for scrambling identity 101: slot, symbol, first
/// subcarrier, spacing and values.
const REFERENCE_SIGNALS: [(u64, usize, usize, usize, &str); 5] = [
    (
        12,
        4,
        0,
        4,
        "122201020203203021111213031323330320321012001200000100110111013000212000030001\
         012300231203202110211110331322020213033212123131331000000233213230200201001",
    ),
    (
        12,
        8,
        0,
        4,
        "230311323313111101301212021203323112332321011311331010112222210030200031231121\
         010201023311012122121110113110213031030212011010132020201323213310333113013",
    ),
    (
        13,
        4,
        0,
        4,
        "311330100233210102221003233230102301110320230131320213102002020112320300202022\
         032213212332112021023001002031112123230212210222110320202033122011313131303",
    ),
    (
        13,
        8,
        0,
        4,
        "212322331110320002123110302113220313323013302012222333101312011000330322110232\
         013321113210320303330033222102233011202223310320201111012112233113001102302",
    ),
    (14, 4, 11, 12, "101112133200101333222221213132213122313012221033133"),
];

#[test]
fn trs_and_csi_rs_are_those_of_srsran() {
    let (cell, numerology) = cell_of(&tdd_plan());
    let dedicated = DedicatedConfig::derive(&cell, 0);
    for (count, symbol, first, spacing, expected) in REFERENCE_SIGNALS {
        let slot = Slot::new(cell.scs, count);
        let (mut transmitter, mut waveform) = (
            DownlinkTransmitter::new(&cell, numerology),
            Waveform::new(numerology, cell.downlink, slot),
        );
        transmitter.begin(slot);
        dedicated.reference_signals(slot).for_each(|signal| transmitter.csi_rs(signal));
        transmitter.finish(|offset, burst| waveform.add(offset, burst));
        assert_eq!(waveform.digits(symbol, (first..612).step_by(spacing)), expected);
    }
}

fn block_of_squares(channel: &SharedChannel) -> Vec<u8> {
    (0..channel.tb_bytes()).map(|n| (n * n % 251) as u8).collect()
}

/// The hashes are of the grids that srsRAN 4G makes from the same DCIs and beta offset index.
#[test]
fn pusch_with_acknowledgements_is_that_of_srsran() {
    let (cell, numerology) = cell_of(&tdd_plan());
    let (slot, mut transmitter) =
        (Slot::new(cell.scs, 17), UplinkTransmitter::new(&cell, numerology));
    for (prbs, mcs, bits, value, expected) in [
        (Prbs::new(0, 51), 28, 2, 1, 0xa45f_00bb),
        (Prbs::new(17, 34), 20, 2, 2, 0x6d0f_10b5),
        (Prbs::new(2, 20), 12, 1, 0, 0xd716_a4e3),
        (Prbs::new(2, 8), 9, 2, 0, 0xeff2_10ad),
        (Prbs::new(2, 8), 4, 1, 1, 0x1c27_a19f),
        (Prbs::new(2, 2), 0, 0, 0, 0x9c9d_a0d5),
        (Prbs::new(2, 2), 0, 1, 1, 0xcfbc_ed41),
        (Prbs::new(2, 2), 0, 2, 1, 0x6d2e_f05d),
    ] {
        let channel = cell.pusch(Rnti::Cell(0x4601), &UlGrant { prbs, mcs, ..UlGrant::default() });
        let channel = channel.unwrap().with_acknowledgements(bits).unwrap();
        let mut waveform = Waveform::new(numerology, cell.uplink, slot);
        transmitter.begin(slot);
        transmitter.acknowledging_pusch(&channel, &block_of_squares(&channel), value);
        transmitter.finish(|offset, burst| waveform.add(offset, burst));
        assert_eq!(waveform.hash(&channel), expected, "MCS {mcs} with {bits} bits");
    }
}

/// The hashes are of the grids that srsRAN 4G makes from the same DCIs and CSI-RS resources.
#[test]
fn pdsch_around_trs_and_csi_rs_is_that_of_srsran() {
    let (cell, numerology) = cell_of(&tdd_plan());
    let dedicated = DedicatedConfig::derive(&cell, 0);
    let mut transmitter = DownlinkTransmitter::new(&cell, numerology);
    for (count, prbs, mcs, expected) in [
        (12, Prbs::new(0, 51), 26, 0x873c_66bb),
        (13, Prbs::new(5, 20), 12, 0xd127_c8d9),
        (14, Prbs::new(0, 51), 7, 0x16bc_9fa5),
    ] {
        let (slot, dci) =
            (Slot::new(cell.scs, count), DlAssignment { prbs, mcs, ..Default::default() });
        let channel = cell.pdsch(&dedicated.search_space, Rnti::Cell(0x4601), &dci).unwrap();
        let channel = channel.around(dedicated.reference_signals(slot)).unwrap();
        let mut waveform = Waveform::new(numerology, cell.downlink, slot);
        transmitter.begin(slot);
        dedicated.reference_signals(slot).for_each(|signal| transmitter.csi_rs(signal));
        transmitter.pdsch(&channel, &block_of_squares(&channel));
        transmitter.finish(|offset, burst| waveform.add(offset, burst));
        assert_eq!(waveform.hash(&channel), expected, "slot {count}");
    }
}

#[test]
fn the_transmitter_is_accurate_and_keeps_to_its_channel() {
    for plan in [
        tdd_plan(),
        fdd_plan(),
        nrss_phy::CellPlan::new(3, 368_500, 5, 1),
        nrss_phy::CellPlan::new(78, 641_280, 40, 1),
    ] {
        let (cell, numerology) = cell_of(&plan);
        let quality =
            transmitter_quality(&cell, numerology, u32::from(plan.bandwidth_mhz) * 1_000_000)
                .unwrap();
        assert!(
            quality.evm_percent < 1.0 && quality.adjacent_channel_db < -45.0,
            "{plan:?}: {quality:?}"
        );
    }
}
