//! Messages as data: a name and a tree of fields, as `nrss decode --json` prints them.

pub(crate) mod mac;
pub(crate) mod names;
pub(crate) mod sip;
pub(crate) mod template;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use nrss_nas::{MessageType, SecurityHeader};
use nrss_rrc::Channel;
use serde_json::{Map, Value, json};

pub(crate) type Members = Map<String, Value>;

pub(crate) const HEADERS: [SecurityHeader; 5] = [
    SecurityHeader::Plain,
    SecurityHeader::Integrity,
    SecurityHeader::Ciphered,
    SecurityHeader::IntegrityNewContext,
    SecurityHeader::CipheredNewContext,
];

/// The ASN.1 codec's words for a mandatory member that is not there.
const ABSENT_IN_JER: &str = "JER decoding error: Unexpected end of input while decoding JER";

/// A kind of NAS, RRC or SIP message.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Kind {
    Nas(MessageType),
    Rrc(Channel, String),
    Sip(&'static str),
}

impl Kind {
    pub(crate) fn of_nas() -> impl Iterator<Item = Self> {
        static ALL: LazyLock<Vec<MessageType>> = LazyLock::new(|| MessageType::all().collect());
        ALL.iter().cloned().map(Self::Nas)
    }

    pub(crate) fn of_channel(channel: Channel) -> impl Iterator<Item = Self> {
        nrss_rrc::message_names(channel).into_iter().map(move |name| Self::Rrc(channel, name))
    }

    pub(crate) fn of_sip() -> impl Iterator<Item = Self> {
        sip::KINDS.into_iter().map(Self::Sip)
    }

    /// The one of `kinds` that has this name, in any case and with any separators.
    pub(crate) fn named(name: &str, kinds: impl Iterator<Item = Self>) -> Result<Self, String> {
        let mut kinds: Vec<Self> = kinds.collect();
        let names: Vec<&str> = kinds.iter().map(Self::name).collect();
        let index = names::find("message", name, &names)?;
        Ok(kinds.swap_remove(index))
    }

    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Nas(kind) => kind.name(),
            Self::Rrc(_, name) => name,
            Self::Sip(name) => name,
        }
    }

    /// Encodes the message, without NAS security.
    pub(crate) fn compose(&self, fields: &Members, coding: &Value) -> Result<Vec<u8>, String> {
        match self {
            Self::Nas(kind) => {
                kind.compose(&self.spelled(fields)?, coding).map_err(|error| error.to_string())
            }
            Self::Sip(name) => Ok(sip::compose(name, fields, None)?.encode()),
            Self::Rrc(channel, name) => {
                let fields = fields.clone().into();
                nrss_rrc::compose(*channel, name, &fields).map_err(|error| {
                    let refusal = error.to_string().replace(ABSENT_IN_JER, "it is missing");
                    [refusal]
                        .into_iter()
                        .chain(misspelt_member(&fields))
                        .collect::<Vec<_>>()
                        .join("; ")
                })
            }
        }
    }

    /// The fields of `octets`, which are a message of this kind.
    pub(crate) fn fields(&self, octets: &[u8]) -> Result<Members, String> {
        let described = match self {
            Self::Sip(_) => return Ok(sip::fields(octets)),
            Self::Nas(_) => nrss_nas::describe(octets).map_err(|error| error.to_string()),
            Self::Rrc(channel, _) => {
                nrss_rrc::describe(*channel, octets).map_err(|error| error.to_string())
            }
        };
        Ok(described?.1.as_object().cloned().unwrap_or_default())
    }

    /// `fields`, with each NAS IE under the name that `decode` prints.
    pub(crate) fn spelled(&self, fields: &Members) -> Result<Members, String> {
        let kind = match self {
            Self::Nas(kind) => kind,
            Self::Rrc(..) => return Ok(fields.clone()),
            Self::Sip(_) => return sip::spelled(fields),
        };
        let (known, what) = (kind.field_names(), format!("field of {}", kind.name()));
        let known: Vec<&str> = known.iter().map(String::as_str).collect();
        let spell = |(name, value): (&String, &Value)| {
            Ok((known[names::find(&what, name, &known)?].to_owned(), value.clone()))
        };
        fields.iter().map(spell).collect()
    }

    /// `octets` with other values for some fields. A null takes a field out.
    pub(crate) fn amend(&self, octets: &[u8], changes: &Members) -> Result<Vec<u8>, String> {
        let mut fields = self.fields(octets)?;
        fields.extend(self.spelled(changes)?);
        fields.retain(|_, value| !value.is_null());
        self.compose(&fields, &nrss_nas::coding(octets).into())
    }
}

/// Says which name in the fields of an RRC message no RRC type has, and which is nearest.
fn misspelt_member(fields: &Value) -> Option<String> {
    // A bit string of varying length is given as `value` and `length`.
    let is_known = |name: &str| ["contents", "value", "length"].contains(&name);
    let misspelt = |name: &str| names::find_exact("member", name, nrss_rrc::member_names()).err();
    match fields {
        Value::Array(items) => items.iter().find_map(misspelt_member),
        Value::Object(members) => members.iter().find_map(|(name, member)| {
            misspelt(name).filter(|_| !is_known(name)).or_else(|| misspelt_member(member))
        }),
        _ => None,
    }
}

