//! Reads the samples of a recording.

use std::path::{Path, PathBuf};

use num_complex::Complex32;

use super::archive;
use super::files::{ARCHIVE, DATA, META, Span, blame, sibling};
use super::meta::{Meta, Segment};
use crate::{Result, SampleFormat};

/// The samples converted at a time.
const PIECE: usize = 1 << 16;
/// The most runs that a file may give, and the most segments in all of them together.
const MAX_RUNS: usize = 4096;
const MAX_SEGMENTS: usize = 1 << 20;

/// One channel of a recording, read piece by piece so that it may be larger than memory.
pub struct Recording {
    data: Span,
    format: SampleFormat,
    /// The bytes from one sample to the next, and before this channel's in each.
    stride: usize,
    skipped: usize,
    sample_rate: f64,
    start_seconds: f64,
    /// Each with the number of its first sample. There is at least one.
    segments: Vec<(u64, Segment)>,
    bytes: Vec<u8>,
}

impl Recording {
    /// Whether `path` names a SigMF archive, either file of a SigMF recording, or their common stem.
    pub fn is_sigmf(path: &Path) -> bool {
        meta_path(path).is_file() || archive_path(path).is_some()
    }

    /// The first channel of a SigMF recording, or of the first in an archive, with all its samples
    /// one after another.
    pub fn open(path: &Path) -> Result<Self> {
        let (meta, data) = contents(path)?.swap_remove(0);
        let segments = meta.segments(data.len).into_iter().map(|all| Segment { gap: 0, ..all });
        Self::new(&meta, &data, 0, &segments.collect::<Vec<_>>())
    }

    /// Every unbroken run of samples at one centre frequency, of every channel and of every recording
    /// in an archive. Where few samples were lost, silence keeps their place. `sample_rate` replaces
    /// that of the metadata.
    pub fn open_all(path: &Path, sample_rate: Option<f64>) -> Result<Vec<Self>> {
        let (mut runs, mut held) = (Vec::new(), 0);
        for (mut meta, data) in contents(path)? {
            meta.sample_rate = sample_rate.or(meta.sample_rate);
            let (segments, mut elapsed) = (meta.segments(data.len), 0.0);
            let continues =
                |a: &Segment, b: &Segment| a.center_hz == b.center_hz && b.gap <= a.samples;
            for run in segments.chunk_by(continues) {
                held += run.len() * meta.channels;
                if runs.len() + meta.channels > MAX_RUNS || held > MAX_SEGMENTS {
                    return Err(blame(path)(format!(
                        "its channels have more than the limit of {MAX_RUNS} runs of samples or {MAX_SEGMENTS} captures"
                    )));
                }
                for channel in 0..meta.channels {
                    let mut recording = Self::new(&meta, &data, channel, run)?;
                    recording.start_seconds = (elapsed + run[0].gap as f64) / recording.sample_rate;
                    runs.push(recording);
                }
                elapsed +=
                    run.iter().map(|part| part.gap as f64 + part.samples as f64).sum::<f64>();
            }
        }
        Ok(runs)
    }

    pub fn open_raw(
        path: &Path,
        format: SampleFormat,
        sample_rate: f64,
        center_hz: Option<f64>,
    ) -> Result<Self> {
        let (meta, data) = (Meta::raw(format, sample_rate, center_hz), Span::open(path)?);
        Self::new(&meta, &data, 0, &meta.segments(data.len))
    }

    fn new(meta: &Meta, data: &Span, channel: usize, segments: &[Segment]) -> Result<Self> {
        let sample_rate = match meta.sample_rate {
            Some(rate) if (1.0..=1e10).contains(&rate) => rate,
            Some(rate) => {
                return Err(blame(&data.path)(format!("the sample rate {rate} Hz is impossible")));
            }
            None => return Err(blame(&data.path)("its metadata has no core:sample_rate")),
        };
        let mut end = None;
        let place = |segment: &Segment| {
            let first = end.map_or(0, |end| end + segment.gap);
            end = Some(first + segment.samples);
            (first, *segment)
        };
        Ok(Self {
            data: data.clone(),
            format: meta.format,
            stride: meta.frame_bytes(),
            skipped: channel * meta.format.bytes(),
            sample_rate,
            start_seconds: 0.0,
            segments: segments.iter().map(place).collect(),
            bytes: Vec::new(),
        })
    }

