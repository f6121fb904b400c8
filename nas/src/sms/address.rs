//! Addresses of the relay layer (TS 24.011 8.2.5.1) and the transfer layer (TS 23.040 9.1.2.5).

use std::fmt;
use std::str::FromStr;

use super::{Error, alphabet};
use crate::ie::{counted, take, take_counted};

const DIGITS: &str = "0123456789*#abc";
const MAX_DIGITS: usize = 20;
// The type of number, with the numbering plan that goes with it.
const UNKNOWN: u8 = 0x81;
const INTERNATIONAL: u8 = 0x91;
const ALPHANUMERIC: u8 = 0xD0;

/// A telephone number, or a sender's name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Address {
    kind: u8,
    /// Digits, or the septets of a name.
    symbols: Vec<u8>,
}

impl Address {
    /// An international number, from digits that are known to be valid.
    pub fn international(number: u64) -> Self {
        let symbols = number.to_string().bytes().map(|digit| digit - b'0').collect();
        Self { kind: INTERNATIONAL, symbols }
    }

    /// The type of address, as TS 27.005 gives it beside a number.
    pub fn kind(&self) -> u8 {
        self.kind
    }

    fn is(&self, kind: u8) -> bool {
        self.kind & 0x70 == kind & 0x70
    }

    fn value(&self) -> Vec<u8> {
        let pair = |pair: &[u8]| pair[0] | pair.get(1).unwrap_or(&0xF) << 4;
        let packed = if self.is(ALPHANUMERIC) {
            alphabet::pack(&self.symbols)
        } else {
            self.symbols.chunks(2).map(pair).collect()
        };
        [vec![self.kind], packed].concat()
    }

    fn from_value(kind: u8, packed: &[u8], nibbles: usize) -> Option<Self> {
        let mut address = Self { kind, symbols: Vec::new() };
        address.symbols = if address.is(ALPHANUMERIC) {
            alphabet::unpack(packed, nibbles * 4 / 7)?
        } else {
            let digits = packed.iter().flat_map(|octet| [octet & 0xF, octet >> 4]);
            digits.take(nibbles).filter(|digit| *digit != 0xF).collect()
        };
        (nibbles <= MAX_DIGITS).then_some(address)
    }

    /// In the relay layer the length counts octets, and an absent address has none. A PDU of
    /// TS 27.005 begins with the service centre's address in this form.
    pub fn to_relay(address: Option<&Self>) -> Vec<u8> {
        counted(&address.map(Self::value).unwrap_or_default())
    }

    /// Takes what [`Self::to_relay`] gives off the front.
    pub fn take_relay(octets: &mut &[u8]) -> Result<Option<Self>, Error> {
        let address = take_counted(octets).and_then(|value| match value {
            [] => Some(None),
            [kind, packed @ ..] => Self::from_value(*kind, packed, packed.len() * 2).map(Some),
        });
        address.ok_or(Error::Malformed("address of the service centre"))
    }

    /// In the transfer layer the length counts the half octets that are in use.
    pub(super) fn to_transfer(&self) -> Vec<u8> {
        let bits = self.symbols.len() * if self.is(ALPHANUMERIC) { 7 } else { 4 };
        [vec![bits.div_ceil(4) as u8], self.value()].concat()
    }

    pub(super) fn take_transfer(octets: &mut &[u8]) -> Option<Self> {
        let [nibbles, kind] = take(octets)?;
        let nibbles = usize::from(nibbles);
        Self::from_value(kind, octets.split_off(..nibbles.div_ceil(2))?, nibbles)
    }
}

/// `+15550100`, `5550100`, or a name such as `nrss`.
impl FromStr for Address {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (kind, number) =
            text.strip_prefix('+').map_or((UNKNOWN, text), |it| (INTERNATIONAL, it));
        let digit = |digit| DIGITS[..12].find(digit).map(|value| value as u8);
        let address = match number.chars().map(digit).collect::<Option<Vec<u8>>>() {
            Some(symbols) => (1..=MAX_DIGITS).contains(&symbols.len()).then_some((kind, symbols)),
            None if kind == INTERNATIONAL => None,
            None => (text.chars().map(alphabet::septets).collect::<Option<Vec<_>>>())
                .map(|septets| (ALPHANUMERIC, septets.concat()))
                .filter(|(_, septets)| septets.len() <= MAX_DIGITS * 4 / 7),
        };
        let (kind, symbols) = address.ok_or_else(|| Error::Address(text.to_owned()))?;
        Ok(Self { kind, symbols })
    }
}

/// A name's line breaks are shown as spaces.
impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is(ALPHANUMERIC) {
            return f.write_str(&alphabet::text(&self.symbols).replace(char::is_control, " "));
        }
        let digits = self.symbols.iter().filter_map(|digit| DIGITS.chars().nth((*digit).into()));
        let plus = if self.is(INTERNATIONAL) { "+" } else { "" };
        write!(f, "{plus}{}", digits.collect::<String>())
    }
}
