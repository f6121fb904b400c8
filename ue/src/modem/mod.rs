//! The reference UE's physical layer, MAC, RLC and PDCP over a [`Radio`].
//!
//! The modem knows a list of bands and learns everything else from the samples. It reads only the
//! symbols that it has a reason to look at, so time in which nothing happens costs almost nothing.

mod access;
mod cell;
mod connection;
mod front_end;
mod handover;
mod harq;
mod idle;
mod modification;
mod multiplex;
mod neighbours;
mod power;
mod quality;
mod serving;
mod survey;
mod sweep;
mod tracking;

use std::collections::VecDeque;
use std::time::Duration;

use nrss_phy::config::Band;
use nrss_phy::{CellConfig, Numerology, Quality};
use nrss_radio::{Progress, Radio, Result};
use nrss_rrc::MeasurementPlan;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use self::cell::{KnownCell, rsrp_dbm};
use self::front_end::FrontEnd;
use self::handover::Handover;
use self::serving::Serving;
use self::sweep::Sweep;
use self::tracking::Tracker;
use crate::lower::{CellId, Indication, Request, Sighting};
use crate::{Fault, Settings, Ue};

/// How a modem is built.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ModemSettings {
    /// The downlink centre of a radio that carries one carrier and cannot be tuned, such as ZeroMQ.
    pub fixed_center_hz: Option<u64>,
    /// The calibration of levels: how much weaker than it was sent a cell of -88 dBm arrives.
    pub path_loss_db: f32,
    /// Those that the radio's sample rate cannot serve are not searched.
    bands: Vec<u16>,
    seed: u64,
    /// It reports power headroom, pads with other than zeros, repeats RLC PDUs, asks for grants by
    /// random access, and may leave a release unacknowledged.
    phone_like: bool,
    withholds_msg3: bool,
    controls_power: bool,
}

impl ModemSettings {
    pub fn new(settings: &Settings, seed: u64) -> Self {
        Self {
            fixed_center_hz: None,
            path_loss_db: 0.0,
            bands: settings.bands.clone(),
            seed,
            phone_like: settings.phone_like,
            withholds_msg3: settings.has(Fault::NoMsg3),
            controls_power: settings.power_control,
        }
    }
}

/// What every activity of the modem works with.
struct Context {
    front_end: FrontEnd,
    settings: ModemSettings,
    random: SmallRng,
    indications: VecDeque<Indication>,
    /// The cells of the last [`Indication::Cells`].
    cells: Vec<KnownCell>,
    plan: Option<MeasurementPlan>,
    sightings: Vec<Sighting>,
}

impl Context {
    fn indicate(&mut self, indication: Indication) {
        self.indications.push_back(indication);
    }

    fn note_sighting(&mut self, cell: CellId, quality: &Quality, numerology: Numerology) {
        if self.plan.is_some() && quality.present {
            let rsrp_dbm = rsrp_dbm(quality, numerology) + self.settings.path_loss_db;
            self.sightings.push(Sighting { cell, rsrp_dbm, sinr_db: quality.snr_db });
        }
    }

    fn serving_cell(&mut self, tracker: &Tracker) -> Option<&mut KnownCell> {
        let CellConfig { pci, ssb, .. } = &tracker.cell;
        self.cells.iter_mut().find(|cell| cell.config.pci == *pci && cell.config.ssb == *ssb)
    }

    /// Tells RRC of the cell of its connection, which may have a new SIB1.
    fn report_serving_cell(&mut self, tracker: &Tracker, new_sib1: Option<Vec<u8>>) {
        let path_loss_db = self.settings.path_loss_db;
        let Some(cell) = self.serving_cell(tracker) else { return };
        if let Some(sib1) = new_sib1 {
            cell.sib1 = sib1;
        }
        let heard = cell.heard(path_loss_db);
        self.indicate(Indication::Serving(heard));
    }

    fn report_cells(&mut self) {
        let cells = self.cells.iter().map(|cell| cell.heard(self.settings.path_loss_db));
        self.indicate(Indication::Cells(cells.collect()));
    }
}

enum State {
    Resting,
    Sweeping(Box<Sweep>),
    Camped(Box<Serving>),
    HandingOver(Box<Handover>),
}

/// Serves [`Request`]s over the first channel of a radio.
pub struct Modem {
    context: Context,
    state: State,
    /// The band in which cells were last found is searched first.
    bands: Vec<&'static Band>,
    /// Whether the last search stopped at its first band with cells, and led to no connection.
    cut_short: bool,
}

