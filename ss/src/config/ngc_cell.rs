//! The names and default identities of the NGC cells (TS 38.508-1 6.3.2.2).

use std::fmt;

use serde::{Deserialize, Serialize};

/// A cell of TS 38.508-1 Table 6.3.2.2-1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum NgcCell {
    A,
    B,
    C,
    D,
    E,
    F,
    G,
    H,
    I,
    J,
}

impl fmt::Display for NgcCell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// One row of Tables 6.3.2.2-1 and 4.4.2-2, in the mapping for different PLMNs.
pub(crate) struct Row {
    /// 1 for f1, and so on.
    pub(crate) frequency: usize,
    pub(crate) pci: u16,
    pub(crate) mcc: [u8; 3],
    pub(crate) mnc: &'static [u8],
    pub(crate) tac: u32,
    pub(crate) amf_region: u8,
    pub(crate) ssb_index: u8,
    pub(crate) gnb: u64,
    pub(crate) local_id: u64,
    pub(crate) paging_cycle_frames: Option<u16>,
    pub(crate) t311: Option<std::time::Duration>,
}

impl NgcCell {
    pub(crate) const ALL: &[Self] =
        &[Self::A, Self::B, Self::C, Self::D, Self::E, Self::F, Self::G, Self::H, Self::I, Self::J];

    pub(crate) fn row(self) -> Row {
        let (frequency, pci, mcc, mnc, tac, amf_region, ssb_index, gnb, local_id): (
            _,
            _,
            _,
            &[u8],
            _,
            _,
            _,
            _,
            _,
        ) = match self {
            Self::A => (1, 42, 1, &[0, 1], 1, 254, 1, 1, 1),
            Self::B => (1, 50, 1, &[0, 1], 2, 254, 0, 1, 2),
            Self::C => (1, 46, 1, &[0, 1], 3, 252, 1, 3, 4),
            Self::D => (1, 54, 1, &[0, 1], 4, 252, 0, 6, 11),
            Self::E => (2, 58, 2, &[1, 0, 1], 3, 244, 1, 2, 3),
            Self::F => (4, 14, 3, &[1, 0, 1], 2, 239, 1, 7, 14),
            Self::G => (2, 62, 1, &[0, 2], 1, 238, 0, 2, 12),
            Self::H => (2, 66, 1, &[0, 2], 2, 237, 1, 6, 23),
            Self::I => (3, 18, 2, &[1, 0, 1], 1, 244, 1, 4, 6),
            Self::J => (3, 22, 3, &[1, 0, 1], 1, 236, 0, 4, 13),
        };
        Row {
            frequency,
            pci,
            mcc: [0, 0, mcc],
            mnc,
            tac,
            amf_region,
            ssb_index,
            gnb,
            local_id,
            paging_cycle_frames: None,
            t311: None,
        }
    }
}
