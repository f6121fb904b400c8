//! Does an action by running a command of the user's, such as one that works a relay.

use std::collections::BTreeMap;
use std::time::Duration;

use super::at;
use super::process::Task;
use super::values::Values;
use super::{Action, ControlError, Dialogue, Outcome, UeControl};
use crate::config::control::{ActionName, CommandLine};

pub(super) struct UserCommands {
    commands: BTreeMap<ActionName, CommandLine>,
    values: Values,
    limit: Duration,
    under_way: Option<(Action, Result<Task, ControlError>)>,
    dialogue: Dialogue,
}

impl UserCommands {
    pub(super) fn new(
        commands: BTreeMap<ActionName, CommandLine>,
        values: Values,
        limit: Duration,
    ) -> Self {
        Self { commands, values, limit, under_way: None, dialogue: Dialogue::new() }
    }
}

impl UeControl for UserCommands {
    fn start(&mut self, action: Action, _: Duration) {
        let line =
            self.commands.get(&action.name()).map(|line| line.0.as_slice()).unwrap_or_default();
        let command = self.values.clone().with_action(&action).command(line);
        self.under_way = Some((
            action,
            command.and_then(|command| Task::start(command, self.limit, &mut self.dialogue)),
        ));
    }

    fn poll(&mut self, _: Duration) -> Option<Outcome> {
        let (action, task) = self.under_way.as_mut()?;
        let output = match task {
            Ok(task) => task.poll(&mut self.dialogue)?,
            Err(error) => Err(error.clone()),
        };
        let outcome = output.and_then(|lines| at::answer_from_text(action, &lines));
        self.under_way = None;
        Some(outcome)
    }

    fn take_dialogue(&mut self) -> Dialogue {
        std::mem::take(&mut self.dialogue)
    }
}
