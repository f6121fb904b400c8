//! Opens the link that a profile describes.

mod credentials;
#[cfg(test)]
mod tests;
pub(crate) mod wlan;

use nrss_l2::gnb::Loss;
use nrss_link::air::{self, Peer};
pub(crate) use nrss_link::{
    AtPipe, Command, ConnectionId, Direction, Event, Leftovers, Link, LinkError, RadioTrouble,
    UplinkQuality,
};
use nrss_link::{Direct, Joined, NrSide, ReferenceUe, SERVING_DBM, Ueransim, WallClock};
use nrss_radio::SoapyDevice;
use nrss_ue::{ModemSettings, Setup};

use crate::cells::Cell;
use crate::config::Settings;
use crate::config::radio::RadioKind;
use crate::config::wlan::WlanKind;
use crate::radio::{self, RadioError, RadioSetup};

/// Everything that a link is opened with.
pub(crate) struct LinkSetup<'a> {
    pub(crate) settings: &'a Settings,
    /// The NR cells, if any. Commands and events name a cell by its position here.
    pub(crate) cells: &'a [Cell],
    /// Whether there is WLAN Cell 27 as well.
    pub(crate) wlan: bool,
    /// Whether the case ever has more than one cell on air.
    pub(crate) cells_on_together: bool,
    pub(crate) seed: u64,
    /// What the link of the case before left.
    pub(crate) leftovers: Leftovers,
    /// Whether to give [`Event::Mac`].
    pub(crate) capture_mac: bool,
    /// Where to record the samples, as a path without extension.
    pub(crate) record_iq: Option<std::path::PathBuf>,
}

impl<'a> LinkSetup<'a> {
    /// For cells that are on air outside a case.
    pub(crate) fn plain(settings: &'a Settings, cells: &'a [Cell]) -> Self {
        Self {
            settings,
            cells,
            wlan: false,
            cells_on_together: true,
            seed: 1,
            leftovers: Leftovers::default(),
            capture_mac: false,
            record_iq: None,
        }
    }
}

/// Opens the link that the profile describes.
pub(crate) fn open(mut setup: LinkSetup<'_>) -> Result<Box<dyn Link>, LinkError> {
    let mut device = setup.leftovers.device.take();
    let profile = &setup.settings.profile;
    let has_cells = !setup.cells.is_empty();
    if setup.wlan {
        wlan::plan(profile).map_err(LinkError)?;
    }
    if setup.wlan && has_cells {
        wlan::check_beside_cells(profile).map_err(LinkError)?;
    }
    let has_reference_ue = match has_cells || !setup.wlan {
        true => profile.radio.kind.has_reference_ue(),
        false => profile.wlan_kind() == WlanKind::Simulated,
    };
    let ue = || reference_setup(setup.settings, setup.seed, setup.leftovers.ue_memory.clone());
    let reference = has_reference_ue.then(|| ReferenceUe::new(ue())).transpose()?;
    let wlan = setup.wlan.then(|| wlan::open(setup.settings, setup.seed)).transpose()?;
    let cells: Vec<_> = setup.cells.iter().map(Cell::for_link).collect();
    let direct = || Box::new(Direct::new(&cells, &setup.settings.ue.reference));
    let nr: Box<dyn NrSide> = match profile.radio.kind {
        // The WLAN alone needs no radio, only a clock and a search that finds no cell.
        _ if !has_cells && has_reference_ue => direct(),
        _ if !has_cells => Box::new(WallClock::start()),
        RadioKind::Direct => direct(),
        RadioKind::Ueransim => {
            let ueransim = &profile.radio.ueransim;
            let first = std::net::SocketAddrV4::new(ueransim.first_address, ueransim.port);
            Box::new(Ueransim::open(first, &cells)?)
        }
        RadioKind::Loopback | RadioKind::Zmq | RadioKind::Rfsim | RadioKind::Soapy => {
            open_air(&setup, &cells, &mut device)?
        }
    };
    Ok(Box::new(Joined { nr, wlan, reference, inherited: Leftovers { device, ..setup.leftovers } }))
}

fn open_air(
    setup: &LinkSetup<'_>,
    cells: &[nrss_link::Cell],
    device: &mut Option<SoapyDevice>,
) -> Result<Box<dyn NrSide>, LinkError> {
    let settings = &setup.settings.profile.radio;
    let radio = RadioSetup {
        settings: setup.settings,
        cells: setup.cells,
        cells_on_together: setup.cells_on_together,
        seed: setup.seed,
        record_iq: setup.record_iq.as_deref(),
    };
    air::check_driver_is_free()?;
    let opened = radio::open(&radio, device).map_err(|RadioError(why)| LinkError(why))?;
    let dropouts_per_minute = settings.air.dropouts_per_minute;
    let peer = match opened.ue_end {
        Some(radio) => Peer::Simulated { radio, modem: modem_settings(setup), dropouts_per_minute },
        None if settings.kind == RadioKind::Soapy => {
            Peer::Real { cpu: radio::sample_cpu(settings) }
        }
        None => Peer::Socket,
    };
    let loss = Loss { share: settings.air.block_loss, seed: setup.seed };
    air::open(opened.radio, peer, cells, loss, setup.capture_mac)
}

fn modem_settings(setup: &LinkSetup<'_>) -> ModemSettings {
    let ue = &setup.settings.ue.reference;
    let mut settings = ModemSettings::new(ue, setup.seed);
    settings.path_loss_db = match setup.cells.first() {
        // Levels are then absolute: a cell sends at the power that it announces.
        Some(cell) if ue.power_control => f32::from(cell.config.ssb.power_dbm) - SERVING_DBM,
        _ => setup.settings.profile.radio.air.path_loss_db,
    };
    settings
}

/// A reference UE with the USIM and the `[reference]` table of the UE file.
pub(crate) fn reference_setup(settings: &Settings, seed: u64, memory: Option<String>) -> Setup {
    let subscription = &settings.subscription;
    let mut setup = Setup::new(subscription.usim.clone(), settings.ue.reference.clone(), seed);
    setup.suci_key = subscription.suci_keys.first().cloned();
    setup.memory = memory;
    setup
}
