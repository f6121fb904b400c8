//! Which optional IEs a request has, whatever they hold (TS 24.007 11.2.4).

use super::MOBILITY;

/// The identifiers of the optional IEs in a plain REGISTRATION REQUEST or SERVICE REQUEST, with
/// those that decoding takes as absent because they are malformed or out of sequence. That of a
/// half-octet IE is in the upper half.
pub fn optional_ieis(request: &[u8]) -> Vec<u8> {
    /// The last visited registered TAI, which has no length octet.
    const TAI: u8 = 0x52;
    let &[MOBILITY, _, 0x41 | 0x4C, _, high, low, ref rest @ ..] = request else {
        return Vec::new();
    };
    let mut rest = rest.get(usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    let mut ieis = Vec::new();
    while let &[iei, ..] = rest {
        let length = match *rest {
            [0x80..=0xFF, ..] => 1,
            [TAI, ..] => 7,
            [0x70..=0x7F, high, low, ..] => 3 + usize::from(u16::from_be_bytes([high, low])),
            [_, length, ..] => 2 + usize::from(length),
            _ => rest.len(),
        };
        ieis.push(if iei < 0x80 { iei } else { iei & 0xF0 });
        rest = rest.get(length..).unwrap_or_default();
    }
    ieis
}
