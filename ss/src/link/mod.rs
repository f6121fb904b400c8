//! What joins the network's signalling to a UE: the layers below RRC, and the clock.

mod air;
mod direct;
mod joined;
pub(crate) mod reference;
#[cfg(test)]
mod tests;
pub(crate) mod ueransim;
mod wall_clock;
pub(crate) mod wlan;

use std::time::Duration;

use nrss_l2::gnb::Health;
use nrss_l2::mac::PowerHeadroom;
use nrss_rrc::{Algorithms, Drb};
use serde::{Deserialize, Serialize};

use self::joined::{Joined, NrSide};
use self::reference::ReferenceUe;
use crate::cells::Cell;
use crate::config::Settings;
use crate::config::channel::SERVING_DBM;
use crate::config::radio::RadioKind;
use crate::config::wlan::WlanKind;
use crate::radio::RadioError;

/// The layers below RRC for the cells of one case, and its WLAN. All start off.
pub(crate) trait Link {
    /// The link's clock. It starts at zero, and every timer of a case runs on it.
    fn now(&self) -> Duration;

    /// Queues `command`. One for a connection that has gone is dropped without error.
    fn send(&mut self, command: Command) -> Result<(), LinkError>;

    /// Runs until something happens, or gives `None` once the clock has reached `deadline`.
    /// It returns in bounded wall time even when the peer is absent.
    fn next_event(&mut self, deadline: Duration) -> Result<Option<Event>, LinkError>;

    /// What a cell's receiver has heard, ten times a second. It is no event, so it wakes no task.
    fn next_reading(&mut self) -> Option<(usize, nrss_radio::Reading)> {
        None
    }

    /// Discards all that comes on `connection` from now on, before RLC can acknowledge it, so that
    /// the UE's transmissions fail. A link with no acknowledgements has nothing to do.
    fn stop_hearing(&mut self, _connection: ConnectionId) {}

    /// Whether AS security, the capability enquiry and reconfiguration can be carried.
    fn carries_as_procedures(&self) -> bool {
        true
    }

    /// The N3IWF of a WLAN, which signalling calls in place of sending RRC messages.
    fn n3iwf(&mut self) -> Option<&mut nrss_wlan::N3iwf> {
        None
    }

    fn reference_ue(&mut self) -> Option<&mut nrss_ue::Ue> {
        None
    }

    /// The AT port of the reference UE, where that runs inside this link. Given once.
    fn take_at_pipe(&mut self) -> Option<AtPipe> {
        None
    }

    /// Stops transmitting, as dropping the link also does.
    fn close(self: Box<Self>) -> Leftovers;
}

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

/// What outlives a link.
#[derive(Default)]
pub(crate) struct Leftovers {
    /// The non-volatile memory of a reference UE that ran inside the link, as it stores it.
    pub(crate) ue_memory: Option<String>,
    /// A real radio, open but without streams and at its lowest gain. Dropping it closes it.
    pub(crate) device: Option<nrss_radio::SoapyDevice>,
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
    let reference = has_reference_ue.then(|| ReferenceUe::new(&setup)).transpose()?;
    let wlan = setup.wlan.then(|| wlan::Wlan::open(&setup)).transpose()?;
    let nr: Box<dyn NrSide> = match profile.radio.kind {
        // The WLAN alone needs no radio, only a clock and a search that finds no cell.
        _ if !has_cells && has_reference_ue => Box::new(direct::Direct::new(&setup)),
        _ if !has_cells => Box::new(wall_clock::WallClock::start()),
        RadioKind::Direct => Box::new(direct::Direct::new(&setup)),
        RadioKind::Ueransim => {
            Box::new(ueransim::Ueransim::open(&profile.radio.ueransim, setup.cells)?)
        }
        RadioKind::Loopback | RadioKind::Zmq | RadioKind::Rfsim | RadioKind::Soapy => {
            air::open(&setup, &mut device)?
        }
    };
    Ok(Box::new(Joined { nr, wlan, reference, inherited: Leftovers { device, ..setup.leftovers } }))
}

/// The host's end of an AT port. The link serves the other end whenever it runs.
pub(crate) struct AtPipe {
    pub(crate) to_ue: crossbeam_channel::Sender<Vec<u8>>,
    pub(crate) from_ue: crossbeam_channel::Receiver<Vec<u8>>,
}

/// A failure of our own radio or link; the case ends in `error`.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub(crate) struct LinkError(pub(crate) String);

impl From<RadioError> for LinkError {
    fn from(error: RadioError) -> Self {
        Self(error.0)
    }
}

impl From<nrss_radio::Error> for LinkError {
    fn from(error: nrss_radio::Error) -> Self {
        Self(error.to_string())
    }
}

/// Which way a message went.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Direction {
    /// From the UE.
    Uplink,
    /// To the UE.
    Downlink,
}

/// One UE's RRC connection to one cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ConnectionId {
    pub(crate) cell: usize,
    pub(crate) rnti: u16,
}

