//! `nrss show`: the profiles and UE files that are built in.

use crate::config::{PROFILES, Shipped, UE_FILES};
use crate::exit::{CommandResult, Exit};
use crate::terminal;

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    kind: Kind,
    /// The one to print; without it, the names are listed
    name: Option<String>,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Kind {
    Profile,
    Ue,
}

pub(crate) fn run(args: Args) -> CommandResult {
    let shipped: &Shipped = match args.kind {
        Kind::Profile => &PROFILES,
        Kind::Ue => &UE_FILES,
    };
    let Some(name) = args.name else {
        for (name, text) in shipped.files {
            let table: toml::Table = text.parse()?;
            let description =
                table.get("description").and_then(toml::Value::as_str).unwrap_or_default();
            terminal::result(&format!("{name:18}{description}"));
        }
        return Ok(Exit::Success);
    };
    let unknown = || {
        format!(
            "no built-in {} is called {name}; there are {}",
            shipped.kind,
            shipped.names().join(", ")
        )
    };
    terminal::result(shipped.text(&name).ok_or_else(unknown)?.trim_end());
    Ok(Exit::Success)
}
