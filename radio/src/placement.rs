//! Finds the [`Plan`] that fits a radio.

use crate::{Carrier, Limits, Plan, Route, Strategy};

/// The part of the sample rate that a radio's filters pass.
const USABLE_BAND: f64 = 0.85;

/// Where a cell goes that is not tied, and is the first such on its frequency.
#[derive(Clone, Copy, PartialEq)]
enum Newcomer {
    /// To a free channel while there is one.
    Spreads,
    /// To the channel that is nearest in frequency.
    Joins,
}

pub(crate) fn choose(
    cells: &[Carrier],
    ties: &[Option<usize>],
    on_together: bool,
    limits: &Limits,
) -> Result<Plan, String> {
    check_reach(cells, ties, limits)?;
    let [spread, joined] = [Newcomer::Spreads, Newcomer::Joins]
        .map(|newcomer| assign(cells, ties, limits.channels, newcomer));
    let obstacle = match at_once(&spread, limits) {
        Ok(plan) => return Ok(plan),
        Err(obstacle) => obstacle,
    };
    let plan = at_once(&joined, limits).ok();
    plan.or_else(|| in_turn(joined, limits).filter(|_| !on_together)).ok_or_else(|| {
        let distinct = (0..cells.len()).filter(|&n| !cells[..n].contains(&cells[n])).count();
        let when = if on_together { "at once" } else { "in turn" };
        let megahertz = width_hz(&spread) / 1e6;
        format!(
            "it needs cells on {distinct} frequencies {when}, over {megahertz:.1} MHz, and {obstacle}"
        )
    })
}

fn check_reach(cells: &[Carrier], ties: &[Option<usize>], limits: &Limits) -> Result<(), String> {
    let mut frequencies = cells.iter().flat_map(|cell| [cell.tx_hz, cell.rx_hz]);
    if let Some(hz) = frequencies.find(|hz| !limits.frequencies_hz.contains(hz)) {
        let (low, high) = (limits.frequencies_hz.start() / 1e6, limits.frequencies_hz.end() / 1e6);
        let needed = hz / 1e6;
        return Err(format!("it needs {needed} MHz, and the radio tunes from {low} to {high} MHz"));
    }
    match ties.iter().flatten().find(|&&channel| channel >= limits.channels) {
        Some(channel) => {
            Err(format!("it needs channel {channel}, and the radio has {}", limits.channels))
        }
        None => Ok(()),
    }
}

/// Gives each cell a channel, which is tuned to it. Cells of one frequency stay together, unless
/// they are tied.
fn assign(
    cells: &[Carrier],
    ties: &[Option<usize>],
    channels: usize,
    newcomer: Newcomer,
) -> Vec<Route> {
    let tie = |index: usize| ties.get(index).copied().flatten();
    let mut chosen: Vec<Option<usize>> = (0..cells.len()).map(tie).collect();
    let route = |(index, &carrier): (usize, &Carrier)| {
        let twin = (0..index).find(|&other| cells[other] == carrier && tie(other).is_none());
        let free = (0..channels).find(|&channel| !chosen.contains(&Some(channel)));
        let placed = cells.iter().zip(&chosen).filter(|(_, channel)| channel.is_some());
        let nearest = placed.min_by_key(|(other, _)| (other.tx_hz - carrier.tx_hz).abs() as u64);
        let channel = tie(index)
            .or(twin.and_then(|twin| chosen[twin]))
            .or(free.filter(|_| newcomer == Newcomer::Spreads))
            .or(nearest.and_then(|(_, channel)| *channel))
            .unwrap_or(0);
        chosen[index] = Some(channel);
        Route { carrier, channel, channel_tx_hz: carrier.tx_hz, channel_rx_hz: carrier.rx_hz }
    };
    cells.iter().enumerate().map(route).collect()
}

/// The plan that never retunes, or what stands in its way.
fn at_once(routes: &[Route], limits: &Limits) -> Result<Plan, String> {
    let channel_span = USABLE_BAND * f64::from(limits.sample_rate);
    let centred = |route: &Route| {
        let (channel, megahertz) = (route.channel, channel_span / 1e6);
        let sharing: Vec<Route> =
            routes.iter().copied().filter(|other| other.channel == channel).collect();
        if fits(&sharing, channel_span) {
            let [tx, rx] = spans(&sharing);
            Ok(Route { channel_tx_hz: tx.centre, channel_rx_hz: rx.centre, ..*route })
        } else if (0..limits.channels).all(|n| routes.iter().any(|other| other.channel == n)) {
            Err(format!("the radio has {} channel(s) of {megahertz:.1} MHz", limits.channels))
        } else {
            Err(format!("they share channel {channel}, which carries {megahertz:.1} MHz"))
        }
    };
    let centred = routes.iter().map(centred).collect::<Result<_, _>>()?;
    let strategy = match limits.shared_lo_span_hz {
        _ if routes.len() <= 1 => Strategy::TunerPerChannel,
        _ if is_one_channel(routes) => Strategy::Summed,
        None => Strategy::TunerPerChannel,
        Some(reach) if fits(routes, reach) => Strategy::SharedLo,
        Some(reach) => {
            let megahertz = reach / 1e6;
            return Err(format!(
                "the radio's channels share an oscillator and cover {megahertz} MHz"
            ));
        }
    };
    Ok(Plan { strategy, routes: centred })
}

/// The plan that follows whichever cell is on.
fn in_turn(routes: Vec<Route>, limits: &Limits) -> Option<Plan> {
    let moves_lo = limits.shared_lo_span_hz.is_some() && !is_one_channel(&routes);
    let strategy = if moves_lo { Strategy::MovedLo } else { Strategy::Retune };
    (limits.retunes && (limits.moves_shared_lo || !moves_lo)).then_some(Plan { strategy, routes })
}

fn is_one_channel(routes: &[Route]) -> bool {
    routes.windows(2).all(|pair| pair[0].channel == pair[1].channel)
}

/// One carrier needs no shift, so it fits whatever the span.
fn fits(routes: &[Route], span_hz: f64) -> bool {
    routes.windows(2).all(|pair| pair[0].carrier == pair[1].carrier) || width_hz(routes) <= span_hz
}

fn width_hz(routes: &[Route]) -> f64 {
    let [tx, rx] = spans(routes);
    tx.width.max(rx.width)
}

struct Span {
    centre: f64,
    width: f64,
}

/// What the carriers cover, sent and received.
fn spans(routes: &[Route]) -> [Span; 2] {
    let centres: [fn(&Carrier) -> f64; 2] = [|cell| cell.tx_hz, |cell| cell.rx_hz];
    centres.map(|centre| {
        let edges = |side: f64| {
            routes.iter().map(move |route| centre(&route.carrier) + side * route.carrier.width_hz)
        };
        let (low, high) = (edges(-0.5).fold(f64::MAX, f64::min), edges(0.5).fold(0.0, f64::max));
        Span { centre: (low + high) / 2.0, width: high - low }
    })
}
