//! What joins the network's signalling to a UE: the layers below RRC, and the clock.
//!
//! This is the part of `nrss` that runs in every slot, kept apart so that it alone is optimised. It
//! changes with that program, and promises no API.
#![doc(hidden)]

pub mod air;
mod cell;
mod direct;
pub mod interrupt;
mod joined;
mod messages;
mod reference;
mod ueransim;
mod wall_clock;
pub mod wlan;

use std::time::Duration;

pub use self::cell::{Cell, SERVING_DBM};
pub use self::direct::Direct;
pub use self::joined::{Joined, NrSide, Step};
pub use self::messages::*;
pub use self::reference::ReferenceUe;
pub use self::ueransim::Ueransim;
pub use self::wall_clock::WallClock;

/// The layers below RRC for the cells of one case, and its WLAN. All start off.
pub trait Link {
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

/// What outlives a link.
#[derive(Default)]
pub struct Leftovers {
    /// The non-volatile memory of a reference UE that ran inside the link, as it stores it.
    pub ue_memory: Option<String>,
    /// A real radio, open but without streams and at its lowest gain. Dropping it closes it.
    pub device: Option<nrss_radio::SoapyDevice>,
}

/// The host's end of an AT port. The link serves the other end whenever it runs.
pub struct AtPipe {
    pub to_ue: crossbeam_channel::Sender<Vec<u8>>,
    pub from_ue: crossbeam_channel::Receiver<Vec<u8>>,
}

/// A failure of our own radio or link; the case ends in `error`.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{0}")]
pub struct LinkError(pub String);

impl From<nrss_radio::Error> for LinkError {
    fn from(error: nrss_radio::Error) -> Self {
        Self(error.to_string())
    }
}
