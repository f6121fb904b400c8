//! NAS over TCP inside the signalling SA: each message behind its length (TS 24.502 8.2, 9.4).

use std::net::{Ipv4Addr, SocketAddrV4};
use std::time::Duration;

use nrss_ip::Stack;
use smoltcp::iface::SocketHandle;
use smoltcp::socket::tcp::State;
use smoltcp::wire::Ipv4Packet;

use crate::Error;
use crate::ike::Role;
use crate::wire::{self, Reader};

const SOCKET_BUFFER: usize = 8 << 10;
/// What may wait for a peer that reads nothing.
const MAX_UNSENT: usize = 128 << 10;
/// Leaves room for ESP, UDP and IP in 1400 octets.
const MTU: usize = 1280;
const CLIENT_PORT: u16 = 49152;

/// smoltcp retransmits after a second at the soonest, which leaves too few tries in the five that
/// a UE has to de-register. On a clock this much faster its floor is the 200 ms of Linux.
const CLOCK_SPEED: u32 = 5;

/// How often the N3IWF probes an idle connection. The answer's sequence number in ESP shows whether
/// a silent UE has sent nothing, or has sent what was lost.
pub(crate) const PROBE_INTERVAL: Duration = Duration::from_secs(2);

pub(crate) struct NasStream {
    role: Role,
    peer: Ipv4Addr,
    nas_port: u16,
    stack: Stack,
    socket: SocketHandle,
    unsent: Vec<u8>,
    /// The start of a message that is not yet whole.
    partial: Vec<u8>,
    deadline: Option<Duration>,
}

impl NasStream {
    /// The UE connects from `ue` to `nas`, where the N3IWF listens.
    pub(crate) fn new(
        role: Role,
        ue: Ipv4Addr,
        nas: SocketAddrV4,
        seed: u64,
    ) -> Result<Self, Error> {
        let unusable = Error::Malformed("the inner address");
        let is_host = |address: &Ipv4Addr| {
            !address.is_multicast() && !address.is_broadcast() && !address.is_unspecified()
        };
        if !is_host(&ue) || !is_host(nas.ip()) {
            return Err(unusable);
        }
        let (own, peer) = if role == Role::Initiator { (ue, *nas.ip()) } else { (*nas.ip(), ue) };
        let mut stack = Stack::new(&[own.into()], MTU, seed);
        let socket = stack.add_socket(SOCKET_BUFFER);
        if role == Role::Responder {
            stack.socket_mut(socket).set_keep_alive(Some((PROBE_INTERVAL * CLOCK_SPEED).into()));
        } else if !stack.connect(socket, (own, CLIENT_PORT).into(), nas.into()) {
            return Err(unusable);
        }
        let (unsent, partial) = Default::default();
        Ok(Self {
            role,
            peer,
            nas_port: nas.port(),
            stack,
            socket,
            unsent,
            partial,
            deadline: None,
        })
    }

    pub(crate) fn send(&mut self, nas: &[u8]) {
        if nas.len() <= u16::MAX.into() && self.unsent.len() < MAX_UNSENT {
            self.unsent.extend(wire::value(nas));
        }
    }

    /// Takes a packet out of the SA, unless its source is outside the traffic selector.
    pub(crate) fn receive(&mut self, packet: Vec<u8>, now: Duration) {
        if Ipv4Packet::new_checked(&packet).is_ok_and(|packet| packet.src_addr() == self.peer) {
            self.listen();
            self.stack.receive(packet, now * CLOCK_SPEED);
        }
    }

    /// Runs TCP, and gives the messages that have come.
    pub(crate) fn advance(&mut self, now: Duration) -> Vec<Vec<u8>> {
        self.stack.read(self.socket, &mut self.partial);
        let socket = self.stack.socket_mut(self.socket);
        self.unsent.drain(..socket.send_slice(&self.unsent).unwrap_or(0));
        if socket.state() == State::CloseWait {
            socket.close();
        }
        let delay = self.stack.advance(now * CLOCK_SPEED);
        self.deadline = delay.map(|delay| now + delay / CLOCK_SPEED + Duration::from_millis(1));

        let mut reader = Reader::new(&self.partial, "a NAS message");
        let messages: Vec<Vec<u8>> =
            std::iter::from_fn(|| reader.value().ok().map(Vec::from)).collect();
        self.partial.drain(..messages.iter().map(|message| 2 + message.len()).sum::<usize>());
        messages
    }

    /// A UE whose connection has ended may make another in the same SA.
    fn listen(&mut self) {
        let socket = self.stack.socket_mut(self.socket);
        if self.role == Role::Responder && !socket.is_open() && socket.listen(self.nas_port).is_ok()
        {
            self.partial.clear();
        }
    }

    pub(crate) fn next_packet(&mut self) -> Option<Vec<u8>> {
        self.stack.next_packet()
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        self.deadline
    }

    pub(crate) fn has_unacknowledged(&self) -> bool {
        !self.unsent.is_empty() || self.stack.socket(self.socket).send_queue() > 0
    }
}
