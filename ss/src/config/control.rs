//! The `[control]` table of a UE file.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Serialize, Serializer};

use crate::secrets::{value_without_secrets, without_secrets};

/// The ways in which the UE can be controlled, and which of them does what.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ControlSettings {
    pub(crate) at: Option<AtSettings>,
    pub(crate) adb: Option<AdbSettings>,
    pub(crate) commands: BTreeMap<ActionName, CommandLine>,
    pub(crate) program: Option<ProgramSettings>,
    /// Whether the operator is asked for what nothing else can do.
    pub(crate) prompt: bool,
    /// Whether the network does what it can in place of a control that is missing.
    pub(crate) by_network: bool,
    #[serde(rename = "use")]
    pub(crate) methods: BTreeMap<ActionName, Method>,
    pub(crate) timeouts: Timeouts,
}

/// An action on the UE, without its values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum ActionName {
    SwitchOn,
    SwitchOff,
    WatchNitz,
    ReadNitz,
    ReadSlices,
    EstablishPduSession,
    OpenExtraPduSession,
    CloseExtraPduSession,
    RequestPduSession,
    ModifyPduSession,
    ReleasePduSession,
    Deregister,
    Register,
    SelectPlmn,
    SetMico,
    SetDefaultSlices,
    SendSms,
    SetMobileData,
    SendData,
}

impl fmt::Display for ActionName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// A way of controlling the UE.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    Command,
    Program,
    At,
    Adb,
    Prompt,
    None,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// A time in the UE file.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Seconds(pub(crate) u16);

impl From<Seconds> for Duration {
    fn from(seconds: Seconds) -> Self {
        Self::from_secs(seconds.0.into())
    }
}

/// How long each kind of action may take.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Timeouts {
    /// An AT command that the modem answers by itself.
    pub(crate) at_seconds: Seconds,
    /// An AT command that waits for the network.
    pub(crate) network_seconds: Seconds,
    /// An AT port that is absent or silent, as it is across a power cycle.
    pub(crate) port_seconds: Seconds,
    /// A command of the user's, or of adb.
    pub(crate) command_seconds: Seconds,
    pub(crate) prompt_seconds: Seconds,
}

impl Default for Timeouts {
    fn default() -> Self {
        Self {
            at_seconds: Seconds(10),
            network_seconds: Seconds(180),
            port_seconds: Seconds(60),
            command_seconds: Seconds(120),
            prompt_seconds: Seconds(300),
        }
    }
}

/// An AT port. With neither `port` nor `address`, it is that of a reference UE inside the link.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct AtSettings {
    pub(crate) port: Option<PathBuf>,
    pub(crate) baud: u32,
    /// A TCP host and port.
    pub(crate) address: Option<String>,
    /// Sent whenever the port opens.
    pub(crate) setup: Vec<Argument>,
    pub(crate) dnn: String,
    /// Whether `+CCLK` gives universal time rather than local time.
    pub(crate) clock_is_universal: bool,
    /// Replace the standard commands of an action.
    pub(crate) commands: BTreeMap<ActionName, Vec<Argument>>,
}

impl Default for AtSettings {
    fn default() -> Self {
        Self {
            port: None,
            baud: 115_200,
            address: None,
            setup: Vec::new(),
            dnn: "internet".to_owned(),
            clock_is_universal: false,
            commands: BTreeMap::new(),
        }
    }
}

/// An Android device.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct AdbSettings {
    pub(crate) program: String,
    /// Needed if several devices are attached.
    pub(crate) serial: Option<String>,
    /// Whether switching on after a switch-off restarts the device as well as ending flight mode.
    pub(crate) reboot: bool,
    /// That of the SIM, from 0.
    pub(crate) slot: u8,
    /// Whether the device is the reference UE inside the link, which then has no AT port.
    pub(crate) simulated: bool,
}

impl Default for AdbSettings {
    fn default() -> Self {
        Self { program: "adb".to_owned(), serial: None, reboot: false, slot: 0, simulated: false }
    }
}

/// A UE that is a program: it runs while it is switched on.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ProgramSettings {
    pub(crate) run: CommandLine,
    /// The text of a file whose path is `{config}`.
    #[serde(serialize_with = "serialize_without_secrets")]
    pub(crate) config: String,
    #[serde(serialize_with = "serialize_environment")]
    pub(crate) env: BTreeMap<String, Argument>,
    /// Asks the program to end, in place of the signal.
    pub(crate) stop: Option<CommandLine>,
    pub(crate) stop_signal: Signal,
    /// After this the program is killed.
    pub(crate) stop_seconds: Seconds,
}

