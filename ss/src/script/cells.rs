//! The cells, as a script turns them up and down.

use nrss_identity::Tai;
use nrss_nas::Access;

use super::test::Test;
use crate::cells::{Cell, Level, NgcCell};
use crate::link::Command;
use crate::stop::{Outcome, Stop};
use crate::world::{Line, Reach, Stage, levels};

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
                && level as u8 > t.judge.weakest_cell as u8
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

    /// Gives the cell another TAC, and tells its UEs that SIB1 changes (TS 38.331 5.2.2.2.2).
    pub(crate) fn change_tracking_area(self, name: NgcCell, tac: u32) -> Outcome {
        let world = self.0.world();
        let cell = world.bench.index_of(name)?;
        let period_frames =
            world.bench.cell(cell, |cell| cell.change_tac(tac))?.map_err(Stop::internal)?;
        let sib1 = world.bench.cell(cell, |cell| cell.system_information.sib1().to_vec())?;
        world.journal.note(format!("Cell {name}: a Short Message announces TAC {tac}"));
        world.bench.send(Command::ChangeSib1 { cell, sib1, period_frames })
    }
}
