//! SIP messages as data.

use nrss_ims::Message;

/// More than any real message has. The capture has the rest.
const MAX_LINES: usize = 200;

/// The message as it was written. A body that is no text is in hexadecimal.
pub(crate) fn lines(octets: &[u8]) -> Vec<String> {
    let body = Message::parse(octets).body;
    let (text, binary) = match octets.strip_suffix(&body[..]) {
        Some(head) if !is_text(&body) => (head, Some(format!("octets: {}", hex::encode(&body)))),
        _ => (octets, None),
    };
    let text = String::from_utf8_lossy(text);
    text.trim_end().split("\r\n").take(MAX_LINES).map(str::to_owned).chain(binary).collect()
}

fn is_text(body: &[u8]) -> bool {
    let is_plain = |letter: char| letter.is_ascii_whitespace() || !letter.is_control();
    str::from_utf8(body).is_ok_and(|text| text.chars().all(is_plain))
}
