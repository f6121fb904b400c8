//! The carrier and the channel that a profile gives each NGC cell.

use std::collections::BTreeSet;

use super::ngc_cell::NgcCell;
use super::profile::{CellChanges, Profile};
use super::values::BandName;

/// The cell that the others on each of f1 to f4 follow.
pub(super) const LEADERS: [NgcCell; 4] = [NgcCell::A, NgcCell::G, NgcCell::I, NgcCell::F];

/// What the profile says of a cell on test frequency `frequency`, or else of that frequency's
/// leader. A case that moves a cell to another frequency takes it away from its own carrier.
pub(super) fn setting<T>(
    name: NgcCell,
    frequency: usize,
    profile: &Profile,
    key: impl Fn(&CellChanges) -> Option<T>,
) -> Option<T> {
    let own = Some(&name).filter(|name| name.row().frequency == frequency);
    let mut sources = own.into_iter().chain(LEADERS.get(frequency - 1));
    sources.find_map(|name| key(profile.cells.get(name)?))
}

pub(crate) fn arfcn(name: NgcCell, frequency: usize, profile: &Profile) -> Option<u32> {
    setting(name, frequency, profile, |cell| cell.arfcn).or(profile
        .cell
        .arfcns
        .get(frequency - 1)
        .copied())
}

pub(crate) fn band(name: NgcCell, frequency: usize, profile: &Profile) -> u16 {
    setting(name, frequency, profile, |cell| cell.band).unwrap_or(profile.cell.band).0
}

/// The bands of all cells, each once.
pub(crate) fn bands(profile: &Profile) -> BTreeSet<u16> {
    NgcCell::ALL.iter().map(|&name| band(name, name.row().frequency, profile)).collect()
}

/// The channel that a cell is tied to. Its own tie holds on any frequency.
pub(crate) fn tie(name: NgcCell, frequency: usize, profile: &Profile) -> Option<usize> {
    let own = profile.cells.get(&name).and_then(|cell| cell.channel);
    own.or_else(|| setting(name, frequency, profile, |cell| cell.channel))
}

/// Whether a cell is tied to another channel than Cell A or G is on its frequency. What the UE hears
/// of those two then shows nothing of this cell's cable.
pub(crate) fn has_own_cable(name: NgcCell, frequency: usize, profile: &Profile) -> bool {
    let usual = LEADERS[..2].get(frequency - 1).and_then(|&leader| tie(leader, frequency, profile));
    tie(name, frequency, profile).is_some_and(|channel| Some(channel) != usual)
}

/// The band for which a channel's level is reckoned: that of the first cell that is tied to it, or
/// else of the frequency that it usually has.
pub(super) fn usual_band(profile: &Profile, channel: usize) -> u16 {
    let tied = profile.cells.iter().find(|(_, cell)| cell.channel == Some(channel));
    let name = *tied.map(|(name, _)| name).or(LEADERS.get(channel)).unwrap_or(&NgcCell::A);
    band(name, name.row().frequency, profile)
}

/// The profile with Cell A on `channel`, in the place of another cell.
pub(crate) fn with_cell_a_as(
    name: NgcCell,
    frequency: usize,
    channel: usize,
    profile: &Profile,
) -> Profile {
    let mut changed = profile.clone();
    let cell = changed.cells.entry(NgcCell::A).or_default();
    cell.channel = Some(channel);
    cell.band = Some(BandName(band(name, frequency, profile)));
    cell.arfcn = arfcn(name, frequency, profile);
    cell.bandwidth_mhz = setting(name, frequency, profile, |cell| cell.bandwidth_mhz);
    changed
}