/// What signalling asks of the link. Each `message` is an encoded RRC message.
#[derive(Debug, Clone)]
pub(crate) enum Command {
    /// Sets a cell's level relative to a serving cell. `None` is digital silence, and drops the
    /// cell's connections.
    SetLevel {
        cell: usize,
        level_db: Option<f32>,
    },
    /// While the WLAN is off, no datagram passes in either direction.
    SetWlan {
        on: bool,
    },
    /// Sends `message` once, at the next paging occasion of `ue_id` (5G-S-TMSI mod 1024).
    Page {
        cell: usize,
        ue_id: u16,
        message: Vec<u8>,
    },
    /// Answers an [`Event::Ccch`] with RRCSetup: resolves contention and establishes SRB1.
    Setup {
        connection: ConnectionId,
        message: Vec<u8>,
    },
    /// Answers an [`Event::Ccch`] with RRCReject, and forgets the connection.
    Reject {
        connection: ConnectionId,
        message: Vec<u8>,
    },
    Dcch {
        connection: ConnectionId,
        srb: u8,
        message: Vec<u8>,
    },
    /// Sends SecurityModeCommand integrity protected, and ciphers what follows it. The uplink is
    /// deciphered after the first PDU whose MAC-I verifies (TS 38.331 5.3.4).
    SecurityMode {
        connection: ConnectionId,
        message: Vec<u8>,
        algorithms: Algorithms,
        k_gnb: [u8; 32],
    },
    /// Precedes the RRCReconfiguration that makes the same change in the UE.
    ChangeBearers {
        connection: ConnectionId,
        add_srb2: bool,
        add_drbs: Vec<Drb>,
        release_drbs: Vec<u8>,
    },
    /// A packet for a data radio bearer, or for a PDU session on a link without bearers. With
    /// `confirm`, [`Event::Delivered`] waits for it. Otherwise a full queue drops it.
    Data {
        connection: ConnectionId,
        drb: u8,
        sdu: Vec<u8>,
        confirm: bool,
    },
    /// Stops or resumes the RLC acknowledgement of NAS messages, from the last one reported on.
    WithholdAcknowledgements {
        connection: ConnectionId,
        withhold: bool,
    },
    /// Precedes a handover command: gives `target` the bearers of `source`, with new keys.
    Admit {
        source: ConnectionId,
        target: ConnectionId,
        algorithms: Algorithms,
        k_gnb: [u8; 32],
    },
    /// Announces a new SIB1 by Short Message for one modification period, then broadcasts it.
    ChangeSib1 {
        cell: usize,
        sib1: Vec<u8>,
        period_frames: u16,
    },
    /// Forgets the connection without signalling.
    Drop {
        connection: ConnectionId,
    },
}

/// What the link tells signalling.
#[derive(Debug, Clone)]
pub(crate) enum Event {
    /// A random access preamble was detected and answered.
    Preamble {
        cell: usize,
    },
    /// A new connection's first message: 6 octets on UL-CCCH or 8 on UL-CCCH1.
    Ccch {
        connection: ConnectionId,
        message: Vec<u8>,
    },
    Dcch {
        connection: ConnectionId,
        srb: u8,
        message: Vec<u8>,
        integrity_verified: bool,
    },
    Data {
        connection: ConnectionId,
        drb: u8,
        sdu: Vec<u8>,
    },
    /// PDCP discarded a PDU for its MAC-I.
    IntegrityFailure {
        connection: ConnectionId,
        srb: u8,
    },
    /// The UE has acknowledged every message sent on the connection so far.
    Delivered {
        connection: ConnectionId,
    },
    /// The lower layers gave up on the UE, and have forgotten the connection.
    Lost {
        connection: ConnectionId,
        reason: String,
    },
    /// At most a few dozen a second.
    Quality {
        connection: ConnectionId,
        quality: UplinkQuality,
    },
    Mac {
        connection: ConnectionId,
        direction: Direction,
        sfn: u16,
        slot: u8,
        pdu: Vec<u8>,
    },
    /// Our radio lost or delayed samples since the last such event.
    Trouble(RadioTrouble),
    /// What that trouble, or a stall of signalling, may have cost.
    Outage(Outage),
    /// How a cell's transmissions and receptions have fared, at most ten times a second.
    Health(Health),
    /// Our RLC has sent this many PDUs again.
    Retransmissions(u32),
    /// This many downlink packets found their queue full.
    Dropped(u32),
    PowerHeadroom(PowerHeadroom),
    Wlan(wlan::WlanEvent),
}

/// How one uplink transmission arrived.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct UplinkQuality {
    /// Per resource element.
    pub(crate) level_dbfs: f32,
    pub(crate) snr_db: f32,
    /// Positive when late.
    pub(crate) timing_us: f32,
    pub(crate) frequency_error_hz: f32,
    /// A few equalised symbols, as I and Q.
    pub(crate) constellation: Vec<[f32; 2]>,
}

/// A time in which our side may not have worked. Its bounds err on the wide side, and its end may
/// lie ahead.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Outage {
    pub(crate) of: Function,
    pub(crate) span: std::ops::Range<Duration>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    /// Bursts were late.
    Downlink,
    /// Samples were lost.
    Uplink,
    /// The cells ran on, but nothing above MAC was answered or acknowledged.
    Signalling,
}

/// Counts of the ways in which a real radio fails to keep time.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct RadioTrouble {
    pub(crate) overflows: u64,
    pub(crate) late_bursts: u64,
    pub(crate) timestamp_jumps: u64,
}
