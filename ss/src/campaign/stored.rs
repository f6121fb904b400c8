//! Reads an output folder back.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::evidence::Record;
use crate::results::{CaseResult, FORMAT, Results};
use crate::{terminal, text};

pub(super) const RESULTS: &str = "result.json";

/// The largest `result.json` or evidence file that is read back.
const MAX_FILE_BYTES: u64 = 256 << 20;

#[derive(Debug, thiserror::Error)]
#[error("{}: {problem}", path.display())]
pub(crate) struct OutputError {
    path: PathBuf,
    problem: String,
}

pub(super) fn at<E: ToString>(path: &Path) -> impl FnOnce(E) -> OutputError {
    move |error| OutputError { path: path.to_owned(), problem: error.to_string() }
}

/// The contents of `CASE.evidence.json`, from which a merged report is made.
#[derive(Serialize, Deserialize)]
pub(super) struct Evidence<R> {
    pub(super) format: u32,
    pub(super) records: R,
}

pub(super) fn evidence_path(folder: &Path, case: &CaseResult) -> PathBuf {
    folder.join(format!("{}.evidence.json", case.files))
}

pub(crate) struct StoredRun {
    pub(crate) folder: PathBuf,
    pub(crate) results: Results,
}

impl StoredRun {
    /// `path` is the folder, or its `result.json`.
    pub(crate) fn open(path: &Path) -> Result<Self, OutputError> {
        let path = if path.is_file() { path.to_owned() } else { path.join(RESULTS) };
        let results: Results = read_json(&path)?;
        let plain = |name: &str| {
            !name.starts_with('.')
                && name.chars().all(|c| c.is_ascii_alphanumeric() || ".-".contains(c))
        };
        let mut all =
            results.cases.iter().flat_map(|case| case.attempts.iter().chain(std::iter::once(case)));
        if let Some(case) = all.find(|case| !plain(&case.id) || !plain(&case.files)) {
            let problem = format!("{:?} with files {:?} is not a case", case.id, case.files);
            return Err(at(&path)(problem));
        }
        Ok(Self { folder: path.parent().map(Path::to_owned).unwrap_or_default(), results })
    }

    /// There is none where the disk was full, or only `result.json` was kept.
    pub(crate) fn evidence(&self, case: &CaseResult) -> Result<Vec<Record>, OutputError> {
        let path = evidence_path(&self.folder, case);
        if !path.exists() {
            terminal::progress(&format!("warning: {} is missing", path.display()));
            return Ok(Vec::new());
        }
        read_json(&path).map(|evidence: Evidence<Vec<Record>>| evidence.records)
    }
}

fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T, OutputError> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    let mut bytes = Vec::new();
    let file = File::open(path).map_err(at(path))?;
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(at(path))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return Err(at(path)(format!("it is larger than the limit of {limit} MiB")));
    }
    let text = text::decode(bytes).map_err(at(path))?;
    let Version { format } = serde_json::from_str(&text).map_err(at(path))?;
    if format != FORMAT {
        return Err(at(path)(format!(
            "it has format {format}, and this release of nrss reads format {FORMAT}"
        )));
    }
    serde_json::from_str(&text).map_err(at(path))
}
