//! `nrss manual`: the man pages and shell completions of a package.

use std::fs;
use std::path::PathBuf;

use clap_complete::Shell;

use crate::exit::{CommandResult, Exit};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The folder that becomes /usr/share
    share: PathBuf,
}

const COMPLETIONS: [(Shell, &str, &str); 3] = [
    (Shell::Bash, "bash-completion/completions", "nrss"),
    (Shell::Zsh, "zsh/vendor-completions", "_nrss"),
    (Shell::Fish, "fish/vendor_completions.d", "nrss.fish"),
];

pub(crate) fn run(args: Args, mut cli: clap::Command) -> CommandResult {
    let folder = |name: &str| {
        let path = args.share.join(name);
        fs::create_dir_all(&path).map(|()| path)
    };
    clap_mangen::generate_to(cli.clone(), folder("man/man1")?)?;
    for (shell, place, name) in COMPLETIONS {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut cli, "nrss", &mut script);
        fs::write(folder(place)?.join(name), script)?;
    }
    Ok(Exit::Success)
}
