//! Preamble formats (TS 38.211 6.3.3.1).

/// `L0` to `L3` are the long formats 0 to 3. Where two are named, a slot's last occasion has the second.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Format {
    L0,
    L1,
    L2,
    L3,
    A1,
    A2,
    A3,
    B1,
    B4,
    C0,
    C2,
    A1B1,
    A2B2,
    A3B3,
}

impl Format {
    /// The prefix in 2048ths of a data symbol's body, the repetitions of the sequence, and the
    /// symbols taken (tables 6.3.3.1-1 and 6.3.3.1-2). `None` for formats that outlast a slot or have
    /// a spacing of their own.
    pub(super) fn shape(self, is_last: bool) -> Option<(u16, u8, u8)> {
        Some(match (self, is_last) {
            (Self::L0, _) => (3168, 1, 14),
            (Self::L1 | Self::L2 | Self::L3, _) => return None,
            (Self::A1, _) | (Self::A1B1, false) => (288, 2, 2),
            (Self::A2, _) | (Self::A2B2, false) => (576, 4, 4),
            (Self::A3, _) | (Self::A3B3, false) => (864, 6, 6),
            (Self::B1 | Self::A1B1, _) => (216, 2, 2),
            (Self::A2B2, true) => (360, 4, 4),
            (Self::A3B3, true) => (504, 6, 6),
            (Self::B4, _) => (936, 12, 12),
            (Self::C0, _) => (1240, 1, 2),
            (Self::C2, _) => (2048, 4, 6),
        })
    }
}
