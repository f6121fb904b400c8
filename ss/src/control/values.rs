//! The values that reach the user's programs.

use std::collections::BTreeMap;
use std::process::Command;

use nrss_nas::{AkaAlgorithm, Usim};

use super::{Action, ControlError};
use crate::config::control::Argument;

/// The values that a command line names in braces.
#[derive(Clone, Default)]
pub(super) struct Values(BTreeMap<&'static str, String>);

/// These are given only where a placeholder asks for them.
const SECRETS: [&str; 2] = ["k", "opc"];

impl Values {
    pub(super) fn of(usim: &Usim) -> Self {
        let home = usim.imsi.home().to_string();
        let (mcc, mnc) = home.split_at(3);
        let values = Self::default().with("imsi", &usim.imsi).with("mcc", mcc).with("mnc", mnc);
        let values = values.with("k", hex::encode(usim.key()));
        match usim.algorithm {
            AkaAlgorithm::Milenage { opc } => values.with("opc", hex::encode(opc)),
            _ => values,
        }
    }

    pub(super) fn with(mut self, name: &'static str, value: impl ToString) -> Self {
        self.0.insert(name, value.to_string());
        self
    }

    /// Adds the action's name and its own value.
    pub(super) fn with_action(self, action: &Action) -> Self {
        let values = self.with("action", action.name());
        match action {
            Action::ReadSlices(plmn) | Action::SelectPlmn(Some(plmn)) => values.with("plmn", plmn),
            Action::SelectPlmn(None) => values.with("plmn", "auto"),
            Action::RequestPduSession(wish)
            | Action::ModifyPduSession(wish)
            | Action::ReleasePduSession(wish) => values
                .with("context", wish.context)
                .with("dnn", wish.dnn)
                .with("slices", slice_list(wish.sst.as_slice())),
            Action::SetMico(on) => values.with("mico", u8::from(*on)),
            Action::SetDefaultSlices(ssts) => values.with("slices", slice_list(ssts)),
            Action::SetMobileData(on) => values.with("data", u8::from(*on)),
            Action::SendData { after_seconds } => values.with("delay", after_seconds),
            Action::SendSms { to, text } => values.with("to", to).with("text", text),
            _ => values,
        }
    }

    /// An argument that is a placeholder as a whole becomes its value; any other stays as it is,
    /// so that no value is ever spliced into a line for a shell.
    pub(super) fn argument(&self, Argument(text): &Argument) -> Result<String, ControlError> {
        let name = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        let is_name = |name: &&str| {
            !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_:".contains(c))
        };
        let Some(name) = name.filter(is_name) else { return Ok(text.clone()) };
        match name.strip_prefix("env:") {
            Some(variable) => std::env::var(variable).map_err(|_| {
                ControlError::Failed(format!(
                    "the UE file needs the environment variable {variable}, which is not set"
                ))
            }),
            None => self.0.get(name).cloned().ok_or_else(|| {
                let known: Vec<_> = self.0.keys().copied().collect();
                ControlError::Failed(format!(
                    "{text} in the UE file has no value here; these have: {}",
                    known.join(", ")
                ))
            }),
        }
    }

    /// The text of a configuration file, with every known placeholder replaced.
    pub(super) fn fill(&self, text: &str) -> String {
        self.0.iter().fold(text.to_owned(), |text, (name, value)| {
            text.replace(&format!("{{{name}}}"), value)
        })
    }

    /// The command, with each value that is no secret also in `NRSS_NAME`.
    pub(super) fn command(&self, line: &[Argument]) -> Result<Command, ControlError> {
        let words = line.iter().map(|word| self.argument(word)).collect::<Result<Vec<_>, _>>()?;
        let (program, arguments) =
            words.split_first().ok_or(ControlError::Failed("a command is empty".to_owned()))?;
        let public = self.0.iter().filter(|(name, _)| !SECRETS.contains(name));
        let mut command = Command::new(program);
        command
            .args(arguments)
            .envs(public.map(|(name, value)| (format!("NRSS_{}", name.to_uppercase()), value)));
        Ok(command)
    }
}

/// SSTs as TS 27.007 lists them.
pub(super) fn slice_list(ssts: &[u8]) -> String {
    ssts.iter().map(|sst| format!("{sst:02X}")).collect::<Vec<_>>().join(":")
}
