//! Runs a program so that neither it nor its children outlive nrss, however nrss ends.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Sender, TryRecvError};

use super::{ControlError, Dialogue};
use crate::config::control::Signal;
use crate::evidence::Direction;
use crate::secrets::without_secrets;

/// Leads the program's process group and passes signals to it. When its input closes, which the
/// kernel sees to even after `kill -9` of nrss, it kills the group.
const GUARD: &str = r#"trap '' INT TERM HUP; echo; while read -r signal; do kill -s "$signal" 0; done; kill -s KILL 0"#;

const MAX_LINE_BYTES: u64 = 1000;
/// Of a program's output, this much goes into the evidence.
const MAX_RECORDED_LINES: usize = 2000;
const LAST_LINES: usize = 32;
/// How long the output of a program that has ended may stay open in its children.
const OUTPUT_GRACE: Duration = Duration::from_millis(200);

/// A running program. Dropping it kills its process group.
pub(super) struct Process {
    name: String,
    guard: Child,
    child: Child,
    output: Receiver<String>,
    last_lines: VecDeque<String>,
    lines_seen: usize,
    ended: Option<(ExitStatus, Instant)>,
}

impl Process {
    pub(super) fn start(command: Command, dialogue: &mut Dialogue) -> Result<Self, ControlError> {
        let name = command.get_program().to_string_lossy().into_owned();
        let arguments =
            command.get_args().map(|argument| format!(" {}", argument.to_string_lossy()));
        dialogue.push((
            Direction::Downlink,
            without_secrets(&format!("$ {name}{}", arguments.collect::<String>())),
        ));
        Self::spawn(&name, command)
            .map_err(|error| ControlError::Failed(format!("cannot run {name}: {error}")))
    }

    fn spawn(name: &str, mut command: Command) -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
        let mut guard = start_guard()?;
        let child = match command.process_group(guard.id() as i32).spawn() {
            Ok(child) => child,
            Err(error) => return guard.wait().and(Err(error)),
        };
        let (sender, output) = crossbeam_channel::bounded(4096);
        thread::spawn(move || forward_lines(reader, &sender));
        Ok(Self {
            name: name.to_owned(),
            guard,
            child,
            output,
            last_lines: VecDeque::new(),
            lines_seen: 0,
            ended: None,
        })
    }

    pub(super) fn signal(&mut self, signal: Signal) {
        if let Some(input) = &mut self.guard.stdin {
            // The guard has gone only if the whole group has been killed.
            let _ = input.write_all(format!("{signal}\n").as_bytes());
        }
    }

    /// Takes in the output, and gives the exit status once the program has ended.
    pub(super) fn poll(&mut self, output: &mut Vec<String>) -> Option<ExitStatus> {
        let mut is_output_closed = false;
        for _ in 0..=self.output.len() {
            match self.output.try_recv() {
                Ok(line) => self.take_line(line, output),
                Err(error) => is_output_closed = error == TryRecvError::Disconnected,
            }
        }
        if self.ended.is_none() {
            self.ended =
                self.child.try_wait().ok().flatten().map(|status| (status, Instant::now()));
        }
        let (status, time) = self.ended?;
        (is_output_closed || time.elapsed() > OUTPUT_GRACE).then_some(status)
    }

    fn take_line(&mut self, line: String, output: &mut Vec<String>) {
        self.lines_seen += 1;
        if self.lines_seen <= MAX_RECORDED_LINES {
            output.push(line.clone());
        } else if self.lines_seen == MAX_RECORDED_LINES + 1 {
            output.push(format!("(later output of {} is not recorded)", self.name));
        }
        if self.last_lines.len() == LAST_LINES {
            self.last_lines.pop_front();
        }
        self.last_lines.push_back(line);
    }

    /// The end of the output.
    pub(super) fn last_lines(&self) -> Vec<String> {
        self.last_lines.iter().cloned().collect()
    }

    /// What to tell the user of a program that ended badly.
    pub(super) fn complaint(&self, what: impl std::fmt::Display) -> String {
        let lines = self.last_lines();
        let last_words = lines[lines.len().saturating_sub(3)..].join(" | ");
        let separator = if last_words.is_empty() { "" } else { "; its last output: " };
        format!("{} {what}{separator}{last_words}", self.name)
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Waiting closes the guard's input. The program is also killed by itself, in case it has
        // left the group; one that may not be killed is not waited for.
        let _ = self.guard.wait();
        if self.child.kill().is_ok() {
            let _ = self.child.wait();
        }
    }
}

fn start_guard() -> io::Result<Child> {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", GUARD]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut guard = shell.process_group(0).spawn()?;
    // Its first line says that the traps are set.
    guard.stdout.take().map(|mut ready| ready.read(&mut [0])).transpose()?;
    Ok(guard)
}

/// Lines that find no room are dropped, so that a talkative program is never held up.
fn forward_lines(output: PipeReader, lines: &Sender<String>) {
    let mut output = BufReader::new(output);
    let mut line = Vec::new();
    while output
        .by_ref()
        .take(MAX_LINE_BYTES)
        .read_until(b'\n', &mut line)
        .is_ok_and(|length| length > 0)
    {
        let text = without_secrets(without_colours(&String::from_utf8_lossy(&line)).trim());
        if !text.is_empty() {
            let _ = lines.try_send(text);
        }
        line.clear();
    }
}

/// Removes the escapes with which programs colour their logs.
fn without_colours(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        plain += rest.strip_prefix('m').unwrap_or(piece);
    }
    plain
}

/// A program that is expected to end by itself.
pub(super) struct Task {
    process: Process,
    limit: Duration,
    started: Instant,
}

impl Task {
    pub(super) fn start(
        command: Command,
        limit: Duration,
        dialogue: &mut Dialogue,
    ) -> Result<Self, ControlError> {
        Ok(Self { process: Process::start(command, dialogue)?, limit, started: Instant::now() })
    }

    /// The end of its output, once it has succeeded.
    pub(super) fn poll(
        &mut self,
        dialogue: &mut Dialogue,
    ) -> Option<Result<Vec<String>, ControlError>> {
        let mut output = Vec::new();
        let status = self.process.poll(&mut output);
        dialogue.extend(output.into_iter().map(|line| (Direction::Uplink, line)));
        let complaint = match status {
            Some(status) if status.success() => return Some(Ok(self.process.last_lines())),
            Some(status) => self.process.complaint(format_args!("ended with {status}")),
            None if self.started.elapsed() < self.limit => return None,
            None => self
                .process
                .complaint(format_args!("did not end within {} s", self.limit.as_secs())),
        };
        Some(Err(ControlError::Failed(complaint)))
    }
}
