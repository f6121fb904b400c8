//! Finds a profile or UE file by name or path, and merges it over those that it extends.

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use toml::{Table, Value};

use super::ConfigError;
use crate::secrets::without_secrets;
use crate::text;

/// The version of profiles and UE files that this release reads and writes.
pub(super) const FORMAT: u32 = 1;

/// The longest chain of `extends`, which also ends a loop.
const MAX_DEPTH: usize = 8;

/// The files of one kind that are built into the binary.
pub(crate) struct Shipped {
    pub(crate) kind: &'static str,
    pub(crate) files: &'static [(&'static str, &'static str)],
}

pub(crate) const PROFILES: Shipped =
    Shipped { kind: "profile", files: include!(concat!(env!("OUT_DIR"), "/hw-profiles.rs")) };

pub(crate) const UE_FILES: Shipped =
    Shipped { kind: "UE file", files: include!(concat!(env!("OUT_DIR"), "/ue-files.rs")) };

impl Shipped {
    pub(crate) fn text(&self, name: &str) -> Option<&'static str> {
        self.files
            .iter()
            .find(|(shipped, _)| shipped.eq_ignore_ascii_case(name))
            .map(|(_, text)| *text)
    }

    pub(crate) fn names(&self) -> Vec<&'static str> {
        self.files.iter().map(|(name, _)| *name).collect()
    }

    /// Loads the shipped file or path `name`. Every field of `T` must have a default.
    pub(super) fn load<T: DeserializeOwned>(&self, name: &str) -> Result<T, ConfigError> {
        let table = self.merged::<T>(name, Path::new(""), 0)?;
        // Through text, since a second way to deserialise all the settings is slow to compile.
        toml::from_str(&table.to_string()).map_err(|error| self.error(name, error.message()))
    }

    fn merged<T: DeserializeOwned>(
        &self,
        name: &str,
        beside: &Path,
        depth: usize,
    ) -> Result<Table, ConfigError> {
        if depth > MAX_DEPTH {
            return Err(self.error(
                name,
                &format!("`extends` goes in a circle, or more than {MAX_DEPTH} files deep"),
            ));
        }
        let (text, folder) = self.find(name, beside).map_err(|problem| match depth {
            0 => self.error(name, &problem),
            _ => self.error(name, &format!("`extends` names it, but {problem}")),
        })?;
        let located = |error: toml::de::Error| self.error(name, &explain(&error, &text));
        let mut table: Table = text.parse().map_err(located)?;
        if table.is_empty() {
            return Err(self.error(name, "it is empty"));
        }
        check_format(&table).map_err(|problem| self.error(name, &problem))?;
        // Each file is checked by itself, while its line numbers are still known.
        toml::from_str::<T>(&text).map_err(located)?;
        if let Some(Value::String(parent)) = table.remove("extends") {
            if parent.trim().is_empty() {
                let problem =
                    format!("`extends` is empty; name a {} or leave the key out", self.kind);
                return Err(self.error(name, &problem));
            }
            let mut base = self.merged::<T>(&parent, &folder, depth + 1)?;
            overlay(&mut base, table);
            return Ok(base);
        }
        Ok(table)
    }

    fn find(&self, name: &str, beside: &Path) -> Result<(String, PathBuf), String> {
        if let Some(text) = self.text(name) {
            return Ok((text.to_owned(), PathBuf::new()));
        }
        let path = beside.join(name);
        if !path.exists() || path.is_dir() {
            let what = if path.is_dir() { "it is a folder" } else { "there is no such file" };
            return Err(format!("{what}, and the built-in names are {}", self.names().join(", ")));
        }
        Ok((text::read(&path)?, path.parent().map(Path::to_owned).unwrap_or_default()))
    }

    fn error(&self, name: &str, problem: &str) -> ConfigError {
        ConfigError(format!("{} {name}: {}", self.kind, without_secrets(problem)))
    }
}

fn check_format(table: &Table) -> Result<(), String> {
    match table.get("format").and_then(Value::as_integer) {
        Some(format) if format != i64::from(FORMAT) => {
            Err(format!("it has format {format}, and this release of nrss reads format {FORMAT}"))
        }
        _ => Ok(()),
    }
}

fn overlay(base: &mut Table, changes: Table) {
    for (key, value) in changes {
        match (base.get_mut(&key), value) {
            (Some(Value::Table(inner)), Value::Table(changes)) => overlay(inner, changes),
            (_, value) => drop(base.insert(key, value)),
        }
    }
}

/// Names the line without quoting it, since it may hold a secret.
fn explain(error: &toml::de::Error, text: &str) -> String {
    let message = error.message().trim();
    let message = with_nearest_name(message).unwrap_or_else(|| message.to_owned());
    let Some(before) = error.span().and_then(|span| text.get(..span.start)) else { return message };
    let number = before.split('\n').count();
    let line = text.split('\n').nth(number - 1).unwrap_or_default();
    let hint = if line.contains(['\u{A0}', '“', '”', '‘', '’']) {
        "; the line has a no-break space or a curly quote, so type it again"
    } else if message.starts_with("invalid type: string") && !message.ends_with("sequence") {
        "; write this value without quotes"
    } else {
        ""
    };
    format!("line {number}: {message}{hint}")
}

/// Rewrites serde's ``unknown field `x`, expected one of `a`, `b` ``.
fn with_nearest_name(message: &str) -> Option<String> {
    let what = [("unknown field", "key"), ("unknown variant", "value")]
        .into_iter()
        .find_map(|(prefix, what)| message.starts_with(prefix).then_some(what))?;
    let mut names = message.split('`').skip(1).step_by(2);
    let unknown: String = names.next()?.chars().take(64).collect();
    let known: Vec<&str> = names.collect();
    let distance =
        |name: &&&str| strsim::damerau_levenshtein(&unknown.to_lowercase(), &name.to_lowercase());
    let nearest = known.iter().min_by_key(distance)?;
    Some(format!(
        "unknown {what} `{unknown}`; the nearest known one is `{nearest}` (all: {})",
        known.join(", ")
    ))
}
