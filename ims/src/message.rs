//! SIP messages (RFC 3261 7). Reading is lenient: a broken message still has to be shown, and
//! answered with the header fields that are whole.

use std::fmt::Display;

use crate::header;

/// Of a message with its body. A phone's largest, an INVITE, has about 3000 octets.
pub(crate) const MAX_MESSAGE: usize = 16 << 10;
const VERSION: &str = "SIP/2.0";
/// What a response repeats of its request (8.2.6.2), and so no message may lack.
const ESSENTIAL: [&str; 5] = ["Via", "From", "To", "Call-ID", "CSeq"];
/// 7.3.3, and RFC 6665 8.2.
const COMPACT_FORMS: [(&str, &str); 11] = [
    ("c", "Content-Type"),
    ("e", "Content-Encoding"),
    ("f", "From"),
    ("i", "Call-ID"),
    ("k", "Supported"),
    ("l", "Content-Length"),
    ("m", "Contact"),
    ("o", "Event"),
    ("s", "Subject"),
    ("t", "To"),
    ("v", "Via"),
];

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Start {
    Request { method: String, uri: String },
    Response { status: u16, reason: String },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Message {
    pub start: Start,
    /// Names and values, in order. Compact names are spelled out.
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

/// What is wrong with a message, and the status that refuses it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Defect(pub(crate) u16, pub(crate) &'static str);

pub(crate) const TOO_LARGE: Defect = Defect(513, "it has more than 16384 octets");

impl Message {
    pub fn request(method: &str, uri: &str) -> Self {
        Self::new(Start::Request { method: method.to_owned(), uri: uri.to_owned() })
    }

    fn new(start: Start) -> Self {
        Self { start, headers: Vec::new(), body: Vec::new() }
    }

    /// The response to this request, with the header fields that it repeats.
    pub fn response(&self, status: u16) -> Self {
        let is_repeated = |name: &str| ESSENTIAL.iter().any(|it| it.eq_ignore_ascii_case(name));
        Self {
            headers: self.headers.iter().filter(|(name, _)| is_repeated(name)).cloned().collect(),
            ..Self::new(Start::Response { status, reason: reason(status).to_owned() })
        }
    }

    /// A refusal that says why (20.43).
    pub(crate) fn refusal(&self, status: u16, why: &str) -> Self {
        self.response(status).with("Warning", format!("399 nrss \"{why}\""))
    }

    #[must_use]
    pub fn with(mut self, name: &str, value: impl Display) -> Self {
        self.headers.push((name.to_owned(), value.to_string()));
        self
    }

    #[must_use]
    pub fn with_body(self, content_type: &str, body: impl Into<Vec<u8>>) -> Self {
        Self { body: body.into(), ..self }.with("Content-Type", content_type)
    }

    pub fn method(&self) -> Option<&str> {
        if let Start::Request { method, .. } = &self.start { Some(method) } else { None }
    }

    pub(crate) fn uri(&self) -> &str {
        if let Start::Request { uri, .. } = &self.start { uri } else { "" }
    }

    pub fn status(&self) -> Option<u16> {
        if let Start::Response { status, .. } = self.start { Some(status) } else { None }
    }

    /// Such as `SIP REGISTER` or `SIP 401 Unauthorized`. It has no free text of the sender's.
    pub fn name(&self) -> String {
        match &self.start {
            Start::Request { method, .. } if method.is_empty() => "unreadable SIP".to_owned(),
            Start::Request { method, .. } => format!("SIP {method:.20}"),
            Start::Response { status, .. } => format!("SIP {status} {}", reason(*status)),
        }
    }

    /// The value of the first header field of this name, or else an empty one.
    pub fn get(&self, name: &str) -> &str {
        self.values(name).next().unwrap_or_default()
    }

    pub(crate) fn get_mut(&mut self, name: &str) -> Option<&mut String> {
        self.headers.iter_mut().find(|it| it.0.eq_ignore_ascii_case(name)).map(|it| &mut it.1)
    }

    fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.headers.iter().filter(move |it| it.0.eq_ignore_ascii_case(name)).map(|it| &*it.1)
    }

    /// The items of a list, whether they share a line or not.
    pub(crate) fn list(&self, name: &str) -> Vec<&str> {
        self.values(name).flat_map(|value| header::split(value, ',')).collect()
    }

    pub(crate) fn top_via(&self) -> &str {
        header::split(self.get("Via"), ',').next().unwrap_or_default()
    }

    /// What a request, its retransmissions and its responses have in common (17.1.3, 17.2.3).
    pub(crate) fn transaction(&self) -> String {
        let branch = header::parameter(self.top_via(), "branch").unwrap_or_default();
        let sequence: String = self.get("CSeq").split_whitespace().collect();
        format!("{branch} {} {sequence}", self.get("Call-ID"))
    }

    /// Content-Length is that of the body, whatever the header fields say.
    pub fn encode(&self) -> Vec<u8> {
        let mut head = match &self.start {
            Start::Request { method, uri } => format!("{method} {uri} {VERSION}\r\n"),
            Start::Response { status, reason } => format!("{VERSION} {status} {reason}\r\n"),
        };
        let lines = self.headers.iter().filter(|it| !it.0.eq_ignore_ascii_case("Content-Length"));
        head.extend(lines.map(|(name, value)| format!("{name}: {value}\r\n")));
        head += &format!("Content-Length: {}\r\n\r\n", self.body.len());
        [head.as_bytes(), &self.body].concat()
    }

    /// As much of `octets` as is a message.
    pub fn parse(octets: &[u8]) -> Self {
        Self::read(octets).0
    }

    /// The same, with the first thing that is wrong.
    pub(crate) fn read(octets: &[u8]) -> (Self, Option<Defect>) {
        let mut defect = (octets.len() > MAX_MESSAGE).then_some(TOO_LARGE);
        let mut note = |why| _ = defect.get_or_insert(Defect(400, why));
        let octets = &octets[..octets.len().min(MAX_MESSAGE)];
        let (head, body) = octets.split_at(head_length(octets).unwrap_or(octets.len()));
        if !head.ends_with(b"\r\n\r\n") {
            note("its header has no end");
        }
        let head = String::from_utf8_lossy(head).replace("\r\n ", " ").replace("\r\n\t", " ");
        let is_text = |line: &str| line.chars().all(|it| it == '\t' || !it.is_control());
        let mut lines = head.split("\r\n").filter(|line| !line.is_empty());
        let start = lines.next().filter(|line| is_text(line)).and_then(start_line);
        let mut message = start.map(Self::new).unwrap_or_else(|| {
            note("its first line is malformed");
            Self::request("", "")
        });
        for line in lines {
            match header_line(line).filter(|_| is_text(line)) {
                Some(field) => message.headers.push(field),
                None => note("a line of its header is malformed"),
            }
        }
        match message.content_length().map(|length| body.get(..length.unwrap_or(body.len()))) {
            Some(Some(body)) => message.body = body.to_vec(),
            _ => note("its Content-Length is wrong"),
        }
        let (number, method) = message.get("CSeq").split_once([' ', '\t']).unwrap_or_default();
        if !message.is_answerable() {
            note("it lacks one of Via, From, To, Call-ID and CSeq");
        } else if number.parse::<u32>().is_err()
            || message.method().is_some_and(|own| own != method.trim())
        {
            note("its CSeq is wrong");
        }
        (message, defect)
    }

    pub(crate) fn is_answerable(&self) -> bool {
        ESSENTIAL.iter().all(|name| !self.get(name).is_empty())
    }

    /// The outer `None` is for one that is no number.
    pub(crate) fn content_length(&self) -> Option<Option<usize>> {
        self.values("Content-Length").next().map(str::parse).transpose().ok()
    }
}

/// With the empty line.
pub(crate) fn head_length(octets: &[u8]) -> Option<usize> {
    octets.windows(4).position(|end| end == b"\r\n\r\n").map(|at| at + 4)
}

fn is_token(text: &str) -> bool {
    let is_allowed = |octet: u8| octet.is_ascii_alphanumeric() || b"-.!%*_+`'~".contains(&octet);
    !text.is_empty() && text.bytes().all(is_allowed)
}

fn start_line(line: &str) -> Option<Start> {
    let (first, rest) = line.split_once(' ')?;
    let (second, third) = rest.split_once(' ').unwrap_or((rest, ""));
    if first.eq_ignore_ascii_case(VERSION) {
        let status = second.parse().ok().filter(|status| (100..700).contains(status))?;
        return Some(Start::Response { status, reason: third.to_owned() });
    }
    (is_token(first) && second.contains(':') && third.eq_ignore_ascii_case(VERSION))
        .then(|| Start::Request { method: first.to_owned(), uri: second.to_owned() })
}

fn header_line(line: &str) -> Option<(String, String)> {
    let (name, value) = line.split_once(':')?;
    let name = Some(name.trim_end()).filter(|name| is_token(name))?;
    let compact = COMPACT_FORMS.iter().find(|(letter, _)| letter.eq_ignore_ascii_case(name));
    Some((compact.map_or(name, |(_, full)| full).to_owned(), value.trim().to_owned()))
}

/// Clause 21. A status that nrss never sends by itself goes by its class.
fn reason(status: u16) -> &'static str {
    match status {
        200 => "OK",
        202 => "Accepted",
        400 => "Bad Request",
        401 => "Unauthorized",
        403 => "Forbidden",
        415 => "Unsupported Media Type",
        481 => "Call/Transaction Does Not Exist",
        489 => "Bad Event",
        494 => "Security Agreement Required",
        501 => "Not Implemented",
        503 => "Service Unavailable",
        513 => "Message Too Large",
        603 => "Decline",
        ..200 => "Provisional",
        201..300 => "Success",
        300..400 => "Redirection",
        402..500 => "Request Failure",
        500..600 => "Server Failure",
        _ => "Global Failure",
    }
}
