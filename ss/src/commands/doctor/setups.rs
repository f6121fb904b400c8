//! The ways in which cases tune the radio, each of which has a level and a delay of its own.

use std::collections::BTreeSet;

use crate::cells::Cell;
use crate::commands::cabling::Placed;
use crate::config::Profile;

/// The channels that stream together.
pub(super) type Setup<'a> = Vec<Seat<'a>>;

pub(super) struct Seat<'a> {
    pub(super) channel: usize,
    /// The channel is tuned to it.
    pub(super) cell: &'a Cell,
    /// Whether a case has the cell there. If not, the channel only keeps the others company.
    pub(super) is_examined: bool,
}

/// First comes the heaviest load: every channel that a case uses, tuned to the first cell.
pub(super) fn all<'a>(profile: &Profile, cases: &'a [Placed]) -> Vec<Setup<'a>> {
    let mut used: BTreeSet<usize> =
        cases.iter().flat_map(|case| case.plan.used_channels()).collect();
    if profile.radio.rx_antennas > 1 {
        used.extend(0..profile.radio.channels);
    }
    let first = cases.iter().flat_map(Placed::channels).min_by_key(|(cell, _)| cell.name);
    let heaviest = first.map(|(cell, channel)| alone(cell, channel, used));
    let shares_lo = profile.radio.soapy.shared_lo_span_mhz > 0.0;
    let mut seen = BTreeSet::new();
    let is_new = |setup: &Setup<'_>| {
        let hz = |seat: &Seat<'_>| seat.cell.config.dl_center_hz();
        // A Lime changes its oversampling, and so its delay, to shift its channels apart.
        let is_shifted = shares_lo && setup.iter().any(|seat| hz(seat) != hz(&setup[0]));
        let before = seen.len();
        let examined = setup.iter().filter(|seat| seat.is_examined);
        seen.extend(examined.map(|seat| (seat.channel, hz(seat), is_shifted)));
        seen.len() > before
    };
    heaviest.into_iter().chain(cases.iter().flat_map(of_case)).filter(is_new).collect()
}

fn of_case(case: &Placed) -> Vec<Setup<'_>> {
    let used = case.plan.used_channels();
    if case.plan.retunes() || used.len() == 1 {
        return case.channels().map(|(cell, channel)| alone(cell, channel, used.clone())).collect();
    }
    let first_on = |wanted| case.channels().find(|(_, channel)| *channel == wanted);
    let seats = used.into_iter().filter_map(first_on);
    vec![seats.map(|(cell, channel)| Seat { channel, cell, is_examined: true }).collect()]
}

fn alone(cell: &Cell, on: usize, channels: impl IntoIterator<Item = usize>) -> Setup<'_> {
    channels.into_iter().map(|channel| Seat { channel, cell, is_examined: channel == on }).collect()
}
