//! The bytes of an AT port: a serial device, a TCP connection or the reference UE's pipe.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::termios::{self, ControlModes, OptionalActions, QueueSelector};

use crate::config::control::AtSettings;
use crate::link::AtPipe;

const RETRY: Duration = Duration::from_millis(250);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
const READ_BYTES: usize = 4096;

trait Stream: Read + Write + Send {}
impl<T: Read + Write + Send> Stream for T {}

/// A port that never blocks, and that comes back by itself after it has vanished.
pub(super) struct Port {
    place: Option<Place>,
    state: State,
    /// Why it is not open.
    problem: String,
}

#[derive(Clone)]
enum Place {
    Serial { path: PathBuf, baud: u32 },
    Tcp(String),
}

enum State {
    Pipe(AtPipe),
    Open(Box<dyn Stream>),
    /// Opening can block, so a thread does it.
    Opening(JoinHandle<Result<Box<dyn Stream>, String>>),
    Closed {
        retry_at: Duration,
    },
}

impl Port {
    pub(super) fn new(settings: &AtSettings, pipe: Option<AtPipe>) -> Option<Self> {
        let serial = settings.port.clone().map(|path| Place::Serial { path, baud: settings.baud });
        let place = serial.or(settings.address.clone().map(Place::Tcp));
        let state = if place.is_some() {
            State::Closed { retry_at: Duration::ZERO }
        } else {
            State::Pipe(pipe?)
        };
        Some(Self { place, state, problem: "it does not open".to_owned() })
    }

    pub(super) fn is_pipe(&self) -> bool {
        self.place.is_none()
    }

    pub(super) fn is_open(&self) -> bool {
        matches!(self.state, State::Pipe(_) | State::Open(_))
    }

    /// Why no modem answers on the port, for the user.
    pub(super) fn complaint(&self) -> String {
        let problem = if self.is_open() { "nothing answers AT on it" } else { &self.problem };
        match &self.place {
            Some(Place::Serial { path, .. }) => {
                format!("the AT port {}: {problem}{}", path.display(), holder_hint(path))
            }
            Some(Place::Tcp(address)) => format!("the AT port {address}: {problem}"),
            None => format!("the reference UE's AT port: {problem}"),
        }
    }

    /// Takes a step toward opening the port, if it is closed.
    pub(super) fn try_open(&mut self, now: Duration) {
        let retry = State::Closed { retry_at: now + RETRY };
        self.state = match (std::mem::replace(&mut self.state, retry), self.place.clone()) {
            (State::Closed { retry_at }, Some(place)) if now >= retry_at => {
                State::Opening(thread::spawn(move || place.open()))
            }
            (State::Opening(attempt), _) if attempt.is_finished() => match attempt.join() {
                Ok(Ok(stream)) => State::Open(stream),
                Ok(Err(problem)) => return self.problem = problem,
                Err(_) => return,
            },
            (state, _) => state,
        };
    }

    pub(super) fn write(&mut self, bytes: &[u8]) {
        match &mut self.state {
            // A link that has gone shows as silence.
            State::Pipe(pipe) => drop(pipe.to_ue.try_send(bytes.to_vec())),
            State::Open(stream) => {
                if let Err(error) = stream.write_all(bytes) {
                    self.close(error.to_string());
                }
            }
            _ => {}
        }
    }

    /// Some of what has arrived; empty if there is nothing.
    pub(super) fn read(&mut self) -> Vec<u8> {
        let stream = match &mut self.state {
            State::Pipe(pipe) => {
                return pipe.from_ue.try_iter().take(READ_BYTES).flatten().collect();
            }
            State::Open(stream) => stream,
            _ => return Vec::new(),
        };
        let mut buffer = [0; READ_BYTES];
        match stream.read(&mut buffer) {
            Ok(0) => self.close("it was closed from the other end".to_owned()),
            Ok(length) => return buffer[..length].to_vec(),
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
            Err(error) => self.close(error.to_string()),
        }
        Vec::new()
    }

    fn close(&mut self, problem: String) {
        (self.state, self.problem) = (State::Closed { retry_at: Duration::ZERO }, problem);
    }
}

impl Place {
    fn open(&self) -> Result<Box<dyn Stream>, String> {
        match self {
            // It would take our replies, even where the kernel lets both of us open the port.
            Self::Serial { path, .. } if holders(path).iter().any(|name| name == MODEM_MANAGER) => {
                Err("it is in use".to_owned())
            }
            Self::Serial { path, baud } => match open_serial(path, *baud) {
                Ok(file) => Ok(Box::new(file)),
                Err(error) => Err(explain(&error)),
            },
            Self::Tcp(address) => match connect(address) {
                Ok(stream) => Ok(Box::new(stream)),
                Err(error) => Err(error.to_string()),
            },
        }
    }
}

fn open_serial(path: &Path, baud: u32) -> io::Result<File> {
    let port = rustix::fs::open(
        path,
        OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC,
        Mode::empty(),
    )?;
    let mut modes =
        termios::tcgetattr(&port).map_err(|_| io::Error::other("it is not a serial port"))?;
    modes.make_raw();
    modes.set_speed(baud)?;
    modes.control_modes |= ControlModes::CLOCAL | ControlModes::CREAD;
    modes.control_modes -= ControlModes::CRTSCTS;
    termios::tcsetattr(&port, OptionalActions::Now, &modes)?;
    termios::tcflush(&port, QueueSelector::IFlush)?;
    Ok(port.into())
}

fn connect(address: &str) -> io::Result<TcpStream> {
    let mut result = Err(io::Error::other("the name has no address"));
    for address in address.to_socket_addrs()? {
        result = result.or_else(|_| TcpStream::connect_timeout(&address, CONNECT_TIMEOUT));
    }
    let stream = result?;
    stream.set_nodelay(true)?;
    stream.set_nonblocking(true)?;
    Ok(stream)
}

const MODEM_MANAGER: &str = "ModemManager";
const STOP_MODEM_MANAGER: &str = "`sudo systemctl stop ModemManager` frees it";

fn explain(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::ResourceBusy => {
            format!("another program holds it; if that is ModemManager, {STOP_MODEM_MANAGER}")
        }
        ErrorKind::PermissionDenied => {
            "permission is denied; join the group that owns it, usually dialout".to_owned()
        }
        ErrorKind::NotFound => "there is no such device".to_owned(),
        _ => error.to_string(),
    }
}

fn holder_hint(path: &Path) -> String {
    match holders(path).as_slice() {
        [] => String::new(),
        names if names.iter().any(|name| name == MODEM_MANAGER) => {
            format!(". ModemManager has it open: {STOP_MODEM_MANAGER}")
        }
        names => format!(". It is also open in {}", names.join(", ")),
    }
}

/// The names of the other processes that have the device open, as far as we may see them.
fn holders(path: &Path) -> Vec<String> {
    let Ok(device) = path.canonicalize() else { return Vec::new() };
    let entries = |folder: PathBuf| fs::read_dir(folder).into_iter().flatten().flatten();
    let is_other_process = |entry: &fs::DirEntry| {
        entry.file_name().to_string_lossy().parse::<u32>().is_ok_and(|id| id != std::process::id())
    };
    let holds = |process: &PathBuf| {
        entries(process.join("fd"))
            .any(|fd| fs::read_link(fd.path()).is_ok_and(|open| open == device))
    };
    let processes =
        entries("/proc".into()).filter(is_other_process).map(|entry| entry.path()).filter(holds);
    processes
        .filter_map(|process| fs::read_to_string(process.join("comm")).ok())
        .map(|name| name.trim().to_owned())
        .collect()
}
