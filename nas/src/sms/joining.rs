//! Puts the parts of concatenated messages together again (TS 23.040 9.2.3.24.1).

use std::collections::{BTreeMap, VecDeque};
use std::fmt;

use super::{Address, Alphabet, UserData};

/// Unfinished messages, of at most 255 parts each. One more pushes the oldest out.
const MAX_UNFINISHED: usize = 8;

/// A whole message.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShortMessage {
    /// The other party: who it is for if the UE sent it, and else who it is from.
    pub party: Address,
    /// In their order.
    pub parts: Vec<UserData>,
}

impl ShortMessage {
    /// `None` if a part is not text. A letter may straddle two parts.
    pub fn text(&self) -> Option<String> {
        let runs = self.parts.chunk_by(|one, next| one.alphabet() == next.alphabet());
        runs.map(|run| run[0].alphabet().text(&bodies(run))).collect()
    }

    pub fn octets(&self) -> Vec<u8> {
        bodies(&self.parts)
    }

    /// That of its first part.
    pub fn alphabet(&self) -> Alphabet {
        self.parts.first().map_or(Alphabet::Gsm7, UserData::alphabet)
    }
}

/// Its text on one line, quoted and with control characters escaped, or else its octets.
impl fmt::Display for ShortMessage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.text() {
            Some(text) => write!(f, "{text:?}"),
            None => write!(f, "octets {}", hex::encode(self.octets())),
        }
    }
}

fn bodies(parts: &[UserData]) -> Vec<u8> {
    parts.iter().flat_map(|part| part.body.iter().copied()).collect()
}

#[derive(Debug)]
struct Unfinished {
    /// The party, the reference and the number of parts.
    key: (Address, u16, u8),
    parts: BTreeMap<u8, UserData>,
}

/// Holds parts until their message is whole, in bounded memory.
#[derive(Debug, Default)]
pub struct Joiner(VecDeque<Unfinished>);

impl Joiner {
    /// Gives the message that `data` completes. Parts may come in any order, and more than once.
    pub fn add(&mut self, party: Address, data: UserData) -> Option<ShortMessage> {
        let Some(part) = data.part() else {
            return Some(ShortMessage { party, parts: vec![data] });
        };
        let key = (party, part.reference, part.count);
        let known = self.0.iter().position(|it| it.key == key).and_then(|at| self.0.remove(at));
        let mut message = known.unwrap_or(Unfinished { key, parts: BTreeMap::new() });
        message.parts.insert(part.number, data);
        if message.parts.len() == usize::from(part.count) {
            let parts = message.parts.into_values().collect();
            return Some(ShortMessage { party: message.key.0, parts });
        }
        self.0.push_front(message);
        self.0.truncate(MAX_UNFINISHED);
        None
    }
}
