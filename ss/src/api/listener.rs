//! Where clients come from: a socket that only its owner can open, or this process.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};

use crossbeam_channel::{Receiver, Sender};

use super::client::Client;

const MAX_WAITING_CONNECTIONS: usize = 16;

pub(crate) enum Listener {
    /// Dropping it removes the socket.
    Socket {
        socket: UnixListener,
        path: PathBuf,
    },
    Inside(Receiver<UnixStream>),
}

/// For a client in this process.
pub(crate) struct Connector(Sender<UnixStream>);

impl Connector {
    pub(crate) fn connect(&self) -> io::Result<UnixStream> {
        let (ours, theirs) = UnixStream::pair()?;
        self.0.try_send(theirs).map(|()| ours).map_err(|_| io::ErrorKind::ConnectionRefused.into())
    }
}

impl Listener {
    pub(crate) fn bind(path: &Path) -> Result<Self, String> {
        let socket =
            bind(path).map_err(|it| format!("cannot listen on {}: {it}", path.display()))?;
        Ok(Self::Socket { socket, path: path.to_owned() })
    }

    pub(crate) fn inside() -> (Self, Connector) {
        let (connector, waiting) = crossbeam_channel::bounded(MAX_WAITING_CONNECTIONS);
        (Self::Inside(waiting), Connector(connector))
    }

    /// Does not wait.
    pub(super) fn accept(&self) -> Option<Client> {
        let stream = match self {
            Self::Socket { socket, .. } => socket.accept().ok()?.0,
            Self::Inside(waiting) => waiting.try_recv().ok()?,
        };
        stream.set_nonblocking(false).and_then(|()| Client::new(stream)).ok()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        if let Self::Socket { path, .. } = self {
            fs::remove_file(path).ok();
        }
    }
}

fn bind(path: &Path) -> io::Result<UnixListener> {
    match fs::symlink_metadata(path) {
        Ok(found) if !found.file_type().is_socket() => {
            return Err(io::Error::other("it exists, and is no socket"));
        }
        Ok(_) if UnixStream::connect(path).is_ok() => {
            return Err(io::Error::other("another program listens there"));
        }
        _ => {}
    }
    // It is made in a private folder, so that nobody can connect before its mode is set.
    let parent = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut builder = tempfile::Builder::new();
    let private =
        builder.prefix(".").permissions(Permissions::from_mode(0o700)).tempdir_in(parent)?;
    // The folder's own path is absolute, and may be too long for a socket.
    let hidden = parent.join(private.path().file_name().unwrap_or_default()).join("s");
    let socket = UnixListener::bind(&hidden)?;
    socket.set_nonblocking(true)?;
    fs::set_permissions(&hidden, Permissions::from_mode(0o600))?;
    fs::rename(&hidden, path).map(|()| socket)
}
