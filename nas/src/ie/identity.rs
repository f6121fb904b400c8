//! The 5GS mobile identity and its kinds (TS 24.501 9.11.3.4).

use std::fmt;

use nrss_identity::Plmn;
pub use nrss_identity::STmsi;
use serde::{Deserialize, Serialize};

use super::{Ie, take};

code! {
    /// A kind of identity, as IDENTITY REQUEST names it (TS 24.501 9.11.3.3).
    IdentityType & 0x07 {
        NONE = 0 "no identity",
        SUCI = 1 "SUCI",
        GUTI = 2 "5G-GUTI",
        IMEI = 3 "IMEI",
        S_TMSI = 4 "5G-S-TMSI",
        IMEISV = 5 "IMEISV",
    }
}

impl Ie for STmsi {
    fn to_octets(&self) -> Vec<u8> {
        [&[0xF0 | IdentityType::S_TMSI.0], &self.0.to_be_bytes()[2..]].concat()
    }

    fn from_octets(mut octets: &[u8]) -> Option<Self> {
        let [kind, a, b, c, d, e, f] = take(&mut octets)?;
        (kind & 7 == IdentityType::S_TMSI.0)
            .then_some(Self(u64::from_be_bytes([0, 0, a, b, c, d, e, f])))
    }
}

/// A 5G-GUTI (TS 23.003 2.10).
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Guti {
    pub plmn: Plmn,
    pub amf_region: u8,
    /// 10 bits.
    pub amf_set: u16,
    /// 6 bits.
    pub amf_pointer: u8,
    pub tmsi: u32,
}

impl Guti {
    pub fn new(plmn: Plmn, amf_region: u8, s_tmsi: STmsi) -> Self {
        let amf = (s_tmsi.0 >> 32) as u16;
        let (amf_set, amf_pointer) = (amf >> 6, amf as u8 & 0x3F);
        Self { plmn, amf_region, amf_set, amf_pointer, tmsi: s_tmsi.0 as u32 }
    }

    pub fn s_tmsi(self) -> STmsi {
        let amf = self.amf_set << 6 | u16::from(self.amf_pointer & 0x3F);
        STmsi(u64::from(amf) << 32 | u64::from(self.tmsi))
    }
}

impl fmt::Display for Guti {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { plmn, amf_region, amf_set, amf_pointer, tmsi } = self;
        write!(f, "5G-GUTI {plmn}-{amf_region}-{amf_set}-{amf_pointer}-{tmsi:08X}")
    }
}

impl Ie for Guti {
    fn to_octets(&self) -> Vec<u8> {
        let (kind, s_tmsi) = ([0xF0 | IdentityType::GUTI.0], self.s_tmsi().0.to_be_bytes());
        [&kind[..], &self.plmn.octets(), &[self.amf_region], &s_tmsi[2..]].concat()
    }

    fn from_octets(mut octets: &[u8]) -> Option<Self> {
        take(&mut octets).filter(|[kind]| kind & 7 == IdentityType::GUTI.0)?;
        let plmn = Plmn::from_octets(take(&mut octets)?).ok()?;
        let [amf_region, a, b, c, d, e, f] = take(&mut octets)?;
        Some(Self::new(plmn, amf_region, STmsi(u64::from_be_bytes([0, 0, a, b, c, d, e, f]))))
    }
}

/// A subscription concealed identifier, as the value of the 5GS mobile identity IE.
#[derive(Clone, PartialEq, Eq)]
pub struct Suci(pub(crate) Vec<u8>);

const ROUTING_INDICATOR: std::ops::Range<usize> = 4..6;

impl Suci {
    /// Whether the routing indicator has one to four digits, as it must (TS 24.501 9.11.3.4).
    /// A card on which none was written gives FFFF.
    pub fn has_valid_routing_indicator(&self) -> bool {
        let Some(&[a, b]) = self.0.get(ROUTING_INDICATOR) else { return false };
        let halves = [a & 0xF, a >> 4, b & 0xF, b >> 4];
        let digits = halves.iter().take_while(|half| **half <= 9).count();
        digits > 0 && halves[digits..].iter().all(|half| *half == 0xF)
    }

    /// The octets with routing indicator 0. It only finds the UDM, and is no part of the IMSI.
    pub(crate) fn unrouted(&self) -> Vec<u8> {
        let mut octets = self.0.clone();
        if let Some(indicator) = octets.get_mut(ROUTING_INDICATOR) {
            indicator.copy_from_slice(&[0xF0, 0xFF]);
        }
        octets
    }

