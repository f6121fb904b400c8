//! AMD and STATUS PDUs (TS 38.322 6.2.2.4 and 6.2.2.5).

use super::SnLength;

/// The SOend that stands for the end of the SDU.
pub(super) const TO_THE_END: u16 = 0xffff;
const OFFSET_OCTETS: usize = 2;
const STATUS_HEADER: usize = 3;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Pdu<'a> {
    Data(Data<'a>),
    Status(Status),
}

/// An SDU, or a segment of one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Data<'a> {
    pub sn: u32,
    pub poll: bool,
    pub offset: usize,
    pub last: bool,
    pub bytes: &'a [u8],
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Status {
    pub ack_sn: u32,
    pub nacks: Vec<Nack>,
}

/// `count` SDUs from `sn` on are missing, from octet `start` of the first to `end` of the last.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Nack {
    pub sn: u32,
    pub count: u8,
    pub start: u16,
    pub end: u16,
}

fn take(bytes: &mut &[u8], octets: usize) -> Option<u32> {
    Some(bytes.split_off(..octets)?.iter().fold(0, |sum, &octet| sum << 8 | u32::from(octet)))
}

fn put(out: &mut Vec<u8>, value: u32, octets: usize) {
    out.extend_from_slice(&value.to_be_bytes()[4 - octets..]);
}

/// How far ACK_SN and NACK_SN lie from the low end of their words.
fn status_shifts(sn: SnLength) -> (u32, u32) {
    match sn {
        SnLength::Bits12 => (8, 4),
        SnLength::Bits18 => (2, 6),
    }
}

impl<'a> Pdu<'a> {
    pub(crate) fn parse(bytes: &'a [u8], sn: SnLength) -> Option<Self> {
        match bytes.first()? >> 4 {
            0 => Status::parse(bytes, sn).map(Self::Status),
            8.. => Data::parse(bytes, sn).map(Self::Data),
            _ => None,
        }
    }
}

impl<'a> Data<'a> {
    pub(crate) fn header(sn: SnLength, offset: usize) -> usize {
        sn.header() + if offset > 0 { OFFSET_OCTETS } else { 0 }
    }

    /// `None` for a control PDU too.
    pub(crate) fn parse(mut bytes: &'a [u8], length: SnLength) -> Option<Self> {
        let flags = *bytes.first().filter(|&flags| flags & 0x80 != 0)?;
        let sn = length.wrap(take(&mut bytes, length.header())?.into());
        let offset = if flags & 0x20 != 0 { take(&mut bytes, OFFSET_OCTETS)? as usize } else { 0 };
        let (poll, last) = (flags & 0x40 != 0, flags & 0x10 == 0);
        (!bytes.is_empty()).then_some(Self { sn, poll, offset, last, bytes })
    }

    /// The header, at the start of `out`.
    pub(crate) fn write_header<'b>(&self, length: SnLength, out: &'b mut [u8; 5]) -> &'b [u8] {
        let (number, offset) = out.split_at_mut(length.header());
        number.copy_from_slice(&self.sn.to_be_bytes()[4 - length.header()..]);
        let flags = [(true, 0x80), (self.poll, 0x40), (self.offset > 0, 0x20), (!self.last, 0x10)];
        number[0] |= flags.iter().filter(|(set, _)| *set).map(|(_, bit)| bit).sum::<u8>();
        offset[..OFFSET_OCTETS].copy_from_slice(&(self.offset as u16).to_be_bytes());
        &out[..Self::header(length, self.offset)]
    }

    pub(super) fn encode(&self, length: SnLength) -> Vec<u8> {
        [self.write_header(length, &mut [0; _]), self.bytes].concat()
    }
}

impl Nack {
    fn has_offsets(&self) -> bool {
        (self.start, self.end) != (0, TO_THE_END)
    }

    pub(super) fn length(&self, sn: SnLength) -> usize {
        sn.header() + 4 * usize::from(self.has_offsets()) + usize::from(self.count > 1)
    }
}

impl Status {
    pub(super) fn length(&self, sn: SnLength) -> usize {
        STATUS_HEADER + self.nacks.iter().map(|nack| nack.length(sn)).sum::<usize>()
    }

    fn parse(mut bytes: &[u8], length: SnLength) -> Option<Self> {
        let (ack_shift, nack_shift) = status_shifts(length);
        let header = take(&mut bytes, STATUS_HEADER)?;
        let mut more = header >> (ack_shift - 1) & 1 == 1;
        let mut nacks = Vec::new();
        while more {
            let word = take(&mut bytes, length.header())?;
            let extension = |number: u32| word >> (nack_shift - number) & 1 == 1;
            let mut nack = Nack { sn: word >> nack_shift, count: 1, start: 0, end: TO_THE_END };
            if extension(2) {
                nack.start = take(&mut bytes, OFFSET_OCTETS)? as u16;
                nack.end = take(&mut bytes, OFFSET_OCTETS)? as u16;
            }
            if extension(3) {
                nack.count = (take(&mut bytes, 1)? as u8).max(1);
            }
            nacks.push(nack);
            more = extension(1);
        }
        Some(Self { ack_sn: header >> ack_shift, nacks })
    }

    pub(super) fn encode(&self, length: SnLength) -> Vec<u8> {
        let (ack_shift, nack_shift) = status_shifts(length);
        let mut out = Vec::with_capacity(self.length(length));
        let header = self.ack_sn << 1 | u32::from(!self.nacks.is_empty());
        put(&mut out, header << (ack_shift - 1), STATUS_HEADER);
        for (index, nack) in self.nacks.iter().enumerate() {
            let extensions = [index + 1 < self.nacks.len(), nack.has_offsets(), nack.count > 1];
            let word = extensions.iter().fold(nack.sn, |word, &set| word << 1 | u32::from(set));
            put(&mut out, word << (nack_shift - 3), length.header());
            if nack.has_offsets() {
                put(&mut out, nack.start.into(), OFFSET_OCTETS);
                put(&mut out, nack.end.into(), OFFSET_OCTETS);
            }
            if nack.count > 1 {
                out.push(nack.count);
            }
        }
        out
    }
}
