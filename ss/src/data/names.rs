//! Names as people type them.

/// The place of `name` in `known`, whatever its case and separators.
pub(crate) fn find(what: &str, name: &str, known: &[&str]) -> Result<usize, String> {
    let wanted = bare(name);
    known.iter().position(|it| bare(it) == wanted).ok_or_else(|| unknown(what, name, known))
}

pub(crate) fn find_exact(what: &str, name: &str, known: &[&str]) -> Result<usize, String> {
    known.iter().position(|it| *it == name).ok_or_else(|| unknown(what, name, known))
}

fn unknown(what: &str, name: &str, known: &[&str]) -> String {
    let name: String = name.chars().take(64).collect();
    let wanted = bare(&name);
    // A name that is cut short, as `t3346` is, is nearer than any of its length.
    let distance =
        |it: &&&str| (!bare(it).contains(&wanted), strsim::damerau_levenshtein(&wanted, &bare(it)));
    match known.iter().min_by_key(distance) {
        Some(nearest) => format!("unknown {what}: `{name}`; the nearest known one is `{nearest}`"),
        None => format!("unknown {what}: `{name}`; there is none"),
    }
}

fn bare(name: &str) -> String {
    name.chars().filter(char::is_ascii_alphanumeric).map(|it| it.to_ascii_lowercase()).collect()
}
