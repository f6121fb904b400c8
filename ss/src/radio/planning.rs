//! The radio plan of a case on a bench.

use nrss_phy::SUBCARRIERS_PER_PRB;
use nrss_radio::{Carrier, Limits, Plan};

use crate::cells::{self, Cell};
use crate::config::radio::{DriverFamily, RadioKind};
use crate::config::{Profile, carrier};

/// How `cells` go on the profile's radio, or why they cannot. Route i is that of cell i.
pub(crate) fn plan(profile: &Profile, cells: &[Cell], on_together: bool) -> Result<Plan, String> {
    let kind = profile.radio.kind;
    if let Some(overlap) = overlap(cells).filter(|_| on_together && kind == RadioKind::Soapy) {
        return Err(format!("its cells are on at once, and {overlap}"));
    }
    let mut ties: Vec<_> =
        cells.iter().map(|cell| carrier::tie(cell.name, cell.frequency, profile)).collect();
    let is_simulated =
        matches!(kind, RadioKind::Loopback | RadioKind::Direct | RadioKind::Ueransim);
    if is_simulated && profile.cells.values().all(|cell| cell.channel.is_none()) {
        // There a channel costs nothing, and gives each cell a path of its own.
        ties = (0..cells.len()).map(Some).collect();
    }
    // Free channels go to the test frequencies in order, so that cells seldom change connectors.
    let mut order: Vec<usize> = (0..cells.len()).collect();
    order.sort_by_key(|&index| cells[index].frequency);
    let (carriers, ties): (Vec<_>, Vec<_>) =
        order.iter().map(|&index| (carrier_of(&cells[index]), ties[index])).unzip();
    let mut plan = Plan::choose_tied(&carriers, &ties, on_together, &limits(profile, cells.len()))?;
    for (index, route) in order.into_iter().zip(plan.routes.clone()) {
        plan.routes[index] = route;
    }
    Ok(plan)
}

fn limits(profile: &Profile, cells: usize) -> Limits {
    let settings = &profile.radio;
    let mut limits = Limits::new(settings.sample_rate, settings.channels);
    match settings.kind {
        RadioKind::Soapy => {
            let [low, high] = settings.soapy.tuning_range_mhz;
            limits.frequencies_hz = low * 1e6..=high * 1e6;
            limits.shared_lo_span_hz =
                Some(settings.soapy.shared_lo_span_mhz * 1e6).filter(|span| *span > 0.0);
            // LimeSuite moves its channels one by one, and sets its clocks anew while they differ.
            limits.moves_shared_lo = settings.soapy.family != DriverFamily::Lime;
        }
        // These carry one baseband signal, with no frequency.
        RadioKind::Zmq | RadioKind::Rfsim => (limits.channels, limits.retunes) = (1, false),
        RadioKind::Loopback | RadioKind::Direct | RadioKind::Ueransim => {
            limits.channels = cells.max(settings.channels)
        }
    }
    limits
}

fn carrier_of(Cell { config, .. }: &Cell) -> Carrier {
    Carrier {
        tx_hz: config.dl_center_hz() as f64,
        rx_hz: config.ul_center_hz() as f64,
        width_hz: f64::from(config.downlink.prbs)
            * SUBCARRIERS_PER_PRB as f64
            * f64::from(config.scs.hz()),
    }
}

/// Names two of `cells` whose carriers are neither the same nor clear of each other.
pub(crate) fn overlap(cells: &[Cell]) -> Option<String> {
    cells::pairs(cells).find_map(|(one, other)| {
        let [a, b] = [one, other].map(carrier_of);
        let (apart, needed) = (
            [a.tx_hz - b.tx_hz, a.rx_hz - b.rx_hz, a.tx_hz - b.rx_hz, a.rx_hz - b.tx_hz]
                .into_iter()
                .fold(f64::MAX, |least, hz| least.min(hz.abs())),
            (a.width_hz + b.width_hz) / 2.0,
        );
        (a != b && apart < needed).then(|| {
            format!(
                "the carriers of Cells {} and {} overlap: their centres are {:.2} MHz apart, and \
                 must be the same or at least {:.2} MHz apart",
                one.name,
                other.name,
                apart / 1e6,
                needed / 1e6
            )
        })
    })
}

fn device_channel(profile: &Profile, ours: usize) -> usize {
    let port = profile.radio.soapy.ports.get(ours).copied();
    port.filter(|_| profile.radio.kind == RadioKind::Soapy).unwrap_or(ours)
}

/// Of each cell, as the device numbers them. There are none if the cells do not fit.
pub(crate) fn device_channels(profile: &Profile, cells: &[Cell], on_together: bool) -> Vec<usize> {
    let routes = plan(profile, cells, on_together).map(|plan| plan.routes).unwrap_or_default();
    routes.iter().map(|route| device_channel(profile, route.channel)).collect()
}

/// The plan in one line, with channels numbered as the device numbers them.
pub(crate) fn describe(plan: &Plan, cells: &[Cell], profile: &Profile) -> String {
    let places = cells.iter().zip(&plan.routes).map(|(cell, route)| {
        let channel = match (device_channel(profile, route.channel), route.channel) {
            (port, ours) if port != ours => format!("{port} (the profile's {ours})"),
            (port, _) => port.to_string(),
        };
        format!("Cell {} on channel {channel} at {} MHz", cell.name, route.carrier.tx_hz / 1e6)
    });
    format!("{}: {}", plan.strategy, places.collect::<Vec<_>>().join(", "))
}
