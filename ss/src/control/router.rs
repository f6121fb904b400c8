//! Hands each action to the method that the UE file chooses for it.

use std::collections::BTreeMap;
use std::time::Duration;

use super::adb::Adb;
use super::at::At;
use super::background::Background;
use super::command::UserCommands;
use super::program::Program;
use super::prompt::Prompt;
use super::values::Values;
use super::{Action, ControlError, ControlSettings, Dialogue, Outcome, UeControl};
use crate::config::Settings;
use crate::config::control::Method;
use crate::link::AtPipe;

/// Opens the controls that the UE file names. `pipe` leads to a reference UE inside the link.
pub(crate) fn open(settings: &Settings, pipe: Option<AtPipe>) -> Box<dyn UeControl> {
    Box::new(Router::new(&settings.ue.control, Values::of(&settings.subscription.usim), pipe))
}

/// Whether the UE file has a method for `action`. Only a run shows whether the UE obeys it.
pub(crate) fn is_offered(settings: &Settings, action: &Action) -> bool {
    method(settings, action) != Method::None
}

/// Whether it has one that needs no operator.
pub(crate) fn is_automatic(settings: &Settings, action: &Action) -> bool {
    !matches!(method(settings, action), Method::None | Method::Prompt)
}

/// Whether what is done for `action` only comes near it, so that the UE may rightly act otherwise.
pub(crate) fn is_makeshift(settings: &Settings, action: &Action) -> bool {
    match action {
        Action::Deregister | Action::Register => method(settings, action) == Method::Adb,
        other => matches!(other, Action::SendData { .. }),
    }
}

fn method(settings: &Settings, action: &Action) -> Method {
    settings.ue.control.method(action.name(), settings.profile.radio.kind.has_reference_ue())
}

pub(super) struct Router {
    settings: ControlSettings,
    has_pipe: bool,
    methods: BTreeMap<Method, Box<dyn UeControl>>,
    refusal: Option<ControlError>,
}

impl Router {
    pub(super) fn new(
        settings: &ControlSettings,
        values: Values,
        mut pipe: Option<AtPipe>,
    ) -> Self {
        let (has_pipe, timeouts) = (pipe.is_some(), settings.timeouts);
        let mut methods: BTreeMap<Method, Box<dyn UeControl>> = BTreeMap::new();
        methods
            .insert(Method::Prompt, Box::new(Prompt::on_terminal(timeouts.prompt_seconds.into())));
        let commands = UserCommands::new(
            settings.commands.clone(),
            values.clone(),
            timeouts.command_seconds.into(),
        );
        methods.insert(Method::Command, Box::new(Background::new(commands)));
        if let Some(program) = &settings.program {
            let program = Program::new(program.clone(), values);
            methods.insert(Method::Program, Box::new(Background::new(program)));
        }
        if let Some(adb) = &settings.adb {
            let new = |pipe| Adb::new(adb, timeouts.command_seconds.into(), pipe);
            if !adb.simulated {
                methods.insert(Method::Adb, Box::new(Background::new(new(None))));
            } else if pipe.is_some() {
                methods.insert(Method::Adb, Box::new(new(pipe.take())));
            }
        }
        if let Some(at) = At::new(settings.at.clone().unwrap_or_default(), timeouts, pipe) {
            // The reference UE answers on the link's clock, so that a run repeats from its seed.
            let at: Box<dyn UeControl> =
                if at.is_inside_link() { Box::new(at) } else { Box::new(Background::new(at)) };
            methods.insert(Method::At, at);
        }
        Self { settings: settings.clone(), has_pipe, methods, refusal: None }
    }
}

impl UeControl for Router {
    fn start(&mut self, action: Action, now: Duration) {
        let name = action.name();
        let method = self.settings.method(name, self.has_pipe);
        match self.methods.get_mut(&method) {
            Some(control) => control.start(action, now),
            None if method == Method::At => {
                let reason = format!(
                    "`{name}` needs an AT port, and [control.at] has no `port` or `address`"
                );
                self.refusal = Some(ControlError::Unavailable(reason));
            }
            None if method == Method::Adb => {
                let reason =
                    "`simulated` under [control.adb] needs a profile with the reference UE";
                self.refusal = Some(ControlError::Failed(reason.to_owned()));
            }
            None => {
                self.refusal = Some(ControlError::Unavailable(format!(
                    "the UE file has no control for `{name}`"
                )))
            }
        }
    }

    fn poll(&mut self, now: Duration) -> Option<Outcome> {
        self.refusal
            .take()
            .map(Err)
            .or_else(|| self.methods.values_mut().find_map(|control| control.poll(now)))
    }

    fn take_dialogue(&mut self) -> Dialogue {
        self.methods.values_mut().flat_map(|control| control.take_dialogue()).collect()
    }

    fn take_output(&mut self) -> Vec<String> {
        self.methods.values_mut().flat_map(|control| control.take_output()).collect()
    }
}
