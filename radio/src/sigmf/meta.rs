//! The fields of SigMF's core namespace that say where the samples are and what they mean.

use serde_json::Value;

use super::files::{Span, blame};
use crate::{Result, SampleFormat};

const MAX_MIB: u64 = 16;
const MAX_CHANNELS: u64 = 64;

pub(super) struct Meta {
    pub(super) format: SampleFormat,
    pub(super) sample_rate: Option<f64>,
    pub(super) channels: usize,
    /// The name of the file of samples, if it is not the usual one.
    pub(super) dataset: Option<String>,
    trailing_bytes: u64,
    captures: Vec<Capture>,
}

#[derive(Default)]
struct Capture {
    /// Counted from the first sample of the file.
    first: u64,
    /// Counted as the receiver did, lost samples included.
    global_index: Option<u64>,
    header_bytes: u64,
    center_hz: Option<f64>,
}

/// Samples that lie together both in the file and in time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Segment {
    pub(super) byte: u64,
    pub(super) samples: u64,
    /// How many samples were lost before it.
    pub(super) gap: u64,
    pub(super) center_hz: Option<f64>,
}

impl Meta {
    /// That of a file with nothing but the samples of one channel.
    pub(super) fn raw(format: SampleFormat, sample_rate: f64, center_hz: Option<f64>) -> Self {
        Self {
            format,
            sample_rate: Some(sample_rate),
            channels: 1,
            dataset: None,
            trailing_bytes: 0,
            captures: vec![Capture { center_hz, ..Capture::default() }],
        }
    }

    pub(super) fn read(file: &Span) -> Result<Self> {
        Self::parse(&file.bytes("the metadata", MAX_MIB)?).map_err(blame(&file.path))
    }

    fn parse(text: &[u8]) -> std::result::Result<Self, String> {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        // A description in another encoding says nothing about the samples.
        let meta: Value = serde_json::from_str(&String::from_utf8_lossy(text))
            .map_err(|error| format!("not SigMF metadata: {error}"))?;
        let global = &meta["global"];
        let format = global["core:datatype"].as_str().ok_or("it has no core:datatype")?.parse()?;
        let dataset = global["core:dataset"].as_str().filter(|name| !name.is_empty());
        if global["core:metadata_only"] == true && dataset.is_none() {
            return Err("core:metadata_only says that it has no samples".to_owned());
        }
        if let Some(name) = dataset.filter(|name| name.contains('/')) {
            return Err(format!(
                "core:dataset is {name:?}, and must name a file in the same folder"
            ));
        }
        let channels = count(global, "core:num_channels")?.unwrap_or(1);
        if !(1..=MAX_CHANNELS).contains(&channels) {
            return Err(format!(
                "it has {channels} channels, and from 1 to {MAX_CHANNELS} can be read"
            ));
        }
        Ok(Self {
            format,
            sample_rate: number(global, "core:sample_rate")?,
            channels: channels as usize,
            dataset: dataset.map(str::to_owned),
            trailing_bytes: count(global, "core:trailing_bytes")?.unwrap_or(0),
            captures: captures(&meta["captures"], count(global, "core:offset")?.unwrap_or(0))?,
        })
    }

    /// The bytes of one sample of every channel.
    pub(super) fn frame_bytes(&self) -> usize {
        self.channels * self.format.bytes()
    }

    /// Where the samples are in a file of `len` bytes, which may be cut short.
    pub(super) fn segments(&self, len: u64) -> Vec<Segment> {
        let (end, frame) = (len.saturating_sub(self.trailing_bytes), self.frame_bytes() as u64);
        let (mut byte, mut expected_index) = (0u64, None);
        let segment = |(n, capture): (usize, &Capture)| {
            byte = byte.saturating_add(capture.header_bytes).min(end);
            let stated =
                self.captures.get(n + 1).map_or(u64::MAX, |next| next.first - capture.first);
            let (first_byte, samples) = (byte, stated.min((end - byte) / frame));
            byte += samples * frame;
            let index = capture.global_index.or(expected_index).unwrap_or(capture.first);
            let gap = expected_index.map_or(0, |expected| index.saturating_sub(expected));
            expected_index = Some(index.saturating_add(samples));
            Segment { byte: first_byte, samples, gap, center_hz: capture.center_hz }
        };
        self.captures.iter().enumerate().map(segment).collect()
    }
}

/// At least one, and the first starts the file. One that names no frequency has the one before it.
fn captures(list: &Value, offset: u64) -> std::result::Result<Vec<Capture>, String> {
    let mut captures: Vec<Capture> = Vec::new();
    for capture in list.as_array().into_iter().flatten() {
        captures.push(Capture {
            first: count(capture, "core:sample_start")?.unwrap_or(0),
            global_index: count(capture, "core:global_index")?,
            header_bytes: count(capture, "core:header_bytes")?.unwrap_or(0),
            center_hz: number(capture, "core:frequency")?
                .or(captures.last().and_then(|last| last.center_hz)),
        });
    }
    captures.sort_by_key(|capture| capture.first);
    // Indices count from core:offset, but some writers start them at 0 all the same.
    if captures.iter().all(|capture| capture.first >= offset) {
        captures.iter_mut().for_each(|capture| capture.first -= offset);
    }
    if captures.first().is_none_or(|capture| capture.first > 0) {
        let global_index =
            captures.first().and_then(|next| next.global_index?.checked_sub(next.first));
        let center_hz = captures.first().and_then(|next| next.center_hz);
        captures.insert(0, Capture { center_hz, global_index, ..Capture::default() });
    }
    Ok(captures)
}

/// Some writers put numbers in quotes.
fn number(object: &Value, key: &str) -> std::result::Result<Option<f64>, String> {
    match &object[key] {
        Value::Null => Ok(None),
        value => (value.as_f64().or_else(|| value.as_str()?.trim().parse().ok()))
            .map(Some)
            .ok_or_else(|| format!("{key} is not a number")),
    }
}

fn count(object: &Value, key: &str) -> std::result::Result<Option<u64>, String> {
    match (object[key].as_u64(), number(object, key)?) {
        (Some(exact), _) => Ok(Some(exact)),
        (_, Some(value)) if value < 0.0 || value.fract() != 0.0 => {
            Err(format!("{key} is {value}, which is not a count"))
        }
        (_, value) => Ok(value.map(|value| value as u64)),
    }
}
