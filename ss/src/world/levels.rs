//! Turning cells and the WLAN on and off.

use super::journal::Origin;
use super::line::Line;
use super::lines::Path;
use super::{World, broadcast};
use crate::cells::{Level, NgcCell, WLAN_NAME};
use crate::evidence::Entry;
use crate::link::Command;
use crate::radio::{describe_level, level_on_bench};
use crate::stop::Outcome;

/// Sets the power of the cells named, and leaves the others as they are.
pub(crate) fn set(world: &World, levels: &[(NgcCell, Level)]) -> Outcome {
    for &(name, level) in levels {
        let level = level_on_bench(&world.settings.profile, level);
        let cell = world.bench.index_of(name)?;
        let was_off = world.bench.levels()[cell].1 == Level::Off;
        if !world.bench.set_level(cell, level)? {
            continue;
        }
        record(world, &name.to_string(), level);
        if was_off {
            broadcast::record_all(world, cell)?;
        }
        if level == Level::Off {
            let gone = world.lines.serials(|path| matches!(path, Path::Rrc(id) if id.cell == cell));
            gone.into_iter().try_for_each(|serial| Line::new(world, serial).forget())?;
        }
    }
    Ok(())
}

pub(crate) fn turn_wlan_on(world: &World) -> Outcome {
    world.bench.send(Command::SetWlan { on: true })?;
    record(world, WLAN_NAME, Level::Serving);
    Ok(())
}

fn record(world: &World, name: &str, level: Level) {
    let words = describe_level(&world.settings.profile, level);
    let origin = Origin { cell: Some(name.to_owned()), line: None };
    world.journal.add(origin, Entry::Note(format!("Cell {name}: {words}")));
}
