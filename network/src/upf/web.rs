//! The web server that answers connectivity probes. It sends no `Date`, since a phone may set its
//! clock by that, and hide what it does with NITZ.

use std::collections::VecDeque;
use std::time::Duration;

use smoltcp::iface::{Config, Interface, SocketSet};
use smoltcp::phy::{Device, DeviceCapabilities, Medium, RxToken, TxToken};
use smoltcp::socket::AnySocket;
use smoltcp::socket::tcp::{Socket, SocketBuffer, State};
use smoltcp::time::Instant;
use smoltcp::wire::{HardwareAddress, IpCidr};

use super::Upf;

pub(super) const PORT: u16 = 80;

/// A further connection is reset.
const CONNECTIONS: usize = 32;
const MAX_REQUEST: usize = 4096;
/// A silent client is given up after this long.
const PATIENCE: Duration = Duration::from_secs(5);
/// The least that IPv6 allows, and so no more than any session's.
const MTU: usize = 1280;
/// What iOS expects.
const SUCCESS: &str = "<HTML><HEAD><TITLE>Success</TITLE></HEAD><BODY>Success</BODY></HTML>\n";

pub(super) struct WebServer {
    interface: Interface,
    sockets: SocketSet<'static>,
    queues: Queues,
    pub(super) deadline: Option<Duration>,
}

impl WebServer {
    pub(super) fn new(seed: u64) -> Self {
        let (mut queues, mut config) = (Queues::default(), Config::new(HardwareAddress::Ip));
        config.random_seed = seed;
        let mut interface = Interface::new(config, &mut queues, Instant::ZERO);
        let own = [IpCidr::new(Upf::SERVER.0.into(), 0), IpCidr::new(Upf::SERVER.1.into(), 0)];
        interface.update_ip_addrs(|addresses| addresses.extend(own));
        let mut sockets = SocketSet::new(Vec::new());
        let buffer = || SocketBuffer::new(vec![0; MAX_REQUEST]);
        for _ in 0..CONNECTIONS {
            sockets.add(Socket::new(buffer(), buffer()));
        }
        Self { interface, sockets, queues, deadline: None }
    }

    pub(super) fn receive(&mut self, packet: &[u8], now: Duration) {
        self.serve();
        self.queues.inbound = Some(packet.to_vec());
        self.poll(now);
    }

    pub(super) fn advance(&mut self, now: Duration) {
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            self.poll(now);
        }
    }

    pub(super) fn next_packet(&mut self) -> Option<Vec<u8>> {
        self.queues.outbound.pop_front()
    }

    fn poll(&mut self, now: Duration) {
        let instant = Instant::from_micros(now.as_micros() as i64);
        self.interface.poll(instant, &mut self.queues, &mut self.sockets);
        self.serve();
        self.interface.poll(instant, &mut self.queues, &mut self.sockets);
        let delay = self.interface.poll_delay(instant, &self.sockets).map(Duration::from);
        self.deadline = delay.map(|delay| now + delay.max(Duration::from_millis(1)));
    }

    fn serve(&mut self) {
        for socket in self.sockets.iter_mut().filter_map(|(_, it)| Socket::downcast_mut(it)) {
            match socket.state() {
                State::Closed => {
                    _ = socket.listen(PORT);
                    socket.set_timeout(Some(PATIENCE.into()));
                    socket.set_keep_alive(Some((PATIENCE / 2).into()));
                    socket.set_ack_delay(None);
                }
                State::Established | State::CloseWait => {
                    let is_last = socket.state() == State::CloseWait;
                    let request = socket.peek(MAX_REQUEST).unwrap_or_default();
                    let is_whole = request.windows(4).any(|end| end == b"\r\n\r\n");
                    if is_whole || is_last || request.len() == MAX_REQUEST {
                        let response = response(request);
                        _ = socket.send_slice(response.as_bytes());
                        socket.close();
                    }
                }
                _ => {}
            }
        }
    }
}

fn response(request: &[u8]) -> String {
    let mut words = request.split(|octet| b" ?\r".contains(octet));
    let (method, path) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    let (status, body) = match (method, path) {
        (b"GET" | b"HEAD", b"/generate_204" | b"/gen_204") => ("204 No Content", ""),
        (b"GET" | b"HEAD", b"/" | b"/hotspot-detect.html" | b"/library/test/success.html") => {
            ("200 OK", SUCCESS)
        }
        (b"GET" | b"HEAD", _) => ("404 Not Found", ""),
        _ => ("501 Not Implemented", ""),
    };
    let (length, body) = (body.len(), if method == b"HEAD" { "" } else { body });
    format!(
        "HTTP/1.1 {status}\r\nContent-Type: text/html\r\nContent-Length: {length}\r\n\
        Connection: close\r\n\r\n{body}"
    )
}

/// smoltcp's view of the UPF.
#[derive(Default)]
struct Queues {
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
        (capabilities.medium, capabilities.max_transmission_unit) = (Medium::Ip, MTU);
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #[test]
        fn any_request_gets_a_whole_response_without_a_date(
            start in "(GET |HEAD |POST )?(/generate_204|/)?",
            rest: Vec<u8>,
        ) {
            let response = response(&[start.as_bytes(), &rest].concat());
            let (head, body) = response.split_once("\r\n\r\n").unwrap();
            prop_assert!(head.starts_with("HTTP/1.1 ") && !head.contains("Date"));
            let length = format!("Content-Length: {}\r", body.len());
            prop_assert!(start.starts_with("HEAD") || head.contains(&length));
        }
    }
}