impl Default for ProgramSettings {
    fn default() -> Self {
        Self {
            run: CommandLine::default(),
            config: String::new(),
            env: BTreeMap::new(),
            stop: None,
            stop_signal: Signal::Int,
            stop_seconds: Seconds(10),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) enum Signal {
    Int,
    Term,
    Kill,
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

/// A program and its arguments. No shell reads them.
#[derive(Debug, Clone, Default, Deserialize)]
pub(crate) struct CommandLine(pub(crate) Vec<Argument>);

impl Serialize for CommandLine {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let words = || self.0.iter().map(|Argument(word)| word.as_str());
        let after = [""].into_iter().chain(words());
        serializer.collect_seq(
            after.zip(words()).map(|(before, word)| value_without_secrets(before, word)),
        )
    }
}

fn serialize_environment<S: Serializer>(
    variables: &BTreeMap<String, Argument>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(
        variables.iter().map(|(name, Argument(value))| (name, value_without_secrets(name, value))),
    )
}

/// Text for a program or a modem, which the user may have put a key or a PIN in.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Argument(
    #[serde(serialize_with = "serialize_without_secrets")] pub(crate) String,
);

fn serialize_without_secrets<S: Serializer>(text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&without_secrets(text))
}

impl ControlSettings {
    /// Checks the values against each other.
    pub(crate) fn check(&self) -> Result<(), String> {
        if let Some(at) = &self.at {
            if at.port.is_some() && at.address.is_some() {
                return Err("[control.at] takes `port` or `address`, and not both".to_owned());
            }
            let commands = at.setup.iter().chain(at.commands.values().flatten());
            let mut lines = commands.map(|Argument(text)| text).chain([&at.dnn]);
            if lines.any(|line| line.contains(char::is_control)) || at.dnn.contains('"') {
                return Err(
                    "each AT command is one line, and `dnn` has no quotation mark".to_owned()
                );
            }
        }
        if self.adb.as_ref().is_some_and(|adb| adb.simulated && (adb.reboot || adb.slot > 0)) {
            return Err("a simulated phone has one SIM slot, and cannot reboot".to_owned());
        }
        let program =
            self.program.iter().flat_map(|program| [&program.run].into_iter().chain(&program.stop));
        if self.commands.values().chain(program).any(|line| line.0.is_empty()) {
            return Err("a command under [control] is a program and its arguments, as in [\"uhubctl\", \"-a\", \"on\"]".to_owned());
        }
        match self.methods.iter().find(|(action, method)| !self.offers(**method, **action, true)) {
            Some((action, method)) => Err(format!(
                "[control.use] has `{action}` done by \"{method}\", which is not set up for it"
            )),
            None => Ok(()),
        }
    }

    /// Whether the UE is a program that is started afresh at each switch-on.
    pub(crate) fn restarts_ue(&self) -> bool {
        self.method(ActionName::SwitchOn, false) == Method::Program
    }

    /// Whether switching off is a SIGKILL, which leaves the UE no chance to de-register.
    pub(crate) fn kills_ue(&self) -> bool {
        let kills = |program: &ProgramSettings| {
            program.stop.is_none() && program.stop_signal == Signal::Kill
        };
        self.method(ActionName::SwitchOff, false) == Method::Program
            && self.program.as_ref().is_some_and(kills)
    }

    /// Whether any control leads out of this process, to something that two cases cannot share.
    pub(crate) fn reaches_outside(&self) -> bool {
        self.at.as_ref().is_some_and(|at| at.port.is_some() || at.address.is_some())
            || self.adb.as_ref().is_some_and(|adb| !adb.simulated)
            || self.program.is_some()
            || !self.commands.is_empty()
            || self.methods.values().any(|method| *method == Method::Prompt)
    }

    /// Whether adb's commands go to the reference UE.
    pub(crate) fn simulates_adb(&self) -> bool {
        self.adb.as_ref().is_some_and(|adb| adb.simulated)
    }

    fn offers(&self, method: Method, action: ActionName, has_pipe: bool) -> bool {
        use ActionName::*;
        match method {
            Method::Command => self.commands.contains_key(&action),
            Method::Program => self.program.is_some() && matches!(action, SwitchOn | SwitchOff),
            // No standard command does these.
            Method::At if matches!(action, SetMobileData | SendData) => {
                self.at.as_ref().is_some_and(|at| at.commands.contains_key(&action))
            }
            Method::At => self.at.is_some() || (has_pipe && !self.simulates_adb()),
            Method::Adb => {
                self.adb.is_some()
                    && matches!(
                        action,
                        SwitchOn
                            | SwitchOff
                            | WatchNitz
                            | ReadNitz
                            | EstablishPduSession
                            | Deregister
                            | Register
                            | SetMobileData
                            | SendData
                    )
            }
            Method::Prompt | Method::None => true,
        }
    }

    /// The method named for the action, or else the first that can do it.
    pub(crate) fn method(&self, action: ActionName, has_pipe: bool) -> Method {
        let automatic = [Method::Command, Method::Program, Method::At, Method::Adb];
        let first =
            |action| automatic.into_iter().find(|method| self.offers(*method, action, has_pipe));
        let is_worked_by_hand = self.prompt || first(ActionName::SwitchOn).is_none();
        let chosen = self.methods.get(&action).copied().or(first(action));
        chosen.unwrap_or(if is_worked_by_hand { Method::Prompt } else { Method::None })
    }
}
