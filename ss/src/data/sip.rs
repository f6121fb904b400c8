//! SIP messages as data. Each header field goes by its name in lower case, and is text.

use nrss_ims::{Message, Start};
use serde_json::Value;

use super::{Members, names};

pub(crate) const RESPONSE: &str = "SIP RESPONSE";
pub(super) const KINDS: [&str; 13] = [
    "SIP REGISTER",
    "SIP SUBSCRIBE",
    "SIP NOTIFY",
    "SIP PUBLISH",
    "SIP MESSAGE",
    "SIP OPTIONS",
    "SIP INVITE",
    "SIP ACK",
    "SIP CANCEL",
    "SIP BYE",
    "SIP INFO",
    "SIP UPDATE",
    RESPONSE,
];
/// A slip of the pen must not fail a UE, so a script names only these, and any that begins `x-`.
const FIELDS: &str = "uri status reason body octets accept accept-contact allow allow-events \
    authentication-info authorization call-id contact content-disposition content-type cseq date \
    event expires feature-caps from in-reply-to max-forwards min-expires p-access-network-info \
    p-asserted-identity p-associated-uri p-called-party-id p-early-media p-preferred-identity \
    p-preferred-service path privacy proxy-require record-route request-disposition require \
    retry-after route security-client security-server security-verify service-route \
    session-expires subscription-state supported to unsupported user-agent via warning \
    www-authenticate";
/// More than any real message has. The capture has the rest.
const MAX_LINES: usize = 200;

/// Whether `message` is of the kind that has this name.
pub(crate) fn is_named(message: &Message, name: &str) -> bool {
    name.strip_prefix("SIP ") == Some(message.method().unwrap_or("RESPONSE"))
}

pub(super) fn spelled(fields: &Members) -> Result<Members, String> {
    let known: Vec<&str> = FIELDS.split(' ').collect();
    let spell = |(name, value): (&String, &Value)| {
        let name = name.to_ascii_lowercase();
        let is_private = name.starts_with("x-")
            && name.bytes().all(|it| it == b'-' || it.is_ascii_alphanumeric());
        let name = if is_private {
            name
        } else {
            known[names::find("field of SIP", &name, &known)?].to_owned()
        };
        Ok((name, value.clone()))
    };
    fields.iter().map(spell).collect()
}

/// Lines of one name are joined by commas. Content-Length is left out, as the body decides it.
pub(crate) fn fields(octets: &[u8]) -> Members {
    let (Message { start, headers, body }, mut fields) = (Message::parse(octets), Members::new());
    for (name, value) in headers {
        match fields.entry(name.to_ascii_lowercase()).or_insert(Value::Null) {
            Value::String(earlier) => *earlier += &format!(", {value}"),
            first => *first = value.into(),
        }
    }
    fields.retain(|name, _| {
        !["content-length", "uri", "status", "reason", "body", "octets"].contains(&&**name)
    });
    let mut add = |name: &str, value: Value| _ = fields.insert(name.to_owned(), value);
    match start {
        Start::Request { uri, .. } => add("uri", uri.into()),
        Start::Response { status, reason } => {
            add("status", status.into());
            add("reason", reason.into());
        }
    }
    match as_text(&body) {
        Some("") => {}
        Some(text) => add("body", text.into()),
        None => add("octets", hex::encode(body).into()),
    }
    fields
}

/// A message of the kind `name`. A response has what it repeats of `request`, unless `fields` say
/// otherwise.
pub(crate) fn compose(
    name: &str,
    fields: &Members,
    request: Option<&Message>,
) -> Result<Message, String> {
    let mut message = Message::request(name.trim_start_matches("SIP "), "");
    if name == RESPONSE {
        let status =
            fields.get("status").and_then(Value::as_u64).filter(|it| (100..700).contains(it));
        message = request
            .unwrap_or(&message)
            .response(status.ok_or("`status` must be from 100 to 699")? as u16);
    }
    for (field, value) in fields {
        let text = match value {
            Value::String(text) if field == "body" || !text.contains(['\r', '\n']) => text.clone(),
            Value::Number(number) => number.to_string(),
            _ => return Err(format!("`{field}` must be a number, or one line of text")),
        };
        match (&**field, &mut message.start) {
            ("uri", Start::Request { uri: place, .. })
            | ("reason", Start::Response { reason: place, .. }) => *place = text,
            ("status", Start::Response { .. }) => {}
            ("uri" | "reason" | "status", _) => return Err(format!("{name} has no `{field}`")),
            ("body", _) => message.body = text.into(),
            ("octets", _) => {
                message.body = hex::decode(text).map_err(|error| format!("`octets`: {error}"))?
            }
            _ => {
                message.headers.retain(|(other, _)| !other.eq_ignore_ascii_case(field));
                message.headers.push((field.clone(), text));
            }
        }
    }
    Ok(message)
}

/// The message as it was written. A body that is no text is in hexadecimal.
pub(crate) fn lines(octets: &[u8]) -> Vec<String> {
    let body = Message::parse(octets).body;
    let (text, binary) = match octets.strip_suffix(&body[..]) {
        Some(head) if as_text(&body).is_none() => {
            (head, Some(format!("octets: {}", hex::encode(&body))))
        }
        _ => (octets, None),
    };
    let text = String::from_utf8_lossy(text);
    text.trim_end().split("\r\n").take(MAX_LINES).map(str::to_owned).chain(binary).collect()
}

fn as_text(body: &[u8]) -> Option<&str> {
    let is_plain = |letter: char| letter.is_ascii_whitespace() || !letter.is_control();
    str::from_utf8(body).ok().filter(|text| text.chars().all(is_plain))
}
