//! Fills a transport block with subPDUs.

use super::MacError;
use super::subpdu::{LONG_LENGTH_FLAG, Length, PADDING};

const LONGEST_SHORT_SDU: usize = u8::MAX as usize;

/// Writes a DL-SCH or UL-SCH PDU into a borrowed transport block.
pub struct Writer<'a> {
    block: &'a mut [u8],
    written: usize,
}

impl<'a> Writer<'a> {
    pub fn new(block: &'a mut [u8]) -> Self {
        Self { block, written: 0 }
    }

    /// Goes on after the `written` octets of whole subPDUs that `block` starts with.
    pub fn resume(block: &'a mut [u8], written: usize) -> Self {
        Self { written: written.min(block.len()), block }
    }

    pub fn written(&self) -> usize {
        self.written
    }

    /// The octets left.
    pub fn room(&self) -> usize {
        self.block.len() - self.written
    }

    /// The longest SDU that fits with its subheader, if `reserved` octets are to stay free.
    pub(crate) fn sdu_room(&self, reserved: usize) -> usize {
        let room = self.room().saturating_sub(reserved);
        let short = room.saturating_sub(2).min(LONGEST_SHORT_SDU);
        short.max(room.saturating_sub(3).min(usize::from(u16::MAX)))
    }

    pub(crate) fn sdu(&mut self, lcid: u8, parts: &[&[u8]]) -> Result<(), MacError> {
        self.subpdu(lcid, Length::Variable, parts)
    }

    /// Fills the rest of the block with a padding subPDU made of `filler`.
    pub fn pad(&mut self, filler: u8) {
        if let Some((subheader, padding)) = self.block[self.written..].split_first_mut() {
            *subheader = PADDING;
            padding.fill(filler);
        }
        self.written = self.block.len();
    }

    pub(super) fn subpdu(
        &mut self,
        lcid: u8,
        format: Length,
        parts: &[&[u8]],
    ) -> Result<(), MacError> {
        let length = parts.iter().map(|part| part.len()).sum();
        let [high, low] = (length as u16).to_be_bytes();
        let subheader: &[u8] = match format {
            Length::Fixed(fixed) if fixed == length => &[lcid],
            Length::Variable if length <= LONGEST_SHORT_SDU => &[lcid, low],
            Length::Variable if length <= usize::from(u16::MAX) => {
                &[lcid | LONG_LENGTH_FLAG, high, low]
            }
            _ => return Err(MacError::WrongLength { lcid, length }),
        };
        if subheader.len() + length > self.room() {
            return Err(MacError::NoRoom);
        }
        for part in std::iter::once(subheader).chain(parts.iter().copied()) {
            self.block[self.written..][..part.len()].copy_from_slice(part);
            self.written += part.len();
        }
        Ok(())
    }
}
