//! Chooses how the cells of a case are put on a radio's channels.

use std::fmt;
use std::ops::RangeInclusive;

/// The part of the sample rate that a radio's filters pass.
const USABLE_BAND: f64 = 0.85;

/// Where one cell is on air.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Carrier {
    pub tx_hz: f64,
    pub rx_hz: f64,
    /// The width of its resource blocks.
    pub width_hz: f64,
}

/// What a radio can do.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Limits {
    pub sample_rate: u32,
    pub channels: usize,
    /// If the channels share one oscillator: how wide a span they can cover between them.
    pub shared_lo_span_hz: Option<f64>,
    pub frequencies_hz: RangeInclusive<f64>,
    /// Whether the other end can follow a change of frequency.
    pub retunes: bool,
}

impl Limits {
    /// A radio whose channels tune anywhere, each by itself.
    pub fn new(sample_rate: u32, channels: usize) -> Self {
        Self {
            sample_rate,
            channels,
            shared_lo_span_hz: None,
            frequencies_hz: 0.0..=f64::MAX,
            retunes: true,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    TunerPerChannel,
    /// The radio shifts each channel digitally from one oscillator.
    SharedLo,
    /// One channel follows whichever cell is on.
    Retune,
    /// One channel carries the sum of the cells, each shifted digitally.
    Summed,
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::TunerPerChannel => "a tuner per channel",
            Self::SharedLo => "one shared LO with digital offsets",
            Self::Retune => "one channel, retuned for each cell",
            Self::Summed => "summed on one channel",
        })
    }
}

/// The way of one cell through the radio.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Route {
    pub carrier: Carrier,
    pub channel: usize,
    /// The centre frequencies of the channel while it carries this cell.
    pub channel_tx_hz: f64,
    pub channel_rx_hz: f64,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    pub strategy: Strategy,
    /// One for each cell.
    pub routes: Vec<Route>,
}

impl Plan {
    /// Takes the first strategy that fits, or gives the reason why none does.
    pub fn choose(cells: &[Carrier], on_together: bool, limits: &Limits) -> Result<Self, String> {
        let mut frequencies = cells.iter().flat_map(|cell| [cell.tx_hz, cell.rx_hz]);
        if let Some(hz) = frequencies.find(|hz| !limits.frequencies_hz.contains(hz)) {
            let (low, high) =
                (limits.frequencies_hz.start() / 1e6, limits.frequencies_hz.end() / 1e6);
            return Err(format!(
                "it needs {} MHz, and the radio tunes from {low} to {high} MHz",
                hz / 1e6
            ));
        }
        let mut distinct: Vec<Carrier> = Vec::new();
        let mut frequency_of = |cell: &Carrier| {
            distinct.iter().position(|known| known == cell).unwrap_or_else(|| {
                distinct.push(*cell);
                distinct.len() - 1
            })
        };
        let frequency_of: Vec<usize> = cells.iter().map(&mut frequency_of).collect();
        let (tx, rx) = (Span::of(cells, |cell| cell.tx_hz), Span::of(cells, |cell| cell.rx_hz));
        let strategy =
            strategy(cells.len(), distinct.len(), tx.width.max(rx.width), on_together, limits)?;
        let route = |(index, &carrier): (usize, &Carrier)| {
            let own = Route {
                carrier,
                channel: 0,
                channel_tx_hz: carrier.tx_hz,
                channel_rx_hz: carrier.rx_hz,
            };
            match strategy {
                Strategy::Retune => own,
                Strategy::Summed => {
                    Route { channel_tx_hz: tx.centre, channel_rx_hz: rx.centre, ..own }
                }
                _ if cells.len() <= limits.channels => Route { channel: index, ..own },
                _ => Route { channel: frequency_of[index], ..own },
            }
        };
        Ok(Self { strategy, routes: cells.iter().enumerate().map(route).collect() })
    }

    /// Adds a route for a second receiving antenna of each cell, after those of the cells, if a radio
    /// of `channels` has as many to spare as are used. A channel that is retuned can have no twin.
    pub fn add_second_antennas(&mut self, channels: usize) {
        let used = self.channels();
        if 2 * used <= channels && self.strategy != Strategy::Retune {
            let twins = self.routes.clone().into_iter();
            self.routes.extend(twins.map(|route| Route { channel: route.channel + used, ..route }));
        }
    }

