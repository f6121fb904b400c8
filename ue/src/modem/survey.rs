//! Looks for cells at given SSB frequencies, and reads the SIB1 of those that are new.

use nrss_phy::config::SsbCase;
use nrss_phy::{Beacon, CellSearch, Complex32, Sensitivity, Sib1Receiver, Slot};
use nrss_radio::Result;

use super::cell::{KnownCell, Synchronisation, id_of};
use super::front_end::FrontEnd;

/// The slots in which SIB1 is looked for before the cell is given up: those of 160 ms.
const SIB1_SLOTS: u8 = 16;
/// The share of the sample rate that a receiver does not pass, at either side.
const GUARD: f64 = 0.08;

/// SSB frequencies of one case, and the tool that searches them.
pub(super) struct Survey {
    search: CellSearch,
    samples: Vec<Complex32>,
    /// Those still to be listened to, falling.
    frequencies: Vec<u64>,
    unread: Vec<(Beacon, Synchronisation)>,
    step: Option<Step>,
    found: Vec<KnownCell>,
    /// A known cell above this level may be reselected, so its SIB1 is read again.
    pub(super) candidate_dbm: f32,
}

enum Step {
    Listening { start: u64, frequencies: Vec<u64> },
    Reading(Box<Reading>),
}

struct Reading {
    beacon: Beacon,
    synchronisation: Synchronisation,
    receiver: Sib1Receiver,
    slot: Slot,
    slots_left: u8,
}

impl Survey {
    /// `None` if the sample rate does not suit the case.
    pub(super) fn new(case: SsbCase, front_end: &FrontEnd) -> Option<Self> {
        let search = CellSearch::new(case, front_end.sample_rate()).ok()?;
        Some(Self {
            search,
            samples: vec![],
            frequencies: vec![],
            unread: vec![],
            step: None,
            found: vec![],
            candidate_dbm: f32::INFINITY,
        })
    }

    /// Starts over on `frequencies`.
    pub(super) fn begin(&mut self, mut frequencies: Vec<u64>) {
        frequencies.sort_unstable_by(|a, b| b.cmp(a));
        frequencies.dedup();
        (self.frequencies, self.step) = (frequencies, None);
        self.unread.clear();
        self.found.clear();
    }

    /// The cells, once all are found. The SIB1 of one that is `known` is not read again.
    pub(super) fn advance(
        &mut self,
        front_end: &mut FrontEnd,
        known: &[KnownCell],
    ) -> Result<Option<Vec<KnownCell>>> {
        match &mut self.step {
            Some(Step::Listening { start, frequencies })
                if front_end.now() >= *start + front_end.dwell() =>
            {
                let (start, frequencies) = (*start, std::mem::take(frequencies));
                self.search(front_end, start, &frequencies, known);
            }
            Some(Step::Listening { .. }) => return Ok(None),
            Some(Step::Reading(reading)) => match reading.advance(front_end) {
                Some(cell) => self.found.extend(cell),
                None => return Ok(None),
            },
            None => {}
        }
        self.step = self.next_step(front_end)?;
        Ok(self.step.is_none().then(|| std::mem::take(&mut self.found)))
    }

    fn next_step(&mut self, front_end: &mut FrontEnd) -> Result<Option<Step>> {
        while let Some((beacon, synchronisation)) = self.unread.pop() {
            if let Ok(mut receiver) = Sib1Receiver::new(&beacon, synchronisation.numerology) {
                let slot = synchronisation.slot_after(front_end.listen(receiver.center_hz())?);
                receiver.tune(front_end.center_hz() as f64 - synchronisation.cfo_hz);
                let reading =
                    Reading { beacon, synchronisation, receiver, slot, slots_left: SIB1_SLOTS };
                return Ok(Some(Step::Reading(Box::new(reading))));
            }
        }
        let Some(&lowest) = self.frequencies.last() else { return Ok(None) };
        let reach = self
            .search
            .reach_hz()
            .saturating_sub((f64::from(front_end.sample_rate()) * GUARD) as u64);
        let is_apart = |hz: &u64| !front_end.is_fixed() && hz - lowest > 2 * reach;
        let frequencies = self.frequencies.split_off(self.frequencies.partition_point(is_apart));
        let start = if frequencies.iter().all(|hz| hz.abs_diff(front_end.center_hz()) <= reach) {
            front_end.now()
        } else {
            front_end.listen((lowest + frequencies[0]) / 2)?
        };
        Ok(Some(Step::Listening { start, frequencies }))
    }

    fn search(
        &mut self,
        front_end: &mut FrontEnd,
        start: u64,
        frequencies: &[u64],
        known: &[KnownCell],
    ) {
        self.samples.resize(front_end.dwell() as usize, Complex32::ZERO);
        front_end.reader(start)(0, &mut self.samples);
        let beacons = self.search.search(
            &self.samples,
            front_end.center_hz(),
            frequencies,
            Sensitivity::EnergyFirst,
        );
        for (i, beacon) in beacons.iter().enumerate() {
            let (id, synchronisation) =
                (id_of(beacon), Synchronisation::of(beacon, start, self.search.numerology()));
            if beacons[..i].iter().any(|earlier| id_of(earlier) == id) {
                continue;
            }
            let known = known
                .iter()
                .find(|cell| cell.id == id)
                .map(|cell| cell.heard_again(beacon, synchronisation));
            match known.filter(|cell| cell.rsrp_dbm < self.candidate_dbm) {
                Some(cell) => self.found.push(cell),
                None => self.unread.push((*beacon, synchronisation)),
            }
        }
    }
}

impl Reading {
    /// `Some` when it is over, with the cell if it is usable.
    fn advance(&mut self, front_end: &mut FrontEnd) -> Option<Option<KnownCell>> {
        while self.slots_left > 0 && self.synchronisation.has_passed(self.slot, front_end.now()) {
            let slot = self.slot;
            self.slot += 1;
            if !self.receiver.monitors(slot) {
                continue;
            }
            self.slots_left -= 1;
            let mut read = front_end.reader(self.synchronisation.start_of(slot));
            if let Some((sib1, quality)) = self.receiver.receive(slot, &mut read) {
                self.synchronisation.cfo_hz += f64::from(quality.cfo_hz);
                return Some(KnownCell::new(&self.beacon, self.synchronisation, sib1));
            }
        }
        (self.slots_left == 0).then_some(None)
    }
}
