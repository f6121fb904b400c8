//! User data that waits for a slot.
//!
//! Signalling makes payloads well ahead, and cannot know how much the slot that takes them will
//! hold. So their RLC PDUs are segmented again here, which needs no state of RLC (TS 38.322 5.2.3.1).

use std::collections::VecDeque;

use super::{Block, SEND_WINDOW};
use crate::SnLength;
use crate::mac::{self, DlElement, Writer};
use crate::rlc::Data;

pub(super) struct Backlog {
    payloads: VecDeque<(Block, SnLength)>,
    /// How many subPDUs of the first payload have gone, and how many octets of the next one's SDU.
    sent: (usize, usize),
}

impl Backlog {
    /// The most that a cut adds: a MAC subheader and an RLC header with a segment offset.
    const CUT_OCTETS: usize = 8;

    pub(super) fn new() -> Self {
        Self { payloads: VecDeque::with_capacity(SEND_WINDOW as usize), sent: (0, 0) }
    }

    pub(super) fn clear(&mut self) {
        self.payloads.clear();
        self.sent = (0, 0);
    }

    /// `None` if it is full.
    pub(super) fn push(&mut self, payload: Block, sn: SnLength) -> Option<()> {
        (self.payloads.len() < SEND_WINDOW as usize).then(|| self.payloads.push_back((payload, sn)))
    }

    /// A transport block of this size would hold all of it.
    pub(super) fn octets(&self) -> usize {
        let whole: usize = self.payloads.iter().map(|(payload, _)| payload.len()).sum();
        let Some((first, _)) = self.payloads.front() else { return 0 };
        let (subpdus, skipped) = self.sent;
        let gone: usize = sdus(first).take(subpdus).map(|(_, pdu)| pdu.len()).sum();
        whole - gone - skipped + if skipped > 0 { Self::CUT_OCTETS } else { 0 }
    }

    /// The smallest transport block that takes any of it. A STATUS PDU cannot be cut.
    pub(super) fn least_octets(&self) -> usize {
        let next = self.payloads.front().and_then(|(payload, sn)| {
            sdus(payload).nth(self.sent.0).filter(|(_, pdu)| Data::parse(pdu, *sn).is_none())
        });
        next.map_or(1, |(_, status)| status.len()) + Self::CUT_OCTETS
    }

    /// Writes as much as fits, and says how many payloads that has completed.
    pub(super) fn fill(&mut self, writer: &mut Writer<'_>) -> u32 {
        let mut completed = 0;
        while let Some((payload, sn)) = self.payloads.front() {
            for (lcid, pdu) in sdus(payload).skip(self.sent.0) {
                if write_rest(writer, lcid, pdu, *sn, &mut self.sent.1).is_none() {
                    return completed;
                }
                self.sent = (self.sent.0 + 1, 0);
            }
            self.payloads.pop_front();
            (self.sent, completed) = ((0, 0), completed + 1);
        }
        completed
    }
}

fn sdus(payload: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    mac::parse_downlink(payload).filter_map(|element| match element {
        Ok(DlElement::Sdu { lcid, data }) => Some((lcid, data)),
        _ => None,
    })
}

/// Writes what follows the `skipped` octets of an RLC PDU's SDU. `None` if some is still left.
fn write_rest(
    writer: &mut Writer<'_>,
    lcid: u8,
    pdu: &[u8],
    sn: SnLength,
    skipped: &mut usize,
) -> Option<()> {
    let Some(whole) = Data::parse(pdu, sn) else { return writer.sdu(lcid, &[pdu]).ok() };
    let (offset, rest) = (whole.offset + *skipped, &whole.bytes[*skipped..]);
    let room = writer.sdu_room(0).checked_sub(Data::header(sn, offset)).filter(|&room| room > 0)?;
    let (bytes, is_end) = (&rest[..rest.len().min(room)], rest.len() <= room);
    let part =
        Data { offset, bytes, poll: whole.poll && is_end, last: whole.last && is_end, ..whole };
    writer.sdu(lcid, &[part.write_header(sn, &mut [0; _]), bytes]).ok()?;
    *skipped += bytes.len();
    is_end.then_some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The octets are worked out from TS 38.321 6.1.2 and TS 38.322 6.2.2.4.
    #[test]
    fn a_cut_moves_the_poll_to_the_last_part_and_gives_that_an_offset() {
        let mut backlog = Backlog::new();
        // A whole SDU with SN 0x123 and a poll, and then a STATUS PDU.
        let payload = [4, 7, 0xc1, 0x23, 1, 2, 3, 4, 5, 4, 3, 0x00, 0x07, 0x00];
        backlog.push(Block::new(&payload).unwrap(), SnLength::Bits12).unwrap();
        let mut next = |size| {
            let mut block = vec![0; size];
            let mut writer = Writer::new(&mut block);
            let (completed, written) = (backlog.fill(&mut writer), writer.written());
            (block[..written].to_vec(), completed)
        };
        assert_eq!(next(6), (vec![4, 4, 0x91, 0x23, 1, 2], 0));
        assert_eq!(next(6), (vec![], 0));
        assert_eq!(next(7), (vec![4, 5, 0xb1, 0x23, 0, 2, 3], 0));
        assert_eq!(next(12), (vec![4, 6, 0xe1, 0x23, 0, 3, 4, 5], 0));
        assert_eq!(next(12), (vec![4, 3, 0x00, 0x07, 0x00], 1));
    }
}
