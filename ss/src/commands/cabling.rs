//! Which cell is on which connector, over all the cases that a bench can run.

use std::collections::BTreeSet;

use nrss_radio::Plan;
use serde::Serialize;

use crate::cases::{self, Case};
use crate::cells::{Cell, NgcCell};
use crate::config::channel::Channel;
use crate::config::{ConfigError, Profile, Settings};
use crate::radio;

/// The cells of a case on the radio.
pub(super) struct Placed {
    pub(super) cells: Vec<Cell>,
    pub(super) plan: Plan,
}

impl Placed {
    /// `None` for a case that is not applicable, or has no NR cell.
    pub(super) fn of(case: &Case, settings: &Settings) -> Result<Option<Self>, ConfigError> {
        if case.layout.is_wlan() || case.obstacle(settings).is_some() {
            return Ok(None);
        }
        let cells = case.cells(settings)?;
        let plan =
            radio::plan(&settings.profile, &cells, case.layout.on_together).map_err(ConfigError)?;
        Ok(Some(Self { cells, plan }))
    }

    pub(super) fn all(settings: &Settings) -> Result<Vec<Self>, ConfigError> {
        cases::ALL.iter().filter_map(|case| Self::of(case, settings).transpose()).collect()
    }

    /// Each cell with its channel.
    pub(super) fn channels(&self) -> impl Iterator<Item = (&Cell, usize)> {
        self.cells.iter().zip(self.plan.routes.iter().map(|route| route.channel))
    }
}

/// One channel of a real radio.
#[derive(Serialize)]
pub(super) struct Cable {
    pub(super) channel: usize,
    port: String,
    tx_antenna: Option<String>,
    rx_antenna: Option<String>,
    tx_gain_db: f64,
    rx_gain_db: f64,
    cable_loss_db: f64,
    time_advance_samples: u32,
    serving_level_dbm: Option<f64>,
    pub(super) cells: BTreeSet<NgcCell>,
}

pub(super) fn cables(profile: &Profile, placed: &[Placed]) -> Vec<Cable> {
    let soapy = &profile.radio.soapy;
    let cable = |number: usize| {
        let (channel, port) = (Channel::of(profile, number), soapy.ports[number]);
        let level = channel.serving_dbm().or(radio::serving_dbm(profile).map(f64::from));
        let carried = placed.iter().flat_map(Placed::channels).filter(|(_, on)| *on == number);
        Cable {
            channel: number,
            port: soapy.port_names.get(port).cloned().unwrap_or_else(|| port.to_string()),
            tx_antenna: channel.tx_antenna,
            rx_antenna: channel.rx_antenna,
            tx_gain_db: channel.tx_gain_db,
            rx_gain_db: channel.rx_gain_db,
            cable_loss_db: channel.cable_loss_db,
            time_advance_samples: channel.time_advance_samples,
            serving_level_dbm: level.map(|dbm| (dbm * 10.0).round() / 10.0),
            cells: carried.map(|(cell, _)| cell.name).collect(),
        }
    };
    (0..profile.radio.channels).map(cable).collect()
}

/// Why the bench cannot be cabled as the profile has it. It can still listen, and a case with one
/// carrier can still run, so the profile itself is not refused for these.
pub(super) fn fault(cables: &[Cable], cells: &[Cell]) -> Option<String> {
    let shares_connector = |cable: &&Cable| cable.rx_antenna.as_deref() == Some("TX/RX");
    let connector = cables.iter().find(shares_connector).map(|cable| {
        format!(
            "the `rx_antenna` of channel {} is \"TX/RX\", but a USRP that transmits receives on RX2 \
             whatever is set",
            cable.channel
        )
    });
    connector.or_else(|| radio::overlap(cells))
}

pub(super) fn table(cables: &[Cable]) -> String {
    let head =
        ["Channel", "Port", "TX", "RX", "TX gain", "RX gain", "Cable loss", "Level", "Cells"];
    let rows: Vec<_> =
        std::iter::once(head.map(String::from)).chain(cables.iter().map(Cable::row)).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let line = |row: &[String; 9]| {
        let padded = |(n, text)| format!("{text:0$}  ", width(n).unwrap_or(0));
        row.iter().enumerate().map(padded).collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}

impl Cable {
    fn row(&self) -> [String; 9] {
        let antenna = |name: &Option<String>| name.clone().unwrap_or_else(|| "default".to_owned());
        let cells: Vec<String> = self.cells.iter().map(ToString::to_string).collect();
        [
            self.channel.to_string(),
            self.port.clone(),
            antenna(&self.tx_antenna),
            antenna(&self.rx_antenna),
            format!("{} dB", self.tx_gain_db),
            format!("{} dB", self.rx_gain_db),
            format!("{} dB", self.cable_loss_db),
            self.serving_level_dbm.map_or("unknown".to_owned(), |dbm| format!("{dbm} dBm")),
            if cells.is_empty() { "none".to_owned() } else { cells.join(" ") },
        ]
    }
}
