//! Cell selection, reselection and paging (TS 38.304).

use std::time::Duration;

use nrss_identity::Tai;
use nrss_rrc::{Barring, CellInfo, OtherSi, Paging, Sib1};

use super::{Rrc, State, Timer};
use crate::access::{Event, Networks};
use crate::lower::{CellId, HeardCell, Request};
use crate::timers::seconds;
use crate::{Fault, Settings};

/// 5.3.1.
const BARRING_TIME: Duration = seconds(300);
/// The rests between searches, which the specification leaves to the UE.
const REST_WITHOUT_CELLS: Duration = seconds(1);
const REST_IN_LIMITED_SERVICE: Duration = seconds(6);

/// A cell that meets the selection criterion S and whose MIB does not bar it.
#[derive(Debug, Clone)]
pub(super) struct Cell {
    pub(super) id: CellId,
    pub(super) info: CellInfo,
    rsrp_dbm: f32,
    sib1: Vec<u8>,
}

impl Cell {
    /// Each measurement brings the same SIB1 again, so that of a `known` cell is not decoded anew.
    pub(super) fn read(heard: HeardCell, known: &[Self], settings: &Settings) -> Option<Self> {
        let mut info = match known.iter().find(|cell| cell.sib1 == heard.sib1) {
            Some(cell) => cell.info.clone(),
            None => Sib1::decode(&heard.sib1).ok()?.info,
        };
        info.tac = info.tac.or(settings.has(Fault::IgnoreMissingTac).then_some(1));
        let strong_enough = heard.rsrp_dbm > f32::from(info.q_rx_lev_min_dbm)
            || settings.has(Fault::IgnoreLowestLevel);
        (strong_enough && !heard.barred).then_some(Self {
            id: heard.id,
            info,
            rsrp_dbm: heard.rsrp_dbm,
            sib1: heard.sib1,
        })
    }

    pub(super) fn tais(&self) -> impl Iterator<Item = Tai> {
        self.info.plmns.iter().filter_map(|&plmn| Some(Tai { plmn, tac: self.info.tac? }))
    }
}

/// The cell that the UE is camped on.
#[derive(Debug)]
pub(super) struct Serving {
    pub(super) cell: Cell,
    /// The tracking area that makes the cell suitable; `None` in limited service.
    pub(super) tai: Option<Tai>,
    /// The paging identity that the lower layers were given.
    ue_id: Option<u16>,
}

impl Serving {
    /// The place of the selected PLMN in SIB1, from 1.
    pub(super) fn plmn_index(&self) -> u8 {
        let selected = self.tai.map(|tai| tai.plmn);
        self.cell.info.plmns.iter().position(|plmn| Some(*plmn) == selected).unwrap_or(0) as u8 + 1
    }