    /// How many of the radio's channels are used.
    pub fn channels(&self) -> usize {
        self.routes.iter().map(|route| route.channel + 1).max().unwrap_or(1)
    }
}

fn strategy(
    cells: usize,
    frequencies: usize,
    span: f64,
    on_together: bool,
    limits: &Limits,
) -> Result<Strategy, String> {
    let channel_span = USABLE_BAND * f64::from(limits.sample_rate);
    let enough_channels = cells <= limits.channels || (2..=limits.channels).contains(&frequencies);
    let reach = match limits.shared_lo_span_hz {
        _ if cells <= 1 => return Ok(Strategy::TunerPerChannel),
        None if enough_channels => return Ok(Strategy::TunerPerChannel),
        Some(reach) if enough_channels && (span <= reach || frequencies == 1) => {
            return Ok(Strategy::SharedLo);
        }
        _ if span <= channel_span || frequencies == 1 => return Ok(Strategy::Summed),
        _ if !on_together && limits.retunes => return Ok(Strategy::Retune),
        Some(reach) if enough_channels => {
            format!("the radio's channels share an oscillator and cover {} MHz", reach / 1e6)
        }
        _ => {
            format!("the radio has {} channel(s) of {:.1} MHz", limits.channels, channel_span / 1e6)
        }
    };
    let when = if on_together { "at once" } else { "in turn" };
    Err(format!(
        "it needs cells on {frequencies} frequencies {when}, over {:.1} MHz, and {reach}",
        span / 1e6
    ))
}

struct Span {
    centre: f64,
    width: f64,
}

impl Span {
    fn of(cells: &[Carrier], centre: impl Fn(&Carrier) -> f64) -> Self {
        let low =
            cells.iter().map(|cell| centre(cell) - cell.width_hz / 2.0).fold(f64::MAX, f64::min);
        let high = cells.iter().map(|cell| centre(cell) + cell.width_hz / 2.0).fold(0.0, f64::max);
        Self { centre: (low + high) / 2.0, width: high - low }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn choose(
        megahertz: &[f64],
        on_together: bool,
        limits: &Limits,
    ) -> Result<(Strategy, Vec<usize>), String> {
        let carrier =
            |mhz: &f64| Carrier { tx_hz: mhz * 1e6, rx_hz: (mhz - 95.0) * 1e6, width_hz: 9.36e6 };
        let plan =
            Plan::choose(&megahertz.iter().map(carrier).collect::<Vec<_>>(), on_together, limits)?;
        Ok((plan.strategy, plan.routes.iter().map(|route| route.channel).collect()))
    }

    #[test]
    fn each_radio_gets_the_best_strategy_that_it_can_do() {
        let separate = Limits::new(15_360_000, 2);
        let shared = Limits { shared_lo_span_hz: Some(25e6), ..separate.clone() };
        let (narrow, wide) = (Limits::new(15_360_000, 1), Limits::new(30_720_000, 1));
        let (near, far) = ([1842.5, 1852.5], [1812.5, 1872.5]);
        assert_eq!(choose(&far, true, &separate), Ok((Strategy::TunerPerChannel, vec![0, 1])));
        assert_eq!(
            choose(&[1842.5, 1842.5, 1872.5], true, &separate),
            Ok((Strategy::TunerPerChannel, vec![0, 0, 1]))
        );
        assert_eq!(choose(&near, true, &shared), Ok((Strategy::SharedLo, vec![0, 1])));
        assert_eq!(choose(&far, false, &shared), Ok((Strategy::Retune, vec![0, 0])));
        assert_eq!(choose(&near, true, &wide), Ok((Strategy::Summed, vec![0, 0])));
        assert_eq!(choose(&[1842.5; 2], true, &narrow), Ok((Strategy::Summed, vec![0, 0])));
        assert!(
            choose(&far, true, &shared)
                .unwrap_err()
                .contains("share an oscillator and cover 25 MHz")
        );
        assert!(
            choose(&near, true, &narrow)
                .unwrap_err()
                .contains("2 frequencies at once, over 19.4 MHz")
        );
        assert!(choose(&near, false, &Limits { retunes: false, ..narrow }).is_err());
        let mini = Limits { frequencies_hz: 10e6..=3.5e9, ..wide };
        assert!(choose(&[3600.0], false, &mini).unwrap_err().contains("needs 3600 MHz"));
    }
}
