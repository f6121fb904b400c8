//! `nrss decode`: one message, field by field.

mod hex_text;

use std::error::Error;
use std::io::{self, Read};
use std::str::FromStr;

use nrss_l2::mac;
use nrss_rrc::Channel;
use serde_json::{Value, json};

use crate::exit::{CommandResult, Exit};
use crate::report::fields;
use crate::terminal;

/// Far more than the hex dump of the longest message.
const MAX_INPUT_BYTES: u64 = 1 << 20;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// nas-ul, nas-dl, ul-sch, dl-sch, or an RRC channel: bcch-bch, bcch-dl-sch, pcch, dl-ccch,
    /// dl-dcch, ul-ccch, ul-ccch1, ul-dcch
    #[arg(value_name = "TYPE")]
    kind: Kind,
    /// The octets, with or without spaces, colons, 0x or the offsets of a dump; - reads standard input
    #[arg(value_name = "HEX", required = true)]
    hex: Vec<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Debug, Clone, Copy)]
enum Kind {
    /// A 5GS NAS message says what it is, in either direction.
    Nas,
    UlSch,
    DlSch,
    Rrc(Channel),
}

impl FromStr for Kind {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().replace('_', "-").as_str() {
            "nas-ul" | "nas-dl" => Ok(Self::Nas),
            "ul-sch" => Ok(Self::UlSch),
            "dl-sch" => Ok(Self::DlSch),
            other => other.parse().map(Self::Rrc).map_err(|_| {
                format!(
                    "the types are nas-ul, nas-dl, ul-sch, dl-sch, {}",
                    Channel::ALL.map(Channel::name).join(", ")
                )
            }),
        }
    }
}

pub(crate) fn run(args: Args) -> CommandResult {
    let text = if args.hex == ["-"] { standard_input()? } else { args.hex.join(" ") };
    let (octets, is_picked) = hex_text::parse(&text)?;
    if is_picked {
        terminal::progress(&format!(
            "The octets in this text are taken to be {}",
            hex::encode(&octets)
        ));
    }
    let (message, fields) = describe(args.kind, &octets)?;
    if args.json {
        terminal::json(&json!({"message": message, "fields": fields}));
    } else {
        terminal::result(&message);
        fields::lines(&fields).iter().for_each(|line| terminal::result(&format!("  {line}")));
    }
    Ok(Exit::Success)
}

fn standard_input() -> Result<String, Box<dyn Error>> {
    let mut bytes = Vec::new();
    if io::stdin().take(MAX_INPUT_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_INPUT_BYTES {
        return Err("standard input is longer than 1 MiB, which no message is".into());
    }
    Ok(crate::text::decode(bytes).map_err(|problem| format!("standard input: {problem}"))?)
}

fn describe(kind: Kind, bytes: &[u8]) -> Result<(String, Value), Box<dyn Error>> {
    Ok(match kind {
        Kind::Nas => nrss_nas::describe(bytes)?,
        Kind::UlSch => {
            ("UL-SCH MAC PDU".to_owned(), serde_json::to_value(mac::describe_uplink(bytes)?)?)
        }
        Kind::DlSch => {
            ("DL-SCH MAC PDU".to_owned(), serde_json::to_value(mac::describe_downlink(bytes)?)?)
        }
        Kind::Rrc(channel) => {
            let (name, mut fields) = nrss_rrc::describe(channel, bytes)?;
            let carried: Vec<_> = nas_messages(&fields).into_iter().map(describe_carried).collect();
            if !carried.is_empty() {
                fields["nas"] = carried.into();
            }
            (name, fields)
        }
    })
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
