//! A cell and scripted UEs on a noiseless air. Every call into the cell is checked for allocation.

use assert_no_alloc::{AllocDisabler, assert_no_alloc, violation_count};
use nrss_l2::gnb::{Block, Broadcast, Cell, Command, Event, Loss, SiMessage};
use nrss_phy::{CellConfig, Complex32, Slot};

use super::ue::Ue;

#[global_allocator]
static ALLOCATOR: AllocDisabler = AllocDisabler;

pub(super) const SETUP: [u8; 290] = [0x5e; 290];

/// One direction's samples around the present.
pub(super) struct Air(Vec<Complex32>);

impl Air {
    pub(super) fn add(&mut self, start: u64, burst: &[Complex32]) {
        let length = self.0.len();
        (start as usize..).zip(burst).for_each(|(n, sample)| self.0[n % length] += sample);
    }

    pub(super) fn read(&self, start: u64, out: &mut [Complex32]) {
        let (before, from) = self.0.split_at(start as usize % self.0.len());
        let (head, tail) = out.split_at_mut(out.len().min(from.len()));
        head.copy_from_slice(&from[..head.len()]);
        tail.copy_from_slice(&before[..tail.len()]);
    }

    fn clear_slot(&mut self, slot: Slot) {
        let length = self.0.len() / Bench::RING_SLOTS;
        self.0[slot.count() as usize % Bench::RING_SLOTS * length..][..length]
            .fill(Complex32::ZERO);
    }
}

pub(super) struct Bench {
    pub config: CellConfig,
    pub ues: Vec<Ue>,
    pub events: Vec<Event>,
    /// The cell neither sends nor receives in the slots for which this holds.
    pub skips: fn(Slot) -> bool,
    pub slot: Slot,
    cell: Cell,
    lead: u64,
    downlink: Air,
    uplink: Air,
    samples: Vec<Complex32>,
}

impl Bench {
    const RING_SLOTS: usize = 16;

    pub(super) fn new(config: CellConfig, lead_ms: u64, share: f64) -> Self {
        let message = |period_frames, octet| SiMessage { period_frames, bytes: vec![octet; 30] };
        let broadcast =
            Broadcast { sib1: vec![1; 100], messages: vec![message(8, 2), message(16, 4)] };
        let loss = Loss { share, seed: 1 };
        let cell = Cell::new(&config, config.default_sample_rate(), broadcast, loss).unwrap();
        let samples = vec![Complex32::ZERO; cell.numerology().samples_per_slot()];
        Self {
            ues: Vec::new(),
            events: Vec::new(),
            skips: |_| false,
            slot: Slot::new(config.scs, 1),
            cell,
            lead: lead_ms * config.scs.slots_per_ms(),
            downlink: Air(samples.repeat(Self::RING_SLOTS)),
            uplink: Air(samples.repeat(Self::RING_SLOTS)),
            samples,
            config,
        }
    }

    pub(super) fn without_feedback_on_pusch(self) -> Self {
        Self { cell: self.cell.with_feedback_on_pusch(false), ..self }
    }

    pub(super) fn add_ue(&mut self) -> &mut Ue {
        self.ues.push(Ue::new(&self.config, self.cell.numerology(), self.ues.len() as u8));
        self.ues.last_mut().unwrap()
    }

    pub(super) fn command(&mut self, command: Command) {
        assert_no_alloc(|| self.cell.command(command));
    }

    /// Runs for `milliseconds`, and answers each CCCH message with [`SETUP`].
    pub(super) fn run(&mut self, milliseconds: u64) {
        for _ in 0..milliseconds * self.config.scs.slots_per_ms() {
            self.step();
            while let Some(event) = assert_no_alloc(|| self.cell.next_event()) {
                if let Event::Ccch { rnti, .. } = event {
                    let message = Block::new(&SETUP).unwrap();
                    self.command(Command::Resolve { rnti, message, accept: true });
                }
                self.events.push(event);
            }
        }
        assert_eq!(violation_count(), 0, "the cell allocated");
    }

    fn step(&mut self) {
        let Self { cell, downlink, uplink, samples, .. } = self;
        let (slot, ahead, numerology) = (self.slot, self.slot + self.lead, cell.numerology());
        downlink.clear_slot(ahead + 1);
        uplink.clear_slot(slot + 1);
        if !(self.skips)(ahead) {
            let start = numerology.slot_start(ahead);
            assert_no_alloc(|| {
                cell.transmit(ahead, |at, burst| downlink.add(start + at as u64, burst))
            });
        }
        self.ues.iter_mut().for_each(|ue| ue.step(slot, downlink, uplink));
        if cell.listens(slot) && !(self.skips)(slot) {
            uplink.read(numerology.slot_start(slot) - cell.advance() as u64, samples);
            assert_no_alloc(|| cell.receive(slot, samples));
        }
        self.slot += 1;
    }
}
