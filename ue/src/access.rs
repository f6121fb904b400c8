//! What NAS and an access stratum say to each other, on either access.

use nrss_identity::{Plmn, Tai};
use nrss_nas::{Key, STmsi, SessionSet};
use nrss_rrc::EstablishmentCause;

/// From NAS.
#[derive(Debug)]
pub(crate) enum Command {
    /// Opens a connection with an initial NAS message.
    Connect {
        nas: Vec<u8>,
        cause: EstablishmentCause,
        s_tmsi: Option<STmsi>,
        slices: nrss_rrc::SetupSlices,
    },
    Send(Vec<u8>),
    /// K_gNB or K_N3IWF, for when the network starts security on this connection.
    Key(Key),
    /// Releases the connection locally. No [`Event::Ended`] follows.
    Release,
    /// Treats the present cell as barred (TS 24.501 5.4.1.3.7).
    BarCell,
    Data {
        session: u8,
        sdu: Vec<u8>,
    },
}

/// To NAS.
#[derive(Debug)]
pub(crate) enum Event {
    /// The tracking area of the suitable cell, or `None` without one.
    Coverage(Option<Tai>),
    Paged,
    /// An attempt that was barred may be made again.
    Alleviated,
    Connected,
    Nas(Vec<u8>),
    /// The network has all that was sent.
    Delivered,
    /// A handover may have lost what was sent last. The connection goes on.
    NotSent,
    /// The PDU sessions that now have user-plane resources.
    UserPlane(SessionSet),
    Data {
        session: u8,
        sdu: Vec<u8>,
    },
    Ended(Ending),
}

/// Why there is no connection any more.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Released,
    NotEstablished,
    /// Attempts for this cause are barred, until [`Event::Alleviated`].
    Barred(EstablishmentCause),
    /// "RRC connection failure" (TS 38.331 5.3.11).
    Failure,
    /// The network answered re-establishment with a new connection, which waits for an initial
    /// NAS message (TS 24.501 5.3.1.2).
    Fallback,
}

/// What cell selection needs of PLMN selection (TS 38.304 4.2).
pub(crate) trait Networks {
    /// Whether a cell of this tracking area can be a suitable cell.
    fn accepts(&self, tai: Tai) -> bool;

    /// The PLMN to select from `available`, which has the strongest cell first.
    fn choose(&self, available: &[Tai]) -> Option<Plmn>;

    fn select(&mut self, plmn: Plmn);
}
