//! SIP over TCP: a few connections, and the framing of their messages (RFC 3261 18.3).

use std::net::IpAddr;
use std::time::Duration;

use nrss_ip::{Packet, Stack};
use smoltcp::iface::SocketHandle;
use smoltcp::socket::tcp::State;

use crate::message::{Defect, MAX_MESSAGE, TOO_LARGE, head_length};
use crate::{Flow, Message};

/// A further one ends that which has been silent the longest.
const MAX_CONNECTIONS: usize = 8;
/// A peer that leaves more than this unread loses its connection.
const MAX_UNSENT: usize = 4 * MAX_MESSAGE;
/// Leaves room for ESP in the least MTU of IPv6.
const MTU: usize = 1200;
/// For what is sent to be acknowledged. An idle connection stays, and wakes no UE.
const PATIENCE: Duration = Duration::from_secs(60);
/// The keep-alive of RFC 5626 3.5.1.
const PING: &[u8] = b"\r\n\r\n";
const PONG: &[u8] = b"\r\n";

/// The octets of one message, with what is wrong with their framing.
pub(crate) type Frame = (Flow, Vec<u8>, Option<Defect>);

struct Connection {
    flow: Flow,
    socket: SocketHandle,
    unsent: Vec<u8>,
    unread: Vec<u8>,
    /// How much of that is known to hold no whole message.
    searched: usize,
    /// The start of the next message cannot be found any more.
    is_broken: bool,
}

pub(crate) struct Connections {
    stack: Stack,
    /// The last to be heard is the last.
    open: Vec<Connection>,
    pub(crate) deadline: Option<Duration>,
}

impl Connections {
    pub(crate) fn new(addresses: &[IpAddr], seed: u64) -> Self {
        Self { stack: Stack::new(addresses, MTU, seed), open: Vec::new(), deadline: None }
    }

    fn position(&self, flow: Flow) -> Option<usize> {
        self.open.iter().position(|it| (it.flow.local, it.flow.remote) == (flow.local, flow.remote))
    }

    fn add(&mut self, flow: Flow) -> SocketHandle {
        let is_full = self.open.len() == MAX_CONNECTIONS;
        if let Some(index) = self.position(flow).or(is_full.then_some(0)) {
            self.stack.remove_socket(self.open.remove(index).socket);
        }
        let socket = self.stack.add_socket(MAX_MESSAGE);
        let (unsent, unread) = Default::default();
        self.open.push(Connection { flow, socket, unsent, unread, searched: 0, is_broken: false });
        socket
    }

    /// Takes a segment of `flow`, and gives the messages that it completes.
    pub(crate) fn receive(&mut self, flow: Flow, packet: &Packet<'_>, now: Duration) -> Vec<Frame> {
        let state =
            self.position(flow).map(|index| self.stack.socket(self.open[index].socket).state());
        if packet.tcp().is_some_and(|tcp| tcp.syn() && !tcp.ack())
            && state != Some(State::SynReceived)
        {
            let socket = self.add(flow);
            _ = self.stack.socket_mut(socket).listen(flow.local);
        }
        self.stack.receive(packet.whole.to_vec(), now);
        let Some(index) = self.position(flow) else { return Vec::new() };
        let mut connection = Connection { flow, ..self.open.remove(index) };
        self.stack.read(connection.socket, &mut connection.unread);
        if connection.unread.starts_with(PING) {
            connection.unsent.extend(PONG);
        }
        let frames = std::iter::from_fn(|| connection.next_frame()).collect();
        self.open.push(connection);
        frames
    }

    /// Connects if it must.
    pub(crate) fn send(&mut self, flow: Flow, octets: &[u8]) {
        if self.position(flow).is_none() {
            let socket = self.add(flow);
            self.stack.connect(socket, flow.local, flow.remote);
        }
        if let Some(index) = self.position(flow) {
            self.open[index].unsent.extend(octets);
        }
    }

    /// Runs TCP, and gives its segments, each with the flow of its connection if it has one.
    pub(crate) fn advance(&mut self, now: Duration) -> Vec<(Option<Flow>, Vec<u8>)> {
        for connection in &mut self.open {
            let socket = self.stack.socket_mut(connection.socket);
            connection.unsent.drain(..socket.send_slice(&connection.unsent).unwrap_or(0));
            let is_done = connection.is_broken || socket.state() == State::CloseWait;
            if connection.unsent.len() > MAX_UNSENT || socket.is_listening() {
                socket.abort();
            } else if is_done && connection.unsent.is_empty() {
                socket.close();
            }
            let is_idle = socket.state() == State::Established && socket.send_queue() == 0;
            socket.set_timeout((!is_idle).then_some(PATIENCE.into()));
        }
        self.deadline = self.stack.advance(now).map(|delay| now + delay);
        let flow_of = |segment: &[u8]| {
            let ends = Packet::parse(segment)?.ends()?;
            self.open.iter().map(|it| it.flow).find(|flow| (flow.local, flow.remote) == ends)
        };
        let segments = std::iter::from_fn(|| self.stack.next_packet());
        let segments = segments.map(|segment| (flow_of(&segment), segment)).collect();
        for connection in std::mem::take(&mut self.open) {
            match self.stack.socket(connection.socket).state() {
                State::Closed => self.stack.remove_socket(connection.socket),
                _ => self.open.push(connection),
            }
        }
        segments
    }
}

impl Connection {
    fn next_frame(&mut self) -> Option<Frame> {
        let blank = self.unread.iter().take_while(|octet| self.is_broken || PONG.contains(octet));
        self.unread.drain(..blank.count());
        if self.unread.len() <= self.searched {
            return None;
        }
        let head = head_length(&self.unread);
        let length = head.map(|head| {
            let body = Message::parse(&self.unread[..head]).content_length().flatten();
            body.map(|body| body.saturating_add(head))
        });
        let (length, defect) = match length {
            None if self.unread.len() <= MAX_MESSAGE => return None,
            Some(Some(length @ ..=MAX_MESSAGE)) if self.unread.len() < length => {
                self.searched = length - 1;
                return None;
            }
            Some(Some(length @ ..=MAX_MESSAGE)) => (length, None),
            Some(None) => (head?, Some(Defect(400, "over TCP it needs a Content-Length"))),
            _ => (head.unwrap_or(MAX_MESSAGE), Some(TOO_LARGE)),
        };
        (self.searched, self.is_broken) = (0, defect.is_some());
        Some((self.flow, self.unread.drain(..length).collect(), defect))
    }
}
