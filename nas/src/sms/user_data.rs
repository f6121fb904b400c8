//! The user data of one short message (TS 23.040 9.2.3.16, 9.2.3.24), and the parts of a long text.

use super::{Error, alphabet};
use crate::ie::{counted, take, take_counted};

const MAX_OCTETS: usize = 140;
const MAX_SEPTETS: usize = 160;
// Elements of the header (9.2.3.24.1, 9.2.3.24.8).
const CONCATENATION: u8 = 0x00;
const WIDE_CONCATENATION: u8 = 0x08;

/// How user data is coded (TS 23.038 clause 4).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Alphabet {
    Gsm7,
    /// Not text, or compressed.
    Octets,
    /// Read and written as UTF-16, as phones do.
    Ucs2,
}

impl Alphabet {
    /// A reserved coding scheme stands for the default alphabet.
    fn of(scheme: u8) -> Self {
        match (scheme >> 4, scheme >> 2 & 3) {
            (0b0010 | 0b0011 | 0b0110 | 0b0111, _) | (..=0b0111, 1) | (0b1111, 1 | 3) => {
                Self::Octets
            }
            (..=0b0111, 2) | (0b1110, _) => Self::Ucs2,
            _ => Self::Gsm7,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gsm7 => "gsm7",
            Self::Octets => "octets",
            Self::Ucs2 => "ucs2",
        }
    }

    pub(super) fn text(self, body: &[u8]) -> Option<String> {
        match self {
            Self::Gsm7 => Some(alphabet::text(body)),
            Self::Octets => None,
            Self::Ucs2 => {
                let units = body.as_chunks().0.iter().copied().map(u16::from_be_bytes);
                Some(String::from_utf16_lossy(&units.collect::<Vec<_>>()))
            }
        }
    }
}

/// The place of a short message in a concatenated one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Part {
    pub reference: u16,
    /// From 1.
    pub number: u8,
    pub count: u8,
}

/// TP-User-Data, with its coding scheme.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct UserData {
    /// TP-Data-Coding-Scheme.
    pub scheme: u8,
    /// The elements of the header, without its length.
    pub header: Option<Vec<u8>>,
    /// Octets, or one septet in each octet.
    pub body: Vec<u8>,
}

impl UserData {
    /// `text` in as few parts as hold it: in the 7-bit alphabet if that has all its letters, and
    /// else in UCS-2. No letter is split. `reference` tells the parts of one text from another's.
    pub fn split(text: &str, reference: u8) -> Result<Vec<Self>, Error> {
        let wide = |letter: char| {
            letter.encode_utf16(&mut [0; 2]).iter().flat_map(|unit| unit.to_be_bytes()).collect()
        };
        let (scheme, letters, whole, part): (u8, Vec<Vec<u8>>, _, _) =
            match text.chars().map(alphabet::septets).collect() {
                Some(letters) => (0x00, letters, MAX_SEPTETS, MAX_SEPTETS - 7),
                None => (0x08, text.chars().map(wide).collect(), MAX_OCTETS, MAX_OCTETS - 6),
            };
        let room = if letters.iter().map(Vec::len).sum::<usize>() <= whole { whole } else { part };
        let mut bodies = vec![Vec::new()];
        for letter in letters {
            match bodies.last_mut().filter(|body| body.len() + letter.len() <= room) {
                Some(body) => body.extend(letter),
                None => bodies.push(letter),
            }
        }
        let count = u8::try_from(bodies.len())
            .map_err(|_| Error::TooLong("a text of more than 255 parts"))?;
        let header = |number| (count > 1).then(|| vec![CONCATENATION, 3, reference, count, number]);
        let parts = (1..=count).zip(bodies);
        Ok(parts.map(|(number, body)| Self { scheme, header: header(number), body }).collect())
    }

    pub fn alphabet(&self) -> Alphabet {
        Alphabet::of(self.scheme)
    }

    /// `None` if it is not text. The tables of national languages are not applied.
    pub fn text(&self) -> Option<String> {
        self.alphabet().text(&self.body)
    }

    /// An element with an impossible number is ignored, and so is a header that is cut short.
    pub fn part(&self) -> Option<Part> {
        let (mut header, mut found) = (self.header.as_deref()?, None);
        while let Some([element]) = take(&mut header) {
            let (reference, count, number) = match (element, take_counted(&mut header)?) {
                (CONCATENATION, &[reference, count, number]) => (reference.into(), count, number),
                (WIDE_CONCATENATION, &[high, low, count, number]) => {
                    (u16::from_be_bytes([high, low]), count, number)
                }
                _ => continue,
            };
            if (1..=count).contains(&number) {
                found = Some(Part { reference, number, count });
            }
        }
        found
    }

    /// TP-User-Data-Length and TP-User-Data.
    pub(super) fn encode(&self) -> Result<Vec<u8>, Error> {
        let header = self.header.as_deref().map(counted).unwrap_or_default();
        let (length, octets) = if self.alphabet() == Alphabet::Gsm7 {
            // Fill bits bring the text to the start of a septet.
            let septets = [&vec![0; (header.len() * 8).div_ceil(7)][..], &self.body].concat();
            let mut octets = alphabet::pack(&septets);
            octets[..header.len()].copy_from_slice(&header);
            (septets.len(), octets)
        } else {
            (header.len() + self.body.len(), [&header[..], &self.body].concat())
        };
        if octets.len() > MAX_OCTETS {
            return Err(Error::TooLong("the user data"));
        }
        Ok([vec![length as u8], octets].concat())
    }

    pub(super) fn take(octets: &mut &[u8], scheme: u8, has_header: bool) -> Option<Self> {
        let length = usize::from(take::<1>(octets)?[0]);
        let is_packed = Alphabet::of(scheme) == Alphabet::Gsm7;
        let size = if is_packed { (length * 7).div_ceil(8) } else { length };
        let data = octets.split_off(..size).filter(|_| size <= MAX_OCTETS)?;
        let mut rest = data;
        let header = if has_header { Some(take_counted(&mut rest)?.to_vec()) } else { None };
        let body = if is_packed {
            alphabet::unpack(data, length)?.get(((size - rest.len()) * 8).div_ceil(7)..)?.to_vec()
        } else {
            rest.to_vec()
        };
        Some(Self { scheme, header, body })
    }
}
