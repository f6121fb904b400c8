//! The front panel, in Chromium and on a bare socket.

mod page;
mod server;

use std::fs::File;
use std::process::{Child, Command};
use std::time::Duration;

use crate::harness::{Bench, eventually};

/// A run of nrss with a panel. It prints to `printed.txt`.
struct Served {
    process: Child,
    address: String,
}

impl Served {
    fn start(bench: &Bench, arguments: &str, port: u16) -> Self {
        let mut command = bench.command(&format!("{arguments} --panel --panel-port {port}"));
        let printed = File::create(bench.path("printed.txt")).unwrap();
        command.env("XDG_RUNTIME_DIR", bench.path("")).stdout(printed.try_clone().unwrap());
        let process = command.stderr(printed).spawn().unwrap();
        let mut served = Self { process, address: String::new() };
        let has_address = eventually(Duration::from_millis(10), || {
            let printed = bench.read("printed.txt");
            let line = printed.split_once("Panel: ").and_then(|(_, rest)| rest.split_once('\n'));
            line.map(|(address, _)| address.clone_into(&mut served.address)).is_some()
        });
        assert!(has_address, "{}", bench.read("printed.txt"));
        served
    }

    fn interrupt(mut self) {
        let sent =
            Command::new("kill").args(["-s", "INT", &self.process.id().to_string()]).status();
        assert!(sent.unwrap().success());
        assert_eq!(self.process.wait().unwrap().code(), Some(130));
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).ok();
    }
}
