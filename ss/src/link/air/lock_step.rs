//! The cells and the reference UE on the simulated air, stepped in turn on one thread.

use std::collections::VecDeque;
use std::time::Duration;

use nrss_radio::{Radio, Trouble};
use nrss_ue::{Modem, ModemSettings, Ue};

use super::SampleSide;
use super::station::{Order, Report, Station};
use crate::link::{LinkError, LinkSetup};

pub(super) struct LockStep {
    station: Station,
    modem: Modem,
}

impl LockStep {
    pub(super) fn new(station: Station, ue_end: Box<dyn Radio>, setup: &LinkSetup<'_>) -> Self {
        let mut settings = ModemSettings::new(&setup.settings.ue.reference, setup.seed);
        settings.path_loss_db = setup.settings.profile.radio.air.path_loss_db;
        Self { station, modem: Modem::new(ue_end, settings) }
    }
}

impl SampleSide for LockStep {
    fn advance(&mut self, orders: &mut VecDeque<Order>) -> Result<Duration, LinkError> {
        self.station.obey_all(orders);
        self.station.transmit()?;
        self.modem.run_until(self.station.next_slot_end())?;
        self.station.receive()?;
        Ok(self.station.now())
    }

    fn serve_ue(&mut self, ue: &mut Ue) {
        self.modem.serve(ue, self.station.now());
    }

    fn next_report(&mut self) -> Option<Report> {
        self.station.next_report()
    }

    fn trouble(&self) -> Trouble {
        self.station.trouble()
    }
}
