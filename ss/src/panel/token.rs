//! The secret in the panel's address. It is kept, so that an open page outlasts a restart.

use std::env;
use std::fs::{DirBuilder, File};
use std::io::{self, Read, Write};
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use tempfile::NamedTempFile;

use crate::terminal;

const OCTETS: usize = 16;

pub(super) fn random() -> String {
    hex::encode(StdRng::from_os_rng().random::<[u8; OCTETS]>())
}

pub(super) fn of_user() -> String {
    let variable = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let base = variable("XDG_RUNTIME_DIR")
        .or_else(|| variable("XDG_STATE_HOME"))
        .or_else(|| Some(variable("HOME")?.join(".local/state")));
    let kept = base.ok_or("there is no home folder".to_owned()).and_then(|base| {
        let folder = base.join("nrss");
        keep_in(&folder).map_err(|error| format!("{}: {error}", folder.display()))
    });
    kept.unwrap_or_else(|why| {
        terminal::progress(&format!("warning: the panel's token holds for this run only: {why}"));
        random()
    })
}

fn keep_in(folder: &Path) -> io::Result<String> {
    let path = folder.join("panel-token");
    if let Some(token) = read(&path) {
        return Ok(token);
    }
    DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let (mut file, token) = (NamedTempFile::new_in(folder)?, random());
    file.write_all(token.as_bytes())?;
    file.persist(path)?;
    Ok(token)
}

/// `None` unless it is whole, and nobody else can have read it.
fn read(path: &Path) -> Option<String> {
    path.metadata().ok().filter(|it| it.is_file() && it.permissions().mode() & 0o077 == 0)?;
    let mut token = String::new();
    File::open(path).ok()?.take(4 * OCTETS as u64).read_to_string(&mut token).ok()?;
    hex::decode(&token).is_ok_and(|octets| octets.len() == OCTETS).then_some(token)
}

/// In a time that does not tell how much of it is right.
pub(super) fn matches(given: &str, token: &str) -> bool {
    let differences = given.bytes().zip(token.bytes()).fold(0, |all, (a, b)| all | (a ^ b));
    given.len() == token.len() && std::hint::black_box(differences) == 0
}

#[cfg(test)]
mod tests {
    use std::fs::{self, Permissions};

    use super::*;

    #[test]
    fn a_token_is_kept_unless_it_is_damaged_or_exposed() {
        let folder = tempfile::tempdir().unwrap();
        let (token, file) = (|| keep_in(folder.path()).unwrap(), folder.path().join("panel-token"));
        let first = token();
        assert!(
            matches(&token(), &first) && !matches("", &first) && !matches(&first[..31], &first)
        );
        fs::set_permissions(&file, Permissions::from_mode(0o644)).unwrap();
        let second = token();
        fs::write(&file, "").unwrap();
        assert!(second != first && token() != second && token().len() == 32);
    }
}
