//! `nrss encode`: the inverse of `nrss decode --json`.

use std::fs::File;

use super::decode::{Kind, read_text};
use crate::exit::{CommandResult, Exit};
use crate::{data, terminal};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// nas-ul, nas-dl, ul-sch, dl-sch, or an RRC channel: bcch-bch, bcch-dl-sch, pcch, dl-ccch,
    /// dl-dcch, ul-ccch, ul-ccch1, ul-dcch
    #[arg(value_name = "TYPE")]
    kind: Kind,
    /// {"message": NAME, "fields": {…}}, or a file that holds it; - reads standard input
    #[arg(value_name = "JSON")]
    json: String,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let text = match args.json.trim() {
        "-" => read_text("standard input", &mut std::io::stdin())?,
        text if text.starts_with(['{', '[']) => text.to_owned(),
        path => {
            let problem = |error| format!("{path} is neither JSON nor a file: {error}");
            read_text(path, &mut File::open(path).map_err(problem)?)?
        }
    };
    let document = serde_json::from_str(&text).map_err(|error| format!("bad JSON: {error}"))?;
    terminal::result(&hex::encode(match args.kind {
        Kind::Nas => data::encode(None, &document),
        Kind::Rrc(channel) => data::encode(Some(channel), &document),
        Kind::UlSch => data::mac::encode(true, &document),
        Kind::DlSch => data::mac::encode(false, &document),
    }?));
    Ok(Exit::Success)
}
