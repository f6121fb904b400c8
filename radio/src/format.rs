//! Samples as bytes.

use std::str::FromStr;

use num_complex::Complex32;

/// The complex types of SigMF: I and then Q, little-endian unless the name ends in `Be`.
/// The integers' full scale reads as 1.0, and an unsigned one has its zero in the middle.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SampleFormat {
    Cf32,
    Ci16,
    Ci8,
    Cu8,
    Cu16,
    Ci32,
    Cu32,
    Cf64,
    Ci16Be,
    Cu16Be,
    Ci32Be,
    Cu32Be,
    Cf32Be,
    Cf64Be,
}

#[derive(Clone, Copy, PartialEq)]
enum Number {
    Float,
    Signed,
    Unsigned,
}

/// In the order of the variants: SigMF's name, and the kind and bytes of I or Q.
const FORMATS: [(SampleFormat, &str, Number, usize); 14] = [
    (SampleFormat::Cf32, "cf32_le", Number::Float, 4),
    (SampleFormat::Ci16, "ci16_le", Number::Signed, 2),
    (SampleFormat::Ci8, "ci8", Number::Signed, 1),
    (SampleFormat::Cu8, "cu8", Number::Unsigned, 1),
    (SampleFormat::Cu16, "cu16_le", Number::Unsigned, 2),
    (SampleFormat::Ci32, "ci32_le", Number::Signed, 4),
    (SampleFormat::Cu32, "cu32_le", Number::Unsigned, 4),
    (SampleFormat::Cf64, "cf64_le", Number::Float, 8),
    (SampleFormat::Ci16Be, "ci16_be", Number::Signed, 2),
    (SampleFormat::Cu16Be, "cu16_be", Number::Unsigned, 2),
    (SampleFormat::Ci32Be, "ci32_be", Number::Signed, 4),
    (SampleFormat::Cu32Be, "cu32_be", Number::Unsigned, 4),
    (SampleFormat::Cf32Be, "cf32_be", Number::Float, 4),
    (SampleFormat::Cf64Be, "cf64_be", Number::Float, 8),
];

impl FromStr for SampleFormat {
    type Err = String;

    /// Takes SigMF's names, with or without `_le`, and those of SoapySDR and UHD.
    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.to_ascii_lowercase();
        let name = match lower.split_at_checked(2) {
            Some(("fc", rest)) => format!("cf{rest}"),
            Some(("cs" | "sc", rest)) => format!("ci{rest}"),
            _ => lower,
        };
        let name = name.trim_end_matches("_le").replace("8_be", "8");
        let found = FORMATS.iter().find(|(_, known, ..)| known.trim_end_matches("_le") == name);
        found.map(|(format, ..)| *format).ok_or_else(|| {
            let real = if name.starts_with('r') { "is real, and so " } else { "" };
            format!(
                "the sample format {text:?} {real}is not cf32, cf64, ci32, ci16, ci8, cu32, cu16 or cu8 (add _be for big-endian)"
            )
        })
    }
}

impl SampleFormat {
    /// The size of one sample.
    pub const fn bytes(self) -> usize {
        2 * FORMATS[self as usize].3
    }

