//! How the cells of a case are put on a radio's channels.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::RangeInclusive;

use crate::placement;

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
    /// Whether an oscillator that channels share can be moved while they stream.
    pub moves_shared_lo: bool,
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
            moves_shared_lo: true,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    TunerPerChannel,
    /// The radio shifts each channel digitally from one oscillator.
    SharedLo,
    /// A channel follows whichever of its cells is on.
    Retune,
    /// One channel carries the sum of the cells, each shifted digitally.
    Summed,
    /// Each cell keeps its channel, and the oscillator that they share follows whichever is on.
    MovedLo,
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::TunerPerChannel => "a tuner per channel",
            Self::SharedLo => "one shared LO with digital offsets",
            Self::Retune => "one channel, retuned for each cell",
            Self::Summed => "summed on one channel",
            Self::MovedLo => "one shared LO, moved for each cell",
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

impl Route {
    pub(crate) fn tuning(&self) -> Tuning {
        Tuning { rx_hz: self.channel_rx_hz, tx_hz: self.channel_tx_hz }
    }
}

/// The centre frequencies of one channel.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tuning {
    pub rx_hz: f64,
    pub tx_hz: f64,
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
        Self::choose_tied(cells, &[], on_together, limits)
    }

    /// The same, where `ties` may name the channel that each cell must be on.
    pub fn choose_tied(
        cells: &[Carrier],
        ties: &[Option<usize>],
        on_together: bool,
        limits: &Limits,
    ) -> Result<Self, String> {
        placement::choose(cells, ties, on_together, limits)
    }

    /// Adds a route for a second receiving antenna of each cell, after those of the cells, if a radio
    /// of `channels` has as many to spare as are used. A channel that is retuned can have no twin.
    pub fn add_second_antennas(&mut self, channels: usize) {
        let used = self.used_channels();
        let free = (0..channels).filter(|channel| !used.contains(channel));
        let twins: BTreeMap<usize, usize> = used.iter().copied().zip(free).collect();
        if twins.len() == used.len() && !self.retunes() {
            let twin = |route: Route| Route { channel: twins[&route.channel], ..route };
            self.routes.extend(self.routes.clone().into_iter().map(twin));
        }
    }

    /// How many of the radio's channels are used.
    pub fn channels(&self) -> usize {
        self.used_channels().len().max(1)
    }

    /// The channels that carry a cell, rising. The radio is opened with these alone.
    pub fn used_channels(&self) -> Vec<usize> {
        let used: BTreeSet<usize> = self.routes.iter().map(|route| route.channel).collect();
        used.into_iter().collect()
    }

    /// Where each of the [used channels](Self::used_channels) starts: at its first cell or, under
    /// an oscillator that moves, at the first of all.
    pub fn first_tuning(&self) -> Vec<Tuning> {
        let moves = self.strategy == Strategy::MovedLo;
        let first = |channel| self.routes.iter().find(|route| moves || route.channel == channel);
        self.used_channels().into_iter().filter_map(first).map(Route::tuning).collect()
    }

    /// Whether the radio is tuned again while it streams.
    pub fn retunes(&self) -> bool {
        matches!(self.strategy, Strategy::Retune | Strategy::MovedLo)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Choice = Result<(Strategy, Vec<usize>), String>;

    fn tied(megahertz: &[f64], ties: &[Option<usize>], together: bool, limits: &Limits) -> Choice {
        let carrier =
            |mhz: &f64| Carrier { tx_hz: mhz * 1e6, rx_hz: (mhz - 95.0) * 1e6, width_hz: 9.36e6 };
        let cells: Vec<_> = megahertz.iter().map(carrier).collect();
        let plan = Plan::choose_tied(&cells, ties, together, limits)?;
        Ok((plan.strategy, plan.routes.iter().map(|route| route.channel).collect()))
    }

    fn choose(megahertz: &[f64], on_together: bool, limits: &Limits) -> Choice {
        tied(megahertz, &[], on_together, limits)
    }

    #[test]
    fn a_tied_cell_stays_on_its_channel_and_others_join_their_frequency() {
        let separate = Limits::new(15_360_000, 2);
        let shared = Limits { shared_lo_span_hz: Some(25e6), ..separate.clone() };
        let (same, far, apart) = ([1842.5; 2], [1812.5, 1872.5], [Some(1), Some(0)]);
        assert_eq!(choose(&same, true, &separate), Ok((Strategy::Summed, vec![0, 0])));
        assert_eq!(tied(&same, &apart, true, &shared), Ok((Strategy::SharedLo, vec![1, 0])));
        assert_eq!(
            tied(&same, &[None, Some(1)], true, &shared),
            Ok((Strategy::SharedLo, vec![0, 1]))
        );
        assert_eq!(tied(&far, &apart, false, &shared), Ok((Strategy::MovedLo, vec![1, 0])));
        assert_eq!(tied(&far, &[Some(1); 2], false, &separate), Ok((Strategy::Retune, vec![1, 1])));
        let fixed = Limits { moves_shared_lo: false, ..shared.clone() };
        for (refusal, cause) in [
            (tied(&far, &apart, true, &shared), "at once, over 69.4 MHz"),
            (tied(&far, &apart, false, &fixed), "in turn, over 69.4 MHz"),
            (tied(&far, &[Some(1); 2], true, &separate), "they share channel 1"),
            (tied(&far, &[Some(2)], true, &separate), "channel 2, and the radio has 2"),
        ] {
            assert!(refusal.as_ref().is_err_and(|text| text.contains(cause)), "{refusal:?}");
        }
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
