//! The levels of a power headroom report (TS 38.321 6.1.3.8, TS 38.133 10.1.17 and 10.1.18).

use super::UlElement;

/// Each value is the lower end of the reported step. The lowest step stands for anything less.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PowerHeadroom {
    /// How much more the UE could have sent on the PUSCH that carried the report.
    pub headroom_db: i8,
    /// P_CMAX.
    pub max_power_dbm: i8,
}

/// Up to this level a step is 1 dB, and above it 2 dB.
const WIDE_LEVEL: i8 = 55;
const WIDE_DB: i8 = 22;

impl PowerHeadroom {
    /// `None` for any other element.
    pub fn read(element: UlElement<'_>) -> Option<Self> {
        let UlElement::PowerHeadroom { headroom, max_power } = element else { return None };
        let above = (headroom & 0x3f) as i8 - WIDE_LEVEL;
        let headroom_db = WIDE_DB + above + above.max(0);
        Some(Self { headroom_db, max_power_dbm: (max_power & 0x3f) as i8 - 30 })
    }

    pub fn element(self) -> UlElement<'static> {
        let above = self.headroom_db.clamp(-33, 38) - WIDE_DB;
        let headroom = (WIDE_LEVEL + above.min(above / 2)) as u8;
        UlElement::PowerHeadroom {
            headroom,
            max_power: (self.max_power_dbm.clamp(-30, 33) + 30) as u8,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn levels_are_read_and_written_at_the_ends_of_each_range() {
        let levels = [
            (0, -33, 0, -30),
            (33, 0, 53, 23),
            (55, 22, 1, -29),
            (56, 24, 30, 0),
            (63, 38, 63, 33),
        ];
        for (headroom, headroom_db, max_power, max_power_dbm) in levels {
            let element = UlElement::PowerHeadroom { headroom, max_power };
            let report = PowerHeadroom { headroom_db, max_power_dbm };
            assert_eq!((PowerHeadroom::read(element), report.element()), (Some(report), element));
        }
    }
}
