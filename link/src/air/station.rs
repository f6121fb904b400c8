//! The sample side: the cells of a case on one radio. Nothing here allocates once it runs.

use std::collections::VecDeque;
use std::time::Duration;

use nrss_l2::gnb::{self, Loss};
use nrss_phy::{Antennas, Complex32, Numerology, Slot};
use nrss_radio::{Meter, Progress, Radio, Reading, Trouble};

use crate::Cell;
use crate::LinkError;

/// Searching noise for preambles is much of the time of a simulated air. One empty slot in so many
/// is enough for the meter, and for a false alarm now and then.
const EMPTY_SLOT_STRIDE: u32 = 8;
const METER_INTERVAL: Duration = Duration::from_millis(100);

/// What signalling asks of the sample side.
#[expect(clippy::large_enum_variant, reason = "a box would be freed on the sample thread")]
pub(super) enum Order {
    Level { cell: usize, level_db: Option<f32> },
    Cell { cell: usize, command: gnb::Command },
}

/// What the sample side tells signalling.
#[expect(clippy::large_enum_variant, reason = "a box would be allocated on the sample thread")]
pub(super) enum Report {
    Cell { cell: usize, event: gnb::Event },
    Meter { cell: usize, reading: Reading },
}

struct Site {
    cell: gnb::Cell,
    /// The amplitude relative to a serving cell; `None` while the cell is off.
    gain: Option<f32>,
    meter: Meter,
    next_reading: Duration,
    empty_slots: u32,
}

impl Site {
    fn next_report(&mut self, cell: usize, now: Duration) -> Option<Report> {
        if now >= self.next_reading {
            self.next_reading = now + METER_INTERVAL;
            if let Some(reading) = self.meter.take() {
                return Some(Report::Meter { cell, reading });
            }
        }
        self.cell.next_event().map(|event| Report::Cell { cell, event })
    }
}

/// Cell i is on channel i of the radio. Any further channels are their second antennas, in order.
pub(super) struct Station {
    radio: Box<dyn Radio>,
    sites: Vec<Site>,
    /// That of the shortest slots, by which the station steps. A cell with longer ones sends at
    /// the first step of each, and receives after the last.
    numerology: Numerology,
    antennas: Antennas,
    lead_slots: u64,
    /// The next slot to send, and the next to receive.
    sending: Slot,
    receiving: Slot,
    buffer: Vec<Complex32>,
    /// While set, nothing is sent or heard, as when a radio's samples are lost.
    pub(super) is_cut_off: bool,
}

impl Station {
    pub(super) fn new(
        radio: Box<dyn Radio>,
        cells: &[Cell],
        loss: Loss,
    ) -> Result<Self, LinkError> {
        let antennas = if radio.channels() > cells.len() { Antennas::Two } else { Antennas::One };
        let site = |(index, cell): (usize, &Cell)| {
            let loss = Loss { seed: loss.seed.wrapping_add(index as u64), ..loss };
            let made = gnb::Cell::new(&cell.config, radio.sample_rate(), cell.broadcast(), loss);
            let made = made.map(|made| made.with_feedback_on_pusch(cell.feedback_on_pusch));
            let cell = made.map_err(|error| LinkError(format!("Cell {}: {error}", cell.name)))?;
            let (meter, next_reading) = (Meter::default(), Duration::ZERO);
            Ok(Site {
                cell: cell.with_antennas(antennas),
                gain: None,
                meter,
                next_reading,
                empty_slots: 0,
            })
        };
        let sites: Vec<Site> =
            cells.iter().enumerate().map(site).collect::<Result<_, LinkError>>()?;
        let numerologies = || sites.iter().map(|site| site.cell.numerology());
        let numerology = numerologies()
            .min_by_key(|numerology| numerology.samples_per_slot())
            .ok_or_else(|| LinkError("there is no cell to put on air".into()))?;
        let longest_slot = numerologies().map(Numerology::samples_per_slot).max().unwrap_or(0);
        let start = numerology.slot_at(0);
        Ok(Self {
            lead_slots: radio.lead().div_ceil(numerology.samples_per_slot() as u64),
            radio,
            sites,
            numerology,
            antennas,
            sending: start,
            receiving: start,
            is_cut_off: false,
            buffer: vec![Complex32::ZERO; antennas.count() * longest_slot],
        })
    }

