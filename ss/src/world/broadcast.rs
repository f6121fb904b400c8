//! Puts a cell's system information into the evidence, once for all its repetitions.

use nrss_rrc::Channel;

use super::{Origin, World};
use crate::evidence::{Direction, Entry};
use crate::stop::Outcome;

/// For a cell that comes on air. The MIB is that of frame 0.
pub(super) fn record_all(world: &World, cell: usize) -> Outcome {
    let information = world.bench.cell(cell, |cell| cell.system_information.clone())?;
    record(world, cell, Channel::BcchBch, "MIB", information.mib(0).to_vec())?;
    record_sib1(world, cell)?;
    information.messages().iter().try_for_each(|message| {
        record(world, cell, Channel::BcchDlSch, "SystemInformation", message.bytes.clone())
    })
}

pub(crate) fn record_sib1(world: &World, cell: usize) -> Outcome {
    let bytes = world.bench.cell(cell, |cell| cell.system_information.sib1().to_vec())?;
    record(world, cell, Channel::BcchDlSch, "SIB1", bytes)
}

fn record(world: &World, cell: usize, channel: Channel, name: &str, bytes: Vec<u8>) -> Outcome {
    let cell = Some(world.bench.cell(cell, |cell| cell.name.to_string())?);
    let entry =
        Entry::Rrc { direction: Direction::Downlink, channel, name: name.to_owned(), bytes };
    world.journal.add(Origin { cell, line: None }, entry);
    Ok(())
}
