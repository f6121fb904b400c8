//! A subscriber's credentials and the authentication functions on them (TS 33.102 6.3).

use std::fmt;
use std::str::FromStr;

use nrss_identity::Plmn;
use oxirush_security::Rand;
use oxirush_security::milenage::{Amf, K, Milenage, Op, Opc, Sqn};

use crate::{Key, serving_network_name};

/// An IMSI, split into its home network and MSIN.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Imsi {
    home: Plmn,
    msin: String,
}

/// Text that is not an IMSI.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not an IMSI: write up to 15 digits, the MCC, a 2- or 3-digit MNC and the MSIN")]
pub struct InvalidImsi(String);

impl Imsi {
    pub fn new(digits: &str, mnc_digits: usize) -> Result<Self, InvalidImsi> {
        let invalid = || InvalidImsi(digits.to_owned());
        let (home, msin) = digits.split_at_checked(3 + mnc_digits.min(4)).ok_or_else(invalid)?;
        if msin.is_empty() || digits.len() > 15 || !digits.bytes().all(|d| d.is_ascii_digit()) {
            return Err(invalid());
        }
        Ok(Self { home: home.parse().map_err(|_| invalid())?, msin: msin.to_owned() })
    }

    pub fn home(&self) -> Plmn {
        self.home
    }

    pub fn msin(&self) -> &str {
        &self.msin
    }
}

/// Takes the MNC to have two digits.
impl FromStr for Imsi {
    type Err = InvalidImsi;

    fn from_str(digits: &str) -> Result<Self, InvalidImsi> {
        Self::new(digits, 2)
    }
}

impl fmt::Display for Imsi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.home, self.msin)
    }
}

/// The authentication algorithm of a card. `Debug` hides its key.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum AkaAlgorithm {
    /// The test algorithm of TS 34.108 8.1.2.
    Xor,
    /// TS 35.206.
    Milenage { opc: [u8; 16] },
}

impl AkaAlgorithm {
    /// Milenage for a card of which OP is known, rather than OPc.
    pub fn milenage_from_op(k: &[u8; 16], op: &[u8; 16]) -> Self {
        Self::Milenage { opc: *Opc::from_op(&K::new(k), &Op::new(op)).as_octets() }
    }
}

impl fmt::Debug for AkaAlgorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Xor { "XOR" } else { "Milenage" })
    }
}

/// What a USIM and its home network both know. `Debug` hides the keys.
#[derive(Clone, PartialEq, Eq)]
pub struct Usim {
    pub imsi: Imsi,
    pub algorithm: AkaAlgorithm,
    k: [u8; 16],
    res_length: usize,
}

impl fmt::Debug for Usim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Usim({}, {:?})", self.imsi, self.algorithm)
    }
}

/// The test USIM of TS 34.108 8.3.
impl Default for Usim {
    fn default() -> Self {
        let imsi = Imsi { home: Plmn::TEST, msin: "0123456063".to_owned() };
        Self::new(imsi, std::array::from_fn(|index| index as u8), AkaAlgorithm::Xor)
    }
}

/// One challenge with all that follows from it. `Debug` shows only the challenge.
#[derive(Clone, PartialEq, Eq)]
pub struct Vector {
    pub rand: [u8; 16],
    pub autn: [u8; 16],
    /// The 48-bit sequence number in AUTN.
    pub sqn: u64,
    res: Vec<u8>,
    /// CK, then IK.
    pub(crate) ck_ik: Vec<u8>,
}

impl fmt::Debug for Vector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Vector(RAND {}, AUTN {})", hex::encode(self.rand), hex::encode(self.autn))
    }
}

impl Vector {
    /// The authentication management field in AUTN.
    pub fn amf(&self) -> u16 {
        u16::from_be_bytes([self.autn[6], self.autn[7]])
    }

    /// RES as the card gives it, which EAP-AKA' carries.
    pub fn res(&self) -> &[u8] {
        &self.res
    }

    /// CK and IK, which key the security associations of IMS.
    pub fn ck_and_ik(&self) -> (&[u8], &[u8]) {
        self.ck_ik.split_at(16)
    }

    /// RES* of 5G-AKA (TS 33.501 A.4).
    pub fn res_star(&self, serving: Plmn) -> [u8; 16] {
        let name = serving_network_name(serving);
        Key::derive(&self.ck_ik, 0x6B, &[name.as_bytes(), &self.rand, &self.res]).low_half()
    }

    /// K_AUSF of 5G-AKA (TS 33.501 A.2).
    pub fn k_ausf(&self, serving: Plmn) -> Key {
        Key::derive(&self.ck_ik, 0x6A, &[serving_network_name(serving).as_bytes(), &self.autn[..6]])
    }
}

/// The outputs of f2 to f5*, which depend only on RAND.
struct Outputs {
    res: Vec<u8>,
    ck_ik: Vec<u8>,
    ak: [u8; 6],
    resynchronisation_ak: [u8; 6],
}

impl Usim {
    /// The subscriber key K, for a program that plays this card.
    pub fn key(&self) -> [u8; 16] {
        self.k
    }

