//! The reference UE's physical layer, MAC, RLC and PDCP over a [`Radio`].
//!
//! The modem knows a list of bands and learns everything else from the samples. It reads only the
//! symbols that it has a reason to look at, so time in which nothing happens costs almost nothing.

mod access;
mod cell;
mod connection;
mod context;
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
mod settings;
mod survey;
mod sweep;
mod tracking;

use std::collections::VecDeque;
use std::time::Duration;

use nrss_phy::config::Band;
use nrss_radio::{Progress, Radio, Result};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use self::context::Context;
use self::front_end::FrontEnd;
use self::handover::Handover;
use self::serving::Serving;
pub use self::settings::ModemSettings;
use self::sweep::Sweep;
use crate::Ue;
use crate::lower::{CellId, Indication, Request};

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
