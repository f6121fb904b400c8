//! A UE that is a program, such as srsUE: switching on starts it, and switching off ends it.

use std::io::Write;
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

use super::process::{Process, Task};
use super::values::Values;
use super::{Action, Answer, ControlError, Dialogue, Outcome, UeControl};
use crate::config::control::ProgramSettings;
use crate::evidence::Direction;

pub(super) struct Program {
    settings: ProgramSettings,
    values: Values,
    running: Option<Running>,
    outcome: Option<Outcome>,
    dialogue: Dialogue,
    output: Vec<String>,
}

struct Running {
    process: Process,
    /// Only its owner can read it, and it is deleted with this.
    _config: NamedTempFile,
    /// When the program was asked to end, and the command that asks it.
    stopping: Option<(Instant, Option<Task>)>,
}

impl Program {
    pub(super) fn new(settings: ProgramSettings, values: Values) -> Self {
        Self {
            settings,
            values,
            running: None,
            outcome: None,
            dialogue: Dialogue::new(),
            output: Vec::new(),
        }
    }

    fn launch(&mut self) -> Outcome {
        let config = self.write_config().map_err(|error| {
            ControlError::Failed(format!(
                "cannot write the configuration file of the UE's program: {error}"
            ))
        })?;
        let values = self.values.clone().with("config", config.path().display());
        let mut command = values.command(&self.settings.run.0)?;
        for (name, value) in &self.settings.env {
            command.env(name, values.argument(value)?);
        }
        let process = Process::start(command, &mut self.dialogue)?;
        self.running = Some(Running { process, _config: config, stopping: None });
        Ok(Answer::Done)
    }

    fn write_config(&self) -> std::io::Result<NamedTempFile> {
        let mut file = tempfile::Builder::new().prefix("nrss-ue-").suffix(".conf").tempfile()?;
        file.write_all(self.values.fill(&self.settings.config).as_bytes())?;
        Ok(file)
    }

    /// Gives no outcome while the program has yet to end.
    fn ask_to_stop(&mut self) -> Option<Outcome> {
        let Some(running) = &mut self.running else { return Some(Ok(Answer::Done)) };
        let limit = self.settings.stop_seconds.into();
        let request = self
            .settings
            .stop
            .as_ref()
            .map(|line| Task::start(self.values.command(&line.0)?, limit, &mut self.dialogue));
        let request = match request.transpose() {
            Ok(request) => request,
            Err(error) => {
                self.running = None;
                return Some(Err(error));
            }
        };
        if request.is_none() {
            self.dialogue.push((Direction::Downlink, format!("SIG{}", self.settings.stop_signal)));
            running.process.signal(self.settings.stop_signal);
        }
        running.stopping = Some((Instant::now(), request));
        None
    }

    fn watch(&mut self) -> Option<Outcome> {
        let Running { process, stopping, .. } = self.running.as_mut()?;
        let (note, outcome) = match (process.poll(&mut self.output), stopping) {
            (None, None) => return None,
            // The UE was never asked, so what it then fails to send is not its fault.
            (None, Some((_, request @ Some(_)))) => {
                match request.as_mut()?.poll(&mut self.dialogue)? {
                    Ok(_) => {
                        *request = None;
                        return None;
                    }
                    Err(error) => ("(the program is killed)".to_owned(), Err(error)),
                }
            }
            (None, Some((since, None))) if since.elapsed() < self.settings.stop_seconds.into() => {
                return None;
            }
            (None, Some(_)) => {
                ("(the program did not end in time, and is killed)".to_owned(), Ok(Answer::Done))
            }
            (Some(status), Some(_)) => {
                (format!("(the program ended with {status})"), Ok(Answer::Done))
            }
            (Some(status), None) => {
                let complaint = process.complaint(format_args!("ended by itself with {status}"));
                // A program that gives up with an error has usually been set up wrongly.
                let has_given_up = status.code().is_some_and(|code| code != 0);
                let error = if has_given_up {
                    ControlError::Failed(complaint)
                } else {
                    ControlError::Gone(complaint)
                };
                (format!("(the program ended by itself with {status})"), Err(error))
            }
        };
        self.dialogue.push((Direction::Uplink, note));
        self.running = None;
        Some(outcome)
    }
}

impl UeControl for Program {
    fn start(&mut self, action: Action, _: Duration) {
        self.outcome = match action {
            Action::SwitchOn if self.running.is_some() => Some(Ok(Answer::Done)),
            Action::SwitchOn => Some(self.launch()),
            _ => self.ask_to_stop(),
        };
    }

    fn poll(&mut self, _: Duration) -> Option<Outcome> {
        self.outcome.take().or_else(|| self.watch())
    }

    fn take_dialogue(&mut self) -> Dialogue {
        std::mem::take(&mut self.dialogue)
    }

    fn take_output(&mut self) -> Vec<String> {
        std::mem::take(&mut self.output)
    }
}
