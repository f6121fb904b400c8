//! `nrss decode`: one message, field by field.

mod hex_text;

use std::error::Error;
use std::io::{self, Read};
use std::str::FromStr;

use nrss_rrc::Channel;
use serde_json::{Value, json};

use crate::data::{self, mac};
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
pub(super) enum Kind {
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
    let text = if args.hex == ["-"] {
        read_text("standard input", &mut io::stdin())?
    } else {
        args.hex.join(" ")
    };
    let (octets, is_picked) = hex_text::parse(&text)?;
    if is_picked {
        terminal::progress(&format!(
            "The octets in this text are taken to be {}",
            hex::encode(&octets)
        ));
    }
    let (message, fields) = describe(args.kind, &octets)?;
    if args.json {
        let coding = match args.kind {
            Kind::Nas => data::coding(None, &message, &fields, &octets),
            Kind::Rrc(channel) => data::coding(Some(channel), &message, &fields, &octets),
            Kind::UlSch => mac::coding(true, &fields, &octets),
            Kind::DlSch => mac::coding(false, &fields, &octets),
        };
        let mut document = json!({"message": message, "fields": fields});
        coding.into_iter().for_each(|coding| document["coding"] = coding);
        terminal::json(&document);
    } else {
        terminal::result(&message);
        fields::lines(&fields).iter().for_each(|line| terminal::result(&format!("  {line}")));
    }
    Ok(Exit::Success)
}

/// The text of a file or of standard input, which `name` names.
pub(super) fn read_text(name: &str, source: &mut dyn Read) -> Result<String, Box<dyn Error>> {
    let mut bytes = Vec::new();
    let read = source.take(MAX_INPUT_BYTES + 1).read_to_end(&mut bytes);
    if read.map_err(|error| format!("{name}: {error}"))? as u64 > MAX_INPUT_BYTES {
        return Err(format!("{name} is longer than 1 MiB, which no message is").into());
    }
    Ok(crate::text::decode(bytes).map_err(|problem| format!("{name}: {problem}"))?)
}

fn describe(kind: Kind, bytes: &[u8]) -> Result<(String, Value), Box<dyn Error>> {
    Ok(match kind {
        Kind::Nas => data::describe(None, bytes)?,
        Kind::UlSch => mac::describe(true, bytes)?,
        Kind::DlSch => mac::describe(false, bytes)?,
        Kind::Rrc(channel) => data::describe(Some(channel), bytes)?,
    })
}
