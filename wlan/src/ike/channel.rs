//! Protected exchanges on an IKE SA, one at a time in each direction (2.1 to 2.3, 3.14).

use std::collections::VecDeque;
use std::time::Duration;

use super::fragments::{Fragment, Reassembly};
use super::keys::Keys;
use super::{Exchange, Header, Payload, Payloads, Retry, Role};
use crate::datagram::Path;
use crate::wire::Reader;
use crate::{Datagram, Error, KeyRow};

const ENCRYPTED: u8 = 46;
const ENCRYPTED_FRAGMENT: u8 = 53;

/// The IPv4 packet that every path carries (RFC 7383 2.5.1), less its IP and UDP headers and the
/// non-ESP marker.
const MAX_MESSAGE: usize = 576 - 32;

/// A message that is authentic, whole and new.
pub(crate) struct Incoming {
    pub(crate) exchange: Exchange,
    pub(crate) is_response: bool,
    pub(crate) payloads: Result<Payloads, Error>,
}

struct Request {
    exchange: Exchange,
    messages: Vec<Vec<u8>>,
    retry: Retry,
}

pub(crate) struct Channel {
    pub(crate) role: Role,
    pub(crate) keys: Keys,
    pub(crate) path: Path,
    pub(crate) output: VecDeque<Datagram>,
    /// Whether both ends have announced RFC 7383.
    may_fragment: bool,
    /// Of our request under way, or of our next.
    own_id: u32,
    request: Option<Request>,
    /// Of the peer's next request.
    peer_id: u32,
    /// The peer's request that we have yet to answer.
    unanswered: Option<Exchange>,
    last_response: Vec<Vec<u8>>,
    /// Of requests, and of responses.
    reassembly: [Reassembly; 2],
}

impl Channel {
    pub(crate) fn new(role: Role, keys: Keys, path: Path, may_fragment: bool) -> Self {
        Self {
            role,
            keys,
            path,
            output: VecDeque::new(),
            may_fragment,
            own_id: u32::from(role == Role::Initiator),
            request: None,
            peer_id: u32::from(role == Role::Responder),
            unanswered: None,
            last_response: Vec::new(),
            reassembly: Default::default(),
        }
    }

    pub(crate) fn key_row(&self) -> KeyRow {
        let handshake = &self.keys.handshake;
        KeyRow::ike(handshake.spis, handshake.suite.protection, self.keys.protectors.each_ref())
    }

    pub(crate) fn awaits_response(&self) -> bool {
        self.request.is_some()
    }

    pub(crate) fn owes_response(&self) -> bool {
        self.unanswered.is_some()
    }

    pub(crate) fn next_deadline(&self) -> Option<Duration> {
        self.request.as_ref().map(|request| request.retry.due)
    }

    pub(crate) fn request(&mut self, exchange: Exchange, payloads: Vec<Payload>, now: Duration) {
        let messages = self.seal(exchange, false, self.own_id, payloads);
        self.output.extend(messages.iter().map(|message| self.path.ike(message)));
        self.request = Some(Request { exchange, messages, retry: Retry::new(now) });
    }

    /// Answers the peer's request, if one is unanswered.
    pub(crate) fn respond(&mut self, payloads: Vec<Payload>) {
        let Some(exchange) = self.unanswered.take() else { return };
        self.last_response = self.seal(exchange, true, self.peer_id - 1, payloads);
        self.output.extend(self.last_response.iter().map(|message| self.path.ike(message)));
    }

    /// Sends our request again if that is due. False once the peer has had all its time.
    pub(crate) fn retransmit(&mut self, now: Duration) -> bool {
        let Some(request) = &mut self.request else { return true };
        if request.retry.is_exhausted(now) {
            return false;
        }
        if request.retry.fires(now) {
            self.output.extend(request.messages.iter().map(|message| self.path.ike(message)));
        }
        true
    }

