//! Cases in a Python file. Each runs in a process of its own, with the package that is built in.

use std::ffi::OsString;
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::pin::Pin;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::json;

use super::case::Remote;
use super::client::Client;
use super::declaration::{Declaration, Part, USUAL_PATIENCE};
use super::params::name_of;
use crate::data::names;
use crate::script::{Case, Follows, Script, Test};
use crate::stop::{Outcome, Stop};

const BOOTSTRAP: &str = include_str!("../../../python/bootstrap.py");
/// How long a script has for its `finally` blocks.
const EXIT_TIME: Duration = Duration::from_secs(2);

/// Whether an argument is `FILE.py`, or `FILE.py::ID`.
pub(crate) fn is_python(argument: &str) -> bool {
    argument.ends_with(".py") || argument.contains(".py::")
}

/// The cases that such an argument names. A file that cannot be loaded is one case in error.
pub(crate) fn cases_in(argument: &str) -> Result<Vec<&'static Case>, String> {
    let (file, wanted) =
        argument.split_once("::").map_or((argument, None), |(file, id)| (file, Some(id)));
    let file: &'static str = file.to_owned().leak();
    std::fs::File::open(file).map_err(|error| format!("cannot read {file}: {error}"))?;
    let (mut remote, process) = prepare(file, &[], USUAL_PATIENCE).map_err(|it| it.to_string())?;
    let _running = process.start().map_err(|error| {
        let python = interpreter().to_string_lossy().into_owned();
        format!(
            "cannot run {python}: {error}. Install Python 3.9 or later, or name it in NRSS_PYTHON"
        )
    })?;
    let mut cases: Vec<_> = match remote.declarations() {
        Ok(declared) => declared.into_iter().map(|it| case_of(file, it)).collect(),
        Err(stop) => return Ok(vec![unloadable(file, stop)]),
    };
    if let Some(id) = wanted {
        let ids: Vec<_> = cases.iter().map(|case| case.id).collect();
        cases = vec![cases[names::find_exact(&format!("case in {file}"), id, &ids)?]];
    }
    Ok(cases)
}

fn case_of(file: &'static str, declaration: Declaration) -> &'static Case {
    let declaration: &Declaration = Box::leak(Box::new(declaration));
    let script =
        |part| -> &'static dyn Script { Box::leak(Box::new(Function { file, declaration, part })) };
    let part = |part| declaration.parts.contains(&part).then(|| script(Some(part)));
    let (restore, cleanup) = (part(Part::Restore), part(Part::Cleanup));
    Box::leak(Box::new(Case { restore, cleanup, ..declaration.case(script(None)) }))
}

/// One function of a file: the body of a case, or another part.
struct Function {
    file: &'static str,
    declaration: &'static Declaration,
    part: Option<Part>,
}

impl Script for Function {
    fn run<'t>(&'t self, t: &'t mut Test) -> Pin<Box<dyn Future<Output = Outcome> + 't>> {
        Box::pin(async move {
            let Self { file, declaration, part } = *self;
            let name = part.as_ref().map_or("body".to_owned(), name_of);
            let failed = |error| Stop::Error(format!("{file}: cannot run Python: {error}"));
            let (mut remote, process) =
                prepare(file, &[declaration.id, &name], declaration.patience).map_err(failed)?;
            let (_running, ended) = crossbeam_channel::bounded::<()>(0);
            // Starting and ending a process both block. If it does not start, its socket closes.
            let attend = move || process.start().map(|_running| ended.recv());
            thread::Builder::new().spawn(attend).map_err(failed)?;
            remote.conduct(t, part.is_none().then_some(declaration)).await
        })
    }
}

struct Unloadable(Stop);

impl Script for Unloadable {
    fn run<'t>(&'t self, _: &'t mut Test) -> Pin<Box<dyn Future<Output = Outcome> + 't>> {
        Box::pin(std::future::ready(Err(self.0.clone())))
    }
}

fn unloadable(file: &'static str, stop: Stop) -> &'static Case {
    let stem = Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
    let id = stem.replace(|it: char| !it.is_ascii_alphanumeric() && it != '-', "_").leak();
    let preamble = Box::leak(Box::new(Unloadable(stop)));
    Box::leak(Box::new(Case {
        id,
        title: file,
        follows: Follows::OwnScript,
        preamble,
        ..Case::USUAL
    }))
}

fn interpreter() -> OsString {
    std::env::var_os("NRSS_PYTHON").unwrap_or_else(|| "python3".into())
}

/// The script has the socket as its standard input, and prints beside the steps.
fn prepare(file: &str, arguments: &[&str], patience: Duration) -> io::Result<(Remote, Process)> {
    let package = json!({
        "nrss": include_str!("../../../python/nrss/__init__.py"),
        "nrss.cases": include_str!("../../../python/nrss/cases.py"),
        "nrss.connection": include_str!("../../../python/nrss/connection.py"),
        "nrss.network": include_str!("../../../python/nrss/network.py"),
        "nrss.runner": include_str!("../../../python/nrss/runner.py"),
    });
    let (ours, theirs) = UnixStream::pair()?;
    let mut command = Command::new(interpreter());
    command.args(["-B", "-u", "-c", BOOTSTRAP, file]).args(arguments);
    command.env("NRSS_PACKAGE", package.to_string()).env("PYTHONHASHSEED", "0");
    command.stdin(OwnedFd::from(theirs)).stdout(Stdio::from(io::stderr())).process_group(0);
    Ok((Remote { client: Client::new(ours)?, source: file.to_owned(), patience }, Process(command)))
}

struct Process(Command);

impl Process {
    fn start(mut self) -> io::Result<Running> {
        self.0.spawn().map(Running)
    }
}

/// Dropping it ends the process. It ends by itself too once its socket closes, with its children.
struct Running(std::process::Child);

impl Drop for Running {
    fn drop(&mut self) {
        let deadline = Instant::now() + EXIT_TIME;
        while matches!(self.0.try_wait(), Ok(None)) && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(5));
        }
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}