    /// The protection scheme and home network key identifier, if the SUPI is an IMSI.
    pub(crate) fn scheme_and_key(&self) -> Option<(u8, u8)> {
        match self.0[..] {
            [format, _, _, _, _, _, scheme, key, ..] if format & 0x70 == 0 => {
                Some((scheme & 0xF, key))
            }
            _ => None,
        }
    }
}

/// Leaves out the subscriber, who may not be ours.
impl fmt::Display for Suci {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.scheme_and_key() {
            Some((0, _)) => f.write_str("SUCI (null scheme)"),
            Some((scheme, key)) => write!(f, "SUCI (scheme {scheme}, key {key})"),
            None => f.write_str("SUCI (not of an IMSI)"),
        }
    }
}

/// A 5GS mobile identity.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum MobileIdentity {
    NoIdentity,
    Suci(Suci),
    Guti(Guti),
    STmsi(STmsi),
    /// Fifteen decimal digits.
    Imei(String),
    /// Sixteen decimal digits.
    Imeisv(String),
    /// A MAC address or an EUI-64, with its type octet.
    Other(Vec<u8>),
}

impl MobileIdentity {
    pub fn kind(&self) -> IdentityType {
        IdentityType::from_octets(&self.to_octets()).unwrap_or(IdentityType::NONE)
    }
}

impl From<Guti> for MobileIdentity {
    fn from(guti: Guti) -> Self {
        Self::Guti(guti)
    }
}

impl From<Suci> for MobileIdentity {
    fn from(suci: Suci) -> Self {
        Self::Suci(suci)
    }
}

impl From<STmsi> for MobileIdentity {
    fn from(s_tmsi: STmsi) -> Self {
        Self::STmsi(s_tmsi)
    }
}

impl fmt::Display for MobileIdentity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoIdentity => f.write_str("no identity"),
            Self::Suci(suci) => suci.fmt(f),
            Self::Guti(guti) => guti.fmt(f),
            Self::STmsi(s_tmsi) => s_tmsi.fmt(f),
            Self::Imei(digits) => write!(f, "IMEI {digits}"),
            Self::Imeisv(digits) => write!(f, "IMEISV {digits}"),
            Self::Other(octets) => write!(f, "identity {}", hex::encode(octets)),
        }
    }
}

debug_as_display!(Guti, Suci, MobileIdentity);

impl Ie for MobileIdentity {
    fn to_octets(&self) -> Vec<u8> {
        match self {
            Self::NoIdentity => vec![0],
            Self::Suci(Suci(octets)) | Self::Other(octets) => octets.clone(),
            Self::Guti(guti) => guti.to_octets(),
            Self::STmsi(s_tmsi) => s_tmsi.to_octets(),
            Self::Imei(digits) => pack_digits(IdentityType::IMEI, digits),
            Self::Imeisv(digits) => pack_digits(IdentityType::IMEISV, digits),
        }
    }

    fn from_octets(octets: &[u8]) -> Option<Self> {
        Some(match IdentityType::from_octets(octets)? {
            IdentityType::NONE => Self::NoIdentity,
            IdentityType::SUCI => Self::Suci(Suci(octets.to_vec())),
            IdentityType::GUTI => Self::Guti(Guti::from_octets(octets)?),
            IdentityType::S_TMSI => Self::STmsi(STmsi::from_octets(octets)?),
            IdentityType::IMEI => Self::Imei(unpack_digits(octets)?),
            IdentityType::IMEISV => Self::Imeisv(unpack_digits(octets)?),
            _ => Self::Other(octets.to_vec()),
        })
    }
}

const ODD: u8 = 0x08;

fn pack_digits(kind: IdentityType, digits: &str) -> Vec<u8> {
    let first = kind.0 | if digits.len() % 2 == 1 { ODD } else { 0 };
    let halves: Vec<u8> = std::iter::once(first).chain(digits.bytes().map(|d| d & 0xF)).collect();
    halves.chunks(2).map(|pair| pair.get(1).unwrap_or(&0xF) << 4 | pair[0]).collect()
}

fn unpack_digits(octets: &[u8]) -> Option<String> {
    let count = (octets.len() * 2).checked_sub(if octets.first()? & ODD == 0 { 2 } else { 1 })?;
    let halves = octets.iter().flat_map(|octet| [octet & 0xF, octet >> 4]);
    halves.skip(1).take(count).map(|digit| char::from_digit(digit.into(), 10)).collect()
}