    pub(crate) fn sigmf_name(self) -> &'static str {
        FORMATS[self as usize].1
    }

    /// The kind of I or Q, its bits, and whether it is big-endian.
    fn layout(self) -> (Number, usize, bool) {
        let (_, name, number, bytes) = FORMATS[self as usize];
        (number, 8 * bytes, name.ends_with("_be"))
    }

    /// Converts as many whole samples as there are and as fit, and gives their number.
    pub(crate) fn decode(self, bytes: &[u8], out: &mut [Complex32]) -> usize {
        self.decode_scaled(bytes, 1.0, out)
    }

    pub(crate) fn decode_scaled(self, bytes: &[u8], gain: f32, out: &mut [Complex32]) -> usize {
        fn convert<const N: usize>(
            bytes: &[u8],
            out: &mut [Complex32],
            value: impl Fn([u8; N]) -> f32,
        ) {
            for (sample, &[i, q]) in out.iter_mut().zip(bytes.as_chunks::<N>().0.as_chunks::<2>().0)
            {
                *sample = Complex32::new(value(i), value(q));
            }
        }
        // One infinity or NaN would spread through every later average.
        let finite = |value: f32| if value.abs() < 1e12 { value } else { 0.0 };
        // The three that radios stream have loops of their own, which vectorise.
        match self {
            Self::Cf32 => convert(bytes, out, |bytes| finite(f32::from_le_bytes(bytes)) * gain),
            Self::Ci16 => {
                convert(bytes, out, |bytes| f32::from(i16::from_le_bytes(bytes)) * (gain / 32768.0))
            }
            Self::Ci8 => {
                convert(bytes, out, |bytes| f32::from(i8::from_le_bytes(bytes)) * (gain / 128.0))
            }
            _ => {
                let layout = self.layout();
                let value = |bytes| finite(decode_number(layout, bytes)) * gain;
                for (sample, bytes) in out.iter_mut().zip(bytes.chunks_exact(self.bytes())) {
                    let (i, q) = bytes.split_at(bytes.len() / 2);
                    *sample = Complex32::new(value(i), value(q));
                }
            }
        }
        out.len().min(bytes.len() / self.bytes())
    }

    /// Appends `samples` to `out`, clipping those that integers cannot hold.
    pub(crate) fn encode(self, samples: &[Complex32], out: &mut Vec<u8>) {
        self.encode_scaled(samples, 1.0, out);
    }

    pub(crate) fn encode_scaled(self, samples: &[Complex32], gain: f32, out: &mut Vec<u8>) {
        fn convert<const N: usize>(
            samples: &[Complex32],
            out: &mut [u8],
            bytes: impl Fn(f32) -> [u8; N],
        ) {
            for (pair, sample) in
                out.as_chunks_mut::<N>().0.as_chunks_mut::<2>().0.iter_mut().zip(samples)
            {
                *pair = [bytes(sample.re), bytes(sample.im)];
            }
        }
        // Adding this leaves the rounded value in the low bits, and unlike a cast it vectorises.
        let round = |value: f32, scale: f32| {
            ((value * (gain * scale)).clamp(-scale, scale - 1.0) + 12_582_912.0).to_bits()
        };
        let start = out.len();
        out.resize(start + samples.len() * self.bytes(), 0);
        match self {
            Self::Cf32 => convert(samples, &mut out[start..], |value| (value * gain).to_le_bytes()),
            Self::Ci16 => convert(samples, &mut out[start..], |value| {
                (round(value, 32768.0) as u16).to_le_bytes()
            }),
            Self::Ci8 => convert(samples, &mut out[start..], |value| [round(value, 128.0) as u8]),
            _ => {
                let (layout, parts) = (self.layout(), samples.iter().flat_map(|x| [x.re, x.im]));
                for (bytes, value) in out[start..].chunks_exact_mut(self.bytes() / 2).zip(parts) {
                    encode_number(layout, value * gain, bytes);
                }
            }
        }
    }
}

fn decode_number((number, bits, is_big): (Number, usize, bool), bytes: &[u8]) -> f32 {
    let append = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
    let word = if is_big { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) };
    let sign = u64::from(number == Number::Unsigned) << 63;
    match number {
        Number::Float if bits == 32 => f32::from_bits(word as u32),
        Number::Float => f64::from_bits(word) as f32,
        _ => (word << (64 - bits) ^ sign) as i64 as f32 / (1u64 << 63) as f32,
    }
}

fn encode_number((number, bits, is_big): (Number, usize, bool), value: f32, bytes: &mut [u8]) {
    let word = match number {
        Number::Float if bits == 32 => value.to_bits().into(),
        Number::Float => f64::from(value).to_bits(),
        _ => {
            let scale = 1i64 << (bits - 1);
            let level = ((f64::from(value) * scale as f64).round() as i64).clamp(-scale, scale - 1);
            (level + if number == Number::Unsigned { scale } else { 0 }) as u64
        }
    };
    bytes.copy_from_slice(&word.to_le_bytes()[..bytes.len()]);
    if is_big {
        bytes.reverse();
    }
}
