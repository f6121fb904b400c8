//! The web server that answers connectivity probes. It sends no `Date`, since a phone may set its
//! clock by that, and hide what it does with NITZ.

use std::time::Duration;

use nrss_ip::Stack;
use smoltcp::iface::SocketHandle;
use smoltcp::socket::tcp::State;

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
    stack: Stack,
    sockets: Vec<SocketHandle>,
    pub(super) deadline: Option<Duration>,
}

impl WebServer {
    pub(super) fn new(seed: u64) -> Self {
        let mut stack = Stack::new(&[Upf::SERVER.0.into(), Upf::SERVER.1.into()], MTU, seed);
        let sockets = (0..CONNECTIONS).map(|_| stack.add_socket(MAX_REQUEST)).collect();
        Self { stack, sockets, deadline: None }
    }

    pub(super) fn receive(&mut self, packet: &[u8], now: Duration) {
        self.serve();
        self.stack.receive(packet.to_vec(), now);
        self.poll(now);
    }

    pub(super) fn advance(&mut self, now: Duration) {
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            self.poll(now);
        }
    }

    pub(super) fn next_packet(&mut self) -> Option<Vec<u8>> {
        self.stack.next_packet()
    }

    fn poll(&mut self, now: Duration) {
        self.stack.advance(now);
        self.serve();
        self.deadline = self.stack.advance(now).map(|delay| now + delay);
    }

    fn serve(&mut self) {
        for &handle in &self.sockets {
            let socket = self.stack.socket_mut(handle);
            match socket.state() {
                State::Closed => {
                    _ = socket.listen(PORT);
                    socket.set_timeout(Some(PATIENCE.into()));
                    socket.set_keep_alive(Some((PATIENCE / 2).into()));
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
