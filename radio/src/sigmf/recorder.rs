//! Writes a recording of one channel.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use num_complex::Complex32;
use serde_json::json;

use super::archive::{self, BLOCK};
use super::files::{ARCHIVE, DATA, META, blame, sibling};
use crate::{Result, SampleFormat};

/// Writes a SigMF recording, which is valid at every moment.
pub struct Recorder {
    path: PathBuf,
    file: File,
    /// The byte at which sample 0 is.
    origin: u64,
    format: SampleFormat,
    bytes: Vec<u8>,
}

impl Recorder {
    /// Creates `stem.sigmf-meta` and `stem.sigmf-data`.
    pub fn create(
        stem: &Path,
        format: SampleFormat,
        sample_rate: u32,
        center_hz: f64,
    ) -> Result<Self> {
        let meta_path = sibling(stem, META);
        std::fs::write(&meta_path, meta(format, sample_rate, center_hz))
            .map_err(blame(&meta_path))?;
        Self::at(sibling(stem, DATA), format)
    }

    /// Creates a recording of `samples` samples of silence: an archive if `path` ends in `.sigmf`,
    /// and otherwise as [`Self::create`] does.
    pub fn create_sized(
        path: &Path,
        format: SampleFormat,
        (sample_rate, center_hz): (u32, f64),
        samples: u64,
    ) -> Result<Self> {
        let size = samples.saturating_mul(format.bytes() as u64);
        if path.extension().is_none_or(|own| own != ARCHIVE) {
            let recorder = Self::create(path, format, sample_rate, center_hz)?;
            recorder.file.set_len(size).map_err(blame(&recorder.path))?;
            return Ok(recorder);
        }
        // A longer name does not fit a plain header twice.
        let stem = path.file_stem().and_then(|stem| stem.to_str()).filter(|stem| stem.len() < 44);
        let name = |extension| format!("{0}/{0}.{extension}", stem.unwrap_or("recording"));
        let meta = meta(format, sample_rate, center_hz);
        let mut head =
            [&archive::header(&name(META), meta.len() as u64)[..], meta.as_bytes()].concat();
        head.resize(head.len().next_multiple_of(BLOCK), 0);
        head.extend(archive::header(&name(DATA), size));
        let recorder = Self { origin: head.len() as u64, ..Self::at(path.into(), format)? };
        // Two blocks of zeros end an archive.
        let blocks = size.div_ceil(BLOCK as u64) + (head.len() / BLOCK + 2) as u64;
        (recorder.file.write_all_at(&head, 0))
            .and_then(|()| recorder.file.set_len(blocks.saturating_mul(BLOCK as u64)))
            .map_err(blame(path))?;
        Ok(recorder)
    }

    fn at(path: PathBuf, format: SampleFormat) -> Result<Self> {
        let file = File::create(&path).map_err(blame(&path))?;
        Ok(Self { path, file, origin: 0, format, bytes: Vec::new() })
    }

    /// The file that has the samples.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes `samples` from sample `start` on. What is never written reads as silence.
    pub fn write(&mut self, start: u64, samples: &[Complex32]) -> Result<()> {
        self.bytes.clear();
        self.format.encode(samples, &mut self.bytes);
        let position = start.saturating_mul(self.format.bytes() as u64).saturating_add(self.origin);
        self.file.write_all_at(&self.bytes, position).map_err(blame(&self.path))
    }
}

fn meta(format: SampleFormat, sample_rate: u32, center_hz: f64) -> String {
    let meta = json!({
        "global": {
            "core:datatype": format.sigmf_name(),
            "core:sample_rate": sample_rate,
            "core:version": "1.2.0",
            "core:recorder": "nrss",
        },
        "captures": [{"core:sample_start": 0, "core:frequency": center_hz}],
        "annotations": [],
    });
    format!("{meta:#}\n")
}
