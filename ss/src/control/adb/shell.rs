//! Where adb's commands run: in the program, or in the reference UE as a phone would run them.

use std::process::Command;
use std::time::Duration;

use crate::config::control::AdbSettings;
use crate::control::process::Task;
use crate::control::{ControlError, Dialogue};
use crate::evidence::Direction;
use crate::link::AtPipe;

pub(super) enum Shell {
    Program {
        settings: AdbSettings,
        limit: Duration,
        task: Option<Box<Task>>,
        lasting: Option<Box<Task>>,
    },
    Simulated {
        pipe: AtPipe,
        output: Vec<u8>,
    },
}

/// adb joins the words behind `shell` again, for the device's shell to read.
pub(in crate::control) fn command(settings: &AdbSettings, line: &str) -> Command {
    let mut command = Command::new(&settings.program);
    command.args(settings.serial.iter().flat_map(|serial| ["-s", serial])).args(line.split(' '));
    command
}

impl Shell {
    pub(super) fn start(
        &mut self,
        line: &str,
        dialogue: &mut Dialogue,
    ) -> Result<(), ControlError> {
        match self {
            Self::Program { settings, limit, task, .. } => {
                *task = Some(Box::new(Task::start(command(settings, line), *limit, dialogue)?));
            }
            Self::Simulated { pipe, output } => {
                output.clear();
                dialogue.push((Direction::Downlink, format!("$ adb {line}")));
                // A UE that has gone says nothing, and the guard time ends the case.
                pipe.to_ue.send(format!("AT%ADB={}\r", hex::encode(line)).into_bytes()).ok();
            }
        }
        Ok(())
    }

    /// The last line that the command has printed, once it has ended or has been left to run on.
    pub(super) fn poll(&mut self, dialogue: &mut Dialogue) -> Option<Result<String, ControlError>> {
        let lines = match self {
            Self::Program { task: None, .. } => Ok(Vec::new()),
            Self::Program { task: Some(task), .. } => task.poll(dialogue)?,
            Self::Simulated { pipe, output } => {
                output.extend(pipe.from_ue.try_iter().flatten());
                let text = String::from_utf8_lossy(output);
                if text.ends_with("ERROR\r\n") {
                    return Some(Err(ControlError::Failed(
                        "the reference UE lacks that command of adb".to_owned(),
                    )));
                }
                // The first line is the echo.
                let lines =
                    text.strip_suffix("\r\nOK\r\n")?.lines().skip(1).filter(|it| !it.is_empty());
                let lines: Vec<_> = lines.map(str::to_owned).collect();
                dialogue.extend(lines.iter().map(|line| (Direction::Uplink, line.clone())));
                Ok(lines)
            }
        };
        Some(lines.map(|mut lines| lines.pop().unwrap_or_default()))
    }

    /// Lets the command that was started last run on beside the next ones, or ends the one that does.
    pub(super) fn leave_running(&mut self, keeps: bool) {
        if let Self::Program { task, lasting, .. } = self {
            *lasting = task.take().filter(|_| keeps);
        }
    }
}