    /// `None` for a fragment of a message that is not yet whole, and for a retransmission.
    pub(crate) fn receive(
        &mut self,
        header: &Header,
        message: &[u8],
        path: Path,
    ) -> Result<Option<Incoming>, Error> {
        let Header { exchange, is_response, id, .. } = *header;
        let is_new = match is_response {
            true => {
                id == self.own_id
                    && self.request.as_ref().is_some_and(|sent| sent.exchange == exchange)
            }
            false => id == self.peer_id && id < u32::MAX && self.unanswered.is_none(),
        };
        let is_repeated = !is_response && id.checked_add(1) == Some(self.peer_id);
        if header.from_initiator == (self.role == Role::Initiator) || !(is_new || is_repeated) {
            return Err(Error::Replay);
        }
        let fragment = self.open(header, message)?;
        if is_repeated {
            // RFC 7383 2.6.1: of a fragmented request, only the first fragment is answered again.
            let again = self.last_response.iter().filter(|_| fragment.number == 1);
            self.output.extend(again.map(|message| path.ike(message)));
            return Ok(None);
        }
        let Some((first, chain)) = self.reassembly[usize::from(is_response)].add(fragment)? else {
            return Ok(None);
        };
        self.follow(path);
        if is_response {
            (self.request, self.own_id) = (None, id.wrapping_add(1));
        } else {
            (self.unanswered, self.peer_id) = (Some(exchange), id + 1);
            self.last_response.clear();
        }
        Ok(Some(Incoming { exchange, is_response, payloads: Payloads::parse(first, &chain) }))
    }

    /// The N3IWF sends to where the last authentic, new packet came from (2.23).
    pub(crate) fn follow(&mut self, path: Path) {
        if self.role == Role::Responder {
            self.path = path;
        }
    }

    fn open(&self, header: &Header, message: &[u8]) -> Result<Fragment, Error> {
        let mut reader = Reader::new(message, "the encrypted payload");
        reader.take(Header::LENGTH)?;
        let ([first_payload, _], body) = reader.record()?;
        let mut body = Reader::new(body, "the encrypted payload");
        let (number, total) = match header.first_payload {
            ENCRYPTED if reader.is_empty() => (1, 1),
            ENCRYPTED_FRAGMENT if reader.is_empty() && self.may_fragment => {
                (body.u16()?, body.u16()?)
            }
            _ => return Err(Error::Missing("the encrypted payload")),
        };
        let (clear, protected) = message.split_at(message.len() - body.rest().len());
        let mut contents = self.keys.protectors[1 - self.role as usize].open(clear, protected)?;
        let length = contents.pop().and_then(|padding| contents.len().checked_sub(padding.into()));
        contents.truncate(length.ok_or(Error::Malformed("the padding"))?);
        Ok(Fragment { number, total, first_payload, contents })
    }

    fn seal(
        &mut self,
        exchange: Exchange,
        is_response: bool,
        id: u32,
        payloads: Vec<Payload>,
    ) -> Vec<Vec<u8>> {
        let (first, chain) = Payloads(payloads).encode();
        let (spis, from_initiator) = (self.keys.handshake.spis, self.role == Role::Initiator);
        let protector = &mut self.keys.protectors[self.role as usize];
        let (overhead, block) = (protector.transform.overhead(), protector.transform.block());
        let mut seal_part = |first_payload: u8, next: u8, numbering: &[u8], contents: &[u8]| {
            let mut text = contents.to_vec();
            text.resize((contents.len() + 1).next_multiple_of(block) - 1, 0);
            text.push((text.len() - contents.len()) as u8);
            let length = 4 + numbering.len() + overhead + text.len();
            let header = Header { spis, first_payload, exchange, from_initiator, is_response, id }
                .encode(length);
            protector.seal(
                &[&header[..], &[next, 0], &(length as u16).to_be_bytes(), numbering].concat(),
                text,
            )
        };
        let room = (MAX_MESSAGE - Header::LENGTH - 8 - overhead) / block * block - 1;
        if chain.len() <= room || !self.may_fragment {
            return vec![seal_part(ENCRYPTED, first, &[], &chain)];
        }
        let total = chain.len().div_ceil(room) as u16;
        let parts = (1..).zip(chain.chunks(room)).map(|(number, part)| {
            let numbering = [number, total].map(u16::to_be_bytes).concat();
            seal_part(ENCRYPTED_FRAGMENT, if number == 1 { first } else { 0 }, &numbering, part)
        });
        parts.collect()
    }
}