    /// The AMF of a 5G challenge: the separation bit, and nothing else.
    pub const AMF: u16 = 0x8000;

    /// A card whose RES is as long as its algorithm makes it: 16 octets for XOR, 8 for Milenage.
    pub fn new(imsi: Imsi, k: [u8; 16], algorithm: AkaAlgorithm) -> Self {
        Self { imsi, algorithm, k, res_length: 16 }
    }

    /// The same card returning only the first `octets` of RES, from 4 to 16.
    #[must_use]
    pub fn with_res_length(self, octets: usize) -> Self {
        Self { res_length: octets.clamp(4, 16), ..self }
    }

    /// The network's side: makes a challenge.
    pub fn vector(&self, rand: [u8; 16], sqn: u64, amf: u16) -> Vector {
        let Outputs { mut res, ck_ik, ak, .. } = self.outputs(&rand);
        res.truncate(self.res_length);
        let sqn = sqn_octets(sqn);
        let mut autn = [0; 16];
        autn[..6].copy_from_slice(&xor(&sqn, &ak));
        autn[6..8].copy_from_slice(&amf.to_be_bytes());
        autn[8..].copy_from_slice(&self.mac(&rand, sqn, amf, false));
        Vector { rand, autn, sqn: sqn_value(sqn), res, ck_ik }
    }

    /// The card's side: `None` if the MAC in AUTN is wrong. The freshness of SQN is not judged.
    pub fn verify(&self, rand: [u8; 16], autn: [u8; 16]) -> Option<Vector> {
        let sqn = sqn_value(xor(&self.outputs(&rand).ak, &autn));
        let vector = self.vector(rand, sqn, u16::from_be_bytes([autn[6], autn[7]]));
        (vector.autn == autn).then_some(vector)
    }

    /// The card's side: the token that reports its highest sequence number (TS 33.102 6.3.3).
    pub fn auts(&self, rand: [u8; 16], sqn: u64) -> [u8; 14] {
        let sqn = sqn_octets(sqn);
        let mut auts = [0; 14];
        auts[..6].copy_from_slice(&xor(&sqn, &self.outputs(&rand).resynchronisation_ak));
        auts[6..].copy_from_slice(&self.mac(&rand, sqn, 0, true));
        auts
    }

    /// The network's side: the card's sequence number, or `None` if MAC-S is wrong. `rand` is that
    /// of the challenge that failed.
    pub fn resynchronise(&self, rand: [u8; 16], auts: [u8; 14]) -> Option<u64> {
        let sqn = sqn_value(xor(&self.outputs(&rand).resynchronisation_ak, &auts));
        (self.auts(rand, sqn) == auts).then_some(sqn)
    }

    fn outputs(&self, rand: &[u8; 16]) -> Outputs {
        match &self.algorithm {
            AkaAlgorithm::Xor => {
                let x = xor(&self.k, rand);
                let rotated = |octets: usize| [&x[octets..], &x[..octets]].concat();
                let ak = std::array::from_fn(|index| x[3 + index]);
                let ck_ik = [rotated(1), rotated(2)].concat();
                Outputs { res: x.to_vec(), ck_ik, ak, resynchronisation_ak: ak }
            }
            AkaAlgorithm::Milenage { opc } => {
                let (milenage, rand) = (self.milenage(opc), Rand::new(rand));
                let (res, ck, ik, ak) = milenage.f2345(&rand);
                Outputs {
                    res: res.as_octets().to_vec(),
                    ck_ik: [*ck.as_octets(), *ik.as_octets()].concat(),
                    ak: *ak.as_octets(),
                    resynchronisation_ak: *milenage.f5_star(&rand).as_octets(),
                }
            }
        }
    }

    /// f1, or f1* for `resynchronisation`.
    fn mac(&self, rand: &[u8; 16], sqn: [u8; 6], amf: u16, resynchronisation: bool) -> [u8; 8] {
        let amf = amf.to_be_bytes();
        let AkaAlgorithm::Milenage { opc } = &self.algorithm else {
            let x = xor(&self.k, rand);
            return xor(&std::array::from_fn(|index| x[index]), &[&sqn[..], &amf].concat());
        };
        let (rand, sqn, amf) = (Rand::new(rand), Sqn::new(&sqn), Amf::new(&amf));
        if resynchronisation {
            *self.milenage(opc).f1_star(&rand, &sqn, &amf).as_octets()
        } else {
            *self.milenage(opc).f1(&rand, &sqn, &amf).as_octets()
        }
    }

    fn milenage(&self, opc: &[u8; 16]) -> Milenage {
        Milenage::new(&K::new(&self.k), &Opc::new(opc))
    }
}

/// `a` xor the first `N` octets of `b`.
fn xor<const N: usize>(a: &[u8; N], b: &[u8]) -> [u8; N] {
    std::array::from_fn(|index| a[index] ^ b[index])
}

fn sqn_octets(sqn: u64) -> [u8; 6] {
    let [_, _, octets @ ..] = sqn.to_be_bytes();
    octets
}

fn sqn_value([a, b, c, d, e, f]: [u8; 6]) -> u64 {
    u64::from_be_bytes([0, 0, a, b, c, d, e, f])
}
