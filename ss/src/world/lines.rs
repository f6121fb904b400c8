//! The table of lines. A line is any UE's RRC connection or IKE SA, as the lower layers have it.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use nrss_nas::Access;
use nrss_rrc::{EstablishmentCause, InitialIdentity, SetupIdentity};
use nrss_wlan::UeId;

use crate::link::ConnectionId;

/// What the link calls a line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Path {
    Rrc(ConnectionId),
    Tunnel(UeId),
}

impl Path {
    pub(crate) fn access(self) -> Access {
        match self {
            Self::Rrc(_) => Access::ThreeGpp,
            Self::Tunnel(_) => Access::NonThreeGpp,
        }
    }
}

/// What an access calls a line.
pub(crate) fn noun(access: Access) -> &'static str {
    if access == Access::ThreeGpp { "RRC connection" } else { "IPsec tunnel" }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    /// No NAS message has come yet.
    Opening,
    /// Its UE is not known yet.
    Identifying,
    /// It is that of the UE under test.
    Admitted,
    /// It is another UE's, and is being released.
    TurnedAway,
}

#[derive(Debug)]
pub(crate) struct LineState {
    pub(crate) path: Path,
    pub(crate) stage: Stage,
    pub(crate) awaits_delivery: bool,
    /// Until it is admitted: the NAS PDU that has just come.
    pub(crate) early: Option<Vec<u8>>,
    pub(crate) setup: Setup,
}

/// What the UE said as it set an RRC connection up.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Setup {
    pub(crate) request: Option<(InitialIdentity, EstablishmentCause)>,
    pub(crate) selected_plmn: Option<u8>,
    pub(crate) identity: Option<SetupIdentity>,
}

#[derive(Default)]
pub(crate) struct Lines {
    open: RefCell<BTreeMap<u32, LineState>>,
    made: Cell<u32>,
}

impl Lines {
    /// How many there have been. The last has this serial number.
    pub(crate) fn made(&self) -> u32 {
        self.made.get()
    }

    pub(crate) fn serials(&self, wanted: impl Fn(Path) -> bool) -> Vec<u32> {
        let open = self.open.borrow();
        open.iter().filter(|(_, line)| wanted(line.path)).map(|(serial, _)| *serial).collect()
    }

    pub(super) fn find(&self, path: Path) -> Option<u32> {
        self.open.borrow().iter().find(|(_, line)| line.path == path).map(|(serial, _)| *serial)
    }

    pub(super) fn add(&self, path: Path) -> u32 {
        self.made.set(self.made().wrapping_add(1));
        let line = LineState {
            path,
            stage: Stage::Opening,
            awaits_delivery: false,
            early: None,
            setup: Setup::default(),
        };
        self.open.borrow_mut().insert(self.made(), line);
        self.made()
    }

    pub(super) fn with<T>(&self, serial: u32, look: impl FnOnce(&mut LineState) -> T) -> Option<T> {
        self.open.borrow_mut().get_mut(&serial).map(look)
    }

    pub(super) fn remove(&self, serial: u32) -> Option<LineState> {
        self.open.borrow_mut().remove(&serial)
    }
}
