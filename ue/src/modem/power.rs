//! Uplink power control (TS 38.213 clause 7), with an alpha of 1.

use nrss_phy::{CellConfig, UlGrant};

const POWER_CLASS_3_DBM: i8 = 23;

#[derive(Clone, Copy)]
pub(super) enum Channel {
    Preamble { earlier_attempts: u8 },
    Msg3,
    Pusch,
    Pucch,
}

pub(super) struct Power {
    /// P_CMAX.
    pub(super) max_dbm: i8,
    /// The `p0` of `P0-PUSCH-AlphaSet`. Without it, PUSCH is aimed as Msg3 is (7.1.1).
    pub(super) pusch_offset_db: Option<i8>,
    msg3_delta_db: i8,
    /// f(i): the ramp-up of the last preamble, and the commands since.
    correction_db: f32,
}

impl Power {
    pub(super) fn new(cell: &CellConfig, msg3_delta_db: i8) -> Self {
        let mut power =
            Self { max_dbm: 0, pusch_offset_db: None, msg3_delta_db, correction_db: 0.0 };
        power.limit(cell, None);
        power
    }

    /// Takes `p-NR-FR1`.
    pub(super) fn limit(&mut self, cell: &CellConfig, dedicated_dbm: Option<i8>) {
        let limits = [dedicated_dbm, cell.power.p_max];
        self.max_dbm = limits.into_iter().flatten().fold(POWER_CLASS_3_DBM, i8::min);
    }

    pub(super) fn restart(&mut self, cell: &CellConfig, earlier_attempts: u8) {
        self.correction_db = ramp_db(cell, earlier_attempts);
    }

    /// Table 7.1.1-1.
    pub(super) fn obey(&mut self, grant: &UlGrant) {
        self.correction_db += [-1.0, 0.0, 1.0, 3.0][usize::from(grant.tpc & 3)];
    }

    /// Before the limit is applied.
    pub(super) fn needed_dbm(
        &self,
        cell: &CellConfig,
        channel: Channel,
        prbs: u16,
        rsrp_dbm: f32,
    ) -> f32 {
        let preamble_dbm = f32::from(cell.random_access.target_power_dbm);
        let width_db = 10.0 * (f32::from(prbs) * cell.scs.hz() as f32 / 15e3).log10();
        let target_dbm = match (channel, self.pusch_offset_db) {
            (Channel::Preamble { earlier_attempts }, _) => {
                // TS 38.321 7.3, for formats 0 and B4.
                let is_long = matches!(cell.prach.root, nrss_phy::config::PrachRoot::Long(_));
                let delta_db = if is_long { 0.0 } else { 3.0 * cell.scs.mu() as f32 };
                preamble_dbm + delta_db + ramp_db(cell, earlier_attempts)
            }
            (Channel::Pucch, _) => f32::from(cell.power.p0_pucch) + width_db,
            (Channel::Pusch, Some(offset_db)) => {
                f32::from(cell.power.p0_pusch)
                    + f32::from(offset_db)
                    + width_db
                    + self.correction_db
            }
            (Channel::Msg3 | Channel::Pusch, _) => {
                preamble_dbm + f32::from(self.msg3_delta_db) + width_db + self.correction_db
            }
        };
        target_dbm + f32::from(cell.ssb.power_dbm) - rsrp_dbm
    }
}

fn ramp_db(cell: &CellConfig, earlier_attempts: u8) -> f32 {
    f32::from(earlier_attempts) * f32::from(cell.random_access.ramping_step_db)
}
