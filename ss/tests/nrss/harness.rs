//! Runs the binary in a scratch folder.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

/// Whether `holds` comes true. The limit only ends a test that would hang.
pub(crate) fn eventually(pause: Duration, mut holds: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !holds() {
        if Instant::now() > deadline {
            return false;
        }
        std::thread::sleep(pause);
    }
    true
}

/// A scratch folder, in which results go to `nrss-results`.
pub(crate) struct Bench {
    folder: TempDir,
}

/// How a command ended.
pub(crate) struct Ran {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Bench {
    pub(crate) fn new() -> Self {
        Self { folder: TempDir::new().unwrap() }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into_owned()
    }

    pub(crate) fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// `arguments` are split at spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_nrss"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.folder.path())
            .stdin(Stdio::null());
        command
    }

    pub(crate) fn nrss(&self, arguments: &str) -> Ran {
        Ran::from(&mut self.command(arguments))
    }

    /// The cases in the last run's `result.json`.
    pub(crate) fn cases(&self) -> Vec<Value> {
        self.json("nrss-results/result.json")["cases"].as_array().unwrap().clone()
    }

    /// Runs one case, checks the exit status, and gives its entry in `result.json`.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &str, status: i32) -> Value {
        self.nrss(&format!("run {arguments}")).ends_with(status);
        self.cases().remove(0)
    }

    /// The names of the RRC and NAS messages to and from the UE in a case of the last run, in order.
    pub(crate) fn messages(&self, files: &str) -> Vec<String> {
        let mut names = self.messages_and_broadcasts(files);
        names.retain(|name| !["MIB", "SIB1", "SystemInformation"].contains(&name.as_str()));
        names
    }

    pub(crate) fn messages_and_broadcasts(&self, files: &str) -> Vec<String> {
        let evidence = self.json(&format!("nrss-results/{files}.evidence.json"));
        let name = |record: &Value| {
            ["rrc", "nas"]
                .iter()
                .find_map(|kind| record["entry"][kind]["name"].as_str().map(str::to_owned))
        };
        evidence["records"].as_array().unwrap().iter().filter_map(name).collect()
    }
}

impl From<&mut Command> for Ran {
    fn from(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

impl Ran {
    #[track_caller]
    pub(crate) fn ends_with(&self, status: i32) -> &Self {
        let lines: Vec<&str> = self.stderr.lines().collect();
        assert_eq!(
            self.status,
            status,
            "\n{}\n{}",
            lines[lines.len().saturating_sub(40)..].join("\n"),
            self.stdout
        );
        self
    }

    /// Checks that standard output or standard error has `text`.
    #[track_caller]
    pub(crate) fn says(&self, text: &str) -> &Self {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no {text:?} in:\n{}\n{}",
            self.stderr,
            self.stdout
        );
        self
    }

    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.ends_with(0).stdout).unwrap()
    }
}
