//! smoltcp's TCP, on packets that are handed in and taken out.

use std::collections::VecDeque;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use smoltcp::iface::{Config, Interface, SocketHandle, SocketSet};
use smoltcp::phy::{Device, DeviceCapabilities, Medium, RxToken, TxToken};
use smoltcp::socket::tcp::{Socket, SocketBuffer};
use smoltcp::time::Instant;
use smoltcp::wire::{HardwareAddress, IpCidr};

/// The TCP of one host.
pub struct Stack {
    interface: Interface,
    sockets: SocketSet<'static>,
    queues: Queues,
}

impl Stack {
    /// The host has one unicast address of each version at most.
    pub fn new(addresses: &[IpAddr], mtu: usize, seed: u64) -> Self {
        let mut queues = Queues { mtu, inbound: None, outbound: VecDeque::new() };
        let mut config = Config::new(HardwareAddress::Ip);
        config.random_seed = seed;
        let mut interface = Interface::new(config, &mut queues, Instant::ZERO);
        let own = addresses.iter().map(|address| IpCidr::new((*address).into(), 0));
        interface.update_ip_addrs(|addresses| addresses.extend(own));
        Self { interface, sockets: SocketSet::new(Vec::new()), queues }
    }

    /// A closed socket that delays neither data nor acknowledgements. Each buffer has `room`.
    pub fn add_socket(&mut self, room: usize) -> SocketHandle {
        let buffer = || SocketBuffer::new(vec![0; room]);
        let mut socket = Socket::new(buffer(), buffer());
        socket.set_nagle_enabled(false);
        socket.set_ack_delay(None);
        self.sockets.add(socket)
    }

    pub fn remove_socket(&mut self, socket: SocketHandle) {
        self.sockets.remove(socket);
    }

    pub fn socket(&self, socket: SocketHandle) -> &Socket<'static> {
        self.sockets.get(socket)
    }

    pub fn socket_mut(&mut self, socket: SocketHandle) -> &mut Socket<'static> {
        self.sockets.get_mut(socket)
    }

    /// Tells whether the addresses are usable.
    pub fn connect(&mut self, socket: SocketHandle, from: SocketAddr, to: SocketAddr) -> bool {
        let socket = self.sockets.get_mut::<Socket<'_>>(socket);
        socket.connect(self.interface.context(), to, from).is_ok()
    }

    /// Appends what `socket` has received to `unread`.
    pub fn read(&mut self, socket: SocketHandle, unread: &mut Vec<u8>) {
        let socket = self.socket_mut(socket);
        while socket.can_recv()
            && socket.recv(|data| (data.len(), unread.extend_from_slice(data))).is_ok()
        {}
    }

    pub fn receive(&mut self, packet: Vec<u8>, now: Duration) {
        self.queues.inbound = Some(packet);
        self.interface.poll_ingress_single(instant(now), &mut self.queues, &mut self.sockets);
    }

    /// Sends what is due, and tells how soon to call it again.
    pub fn advance(&mut self, now: Duration) -> Option<Duration> {
        self.interface.poll(instant(now), &mut self.queues, &mut self.sockets);
        let delay = self.interface.poll_delay(instant(now), &self.sockets)?;
        Some(Duration::from(delay).max(Duration::from_millis(1)))
    }

    pub fn next_packet(&mut self) -> Option<Vec<u8>> {
        self.queues.outbound.pop_front()
    }
}

fn instant(now: Duration) -> Instant {
    Instant::from_micros(now.as_micros() as i64)
}

/// smoltcp's view of the link.
struct Queues {
    mtu: usize,
    inbound: Option<Vec<u8>>,
    outbound: VecDeque<Vec<u8>>,
}

struct Inbound(Vec<u8>);
struct Outbound<'a>(&'a mut VecDeque<Vec<u8>>);

impl Device for Queues {
    type RxToken<'a> = Inbound;
    type TxToken<'a> = Outbound<'a>;

    fn receive(&mut self, _: Instant) -> Option<(Inbound, Outbound<'_>)> {
        Some((Inbound(self.inbound.take()?), Outbound(&mut self.outbound)))
    }

    fn transmit(&mut self, _: Instant) -> Option<Outbound<'_>> {
        Some(Outbound(&mut self.outbound))
    }

    fn capabilities(&self) -> DeviceCapabilities {
        let mut capabilities = DeviceCapabilities::default();
        (capabilities.medium, capabilities.max_transmission_unit) = (Medium::Ip, self.mtu);
        capabilities
    }
}

impl RxToken for Inbound {
    fn consume<R, F: FnOnce(&[u8]) -> R>(self, read: F) -> R {
        read(&self.0)
    }
}

impl TxToken for Outbound<'_> {
    fn consume<R, F: FnOnce(&mut [u8]) -> R>(self, length: usize, write: F) -> R {
        let mut packet = vec![0; length];
        let result = write(&mut packet);
        self.0.push_back(packet);
        result
    }
}
