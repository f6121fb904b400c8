//! The names of a recording's files, and spans of their bytes.

use std::fmt::Display;
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::{Error, Result};

pub(super) const META: &str = "sigmf-meta";
pub(super) const DATA: &str = "sigmf-data";
pub(super) const ARCHIVE: &str = "sigmf";

pub(super) fn blame<E: Display>(path: &Path) -> impl Fn(E) -> Error {
    |problem| Error::File { path: path.into(), problem: problem.to_string() }
}

/// One of the two files of the recording that `path` names, with or without an extension.
pub(super) fn sibling(path: &Path, extension: &str) -> PathBuf {
    if path.extension().is_some_and(|own| own == META || own == DATA) {
        path.with_extension(extension)
    } else {
        path.with_added_extension(extension)
    }
}

/// A whole file, or one member of an archive.
#[derive(Clone)]
pub(super) struct Span {
    pub(super) path: Arc<Path>,
    file: Arc<File>,
    start: u64,
    pub(super) len: u64,
}

impl Span {
    pub(super) fn open(path: &Path) -> Result<Self> {
        // Opening a pipe would wait for its writer.
        let metadata = std::fs::metadata(path).map_err(blame(path))?;
        if !metadata.is_file() {
            return Err(blame(path)("not a regular file"));
        }
        let file = Arc::new(File::open(path).map_err(blame(path))?);
        Ok(Self { path: path.into(), file, start: 0, len: metadata.len() })
    }

    /// As much as there is of `len` bytes from `start` on.
    pub(super) fn part(&self, start: u64, len: u64) -> Self {
        let start = start.min(self.len);
        Self { start: self.start + start, len: len.min(self.len - start), ..self.clone() }
    }

    pub(super) fn read(&self, start: u64, out: &mut [u8]) -> Result<()> {
        self.file.read_exact_at(out, self.start + start).map_err(blame(&self.path))
    }

    /// All of it, which is `what` and may have up to `limit_mib` MiB.
    pub(super) fn bytes(&self, what: &str, limit_mib: u64) -> Result<Vec<u8>> {
        if self.len > limit_mib << 20 {
            let problem = format!("{what} is larger than the limit of {limit_mib} MiB");
            return Err(blame(&self.path)(problem));
        }
        let mut bytes = vec![0; self.len as usize];
        self.read(0, &mut bytes).map(|()| bytes)
    }
}
