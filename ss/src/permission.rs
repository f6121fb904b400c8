//! The guard on what a real radio may transmit.

use crate::cells::Cell;
use crate::config::radio::RadioKind;
use crate::config::{ConfigError, Settings};

impl Settings {
    /// Refuses to put `cells` on a real radio unless the bench is shielded and their PLMNs are
    /// test networks or named exceptions.
    pub(crate) fn permit_transmission(&self, cells: &[Cell]) -> Result<(), ConfigError> {
        let bench = &self.profile.bench;
        if self.profile.radio.kind != RadioKind::Soapy || cells.is_empty() {
            return Ok(());
        }
        if !bench.shielded {
            return Err(ConfigError(
                "refusing to transmit: this is a licensed band. Once the radio and the UE are in a shielded box or \
                 joined by cable, set `shielded = true` under [bench] in your profile"
                    .to_owned(),
            ));
        }
        self.permit_networks(cells)
    }

    /// Refuses `cells` whose PLMNs are neither test networks nor named exceptions.
    pub(crate) fn permit_networks(&self, cells: &[Cell]) -> Result<(), ConfigError> {
        let bench = &self.profile.bench;
        let permitted = |cell: &&Cell| {
            cell.tai.plmn.is_test_network()
                || bench.allow_plmns.iter().any(|plmn| plmn.0 == cell.tai.plmn)
        };
        match cells.iter().find(|cell| !permitted(cell)) {
            Some(Cell { name, tai, .. }) => Err(ConfigError(format!(
                "refusing to transmit: Cell {name} would broadcast {}, which is not a test network (MCC 001 to 012, \
                 or 999). If you have the right to, add it to `allow_plmns` under [bench]",
                tai.plmn
            ))),
            None => Ok(()),
        }
    }
}