impl Modem {
    pub fn new(radio: Box<dyn Radio>, settings: ModemSettings) -> Self {
        let bands = settings.bands.iter().filter_map(|&number| Band::new(number).ok()).collect();
        let mut front_end = FrontEnd::new(radio, settings.fixed_center_hz);
        front_end.calibration_db = settings.controls_power.then_some(settings.path_loss_db);
        let context = Context {
            front_end,
            random: SmallRng::seed_from_u64(settings.seed),
            settings,
            indications: VecDeque::new(),
            cells: Vec::new(),
            plan: None,
            sightings: Vec::new(),
        };
        Self { context, state: State::Resting, bands, cut_short: false }
    }

    pub fn sample_rate(&self) -> u32 {
        self.context.front_end.sample_rate()
    }

    /// The radio's clock.
    pub fn now(&self) -> Duration {
        self.context.front_end.time()
    }

    pub fn handle(&mut self, request: Request) {
        self.context.front_end.sleep_until(0);
        if let State::Camped(serving) = &mut self.state {
            serving.wake(&self.context.front_end);
        }
        match (request, &mut self.state) {
            (Request::Stop, _) => self.state = State::Resting,
            (Request::Search, _) => {
                let sweep = Sweep::new(&self.bands, self.cut_short, &self.context.front_end);
                self.state = State::Sweeping(Box::new(sweep));
            }
            (Request::Camp { cell, ue_id }, _) => self.camp(cell, ue_id),
            (Request::HandOver { cell, c_rnti, algorithms, keys }, State::Camped(serving)) => {
                let moved = serving
                    .connection
                    .take()
                    .and_then(|old| old.handed_over(c_rnti, algorithms, &keys));
                let handover = moved.and_then(|moved| {
                    Handover::new(cell, serving.ssb_case(), moved, &self.context)
                });
                self.state = handover
                    .map_or(State::Resting, |handover| State::HandingOver(Box::new(handover)));
            }
            (request, State::HandingOver(handover)) => handover.requests.push(request),
            (request, State::Camped(serving)) => {
                self.cut_short &= !matches!(request, Request::Connect { .. });
                serving.handle(request, &mut self.context);
            }
            (_, State::Resting | State::Sweeping(_)) => {}
        }
    }

    fn camp(&mut self, id: CellId, ue_id: Option<u16>) {
        if !matches!(&self.state, State::Camped(serving) if serving.id() == id) {
            let Some(cell) = self.context.cells.iter().find(|cell| cell.id == id) else {
                self.state = State::Resting;
                return self.context.report_cells();
            };
            self.state =
                State::Camped(Box::new(Serving::new(cell.clone(), &self.context.front_end)));
        }
        if let State::Camped(serving) = &mut self.state {
            serving.camp(ue_id);
        }
    }

    /// Exchanges all that waits between the modem and `ue`. Beyond [`Self::next_indication`] and
    /// [`Self::handle`], it does the measurements that the network has asked of the UE.
    pub fn serve(&mut self, ue: &mut Ue, now: Duration) {
        while let Some(indication) = self.next_indication() {
            ue.indicate(indication, now);
        }
        ue.advance(now);
        self.context.sightings.drain(..).for_each(|sighting| ue.note_sighting(sighting));
        if self.context.plan.as_ref() != ue.measurement_plan() {
            self.context.plan = ue.measurement_plan().cloned();
        }
        while let Some(request) = ue.next_request() {
            self.handle(request);
        }
    }

    pub fn next_indication(&mut self) -> Option<Indication> {
        self.context.indications.pop_front()
    }

    /// Receives up to sample `end`, acts on it, and writes the uplink of the next slots.
    ///
    /// While the UE has or wants a connection, a step must be no longer than one slot. Otherwise it
    /// may be up to 10 ms. After [`Progress::Pending`] nothing has happened: call again.
    pub fn run_until(&mut self, end: u64) -> Result<Progress> {
        let progress = self.context.front_end.receive_until(end)?;
        if progress == Progress::Pending {
            return Ok(progress);
        }
        match &mut self.state {
            State::Resting => self.context.front_end.sleep_until(u64::MAX),
            State::Camped(serving) => serving.advance(&mut self.context)?,
            State::HandingOver(handover) => {
                if let Some(serving) = handover.advance(&mut self.context)? {
                    self.state = State::Camped(Box::new(serving));
                }
            }
            State::Sweeping(sweep) => {
                if let Some(outcome) = sweep.advance(&mut self.context.front_end)? {
                    self.bands.sort_by_key(|band| Some(band.number()) != outcome.band);
                    (self.context.cells, self.cut_short) = (outcome.cells, outcome.cut_short);
                    self.state = State::Resting;
                    self.context.report_cells();
                }
            }
        }
        Ok(progress)
    }

    /// Sends what [`Self::run_until`] wrote before sample `end`, and the radio's lead beyond it.
    /// A radio with a peer in another process needs this for the `end` of the next step.
    pub fn transmit_until(&mut self, end: u64) -> Result<()> {
        self.context.front_end.transmit_until(end)
    }
}
