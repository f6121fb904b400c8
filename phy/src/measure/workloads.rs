//! Pieces of work that are ready to be timed.

use std::hint::black_box;

use super::{Air, Uplink};
use crate::coding::{BaseGraph, LdpcCode, LdpcDecoder, LdpcEncoder, Llr, SoftBuffer};
use crate::dsp::zeros;
use crate::ofdm::{Demodulator, Grid, Modulator};
use crate::shared::{SharedReceiver, SharedTransmitter};
use crate::{
    CellConfig, CellPlan, DlAssignment, Numerology, Prbs, Rnti, Slot, Symbols, UlGrant,
    UplinkReceiver,
};

const LIFTING: usize = 384;
const ITERATIONS: usize = 6;

/// One run's work, with all its buffers made.
pub struct Workload {
    /// The information bits of one run, if it has any.
    pub bits: usize,
    run: Box<dyn FnMut()>,
}

fn largest_code(graph: BaseGraph) -> LdpcCode {
    LdpcCode::new(graph, LIFTING).expect("a lifting size of the table")
}

/// A carrier of 106 blocks at 30 kHz.
fn wide_cell() -> (CellConfig, Numerology) {
    let cell = CellPlan::new(78, 641_280, 40, 1).derive().expect("a legal cell");
    let numerology = cell.numerology(cell.default_sample_rate()).expect("the cell's own rate");
    (cell, numerology)
}

impl Workload {
    fn new(bits: usize, run: impl FnMut() + 'static) -> Self {
        Self { bits, run: Box::new(run) }
    }

    pub fn run(&mut self) {
        (self.run)();
    }

    /// Six iterations at Z = 384 on `columns` × Z random values, so that none stops early.
    pub fn ldpc_decode(graph: BaseGraph, columns: usize) -> Self {
        let (code, mut decoder) = (largest_code(graph), LdpcDecoder::new());
        let bytes = Air::new(wide_cell().1, 0.0).bytes(columns * LIFTING);
        let llrs: Vec<Llr> =
            bytes.iter().map(|byte| if byte & 1 == 0 { 10 } else { -10 }).collect();
        let mut block = vec![0; code.information_bits() / 8];
        Self::new(code.information_bits(), move || {
            _ = black_box(decoder.decode(code, &llrs, ITERATIONS, &mut block, |_| false))
        })
    }

    /// The first `columns` × Z bits of a codeword of base graph 1 at Z = 384.
    pub fn ldpc_encode(columns: usize) -> Self {
        let (code, mut encoder) = (largest_code(BaseGraph::One), LdpcEncoder::new());
        let block = Air::new(wide_cell().1, 0.0).bytes(code.information_bits() / 8);
        Self::new(code.information_bits(), move || {
            _ = black_box(encoder.encode(code, &block, columns * LIFTING))
        })
    }

    /// From the grid to the transport block: 25 blocks at MCS 0, which is QPSK at rate 0.117.
    /// A block that does not decode is heard, and takes every iteration of the decoder.
    pub fn pusch(decodes: bool) -> Self {
        // MCS 0 starts to work at -6 dB.
        let snr_db = if decodes { -3.0 } else { -8.0 };
        let (cell, numerology) = wide_cell();
        let grant = UlGrant { prbs: Prbs::new(0, 25), ..UlGrant::default() };
        let channel = cell.pusch(Rnti::Cell(1), &grant).expect("a possible grant");
        let (slot, mut air, mut grid) =
            (Slot::new(cell.scs, 0), Air::new(numerology, snr_db), Grid::new(25));
        let (mut block, (center_hz, lowest_hz)) =
            (air.bytes(channel.tb_bytes()), (cell.ul_center_hz() as f64, cell.uplink.point_a_hz));
        SharedTransmitter::new(25).map(&channel, slot, &block, &mut grid);
        air.reset();
        Modulator::new(numerology, center_hz, lowest_hz).modulate(
            &grid,
            slot,
            &mut |offset, burst| air.add(offset, burst),
        );
        let mut demodulator = Demodulator::new(numerology);
        demodulator.tune(center_hz, lowest_hz);
        grid.clear();
        demodulator.load(&mut grid, slot, Symbols::WHOLE_SLOT, &mut air.reader());
        let (mut receiver, mut soft) =
            (SharedReceiver::new(numerology, 25, 1), SoftBuffer::new(block.len()));
        Self::new(8 * block.len(), move || {
            soft.clear();
            let reception = receiver.receive(
                &channel,
                slot,
                std::slice::from_ref(&grid),
                &mut soft,
                &mut block,
            );
            assert!(reception.quality.present && reception.decoded == decodes);
        })
    }

    /// From the transport block to the grid: 106 blocks at MCS 16, which is 16-QAM at rate 0.64.
    pub fn pdsch() -> Self {
        let (cell, numerology) = wide_cell();
        let dci = DlAssignment { prbs: cell.downlink.bwp, mcs: 16, ..DlAssignment::default() };
        let channel = cell
            .pdsch(&cell.common_search_space, Rnti::Cell(1), &dci)
            .expect("a possible assignment");
        let block = Air::new(numerology, 0.0).bytes(channel.tb_bytes());
        let (mut transmitter, mut grid) =
            (SharedTransmitter::new(cell.downlink.prbs), Grid::new(cell.downlink.prbs));
        Self::new(8 * block.len(), move || {
            grid.clear();
            transmitter.map(&channel, Slot::new(cell.scs, 0), &block, black_box(&mut grid));
        })
    }

    /// The OFDM demodulation of one whole slot.
    pub fn ofdm_slot(cell: &CellConfig, numerology: Numerology) -> Self {
        let (mut demodulator, mut grid) =
            (Demodulator::new(numerology), Grid::new(cell.uplink.prbs));
        demodulator.tune(cell.ul_center_hz() as f64, cell.uplink.point_a_hz);
        let (slot, samples) = (Slot::new(cell.scs, 0), zeros(numerology.samples_per_slot()));
        Self::new(0, move || {
            grid.clear();
            let mut read = |offset, out: &mut [_]| crate::read_padded(&samples, offset as i64, out);
            demodulator.load(black_box(&mut grid), slot, Symbols::WHOLE_SLOT, &mut read);
        })
    }

    /// The search of one PRACH occasion that holds a preamble.
    pub fn prach(cell: &CellConfig, numerology: Numerology) -> Self {
        let (mut uplink, occasion) = (Uplink::new(cell, numerology, 10.0), Uplink::occasion(cell));
        uplink.prach(Some(0));
        let mut receiver = UplinkReceiver::new(cell, numerology);
        receiver.begin(occasion.slot, &uplink.air.samples);
        Self::new(0, move || _ = black_box(receiver.prach(&occasion)))
    }
}
