//! The link, with its cells and its WLAN.

use std::cell::{RefCell, RefMut};

use nrss_network::Area;

use crate::cells::{Cell, Level, NgcCell};
use crate::link::{Command, Leftovers, Link};
use crate::stop::{Outcome, Stop};

pub(crate) struct Bench {
    link: RefCell<Box<dyn Link>>,
    cells: RefCell<Vec<(Cell, Level)>>,
    /// The radio's channel of each cell, where that is known.
    pub(crate) channels: Vec<usize>,
    /// Of the WLAN, whether or not the link has one.
    pub(crate) wlan_area: Area,
}

impl Bench {
    pub(super) fn new(link: Box<dyn Link>, cells: Vec<Cell>, wlan_area: Area) -> Self {
        let cells = cells.into_iter().map(|cell| (cell, Level::Off)).collect();
        Self {
            link: RefCell::new(link),
            cells: RefCell::new(cells),
            channels: Vec::new(),
            wlan_area,
        }
    }

    pub(super) fn link(&self) -> RefMut<'_, Box<dyn Link>> {
        self.link.borrow_mut()
    }

    pub(crate) fn send(&self, command: Command) -> Outcome {
        Ok(self.link().send(command)?)
    }

    /// Whether the link has PDCP and bearers below RRC.
    pub(crate) fn carries_as_procedures(&self) -> bool {
        self.link().carries_as_procedures()
    }

    /// Acts as the host behind the reference UE, where that runs inside the link.
    pub(crate) fn behind_ue<T>(&self, act: impl FnOnce(&mut nrss_ue::Ue) -> T) -> Outcome<T> {
        let done = self.link().reference_ue().map(act);
        done.ok_or_else(|| Stop::Error("the link has no reference UE".to_owned()))
    }

    /// Of each cell, in the order of the layout.
    pub(crate) fn levels(&self) -> Vec<(NgcCell, Level)> {
        self.cells.borrow().iter().map(|(cell, level)| (cell.name, *level)).collect()
    }

    pub(crate) fn index_of(&self, name: NgcCell) -> Outcome<usize> {
        let index = self.cells.borrow().iter().position(|(cell, _)| cell.name == name);
        index.ok_or_else(|| Stop::Error(format!("the case's layout lacks Cell {name}")))
    }

    pub(crate) fn strongest(&self) -> usize {
        let cells = self.cells.borrow();
        (0..cells.len()).min_by_key(|index| cells[*index].1.depth_db()).unwrap_or_default()
    }

    /// Reads or changes a cell.
    pub(crate) fn cell<T>(&self, index: usize, look: impl FnOnce(&mut Cell) -> T) -> Outcome<T> {
        let found = self.cells.borrow_mut().get_mut(index).map(|(cell, _)| look(cell));
        found.ok_or_else(|| Stop::Error("the case's layout lacks an NR cell".to_owned()))
    }

    /// Tells whether that is a change.
    pub(super) fn set_level(&self, cell: usize, level: Level) -> Outcome<bool> {
        if std::mem::replace(&mut self.cells.borrow_mut()[cell].1, level) == level {
            return Ok(false);
        }
        self.send(Command::SetLevel { cell, level_db: level.relative_db() }).map(|()| true)
    }

    /// Stops transmitting.
    pub(super) fn close(self) -> Leftovers {
        self.link.into_inner().close()
    }
}
