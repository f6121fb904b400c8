//! The options that choose cases.

use crate::cases::{self, Case};
use crate::config::Settings;

#[derive(Debug, clap::Args)]
pub(super) struct Selection {
    /// Case numbers or prefixes, such as 9.1.5; none means all. `registration` and
    /// `wlan-registration` are the plain generic procedures, for bringing a bench up
    #[arg(value_name = "CASE")]
    pub(super) cases: Vec<String>,
    /// Leave out these cases or prefixes; give it again, or use commas, for several
    #[arg(long, value_name = "CASE", value_delimiter = ',')]
    exclude: Vec<String>,
    /// Leave out the cases that are not applicable, or that lack a control which they need to pass
    #[arg(long)]
    can_pass: bool,
}

impl Selection {
    pub(super) fn choose(&self, settings: &Settings) -> Result<Vec<&'static Case>, String> {
        let mut cases = cases::select(&self.cases)?;
        if !self.exclude.is_empty() {
            let excluded = cases::select(&self.exclude)?;
            cases.retain(|case| excluded.iter().all(|other| other.id != case.id));
        }
        if self.can_pass {
            cases.retain(|case| can_pass(case, settings));
        }
        Ok(cases)
    }
}

pub(super) fn can_pass(case: &Case, settings: &Settings) -> bool {
    case.obstacle(settings).is_none() && case.missing_controls(settings).is_empty()
}