/// Encodes `{"message": …, "fields": …, "coding": …}`. Without a channel it is a NAS message.
pub(crate) fn encode(channel: Option<Channel>, document: &Value) -> Result<Vec<u8>, String> {
    const FORM: &str = r#"write {"message": NAME, "fields": {…}}, as `nrss decode --json` does"#;
    let name = document["message"].as_str().ok_or(FORM)?;
    for key in document.as_object().into_iter().flat_map(Map::keys) {
        names::find_exact("member", key, &["message", "fields", "coding"])?;
    }
    let mut fields = match &document["fields"] {
        Value::Null => Members::new(),
        fields => fields.as_object().ok_or(FORM)?.clone(),
    };
    let coding = &document["coding"];
    if let Some(octets) = coding["octets"].as_str().and_then(|digits| hex::decode(digits).ok())
        && describe(channel, &octets)
            .is_ok_and(|(was, had)| was == name && had == document["fields"])
    {
        return Ok(octets);
    }
    if let Some(channel) = channel {
        // It only explains the octets of dedicatedNAS-Message, which are what is sent.
        let explained = fields.shift_remove("nas");
        let octets = Kind::named(name, Kind::of_channel(channel))?.compose(&fields, coding)?;
        if explained.is_some_and(|it| {
            describe(Some(channel), &octets).is_ok_and(|(_, now)| now["nas"] != it)
        }) {
            return Err("`nas` differs from the octets that the message carries. Encode the NAS message by itself, put it in their place, and leave `nas` out".to_owned());
        }
        return Ok(octets);
    }
    let header = fields.shift_remove("security").map(|it| security_header(&it)).transpose()?;
    let plain = match fields.get("octets").and_then(Value::as_str) {
        Some(digits) if name == "CIPHERED NAS MESSAGE" => {
            hex::decode(digits).map_err(|error| format!("`octets`: {error}"))?
        }
        _ => Kind::named(name, Kind::of_nas())?.compose(&fields, coding)?,
    };
    Ok([header.unwrap_or_default(), plain].concat())
}

/// What [`encode`] needs beside the `fields` of `octets` to give them back, if anything: the coding
/// of some NAS IEs, or else all the octets, as for an RRC extension that nrss does not read.
pub(crate) fn coding(
    channel: Option<Channel>,
    name: &str,
    fields: &Value,
    octets: &[u8],
) -> Option<Value> {
    let suffices = |coding: &Value| {
        let document = json!({"message": name, "fields": fields, "coding": coding});
        encode(channel, &document).is_ok_and(|encoded| encoded == octets)
    };
    if suffices(&Value::Null) {
        return None;
    }
    let of_ies = channel.is_none().then(|| nrss_nas::coding(octets).into());
    of_ies.filter(suffices).or_else(|| Some(json!({"octets": hex::encode(octets)})))
}

/// The name and the fields of a message. Those of an RRC message have the NAS that it carries.
pub(crate) fn describe(channel: Option<Channel>, octets: &[u8]) -> Result<(String, Value), String> {
    let Some(channel) = channel else {
        return nrss_nas::describe(octets).map_err(|error| error.to_string());
    };
    let (name, mut fields) = nrss_rrc::describe(channel, octets).map_err(|it| it.to_string())?;
    let carried: Vec<_> = nas_messages(&fields).into_iter().map(describe_carried).collect();
    if !carried.is_empty() {
        fields["nas"] = carried.into();
    }
    Ok((name, fields))
}

/// The NAS messages in the fields of an RRC message, in hexadecimal.
fn nas_messages(fields: &Value) -> Vec<&str> {
    let list =
        fields["nonCriticalExtension"]["dedicatedNAS-MessageList"].as_array().into_iter().flatten();
    list.chain([&fields["dedicatedNAS-Message"]]).filter_map(Value::as_str).collect()
}

fn describe_carried(digits: &str) -> Value {
    match nrss_nas::describe(&hex::decode(digits).unwrap_or_default()) {
        Ok((message, fields)) => json!({"message": message, "fields": fields}),
        Err(error) => json!({"error": error.to_string()}),
    }
}

/// TS 24.501 9.1.1.
fn security_header(security: &Value) -> Result<Vec<u8>, String> {
    let octets = || {
        let header = HEADERS[1..].iter().find(|it| security["header"] == it.to_string())?;
        let mac = hex::decode(security["mac"].as_str()?).ok().filter(|mac| mac.len() == 4)?;
        let number = u8::try_from(security["sequence-number"].as_u64()?).ok()?;
        Some([&[0x7E, *header as u8], &mac[..], &[number]].concat())
    };
    octets().ok_or_else(|| {
        let example =
            json!({"header": HEADERS[2].to_string(), "mac": "0a1b2c3d", "sequence-number": 1});
        format!("`security` must be as in {example}")
    })
}
