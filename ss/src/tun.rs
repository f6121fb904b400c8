//! A TUN interface of Linux. Its addresses, routes and firewall rules are the user's to set.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;

/// The longest PDCP SDU (TS 38.323 4.3.1).
const MAX_PACKET: usize = 9000;

pub(crate) struct Tun {
    file: File,
    name: String,
}

pub(crate) fn check_name(name: &str) -> Result<(), String> {
    let is_plain = name.bytes().all(|it| it.is_ascii_alphanumeric() || b"-_".contains(&it));
    if is_plain && (1..libc::IFNAMSIZ).contains(&name.len()) {
        return Ok(());
    }
    Err(format!("{name:?} is no name for an interface: use 1 to 15 letters, digits, - and _"))
}

impl Tun {
    /// Attaches to the interface, or creates it for as long as the result lives.
    pub(crate) fn open(name: &str) -> Result<Self, String> {
        check_name(name)?;
        let file = attach(name).map_err(|error| {
            let remedy = match error.kind() {
                ErrorKind::PermissionDenied => {
                    format!("; make it first, with `sudo ip tuntap add {name} mode tun user $USER`")
                }
                ErrorKind::ResourceBusy => "; another program or case has it".to_owned(),
                _ => String::new(),
            };
            format!("cannot open the TUN interface {name}: {error}{remedy}")
        })?;
        Ok(Self { file, name: name.to_owned() })
    }

    /// The next packet of the host's, without waiting. One that no bearer can carry is passed over.
    pub(crate) fn read(&self) -> Result<Option<Vec<u8>>, String> {
        let mut packet = [0; MAX_PACKET + 1];
        match (&self.file).read(&mut packet) {
            Ok(length) => Ok((1..=MAX_PACKET).contains(&length).then(|| packet[..length].to_vec())),
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
            {
                Ok(None)
            }
            Err(error) => Err(format!("cannot read the TUN interface {}: {error}", self.name)),
        }
    }

    /// Tells whether the host took the packet. It takes none while the interface is down.
    pub(crate) fn write(&self, packet: &[u8]) -> bool {
        (&self.file).write(packet).is_ok()
    }
}

#[allow(unsafe_code)]
fn attach(name: &str) -> io::Result<File> {
    let file = File::options()
        .read(true)
        .write(true)
        .custom_flags(libc::O_NONBLOCK)
        .open("/dev/net/tun")?;
    // SAFETY: `ifreq` is plain data, for which zeros are valid.
    let mut request: libc::ifreq = unsafe { std::mem::zeroed() };
    request.ifr_name.iter_mut().zip(name.bytes()).for_each(|(to, from)| *to = from as libc::c_char);
    request.ifr_ifru.ifru_flags = (libc::IFF_TUN | libc::IFF_NO_PI) as libc::c_short;
    // SAFETY: the descriptor is open, and TUNSETIFF touches one `ifreq`, which outlives the call.
    match unsafe { libc::ioctl(file.as_raw_fd(), libc::TUNSETIFF, &raw mut request) } {
        0 => Ok(file),
        _ => Err(io::Error::last_os_error()),
    }
}
