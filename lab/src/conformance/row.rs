//! One requirement, and how its errors are counted.

use crate::{Lab, PrachTest, PucchError, PucchTest, Result, Setup, SharedTest, Tally};

#[derive(Debug, Clone)]
pub(super) enum Test {
    Pusch(SharedTest),
    Pucch(PucchTest),
    Prach(PrachTest),
}

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Row {
    pub name: String,
    /// The number of the table that has the requirement.
    pub table: &'static str,
    pub required_snr_db: f64,
    /// How many trials at each SNR pin the result to about a quarter of a decibel.
    pub trials: u64,
    pub(super) setup: Setup,
    pub(super) test: Test,
}

impl Row {
    /// What must hold at the required SNR.
    pub fn criterion(&self) -> &'static str {
        self.limit().1
    }

    /// The highest rate of errors that is allowed.
    pub(super) fn limit(&self) -> (f64, &'static str) {
        match &self.test {
            Test::Pusch(_) => (0.3, "70 % of the full throughput"),
            Test::Pucch(test) => match test.counted {
                PucchError::NackToAck => (1e-3, "0.1 % of NACKs read as ACKs"),
                PucchError::Block => (0.01, "1 % of UCI blocks wrong"),
                PucchError::MissedAck | PucchError::FalseAck => (0.01, "1 % of ACKs missed"),
            },
            Test::Prach(_) => (0.01, "99 % of preambles detected"),
        }
    }

    /// For PUSCH the errors are the transmissions that deliver nothing.
    pub(super) fn errors(&self, lab: &Lab<'_>, snr_db: f64, trials: u64) -> Result<Tally> {
        match &self.test {
            Test::Pusch(test) => {
                lab.shared(&self.setup, test, snr_db, trials).map(|blocks| Tally {
                    chances: blocks.transmissions,
                    errors: blocks.transmissions - (blocks.chances - blocks.errors),
                    ..blocks
                })
            }
            Test::Pucch(test) => lab.pucch(&self.setup, test, snr_db, trials),
            Test::Prach(test) => lab.prach(&self.setup, test, snr_db, trials),
        }
    }

    /// The rate of false alarms on noise alone, and its limit (8.3.1.2, 8.4.1.2), where there is one.
    pub(super) fn false_alarms(&self, lab: &Lab<'_>, trials: u64) -> Result<Option<(f64, f64)>> {
        let (setup, snr_db) = (&self.setup, self.required_snr_db);
        Ok(match &self.test {
            Test::Pucch(test) if test.counted == PucchError::MissedAck => {
                let silence = PucchTest { counted: PucchError::FalseAck, ..*test };
                Some((lab.pucch(setup, &silence, snr_db, trials)?.rate(), 0.01))
            }
            Test::Prach(test) => {
                let silence = PrachTest { preambles: 0..0, ..test.clone() };
                Some((lab.prach(setup, &silence, snr_db, 2 * trials)?.rate(), 1e-3))
            }
            Test::Pusch(_) | Test::Pucch(_) => None,
        })
    }
}
