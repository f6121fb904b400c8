//! The state of a running case, and its steps and checks.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use nrss_rrc::UlDcch;
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::blame::Circumstances;
use super::control::Controls;
use super::journal::{Journal, Origin};
use super::scorecard::Scorecard;
use super::{Connection, Execution, Outcome, Received, Stop};
use crate::cases::Case;
use crate::cells::{self, Cell, Layout, Level, NgcCell};
use crate::config::Settings;
use crate::config::ue_file::{Allowance, Reading};
use crate::control::UeControl;
use crate::evidence::Entry;
use crate::link::{Command, ConnectionId, Leftovers, Link};
use crate::procedures::Core;
use crate::results::StepNote;
use crate::verdict::PurposeVerdict;

/// The network that a script drives.
pub(crate) struct Test {
    pub(crate) settings: Settings,
    /// What the core network knows of the UE.
    pub(crate) core: Core,
    pub(crate) random: StdRng,
    pub(crate) contact: super::Contact,
    pub(super) cells: Vec<Cell>,
    pub(super) levels: Vec<Level>,
    pub(super) link: Box<dyn Link>,
    pub(super) controls: Controls,
    /// Every RRC connection, those of UEs not yet identified too.
    pub(super) connections: BTreeMap<ConnectionId, Connection>,
    pub(super) connections_made: u32,
    /// The connection of the UE under test.
    pub(super) current: Option<ConnectionId>,
    /// What that UE has sent and no step has taken.
    pub(super) rrc_inbox: VecDeque<Result<UlDcch, String>>,
    pub(super) nas_inbox: VecDeque<Received>,
    /// Set while a procedure must not be interleaved with a background reaction.
    pub(super) busy: bool,
    pub(super) journal: Journal,
    pub(super) circumstances: Circumstances,
    pub(super) scorecard: Scorecard,
    /// The purposes that the present step checks.
    pub(super) open_checks: Vec<u8>,
    /// The first check that could not be made.
    pub(super) unmade_check: Option<StepNote>,
    pub(super) guard_time: Duration,
    pub(super) guard_deadline: Duration,
    in_body: bool,
}

impl Test {
    pub(super) fn new(
        case: &Case,
        settings: Settings,
        mut cells: Vec<Cell>,
        link: Box<dyn Link>,
        control: Box<dyn UeControl>,
        seed: u64,
    ) -> Self {
        let guard_time = Duration::from_secs(case.guard_seconds.into());
        let mut journal = Journal::default();
        journal.step = "preamble".to_owned();
        let mut core = Core::default();
        if case.layout.is_wlan() {
            core.access = nrss_nas::Access::NonThreeGpp;
            // Scripts address the WLAN as Cell A, whose identities it has.
            let (profile, home) = (&settings.profile, settings.subscription.usim.imsi.home());
            cells = cells::place(&Layout::CELL_A, profile, home).unwrap_or_default();
            if let (Some(cell), Ok(area)) = (cells.first_mut(), cells::wlan_area(profile, home)) {
                cell.tai = area.tai;
            }
        }
        Self {
            settings,
            core,
            random: StdRng::seed_from_u64(seed),
            contact: super::Contact::default(),
            levels: vec![Level::Off; cells.len()],
            cells,
            link,
            controls: Controls::new(control),
            connections: BTreeMap::new(),
            connections_made: 0,
            current: None,
            rrc_inbox: VecDeque::new(),
            nas_inbox: VecDeque::new(),
            busy: false,
            journal,
            circumstances: Circumstances::default(),
            scorecard: Scorecard::new(case.purposes),
            open_checks: Vec::new(),
            unmade_check: None,
            guard_time,
            guard_deadline: guard_time,
            in_body: false,
        }
    }

    /// Begins the step that the specification numbers `label`. A check in the step before has
    /// passed, or the script would not have come here.
    pub(crate) fn step(&mut self, label: &str) -> &mut Self {
        self.close_checks(PurposeVerdict::Pass);
        label.clone_into(&mut self.journal.step);
        self.circumstances.step_started = self.now();
        self
    }

    /// Makes the present step a check of test purpose `purpose`.
    pub(crate) fn check(&mut self, purpose: u8) -> &mut Self {
        self.open_checks.push(purpose);
        self
    }

    /// Leaves the present check inconclusive; the case goes on to the others.
    pub(crate) fn cannot_check(&mut self, reason: impl Into<String>) {
        let text = format!("the check could not be made: {}", reason.into());
        self.finding(text.clone());
        self.unmade_check.get_or_insert(StepNote { step: self.journal.step.clone(), text });
        self.close_checks(PurposeVerdict::Inconclusive);
    }

    pub(super) fn close_checks(&mut self, verdict: PurposeVerdict) {
        for purpose in std::mem::take(&mut self.open_checks) {
            self.scorecard.record(purpose, &self.journal.step, verdict);
            self.record(Origin::default(), Entry::Check { purpose, verdict });
        }
    }

    /// Reports where and why the present step departs from the printed text.
    pub(crate) fn departs(&mut self, text: &str) -> &mut Self {
        self.journal
            .departures
            .push(StepNote { step: self.journal.step.clone(), text: text.to_owned() });
        self
    }

    /// Reports something that does not change the verdict.
    pub(crate) fn finding(&mut self, text: impl Into<String>) {
        self.journal.finding(self.link.now(), text.into());
    }

    /// Adds a remark to the log.
    pub(crate) fn note(&mut self, text: impl Into<String>) {
        self.record(Origin::default(), Entry::Note(text.into()));
    }

