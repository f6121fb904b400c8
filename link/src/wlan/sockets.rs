//! UDP sockets that never wait.

use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr, SocketAddrV4, UdpSocket};
use std::time::Duration;

use nrss_ue::Ue;
use nrss_wlan::Datagram;

use super::Medium;
use crate::LinkError;

pub const POLL_INTERVAL: Duration = Duration::from_millis(2);
/// A longer datagram is cut, and then fails its checks.
const MAX_DATAGRAM: usize = 16 << 10;

pub struct Sockets {
    sockets: Vec<(SocketAddrV4, UdpSocket)>,
}

impl Sockets {
    /// Port 0 is any free one.
    pub fn bind(address: Ipv4Addr, ports: impl IntoIterator<Item = u16>) -> Result<Self, String> {
        let bind = |port| {
            let bound = UdpSocket::bind((address, port)).and_then(|socket| {
                socket.set_nonblocking(true)?;
                Ok((SocketAddrV4::new(address, socket.local_addr()?.port()), socket))
            });
            bound.map_err(|error| {
                let remedy = match error.kind() {
                    ErrorKind::PermissionDenied => "; a port below 1024 needs CAP_NET_BIND_SERVICE",
                    ErrorKind::AddrInUse => "; stop the IKE or DNS server that has it",
                    ErrorKind::AddrNotAvailable => {
                        "; `wlan.address` must be an address of this host"
                    }
                    _ => "",
                };
                format!("cannot listen on UDP {address}:{port}: {error}{remedy}")
            })
        };
        Ok(Self { sockets: ports.into_iter().map(bind).collect::<Result<_, _>>()? })
    }

    /// The address of one of the sockets.
    pub fn local(&self) -> SocketAddrV4 {
        self.sockets[0].0
    }

    pub fn poll(&mut self) -> Result<Option<Datagram>, LinkError> {
        let mut buffer = [0; MAX_DATAGRAM];
        // Each socket has its turn first, so that a flood on one starves no other.
        self.sockets.rotate_left(1);
        for (local, socket) in &self.sockets {
            match socket.recv_from(&mut buffer) {
                Ok((length, SocketAddr::V4(from))) => {
                    return Ok(Some(Datagram {
                        from,
                        to: *local,
                        payload: buffer[..length].to_vec(),
                    }));
                }
                Err(error)
                    if !matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
                {
                    return Err(LinkError(format!("cannot receive on UDP {local}: {error}")));
                }
                _ => {}
            }
        }
        Ok(None)
    }

    /// A datagram that cannot be sent is lost like any other: its destination is the peer's word.
    pub fn send_to(&self, datagram: &Datagram) {
        if let Some((_, socket)) = self.sockets.iter().find(|(local, _)| *local == datagram.from)
            && let Err(error) = socket.send_to(&datagram.payload, datagram.to)
        {
            tracing::debug!("cannot send to {}: {error}", datagram.to);
        }
    }
}

impl Medium for Sockets {
    fn send(&mut self, datagram: Datagram, _: Duration) {
        self.send_to(&datagram);
    }

    fn receive(&mut self, _: Option<&mut Ue>, _: Duration) -> Result<Option<Datagram>, LinkError> {
        self.poll()
    }

    fn next_deadline(&self, now: Duration) -> Option<Duration> {
        Some(now + POLL_INTERVAL)
    }
}
