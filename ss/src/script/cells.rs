//! The cells, as a script turns them up and down.

use std::time::Duration;

use nrss_identity::Tai;
use nrss_nas::Access;
use nrss_rrc::{Channel, Sib1};
use serde_json::{Value, json};

use super::test::Test;
use crate::cells::{Cell, Level, NgcCell};
use crate::data::{Kind, template};
use crate::link::Command;
use crate::stop::{Outcome, Stop};
use crate::world::{Line, Reach, Stage, broadcast, levels};

impl Test {
    pub(crate) fn cells(&mut self) -> Cells<'_> {
        Cells(self)
    }

    /// A cell that the case's layout names.
    pub(crate) fn cell(&self, name: NgcCell) -> Outcome<Cell> {
        let bench = &self.world().bench;
        bench.cell(bench.index_of(name)?, |cell| cell.clone())
    }

    pub(crate) fn tai(&self, name: NgcCell) -> Outcome<Tai> {
        self.cell(name).map(|cell| cell.tai)
    }

    /// Of the cell that the UE is connected to, or else of the strongest; or of the WLAN.
    pub(crate) fn serving_tai(&self) -> Outcome<Tai> {
        self.peer.area().map(|area| area.tai)
    }
}

pub(crate) struct Cells<'t>(&'t mut Test);

impl Cells<'_> {
    /// The cell that the UE is connected to, or else the strongest.
    pub(crate) fn serving(self) -> Outcome<NgcCell> {
        let world = self.0.world();
        world.bench.cell(world.serving_cell(), |cell| cell.name)
    }

    /// Sets the power of the cells named, and leaves the others as they are.
    pub(crate) async fn set_levels(self, wanted: &[(NgcCell, Level)]) -> Outcome {
        let (t, world) = (&*self.0, self.0.world());
        let is_too_weak = |level: Level| {
            level != Level::Off
                && level != Level::NonSuitable
                && level.depth_db() > t.judge.weakest_cell.depth_db()
        };
        if wanted.iter().any(|(_, level)| is_too_weak(*level)) {
            return Err(Stop::Error("the case sets a level below its `weakest_cell`".to_owned()));
        }
        t.settle().await?;
        let is_opening = |serial| Line::new(world, serial).stage() == Some(Stage::Opening);
        if world.lines.serials(|_| true).into_iter().any(is_opening) {
            world.upset(
                Access::ThreeGpp,
                Reach::Timing,
                "the UE was connecting as the cells changed",
            );
        }
        t.premises.has_stimulus.set(true);
        levels::set(world, wanted)
    }

    /// For a check of reselection: a UE that our radio has left without its cell selects anew, and
    /// so moves whether or not it ranks cells.
    pub(crate) fn rely_on_unbroken(self) -> Outcome {
        const LOSES_CELL: Duration = Duration::from_millis(100);
        const SEARCH_TIME: Duration = Duration::from_secs(5);
        let since = self.0.judge.step_started.saturating_sub(SEARCH_TIME);
        match self.0.excuses().outage_since(since, LOSES_CELL) {
            Some(trouble) => Err(Stop::Error(format!("the UE may have lost its cell; {trouble}"))),
            None => Ok(()),
        }
    }

    /// Makes `name` the serving cell and turns all others off.
    pub(crate) async fn serve_only(self, name: NgcCell) -> Outcome {
        let mut wanted = self.0.world().bench.levels();
        wanted.retain(|(other, _)| *other != name);
        wanted.iter_mut().for_each(|(_, level)| *level = Level::Off);
        wanted.push((name, Level::Serving));
        self.set_levels(&wanted).await
    }

    /// Leaves the case's first cell alone on air, or turns its WLAN on.
    pub(super) async fn serve_first(self) -> Outcome {
        match self.0.world().bench.levels().first() {
            Some((first, _)) if self.0.peer.access == Access::ThreeGpp => {
                self.serve_only(*first).await
            }
            _ => levels::turn_wlan_on(self.0.world()),
        }
    }

    pub(crate) fn change_tracking_area(self, name: NgcCell, tac: u32) -> Outcome {
        if self.0.tai(name)?.tac == tac {
            return Err(Stop::Error(format!("Cell {name} has TAC {tac} already")));
        }
        let area = json!({"plmn-IdentityInfoList": [{"trackingAreaCode": format!("{tac:06X}")}]});
        self.change_sib1(name, &json!({"cellAccessRelatedInfo": area}))
    }

    /// Waits for 2.1 modification periods, after which a UE has read a changed SIB1.
    pub(crate) async fn await_change(self, name: NgcCell) -> Outcome {
        let sib1 =
            Sib1::decode(self.0.cell(name)?.system_information.sib1()).map_err(Stop::internal)?;
        let frames = sib1.modification_period_frames().unwrap_or_default();
        self.0.wait(Duration::from_millis(21) * frames.into()).await
    }

    /// Makes the cell's SIB1 fit the template `changes`, and tells its UEs (TS 38.331 5.2.2.2.2).
    pub(crate) fn change_sib1(self, name: NgcCell, changes: &Value) -> Outcome {
        let world = self.0.world();
        let cell = world.bench.index_of(name)?;
        let change = |cell: &mut Cell| {
            let sib1 = changed_sib1(cell.system_information.sib1(), changes)?;
            Ok((cell.replace_sib1(sib1.clone())?, sib1))
        };
        let refusal =
            |why: String| Stop::Error(format!("SIB1 of Cell {name} stays as it is: {why}"));
        let (period_frames, sib1) = world.bench.cell(cell, change)?.map_err(refusal)?;
        world.journal.note(format!("Cell {name}: a Short Message announces a new SIB1: {changes}"));
        broadcast::record_sib1(world, cell)?;
        world.bench.send(Command::ChangeSib1 { cell, sib1, period_frames })
    }
}

/// What a script may not change in SIB1: the networks and emergency service are the profile's to
/// permit, and the scheduler keeps to the rest.
const FIXED: [&str; 6] = [
    "/ims-EmergencySupport",
    "/eCallOverIMS-Support",
    "/cellAccessRelatedInfo/plmn-IdentityInfoList/0/plmn-IdentityList",
    "/cellAccessRelatedInfo/plmn-IdentityInfoList/1",
    "/servingCellConfigCommon",
    "/si-SchedulingInfo",
];

fn changed_sib1(sib1: &[u8], changes: &Value) -> Result<Vec<u8>, String> {
    let kind = Kind::Rrc(Channel::BcchDlSch, "SIB1".to_owned());
    let mut fields = kind.fields(sib1)?;
    template::apply(changes, &mut fields);
    let changed = kind.compose(&fields, &Value::Null)?;
    let (before, after) = (Value::from(kind.fields(sib1)?), Value::from(kind.fields(&changed)?));
    match FIXED.iter().find(|path| before.pointer(path) != after.pointer(path)) {
        Some(path) => Err(format!("only the profile decides `{}`", path[1..].replace('/', "."))),
        None => Ok(changed),
    }
}
