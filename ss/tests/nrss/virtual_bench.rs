//! A hardware profile on the virtual SoapySDR device, with `nrss ue` as a second process.

use std::fs::File;
use std::io;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command};
use std::time::Duration;

use serde_json::Value;

use crate::harness::{Bench, Ran};

/// Each hardware profile, and the model that the virtual device imitates for it.
pub(crate) const PROFILES: [(&str, &str); 9] = [
    ("b210-n78", "b210"),
    ("b210-n78-dual", "b210"),
    ("b210-n78-10mhz", "b210"),
    ("b210-n3", "b210"),
    ("b200-n78", "b200"),
    ("x310-n78", "x310"),
    ("n310-n78", "n310"),
    ("limesdr-n3", "limesdr"),
    ("limesdr-mini-n3", "limesdr-mini"),
];

/// The clock waits for both ends, so a slow machine changes no result.
const ELASTIC: &str = "pacing=elastic,speed=4";

/// `bench.toml` is the network's profile, and `ue.toml` controls the UE through its terminal.
pub(crate) struct VirtualBench {
    pub(crate) files: Bench,
    environment: [(&'static str, PathBuf); 2],
    profile: (&'static str, &'static str),
    /// Whether the wall clock alone paces the device, and nrss keeps its real-time rights.
    real_time: bool,
    counts_allocations: bool,
}

impl VirtualBench {
    pub(crate) fn new(profile: &str) -> Option<Self> {
        let bench = Self {
            files: Bench::new(),
            environment: nrss_test_support::virtual_sdr()?,
            profile: PROFILES.into_iter().find(|(name, _)| *name == profile).unwrap(),
            real_time: false,
            counts_allocations: false,
        };
        bench.set_ue_file("");
        Some(bench.with("", ""))
    }

    pub(crate) fn in_real_time(self) -> Self {
        Self { real_time: true, ..self }.with("", "")
    }

    pub(crate) fn counting_allocations(self) -> Self {
        Self { counts_allocations: true, ..self }
    }

    /// Gives the network's device more arguments, and its profile more lines.
    pub(crate) fn with(self, arguments: &str, lines: &str) -> Self {
        self.files.write("bench.toml", self.profile_text(arguments) + lines);
        self
    }

    pub(crate) fn unshielded(self) -> Self {
        self.files.write("bench.toml", self.profile_text("").replace("bench.shielded = true", ""));
        self
    }

    pub(crate) fn set_ue_file(&self, lines: &str) {
        self.files.write("ue.toml", format!("control.at.port = 'at'\n{lines}"));
    }

    /// The shipped profile, changed only in the device's name and the shielding line.
    fn profile_text(&self, arguments: &str) -> String {
        let ((name, model), pacing) = (self.profile, if self.real_time { "" } else { ELASTIC });
        format!(
            "extends = '{name}'\nbench.shielded = true\n\
             radio.soapy.device = 'driver=nrss_virtual,model={model},air=air,{pacing},{arguments}'\n"
        )
    }

    fn bare_command(&self, arguments: &str) -> Command {
        let mut command = self.files.command(arguments);
        command.envs(self.environment.clone());
        if self.counts_allocations {
            command.env("LD_PRELOAD", self.environment[1].1.join("count_allocations"));
        }
        if !self.real_time {
            withhold_real_time_rights(&mut command);
        }
        command
    }

    fn command(&self, arguments: &str) -> Command {
        self.bare_command(&format!("{arguments} --profile bench.toml --ue ue.toml"))
    }

    pub(crate) fn nrss(&self, arguments: &str) -> Ran {
        Ran::from(&mut self.command(arguments))
    }

    /// The same with a profile that extends the bench's.
    pub(crate) fn nrss_with(&self, profile: &str, arguments: &str) -> Ran {
        Ran::from(&mut self.bare_command(&format!("{arguments} --profile {profile} --ue ue.toml")))
    }

    /// Runs one case, checks the exit status, and gives its entry in `result.json`.
    #[track_caller]
    pub(crate) fn run(&self, arguments: &str, status: i32) -> Value {
        self.nrss(&format!("run {arguments}")).ends_with(status);
        self.files.cases().remove(0)
    }

    /// Starts the network's side, which prints to `network.txt`.
    pub(crate) fn start(&self, arguments: &str) -> Running {
        self.spawn(self.command(arguments), "network.txt")
    }

    /// Starts `nrss ue`, which prints to `ue.txt`, and waits for its terminal.
    pub(crate) fn start_ue(&self, arguments: &str) -> Running {
        self.files.write("ue-bench.toml", self.profile_text("end=ue"));
        let arguments = format!("ue --profile ue-bench.toml --at-port at {arguments}");
        let ue = self.spawn(self.bare_command(&arguments), "ue.txt");
        self.wait_for("ue.txt", "AT port");
        ue
    }

    fn spawn(&self, mut command: Command, output: &str) -> Running {
        let output = File::create(self.files.path(output)).unwrap();
        Running(command.stdout(output.try_clone().unwrap()).stderr(output).spawn().unwrap())
    }

    #[track_caller]
    pub(crate) fn wait_for(&self, file: &str, text: &str) {
        self.wait_for_count(file, text, 1);
    }

    /// Waits until the file has `text` so many times. The limit only ends a test that would hang.
    #[track_caller]
    pub(crate) fn wait_for_count(&self, file: &str, text: &str, count: usize) {
        let read = || std::fs::read_to_string(self.files.path(file)).unwrap_or_default();
        for _ in 0..12_000 {
            if read().matches(text).count() >= count {
                return;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        panic!("no {text:?} in {file}:\n{}", read());
    }

    /// What the network's device has logged.
    pub(crate) fn events(&self) -> Vec<String> {
        self.lines("air.network.log")
    }

    /// What its driver has done behind the scenes.
    pub(crate) fn driver_events(&self) -> Vec<String> {
        self.lines("air.network.driver.log")
    }

    fn lines(&self, file: &str) -> Vec<String> {
        let log = std::fs::read_to_string(self.files.path(file));
        log.unwrap_or_default().lines().map(String::from).collect()
    }
}

/// A process that is killed when the test ends.
pub(crate) struct Running(Child);

impl Running {
    pub(crate) fn id(&self) -> u32 {
        self.0.id()
    }

    /// Sends the signal, and gives the exit status.
    pub(crate) fn stop(&mut self, signal: &str) -> Option<i32> {
        let sent = Command::new("kill").args(["-s", signal, &self.id().to_string()]).status();
        assert!(sent.unwrap().success());
        self.0.wait().unwrap().code()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

/// Threads at real-time priority that run faster than real time would starve every other test.
#[allow(unsafe_code)]
fn withhold_real_time_rights(command: &mut Command) {
    const CAP_IPC_LOCK: libc::c_ulong = 14;
    const CAP_SYS_NICE: libc::c_ulong = 23;
    let withhold = || -> io::Result<()> {
        // SAFETY: these calls read only `none`. A user who has no such rights is refused harmlessly.
        unsafe {
            let none = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
            libc::setrlimit(libc::RLIMIT_RTPRIO, &none);
            libc::prctl(libc::PR_CAPBSET_DROP, CAP_SYS_NICE);
            libc::prctl(libc::PR_CAPBSET_DROP, CAP_IPC_LOCK);
        }
        Ok(())
    };
    // SAFETY: the closure only makes system calls, which is allowed between fork and exec.
    unsafe { command.pre_exec(withhold) };
}

/// Runs `test` on all of `items` at once, for tests that mostly wait.
pub(crate) fn at_once<T: Send>(items: impl IntoIterator<Item = T>, test: impl Fn(T) + Sync) {
    std::thread::scope(|scope| {
        for item in items {
            scope.spawn(|| test(item));
        }
    });
}
