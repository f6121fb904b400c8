//! The stored NSSAIs (TS 27.007 10.1.62, 10.1.63).

use nrss_identity::Plmn;
use nrss_nas::{Access, Nssai, RejectedSlice};

use super::{Failure, Form, Outcome};
use crate::nas::Nas;

/// `<length>,"<list>"`.
fn list(nssai: &Nssai) -> String {
    let slices: Vec<String> = nssai.0.iter().map(ToString::to_string).collect();
    format!("{},\"{}\"", nssai.coded_length(), slices.join(":"))
}

fn rejected_list(rejected: &[RejectedSlice]) -> String {
    let length = rejected.iter().map(|entry| entry.slice).collect::<Nssai>().coded_length();
    let entries: Vec<String> =
        rejected.iter().map(|e| format!("{}#{}", e.slice, e.cause.0)).collect();
    format!("{length},\"{}\"", entries.join(":"))
}

/// `+C5GNSSAI`.
pub(super) fn default_configured(form: Form<'_>, nas: &mut Nas) -> Outcome {
    let stored = &mut nas.shared.memory.slices.default_configured;
    match form {
        Form::Read => Ok(vec![format!("+C5GNSSAI: {}", list(stored))]),
        Form::Test => Ok(vec!["+C5GNSSAI: (0-144),(\"\")".to_owned()]),
        Form::Set(parameters) => {
            parameters.required(0, 0..=144)?;
            let nssai = parameters.text(1).unwrap_or("").parse::<Nssai>().ok();
            *stored =
                nssai.filter(|nssai| nssai.0.len() <= 16).ok_or(Failure::IncorrectParameters)?;
            Ok(vec![])
        }
    }
}

/// `+C5GNSSAIRDP`. Each NSSAI type adds to those below it.
pub(super) fn dynamic_parameters(form: Form<'_>, nas: &Nas) -> Outcome {
    const NAME: &str = "+C5GNSSAIRDP";
    let parameters = match form {
        Form::Set(parameters) => parameters,
        Form::Test => return Ok(vec![format!("{NAME}: (0-3)")]),
        Form::Read => return Err(Failure::Syntax),
    };
    let depth = parameters.number(0, 0..=3)?.unwrap_or(0);
    let only = parameters.text(1).map(str::parse::<Plmn>).transpose();
    let only = only.map_err(|_| Failure::IncorrectParameters)?;
    if nas.shared.settings.hides_slices {
        return Ok(vec![]);
    }
    let store = &nas.shared.memory.slices;

    let mut first = vec![list(&store.default_configured)];
    if depth >= 1 {
        first.extend(Access::ALL.map(|access| rejected_list(&nas.rejected_slices(access))));
    }
    let mut lines = vec![format!("{NAME}: {}", first.join(","))];
    for (plmn, slices) in &store.plmns {
        if depth >= 2 && only.is_none_or(|only| only == *plmn) {
            let mut fields = vec![list(&slices.configured)];
            fields.extend(slices.allowed.iter().filter(|_| depth == 3).map(list));
            lines.push(format!("{NAME}: \"{plmn}\",{}", fields.join(",")));
        }
    }
    Ok(lines)
}