    pub fn sample_rate(&self) -> f64 {
        self.sample_rate
    }

    pub fn center_hz(&self) -> Option<f64> {
        self.segments[0].1.center_hz
    }

    /// How far into its recording this run starts.
    pub fn start_seconds(&self) -> f64 {
        self.start_seconds
    }

    /// The number of whole samples.
    pub fn samples(&self) -> u64 {
        self.segments.last().map_or(0, |(first, segment)| first + segment.samples)
    }

    /// Reads from sample `start`, and gives the number read. Beyond the end are zeros.
    pub fn read(&mut self, start: u64, out: &mut [Complex32]) -> Result<usize> {
        let count = self.samples().saturating_sub(start).min(out.len() as u64);
        out.fill(Complex32::ZERO);
        let passed = self.segments.partition_point(|(first, own)| first + own.samples <= start);
        let segments = self.segments[passed..].iter();
        for (first, segment) in segments.take_while(|(first, _)| *first < start + count) {
            let (from, to) = (start.max(*first), (start + count).min(first + segment.samples));
            let mut byte = segment.byte + (from - first) * self.stride as u64;
            for piece in out[(from - start) as usize..(to - start) as usize].chunks_mut(PIECE) {
                self.bytes.resize(piece.len() * self.stride, 0);
                self.data.read(byte, &mut self.bytes)?;
                byte += self.bytes.len() as u64;
                let size = self.format.bytes();
                for n in (0..piece.len()).take_while(|_| self.stride > size) {
                    let own = n * self.stride + self.skipped;
                    self.bytes.copy_within(own..own + size, n * size);
                }
                self.format.decode(&self.bytes, piece);
            }
        }
        Ok(count as usize)
    }
}

/// The metadata of the recording that `path` names, which may be by its `core:dataset`.
fn meta_path(path: &Path) -> PathBuf {
    let (usual, other) = (sibling(path, META), path.with_extension(META));
    let names_it = || {
        let dataset = Span::open(&other).and_then(|file| Meta::read(&file)).ok()?.dataset?;
        Some(path.file_name()? == dataset.as_str())
    };
    if !usual.is_file() && names_it() == Some(true) { other } else { usual }
}

/// The archive that `path` is or is the stem of, or a compressed one, which is refused by name.
fn archive_path(path: &Path) -> Option<PathBuf> {
    let is_archive = |path: &Path| path.extension().is_some_and(|own| own == ARCHIVE);
    let is_packed =
        path.extension().is_some_and(|own| ["gz", "xz", "zip"].iter().any(|x| own == *x));
    if is_archive(path) || is_packed && is_archive(&path.with_extension("")) {
        return path.is_file().then(|| path.into());
    }
    Some(path.with_added_extension(ARCHIVE)).filter(|whole| !path.exists() && whole.is_file())
}

/// The recordings at `path`: at least one.
fn contents(path: &Path) -> Result<Vec<(Meta, Span)>> {
    let meta_path = meta_path(path);
    let Some(path) = archive_path(path).filter(|whole| whole == path || !meta_path.is_file())
    else {
        let meta = Meta::read(&Span::open(&meta_path)?)?;
        let data = Span::open(&data_path(&meta_path, &meta))?;
        return Ok(vec![(meta, data)]);
    };
    let members = archive::members(&Span::open(&path)?)?;
    let mut recordings = Vec::new();
    for (name, file) in &members {
        let name = Path::new(name);
        // macOS adds a file of this kind beside each.
        let is_fork = name.file_name().is_some_and(|own| own.as_encoded_bytes().starts_with(b"._"));
        if name.extension().is_some_and(|own| own == META) && !is_fork {
            let meta = Meta::read(file)?;
            let wanted = data_path(name, &meta);
            let data = members.iter().find(|(name, _)| Path::new(name) == wanted);
            let (_, data) =
                data.ok_or_else(|| blame(&path)(format!("it lacks {}", wanted.display())))?;
            recordings.push((meta, data.clone()));
        }
    }
    if recordings.is_empty() {
        return Err(blame(&path)(format!("it holds no .{META} file")));
    }
    Ok(recordings)
}

fn data_path(meta_path: &Path, meta: &Meta) -> PathBuf {
    meta.dataset
        .as_ref()
        .map_or_else(|| sibling(meta_path, DATA), |name| meta_path.with_file_name(name))
}