    /// The end of the last slot received.
    pub(super) fn now(&self) -> Duration {
        self.receiving.time()
    }

    /// The sample at which the next slot to be received ends.
    pub(super) fn next_slot_end(&self) -> u64 {
        self.numerology.slot_start(self.receiving + 1)
    }

    pub(super) fn trouble(&self) -> Trouble {
        self.radio.trouble()
    }

    pub(super) fn obey_all(&mut self, orders: &mut VecDeque<Order>) {
        while let Some(order) = orders.pop_front() {
            self.obey(order);
        }
    }

    pub(super) fn obey(&mut self, order: Order) {
        let (Order::Level { cell, .. } | Order::Cell { cell, .. }) = order;
        let Some(site) = self.sites.get_mut(cell) else { return };
        match order {
            Order::Level { level_db, .. } => site.gain = level_db.map(|db| 10f32.powf(db / 20.0)),
            Order::Cell { command, .. } => site.cell.command(command),
        }
        if site.gain.is_none() {
            site.cell.clear();
        }
    }

    pub(super) fn next_report(&mut self) -> Option<Report> {
        let now = self.now();
        self.sites.iter_mut().enumerate().find_map(|(cell, site)| site.next_report(cell, now))
    }

    /// Sends as far ahead of reception as the radio needs.
    pub(super) fn transmit(&mut self) -> nrss_radio::Result<()> {
        let radio = &mut self.radio;
        while self.sending <= self.receiving + self.lead_slots {
            let start = self.numerology.slot_start(self.sending);
            let end = self.numerology.slot_start(self.sending + 1);
            for (channel, site) in self.sites.iter_mut().enumerate() {
                let own = site.cell.numerology();
                let slot = own.slot_at(start);
                let Some(gain) = site.gain.filter(|_| own.slot_start(slot) == start) else {
                    continue;
                };
                let is_heard = radio.is_heard(channel, own.slot_start(slot + 1));
                site.cell.set_gain(if is_heard && !self.is_cut_off { gain } else { 0.0 });
                site.cell.transmit(slot, |offset, burst| {
                    radio.write(channel, start + offset as u64, burst);
                });
            }
            self.sending += 1;
            radio.transmit_until(end)?;
        }
        Ok(())
    }

    /// Receives the next slot, unless the radio does not have it yet.
    pub(super) fn receive(&mut self) -> nrss_radio::Result<()> {
        let end = self.next_slot_end();
        if self.radio.receive_until(end)? == Progress::Pending {
            return Ok(());
        }
        self.receiving += 1;
        let cells = self.sites.len();
        for (channel, site) in self.sites.iter_mut().enumerate() {
            let own = site.cell.numerology();
            let (slot, length) = (own.slot_at(end - 1), own.samples_per_slot());
            let is_due = own.slot_start(slot + 1) == end && site.gain.is_some();
            let start = own.slot_start(slot).checked_sub(site.cell.advance() as u64);
            if let Some(start) = start.filter(|_| is_due && site.cell.listens(slot)) {
                if !site.cell.expects_ue(slot) && self.radio.is_empty(channel, start, length) {
                    site.empty_slots = (site.empty_slots + 1) % EMPTY_SLOT_STRIDE;
                    if site.empty_slots != 0 {
                        continue;
                    }
                }
                let buffer = &mut self.buffer[..self.antennas.count() * length];
                for (antenna, samples) in buffer.chunks_mut(length).enumerate() {
                    self.radio.read(channel + antenna * cells, start, samples);
                    site.meter.measure(samples);
                }
                if self.is_cut_off {
                    buffer.fill(Complex32::ZERO);
                }
                site.cell.receive(slot, buffer);
            }
        }
        Ok(())
    }
}