    pub(super) fn record(&mut self, origin: Origin, entry: Entry) {
        self.journal.add(self.link.now(), origin, entry);
    }

    pub(crate) fn allows(&self, allowance: Allowance) -> bool {
        self.settings.ue.allow.contains(&allowance)
    }

    /// For a case whose subject is the rule that an allowance would excuse.
    pub(crate) fn disallow(&mut self, allowance: Allowance) {
        self.settings.ue.allow.retain(|allowed| *allowed != allowance);
    }

    /// Passes `outcome` on, unless it is a deviation that the UE file allows for.
    pub(crate) fn unless_allowed(&mut self, allowance: Allowance, outcome: Outcome) -> Outcome {
        match outcome {
            Err(Stop::Deviation { reason, .. }) if self.allows(allowance) => {
                self.finding(format!("allowed by the UE file: {reason}"));
                Ok(())
            }
            other => other,
        }
    }

    pub(crate) fn reads(&self, reading: Reading) -> bool {
        self.settings.ue.readings.contains(&reading)
    }

    pub(crate) fn now(&self) -> Duration {
        self.link.now()
    }

    /// How long the UE may take to answer on a cell that it has.
    pub(crate) fn response_time(&self) -> Duration {
        Duration::from_secs(self.settings.ue.timing.response_seconds.into())
    }

    /// How long the UE may take to start up or to find a cell, and connect.
    pub(crate) fn search_time(&self) -> Duration {
        Duration::from_secs(self.settings.ue.timing.search_seconds.into())
    }

    pub(crate) fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// A cell that the case's layout names; its first cell if it does not.
    pub(crate) fn cell(&self, name: NgcCell) -> &Cell {
        self.cells.iter().find(|cell| cell.name == name).unwrap_or(&self.cells[0])
    }

    pub(super) fn cell_index(&self, name: NgcCell) -> Outcome<usize> {
        let index = self.cells.iter().position(|cell| cell.name == name);
        index.ok_or_else(|| Stop::Error(format!("the case's layout lacks Cell {name}")))
    }

    /// The cell that the UE is connected to, or else the strongest.
    pub(crate) fn serving(&self) -> &Cell {
        &self.cells[self.serving_index()]
    }

    pub(super) fn serving_index(&self) -> usize {
        let strongest =
            || (0..self.cells.len()).min_by_key(|index| self.levels[*index] as u8).unwrap_or(0);
        self.current.map_or_else(strongest, |connection| connection.cell)
    }

    /// Sets the power of the cells named, and leaves the others as they are.
    pub(crate) fn set_levels(&mut self, levels: &[(NgcCell, Level)]) -> Outcome {
        self.note_level_change();
        for &(name, level) in levels {
            let level = crate::radio::level_on_bench(&self.settings.profile, level);
            let cell = self.cell_index(name)?;
            if std::mem::replace(&mut self.levels[cell], level) == level {
                continue;
            }
            self.link.send(match self.is_on_wlan() {
                true => Command::SetWlan { on: level != Level::Off },
                false => Command::SetLevel { cell, level_db: level.relative_db() },
            })?;
            let name = self.label(name);
            let words = crate::radio::describe_level(&self.settings.profile, level);
            self.record(
                Origin { cell: Some(name.to_string()), connection: None },
                Entry::Note(format!("Cell {name}: {words}")),
            );
            if level == Level::Off {
                let gone: Vec<ConnectionId> =
                    self.connections.keys().filter(|id| id.cell == cell).copied().collect();
                gone.into_iter().try_for_each(|id| self.drop_connection(id))?;
            }
        }
        Ok(())
    }

    /// What the evidence calls a cell.
    pub(super) fn label(&self, name: NgcCell) -> String {
        if self.is_on_wlan() { cells::WLAN_NAME.to_owned() } else { name.to_string() }
    }

    /// Makes `name` the serving cell and turns all others off.
    pub(crate) fn serve_only(&mut self, name: NgcCell) -> Outcome {
        let others =
            self.cells.iter().filter(|cell| cell.name != name).map(|cell| (cell.name, Level::Off));
        self.set_levels(&others.chain([(name, Level::Serving)]).collect::<Vec<_>>())
    }

    pub(super) fn in_body(&self) -> bool {
        self.in_body
    }

    pub(super) fn begin_body(&mut self) {
        self.in_body = true;
        self.guard_deadline = self.now() + self.guard_time;
    }

    pub(super) fn begin_postamble(&mut self) {
        self.step("postamble");
        // A flood that ended the body must not keep the UE from being restored and switched off.
        if self.is_flooded() {
            self.discard_received();
            self.journal.make_room_for_postamble();
        }
        (self.in_body, self.busy, self.core.script_takes_service) = (false, false, false);
        self.guard_deadline = self.now() + self.guard_time;
    }

    /// Stops transmitting, and hands over the evidence.
    pub(super) fn finish(mut self, execution: &mut Execution) -> Leftovers {
        for connection in std::mem::take(&mut self.connections).into_values() {
            self.forget_if_stranger(&connection);
        }
        if let Some(counts) = self.circumstances.trouble_counts() {
            self.finding(format!("our radio had {counts} during the case"));
        }
        let result = &mut execution.result;
        result.purposes = self.scorecard.verdicts();
        result.air_seconds = self.now().as_secs_f64();
        execution.records = self.journal.take_records();
        (result.findings, result.departures) = (self.journal.findings, self.journal.departures);
        self.link.close()
    }
}
