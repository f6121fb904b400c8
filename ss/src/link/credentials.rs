//! The N3IWF's certificate and key.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use nrss_wlan::Credentials;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::config::wlan::WlanSettings;
use crate::terminal;

/// For keys that others may try to guess, which `--seed` must not give away.
pub(crate) fn secret_seed() -> [u8; 32] {
    StdRng::from_os_rng().random()
}

/// Those of the profile's files, or new ones for `name`, which are stored if it names files.
pub(super) fn obtain(
    settings: &WlanSettings,
    name: &str,
    seed: [u8; 32],
) -> Result<Credentials, String> {
    if let Some(stored) = settings.stored_credentials()? {
        return Ok(stored);
    }
    let Some((certificate, key)) = settings.files() else {
        return Ok(Credentials::generate(name, seed));
    };
    // A key that is kept must not follow from the run's seed.
    let credentials = Credentials::generate(name, secret_seed());
    create(key, 0o600, &credentials.key_pem())?;
    create(certificate, 0o644, &credentials.certificates_pem())
        .inspect_err(|_| drop(fs::remove_file(key)))?;
    terminal::progress(&format!("A certificate for {name} is now in {}.", certificate.display()));
    Ok(credentials)
}

fn create(path: &Path, mode: u32, text: &str) -> Result<(), String> {
    let file = File::options().write(true).create_new(true).mode(mode).open(path);
    file.and_then(|mut file| file.write_all(text.as_bytes()))
        .map_err(|error| format!("cannot write {}: {error}", path.display()))
}
