//! Lists the names of all members and alternatives, which the codec has no way to give.

use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    let mut names = BTreeSet::new();
    for file in fs::read_dir("src")? {
        let text = fs::read_to_string(file?.path())?;
        let all = text.lines().flat_map(|line| quoted(line).chain(plain(line)));
        names.extend(all.map(String::from));
    }
    let list = format!("{:?}", Vec::from_iter(names));
    fs::write(Path::new(&env::var_os("OUT_DIR").unwrap_or_default()).join("names.rs"), list)
}

/// The names in an `identifier` attribute, or in a line of `periodicity!`.
fn quoted(line: &str) -> impl Iterator<Item = &str> {
    let has_names = line.contains("identifier = \"") || line.trim_start().starts_with("Sl");
    line.split('"').skip(1).step_by(2).filter(move |it| has_names && !it.contains(".."))
}

/// A member whose name in Rust is that of TS 38.331.
fn plain(line: &str) -> Option<&str> {
    let field = line.strip_prefix("    pub ")?.split_once(':')?.0;
    field.chars().all(|letter| letter.is_ascii_alphanumeric()).then_some(field)
}