    pub(super) fn barring(&self, category: u8) -> Option<Barring> {
        Sib1::decode(&self.cell.sib1).ok()?.barring(self.plmn_index(), category)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Search {
    Resting,
    Sweeping,
    /// `heard` is the result of a sweep, and has not been acted on.
    Swept,
}

impl Rrc {
    pub(super) fn hear(&mut self, cells: Vec<HeardCell>) {
        self.heard = cells
            .into_iter()
            .filter_map(|cell| Cell::read(cell, &self.heard, &self.settings))
            .collect();
        self.heard.sort_by(|a, b| b.rsrp_dbm.total_cmp(&a.rsrp_dbm));
        self.exclude_reserved_cells();
        if self.search == Search::Sweeping {
            self.search = Search::Swept;
        }
    }

    /// 5.3.1: a reserved cell is treated as barred.
    pub(super) fn exclude_reserved_cells(&mut self) {
        let is_endless = self.settings.has(Fault::ExcludeCellForever);
        for Cell { id, info, .. } in &self.heard {
            let is_reserved = (info.reserved || info.reserved_for_other_use)
                && !self.settings.has(Fault::IgnoreReservation);
            if is_reserved && !self.timers.is_running(Timer::Barred(*id)) {
                self.timers
                    .start(Timer::Barred(*id), BARRING_TIME * if is_endless { 100 } else { 1 });
            }
        }
    }

    /// Camps on the best suitable cell. Without one it has a PLMN selected, after a sweep so that
    /// every PLMN is known. Failing that it camps on any cell, and searches from time to time.
    pub(super) fn select_cell(&mut self, networks: &mut impl Networks) {
        if self.search == Search::Sweeping {
            return;
        }
        let swept = std::mem::replace(&mut self.search, Search::Resting) == Search::Swept;
        if let Some((cell, tai)) = self.best_suitable(networks) {
            self.timers.stop(Timer::Search);
            return self.camp(cell, Some(tai));
        }
        let available: Vec<Tai> = self.candidates().flat_map(Cell::tais).collect();
        match (networks.choose(&available), swept) {
            (Some(plmn), true) => networks.select(plmn),
            (None, true) => {}
            (None, false) if self.timers.is_running(Timer::Search) => return,
            (_, false) => return self.sweep(),
        }
        if let Some((cell, tai)) = self.best_suitable(networks) {
            return self.camp(cell, Some(tai));
        }
        let any = self.candidates().next().cloned();
        let rest = if any.is_some() { REST_IN_LIMITED_SERVICE } else { REST_WITHOUT_CELLS };
        self.timers.start(Timer::Search, rest);
        if let Some(cell) = any {
            self.camp(cell, None);
        }
    }

    fn candidates(&self) -> impl Iterator<Item = &Cell> {
        self.heard.iter().filter(|cell| !self.timers.is_running(Timer::Barred(cell.id)))
    }

    /// The highest ranked suitable cell (5.2.4.6).
    pub(super) fn best_suitable(&self, networks: &impl Networks) -> Option<(Cell, Tai)> {
        // Stands in for the filtering of measurements, so that noise does not swap equal cells.
        const MARGIN_DB: f32 = 2.0;
        let margin = if self.settings.has(Fault::NoReselection) { 100.0 } else { MARGIN_DB };
        let serving = self.serving.as_ref().map(|serving| serving.cell.id);
        let rank =
            |cell: &Cell| cell.rsrp_dbm + if Some(cell.id) == serving { margin } else { 0.0 };
        self.candidates()
            .filter_map(|cell| Some((cell, cell.tais().find(|tai| networks.accepts(*tai))?)))
            .min_by(|a, b| rank(b.0).total_cmp(&rank(a.0)))
            .map(|(cell, tai)| (cell.clone(), tai))
    }

    pub(super) fn sweep(&mut self) {
        self.forget_cells();
        self.search = Search::Sweeping;
        if !self.settings.has(Fault::NoCellSearch) {
            self.requests.push_back(Request::Search);
        }
    }

    pub(super) fn forget_cells(&mut self) {
        self.heard.clear();
        self.serving = None;
    }

    pub(super) fn camp(&mut self, cell: Cell, tai: Option<Tai>) {
        let ue_id = tai.and(self.paging_identity).map(|s_tmsi| (s_tmsi.0 % 1024) as u16);
        let before = self.serving.as_ref().map(|serving| (serving.cell.id, serving.ue_id));
        let changed = before != Some((cell.id, ue_id));
        let is_new = before.is_none_or(|(id, _)| id != cell.id);
        if is_new && !self.settings.has(Fault::KeepBarringOnReselection) {
            self.lift_barring();
        }
        self.serving = Some(Serving { cell, tai, ue_id });
        if changed {
            self.camp_again();
        }
    }

    /// Has the lower layers drop all else and listen to the serving cell.
    pub(super) fn camp_again(&mut self) {
        if let Some(Serving { cell, ue_id, .. }) = &self.serving {
            self.requests.push_back(Request::Camp { cell: cell.id, ue_id: *ue_id });
        }
    }

    pub(super) fn report_coverage(&mut self) {
        let coverage = self.serving.as_ref().and_then(|serving| serving.tai);
        if std::mem::replace(&mut self.coverage, coverage) != coverage {
            self.events.push_back(Event::Coverage(coverage));
        }
    }

    pub(super) fn bar_serving_cell(&mut self) {
        if let Some(serving) = &self.serving {
            self.timers.start(Timer::Barred(serving.cell.id), BARRING_TIME);
        }
    }

    pub(super) fn read_system_information(&mut self, message: &[u8]) {
        let mut other = OtherSi::default();
        if other.read(message).is_ok() && !other.sib4.is_empty() {
            let ssb_arfcns = other.sib4.iter().map(|carrier| carrier.ssb_arfcn).collect();
            self.requests.push_back(Request::Measure { ssb_arfcns });
        }
    }

    /// TS 38.331 5.3.2.3.
    pub(super) fn read_paging(&mut self, message: &[u8]) {
        let (State::Idle, Some(own), Ok(paging)) =
            (&self.state, self.paging_identity, Paging::decode(message))
        else {
            return;
        };
        let read = if self.settings.has(Fault::ReadOnePagingRecord) { 1 } else { usize::MAX };
        let is_own = paging.identities.iter().take(read).any(|identity| identity.0 == own.0);
        if is_own || self.settings.has(Fault::AnswerAnyPaging) {
            self.events.push_back(Event::Paged);
        }
    }
}
