//! What `doctor` has measured of each channel, and the profile that it writes from that.

use std::collections::BTreeMap;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use toml::{Table, Value};

use super::findings::Finding;
use crate::config::{PROFILES, Profile};

/// Marks a file that may be written again.
const HEADING: &str =
    "# Measured by `nrss doctor --write`, which keeps the keys here but not the comments.";

#[derive(Default)]
pub(super) struct Measured {
    pub(super) time_advance_samples: BTreeMap<usize, i64>,
    pub(super) full_scale_dbm: BTreeMap<usize, f64>,
}

/// A profile that extends the one that was examined.
pub(super) struct MeasuredFile {
    path: PathBuf,
    table: Table,
}

impl MeasuredFile {
    /// An earlier file for the same `profile`, or the profile itself if it is one, is added to.
    pub(super) fn open(path: &Path, profile: &str) -> Result<Self, String> {
        let refusal = |problem: &str| format!("cannot write {}: {problem}", path.display());
        let parent = name_from(path, profile).map_err(|error| refusal(&error.to_string()))?;
        let table = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                Table::from_iter([("format".into(), 1.into()), ("extends".into(), parent.into())])
            }
            _ => {
                let text = crate::text::read(path).map_err(|problem| refusal(&problem))?;
                let table = text.parse::<Table>().ok().filter(|_| text.starts_with(HEADING));
                let table =
                    table.ok_or_else(|| refusal("it is there, and nrss did not write it"))?;
                let is_profile = Path::new(profile).canonicalize().ok() == path.canonicalize().ok();
                if !is_profile && table.get("extends") != Some(&parent.into()) {
                    return Err(refusal("it holds the measurements of another profile"));
                }
                table
            }
        };
        Ok(Self { path: path.to_owned(), table })
    }

    pub(super) fn save(mut self, measured: &Measured, profile: &Profile) -> Finding {
        if measured.time_advance_samples.is_empty() && measured.full_scale_dbm.is_empty() {
            return Finding::problem(
                "profile",
                "no delay or level was measured, so nothing is written",
            );
        }
        for (channel, &samples) in &measured.time_advance_samples {
            self.set(&["channel", &channel.to_string()], "time_advance_samples", samples.into());
        }
        let rounded = |dbm: f64| Value::from((dbm * 10.0).round() / 10.0);
        for (channel, &dbm) in &measured.full_scale_dbm {
            self.set(&["channel", &channel.to_string()], "full_scale_dbm", rounded(dbm));
        }
        // A channel that no case uses was not measured, and needs a figure all the same.
        let strongest = measured.full_scale_dbm.values().copied().reduce(f64::max);
        if let Some(dbm) =
            strongest.filter(|_| measured.full_scale_dbm.len() < profile.radio.channels)
        {
            self.set(&["radio", "soapy"], "full_scale_dbm", rounded(dbm));
        }
        let path = self.path.display();
        match fs::write(&self.path, format!("{HEADING}\n{}", self.table)) {
            Ok(()) => Finding::ok("profile", format!("written; use it with `--profile {path}`")),
            Err(error) => Finding::problem("profile", format!("cannot write {path}: {error}")),
        }
    }

    fn set(&mut self, tables: &[&str], key: &str, value: Value) {
        let table = tables.iter().try_fold(&mut self.table, |table, name| {
            table.entry(*name).or_insert_with(|| Table::new().into()).as_table_mut()
        });
        if let Some(table) = table {
            table.insert(key.to_owned(), value);
        }
    }
}

/// How a file at `path` names `profile` in `extends`.
fn name_from(path: &Path, profile: &str) -> std::io::Result<String> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new(".")).canonicalize()?;
    if PROFILES.text(profile).is_some() {
        return Ok(profile.to_owned());
    }
    let profile = Path::new(profile).canonicalize()?;
    Ok(profile.strip_prefix(folder).unwrap_or(&profile).to_string_lossy().into_owned())
}
