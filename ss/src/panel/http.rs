//! As much HTTP/1.1 as one page needs: one bounded request on each connection.

use std::io::{self, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

/// A browser sends the cookies of every other server on this host too.
const MAX_BYTES: usize = 64 << 10;
const MAX_HEADERS: usize = 100;
/// For a whole request, and for each write.
const PATIENCE: Duration = Duration::from_secs(5);

pub(super) struct Request {
    pub(super) method: String,
    /// The path and the query.
    pub(super) target: String,
    headers: Vec<(String, String)>,
    pub(super) body: Vec<u8>,
}

/// A status line, and the reason in words.
pub(super) struct Refusal(pub(super) &'static str, pub(super) String);

impl Refusal {
    pub(super) fn bad_request(why: impl ToString) -> Self {
        Self("400 Bad Request", why.to_string())
    }
}

impl Request {
    pub(super) fn read(mut stream: &TcpStream) -> Result<Self, Refusal> {
        let (deadline, mut bytes) = (Instant::now() + PATIENCE, Vec::new());
        loop {
            if let Some(request) = Self::parse(&bytes)? {
                return Ok(request);
            }
            check_size(bytes.len())?;
            let (left, mut more) = (deadline.saturating_duration_since(Instant::now()), [0; 8192]);
            match stream.set_read_timeout(Some(left)).and_then(|()| stream.read(&mut more)) {
                Ok(length @ 1..) => bytes.extend(&more[..length]),
                _ => {
                    return Err(Refusal("408 Request Timeout", "the request is incomplete".into()));
                }
            }
        }
    }

    /// `None` until all of it has come.
    fn parse(bytes: &[u8]) -> Result<Option<Self>, Refusal> {
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        let httparse::Status::Complete(start) = head.parse(bytes).map_err(Refusal::bad_request)?
        else {
            return Ok(None);
        };
        let header = |it: &httparse::Header<'_>| {
            (it.name.to_ascii_lowercase(), String::from_utf8_lossy(it.value).into_owned())
        };
        let request = Self {
            method: head.method.unwrap_or_default().to_owned(),
            target: head.path.unwrap_or_default().to_owned(),
            headers: head.headers.iter().map(header).collect(),
            body: Vec::new(),
        };
        let length = request.values("content-length").next().map_or(Ok(0), str::parse::<usize>);
        let length = length.map_err(|_| Refusal::bad_request("Content-Length is no number"))?;
        check_size(start.saturating_add(length))?;
        Ok(bytes[start..].get(..length).map(|body| Self { body: body.to_vec(), ..request }))
    }

    /// Of each header with this name, which is in lower case.
    pub(super) fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.headers.iter().filter(move |(own, _)| own == name).map(|(_, value)| value.as_str())
    }
}

fn check_size(bytes: usize) -> Result<(), Refusal> {
    let why = || format!("a request has at most {MAX_BYTES} bytes");
    if bytes > MAX_BYTES { Err(Refusal("413 Content Too Large", why())) } else { Ok(()) }
}

/// The body follows, and ends with the connection. Only styles and scripts with `nonce` count.
pub(super) fn write_head(
    mut stream: &TcpStream,
    status: &str,
    media_type: &str,
    nonce: &str,
) -> io::Result<()> {
    stream.set_write_timeout(Some(PATIENCE))?;
    let head = format!(
        "HTTP/1.1 {status}\r\n\
         Content-Type: {media_type}; charset=utf-8\r\n\
         Content-Security-Policy: default-src 'none'; script-src 'nonce-{nonce}'; \
         style-src 'nonce-{nonce}'; connect-src 'self'; img-src data:; base-uri 'none'; \
         form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'\r\n\
         Cross-Origin-Resource-Policy: same-origin\r\n\
         Referrer-Policy: same-origin\r\n\
         X-Content-Type-Options: nosniff\r\n\
         Cache-Control: no-store\r\n\
         Connection: close\r\n\r\n"
    );
    stream.write_all(head.as_bytes())
}
