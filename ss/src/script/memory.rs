//! What a script keeps of the UE from step to step.

use std::time::Duration;

use nrss_identity::Plmn;
use nrss_nas::{Nssai, STmsi};
use nrss_network::Received;

use crate::cells::NgcCell;
use crate::world::{Claim, Packet};

/// What a script has done to the UE that later steps build on.
#[derive(Default)]
pub(super) struct Memory {
    /// The UE has been switched off since its last REGISTRATION REQUEST.
    pub(super) was_switched_off: bool,
    /// It de-registered as it went, and so had the time to store what it had.
    pub(super) went_off_in_order: bool,
    /// It has come back from that without its 5G-GUTI or keys.
    pub(super) is_forgetful: bool,
    /// While the user has de-registered the UE, which a modem may remember across switch-off.
    pub(super) deregistration: Option<Claim<Received>>,
    /// The PLMN that a reject has forbidden.
    pub(super) forbidden: Option<Plmn>,
    /// Whether its controls have shown a slice, so that a list without one means something.
    pub(super) shows_slices: bool,
    /// When the last back-off timer that the script has started in the UE expires at the latest.
    pub(super) backs_off_until: Duration,
    /// The cell to page on, where that is not the strongest.
    pub(super) paging_cell: Option<NgcCell>,
    /// The records that go before the UE's own in a paging message.
    pub(super) others_paged: Vec<STmsi>,
    /// Whether the next registration activates test mode.
    pub(super) wants_test_mode: bool,
    /// How long a UE without the test loop is to wait before it sends packets of its own.
    pub(super) data_delay: Option<u8>,
    /// The PDU session that they take.
    pub(super) data_session: Option<u8>,
    /// Whether a makeshift control has been used since the UE was switched on.
    pub(super) used_makeshift: bool,
    pub(super) lessons: Lessons,
    pub(super) sessions_due: SessionsDue,
    /// The packet that the UE has yet to return.
    pub(super) looped_packet: Option<Claim<Packet>>,
}

/// What the UE's requests have shown.
#[derive(Default)]
pub(super) struct Lessons {
    pub(super) is_wanted: bool,
    /// What it asks for with no slice allowed and none rejected.
    pub(super) unhindered: Nssai,
    /// Its last such request, and how many connections there had been after that.
    pub(super) latest: Option<(Nssai, u32)>,
}

/// Whether a registration must be followed by the PDU sessions that the UE file declares.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum SessionsDue {
    #[default]
    Declared,
    Optional,
    /// Mobile data has been turned off.
    None,
}
