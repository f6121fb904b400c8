//! The socket, which only its owner can open.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};

use super::client::Client;

/// Dropping it removes the socket.
pub(crate) struct Listener {
    socket: UnixListener,
    path: PathBuf,
}

impl Listener {
    pub(crate) fn bind(path: &Path) -> Result<Self, String> {
        let socket =
            bind(path).map_err(|it| format!("cannot listen on {}: {it}", path.display()))?;
        Ok(Self { socket, path: path.to_owned() })
    }

    /// Does not wait.
    pub(super) fn accept(&self) -> Option<Client> {
        let (stream, _) = self.socket.accept().ok()?;
        stream.set_nonblocking(false).and_then(|()| Client::new(stream)).ok()
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        fs::remove_file(&self.path).ok();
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
