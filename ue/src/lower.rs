//! The seam between the UE's RRC and the layers below it.
//!
//! The modem serves it over a radio. A link at RRC level can serve it with no samples at all.
//! A request replaces whatever the lower layers were doing that conflicts with it.

use nrss_nas::AccessKeys;
use nrss_rrc::{Algorithms, CellGroup, Drb};

/// A cell as the physical layer tells it from others.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellId {
    pub ssb_arfcn: u32,
    pub pci: u16,
}

/// A cell whose MIB and SIB1 were read.
#[derive(Debug, Clone, PartialEq)]
pub struct HeardCell {
    pub id: CellId,
    /// SS-RSRP, on a scale where a serving cell of TS 38.508-1 is -88 dBm.
    pub rsrp_dbm: f32,
    /// `cellBarred` of the MIB.
    pub barred: bool,
    /// The BCCH-DL-SCH message.
    pub sib1: Vec<u8>,
}

/// One measurement of a cell's SSB while connected.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sighting {
    pub(crate) cell: CellId,
    /// On the scale of [`HeardCell::rsrp_dbm`].
    pub(crate) rsrp_dbm: f32,
    pub(crate) sinr_db: f32,
}

/// What RRC asks of the layers below. Each `message` is an encoded RRC message.
#[derive(Debug, Clone)]
pub enum Request {
    /// Drops any connection and cell, and stops receiving.
    Stop,
    /// Drops any connection and cell, and sweeps the UE's bands once. One [`Indication::Cells`]
    /// answers it, and then the receiver rests.
    Search,
    /// Drops any connection or random access, and camps on a cell of the last
    /// [`Indication::Cells`], or again on the present one.
    ///
    /// While camped, the lower layers read each SI message once per cell, receive the paging
    /// occasions of `ue_id` (5G-S-TMSI mod 1024; `None` monitors none), and give
    /// [`Indication::Cells`] once per DRX cycle, or at least when it has changed.
    Camp {
        cell: CellId,
        ue_id: Option<u16>,
    },
    /// Adds these SSB frequencies to what is measured while camped, until the cell changes. The
    /// frequency of the present cell is always measured.
    Measure {
        ssb_arfcns: Vec<u32>,
    },
    /// Starts random access on the present cell, with `message` on UL-CCCH in Msg3. It goes on
    /// until contention is resolved or another request ends it: T300 and T301 are RRC's.
    Connect {
        message: Vec<u8>,
    },
    /// Applies the cell group of RRCSetup, and establishes SRB1.
    Configure(CellGroup),
    Dcch {
        srb: u8,
        message: Vec<u8>,
    },
    /// Verifies the MAC-I of the SecurityModeCommand that was just indicated (TS 38.331 5.3.4.3).
    /// If it is right, sends `complete` integrity protected and not ciphered, and protects all that
    /// follows. Otherwise sends `failure` unprotected. [`Indication::Secured`] answers it.
    Secure {
        algorithms: Algorithms,
        keys: AccessKeys,
        complete: Vec<u8>,
        failure: Vec<u8>,
    },
    ChangeBearers {
        add_srb2: bool,
        add_drbs: Vec<Drb>,
        release_drbs: Vec<u8>,
    },
    /// Moves the connection to `cell`: re-establishes its bearers with `keys`, and starts random
    /// access with `c_rnti`. Later requests apply to the new cell. [`Indication::Serving`] answers
    /// it; T304 is RRC's.
    HandOver {
        cell: CellId,
        c_rnti: u16,
        algorithms: Algorithms,
        keys: AccessKeys,
    },
    /// A PDCP SDU for a data radio bearer.
    Data {
        drb: u8,
        sdu: Vec<u8>,
    },
}

/// What the layers below tell RRC.
#[derive(Debug, Clone, PartialEq)]
pub enum Indication {
    /// Every cell that is heard now. A cell that is missing, even the present one, is gone.
    Cells(Vec<HeardCell>),
    /// While connected: the present cell, after a handover or a change of its SIB1.
    Serving(HeardCell),
    /// An SI message of the present cell.
    SystemInformation(Vec<u8>),
    /// A PCCH message.
    Paging(Vec<u8>),
    /// The DL-CCCH message that answers [`Request::Connect`], and the C-RNTI that came with it.
    Ccch {
        c_rnti: u16,
        message: Vec<u8>,
    },
    Dcch {
        srb: u8,
        message: Vec<u8>,
    },
    /// Whether [`Request::Secure`] started security.
    Secured(bool),
    /// The network has acknowledged everything sent on the SRBs so far.
    Delivered,
    Data {
        drb: u8,
        sdu: Vec<u8>,
    },
    /// While connected, one for each evaluation period in which the cell is unusable
    /// (TS 38.213 clause 5).
    OutOfSync,
    /// After [`Self::OutOfSync`], one for each evaluation period in which the cell is good.
    InSync,
    /// While connected: random access or RLC reached its limit, or an SRB's integrity check failed.
    LinkFailed,
}
