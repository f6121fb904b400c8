//! Paging (TS 38.331 5.3.2).

use nrss_rrc::{Channel, Paging, STmsi};

use crate::evidence::{Direction, Entry};
use crate::link::Command;
use crate::stop::{Outcome, Stop};
use crate::world::{Origin, World};

/// Pages once, on the strongest cell.
pub(crate) fn page(world: &World, identity: STmsi) -> Outcome {
    let cell = world.serving_cell();
    let message = Paging::new(identity).encode().map_err(Stop::internal)?;
    let origin =
        Origin { cell: Some(world.bench.cell(cell, |cell| cell.name.to_string())?), line: None };
    let (direction, channel, name) = (Direction::Downlink, Channel::Pcch, "Paging".to_owned());
    world.journal.add(origin, Entry::Rrc { direction, channel, name, bytes: message.clone() });
    // TS 38.304 7.1.
    world.bench.send(Command::Page { cell, ue_id: (identity.0 % 1024) as u16, message })
}
