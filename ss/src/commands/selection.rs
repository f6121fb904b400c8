//! The options that choose cases.

use crate::api;
use crate::cases::{self, Case};
use crate::config::Settings;

#[derive(Debug, clap::Args)]
pub(super) struct Selection {
    /// Case numbers or prefixes, such as 9.1.5; none means all. `registration` and
    /// `wlan-registration` are the plain generic procedures, for bringing a bench up.
    /// FILE.py is the cases in a Python file, and FILE.py::ID one of them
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
        let mut cases = select(&self.cases)?;
        let (named, prefixes): (Vec<_>, Vec<_>) =
            self.exclude.iter().cloned().partition(|id| cases.iter().any(|case| case.id == id));
        let excluded = if prefixes.is_empty() { Vec::new() } else { cases::select(&prefixes)? };
        cases.retain(|case| {
            named.iter().all(|id| id != case.id) && excluded.iter().all(|other| other.id != case.id)
        });
        if self.can_pass {
            cases.retain(|case| can_pass(case, settings));
        }
        Ok(cases)
    }
}

/// The built-in cases and those of Python files, in the order of `arguments`.
fn select(arguments: &[String]) -> Result<Vec<&'static Case>, String> {
    if arguments.is_empty() {
        return cases::select(&[]);
    }
    let mut chosen: Vec<&'static Case> = Vec::new();
    for argument in arguments {
        let named = match api::is_python(argument) {
            true => api::cases_in(argument)?,
            false => cases::select(std::slice::from_ref(argument))?,
        };
        for case in named {
            match chosen.iter().find(|other| other.id == case.id) {
                None => chosen.push(case),
                Some(other) if std::ptr::eq(*other, case) => {}
                Some(_) => {
                    return Err(format!("two cases have the id {}; see {argument}", case.id));
                }
            }
        }
    }
    Ok(chosen)
}

pub(super) fn can_pass(case: &Case, settings: &Settings) -> bool {
    case.obstacle(settings).is_none() && case.missing_controls(settings).is_empty()
}
