//! The transmitting side of an AM entity (TS 38.322 5.2.3.1, 5.3.2 and 5.3.3).

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use super::Config;
use super::pdu::{Data, Nack, Status};

/// No SDU is taken while this many are unacknowledged. It is less than any window, so the window
/// never stalls.
const QUEUE_LIMIT: usize = 256;
const MAC_SUBHEADER: usize = 3;
/// pollPDU. A queue that never runs empty would otherwise never be acknowledged.
const POLL_PDUS: u32 = 16;

struct Sdu {
    bytes: Vec<u8>,
    /// How many octets have gone out for the first time.
    sent: usize,
    /// The parts that wait for retransmission, sorted and disjoint.
    lost: Vec<Range<usize>>,
    retransmissions: u8,
    acknowledged: bool,
}

impl Sdu {
    fn is_sent(&self) -> bool {
        self.sent == self.bytes.len()
    }

    fn unsent(&self) -> Option<Range<usize>> {
        (!self.is_sent()).then_some(self.sent..self.bytes.len())
    }

    fn mark_lost(&mut self, start: usize, end: usize) {
        let mut part = start..end.min(self.sent);
        if part.is_empty() || self.acknowledged {
            return;
        }
        self.retransmissions = self.retransmissions.saturating_add(self.lost.is_empty().into());
        let first = self.lost.partition_point(|known| known.end < part.start);
        let after = self.lost.partition_point(|known| known.start <= part.end);
        for touched in self.lost.drain(first..after) {
            part = part.start.min(touched.start)..part.end.max(touched.end);
        }
        self.lost.insert(first, part);
    }
}

pub(crate) struct Transmitter {
    config: Config,
    /// Every SDU from TX_Next_Ack on, sent or not.
    sdus: VecDeque<Sdu>,
    next_ack: u64,
    /// When t-PollRetransmit expires, and POLL_SN.
    poll: Option<(Duration, u64)>,
    poll_due: bool,
    /// PDU_WITHOUT_POLL.
    without_poll: u32,
    /// The PDUs sent again since this was last taken.
    pub(crate) repeated: u32,
}

impl Transmitter {
    pub(super) fn new(config: Config) -> Self {
        Self {
            config,
            sdus: VecDeque::new(),
            next_ack: 0,
            poll: None,
            poll_due: false,
            without_poll: 0,
            repeated: 0,
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.sdus.len() >= QUEUE_LIMIT
    }

    pub(crate) fn push(&mut self, bytes: Vec<u8>) {
        let lost = Vec::new();
        self.sdus.push_back(Sdu { bytes, sent: 0, lost, retransmissions: 0, acknowledged: false });
    }

    pub(crate) fn unacknowledged(&self) -> usize {
        self.sdus.len()
    }

    /// Whether an SDU has used up maxRetxThreshold.
    pub(crate) fn has_failed(&self) -> bool {
        self.sdus.iter().any(|sdu| sdu.retransmissions > self.config.max_retransmissions)
    }

    fn waiting(&self) -> impl Iterator<Item = Range<usize>> {
        self.sdus.iter().flat_map(|sdu| sdu.lost.iter().cloned().chain(sdu.unsent()))
    }

    pub(super) fn pending(&self) -> usize {
        let header = |part: &Range<usize>| Data::header(self.config.sn, part.start) + MAC_SUBHEADER;
        self.waiting().map(|part| header(&part) + part.len()).sum()
    }

    pub(super) fn pull(&mut self, room: usize, now: Duration) -> Option<Vec<u8>> {
        let length = self.config.sn;
        let lost = self.sdus.iter().position(|sdu| !sdu.lost.is_empty());
        let index = lost.or_else(|| self.sdus.iter().position(|sdu| !sdu.is_sent()))?;
        let sdu = &mut self.sdus[index];
        let wanted = sdu.lost.first().cloned().or(sdu.unsent())?;
        let fits = room.checked_sub(Data::header(length, wanted.start)).filter(|&n| n > 0)?;
        let part = wanted.start..wanted.end.min(wanted.start + fits);
        self.repeated = self.repeated.saturating_add(lost.is_some().into());
        match sdu.lost.first_mut() {
            Some(rest) if part.end < rest.end => rest.start = part.end,
            Some(_) => drop(sdu.lost.remove(0)),
            None => sdu.sent = part.end,
        }
        self.without_poll += u32::from(lost.is_none());
        let poll = std::mem::take(&mut self.poll_due)
            || self.without_poll >= POLL_PDUS
            || self.waiting().next().is_none();
        if poll {
            self.without_poll = 0;
            let highest = self.sdus.iter().rposition(|sdu| sdu.sent > 0).unwrap_or(index);
            self.poll = Some((now + self.config.t_poll_retransmit, self.next_ack + highest as u64));
        }
        let bytes = &self.sdus[index].bytes;
        let (sn, last) = (length.wrap(self.next_ack + index as u64), part.end == bytes.len());
        Some(Data { sn, poll, offset: part.start, last, bytes: &bytes[part] }.encode(length))
    }

    fn index_of(&self, sn: u32) -> usize {
        (self.config.sn.unwrap_from(self.next_ack, sn) - self.next_ack) as usize
    }

    pub(super) fn receive_status(&mut self, status: &Status) {
        let covered = self.index_of(status.ack_sn);
        if covered > self.sdus.iter().take_while(|sdu| sdu.sent > 0).count() {
            return;
        }
        let mut missing = vec![false; covered];
        for nack in &status.nacks {
            self.receive_nack(nack, &mut missing);
        }
        for (sdu, _) in self.sdus.iter_mut().zip(missing).filter(|(_, missing)| !missing) {
            sdu.acknowledged = sdu.is_sent();
            sdu.lost.clear();
        }
        self.poll.take_if(|(_, poll_sn)| *poll_sn < self.next_ack + covered as u64);
        while self.sdus.pop_front_if(|sdu| sdu.acknowledged).is_some() {
            self.next_ack += 1;
        }
    }

    fn receive_nack(&mut self, nack: &Nack, missing: &mut [bool]) {
        let first = self.index_of(nack.sn);
        let last = first + usize::from(nack.count) - 1;
        for (index, missing) in missing.iter_mut().enumerate().take(last + 1).skip(first) {
            let start = if index == first { nack.start.into() } else { 0 };
            let end = if index == last { usize::from(nack.end) + 1 } else { usize::MAX };
            self.sdus[index].mark_lost(start, end);
            *missing = true;
        }
    }

    pub(super) fn advance(&mut self, now: Duration) {
        if self.poll.take_if(|(expiry, _)| now >= *expiry).is_none() {
            return;
        }
        self.poll_due = true;
        if self.waiting().next().is_none()
            && let Some(sdu) = self.sdus.iter_mut().rfind(|sdu| !sdu.acknowledged)
        {
            sdu.mark_lost(0, usize::MAX);
        }
    }
}
