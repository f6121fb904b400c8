//! The mechanism `ipsec-3gpp` in Security-Client, -Server and -Verify (RFC 3329, TS 33.203 annex H).

use std::fmt;

use nrss_ip::{Hash, Protector, Transform};
use nrss_nas::Vector;
use serde::{Deserialize, Serialize};

use crate::{Message, PORT, header};

/// The values of `alg`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Integrity {
    #[serde(rename = "hmac-sha-1-96")]
    Sha1,
    #[serde(rename = "hmac-md5-96")]
    Md5,
}

/// The values of `ealg`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cipher {
    AesCbc,
    DesEde3Cbc,
    Null,
}

impl Integrity {
    pub(crate) const ALL: [Self; 2] = [Self::Sha1, Self::Md5];

    fn name(self) -> &'static str {
        if self == Self::Sha1 { "hmac-sha-1-96" } else { "hmac-md5-96" }
    }
}

impl Cipher {
    pub(crate) const ALL: [Self; 3] = [Self::AesCbc, Self::DesEde3Cbc, Self::Null];

    fn name(self) -> &'static str {
        match self {
            Self::AesCbc => "aes-cbc",
            Self::DesEde3Cbc => "des-ede3-cbc",
            Self::Null => "null",
        }
    }
}

/// A protected port, and the SPI of the SA that leads to it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Inlet {
    pub(crate) port: u16,
    pub(crate) spi: u32,
}

/// One end's part of an agreement.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Mechanism {
    pub(crate) integrity: Integrity,
    pub(crate) cipher: Cipher,
    pub(crate) client: Inlet,
    pub(crate) server: Inlet,
}

impl Mechanism {
    /// Those of the header field `name` that nrss has, the most preferred first.
    pub(crate) fn all(message: &Message, name: &str) -> Vec<Self> {
        let preference = |it: &str| header::parameter(it, "q").and_then(|q| q.parse().ok());
        let mut listed = message.list(name);
        listed
            .sort_by(|a, b| preference(b).unwrap_or(0_f32).total_cmp(&preference(a).unwrap_or(0.)));
        listed.into_iter().filter_map(Self::parse).collect()
    }

    fn parse(text: &str) -> Option<Self> {
        let is = |name, default, wanted: &str| {
            header::parameter(text, name).unwrap_or(default).eq_ignore_ascii_case(wanted)
        };
        let inlet = |port, spi| {
            let port = header::parameter(text, port)?.parse().ok();
            let port = port.filter(|port| ![0, PORT].contains(port))?;
            Some(Inlet { port, spi: header::parameter(text, spi)?.parse().ok()? })
        };
        let mechanism = Self {
            integrity: Integrity::ALL.into_iter().find(|it| is("alg", "", it.name()))?,
            cipher: Cipher::ALL.into_iter().find(|it| is("ealg", "null", it.name()))?,
            client: inlet("port-c", "spi-c")?,
            server: inlet("port-s", "spi-s")?,
        };
        let is_ipsec = header::bare(text).eq_ignore_ascii_case("ipsec-3gpp");
        (is_ipsec && is("prot", "esp", "esp") && is("mod", "trans", "trans")).then_some(mechanism)
    }

    /// The keys of all four SAs (annex I).
    pub(crate) fn keys(self, vector: &Vector) -> Protector {
        let (ck, ik) = vector.ck_and_ik();
        let (cipher, encryption_key) = match self.cipher {
            Cipher::AesCbc => (nrss_ip::Cipher::Aes128Cbc, ck.to_vec()),
            Cipher::DesEde3Cbc => (nrss_ip::Cipher::TripleDesCbc, [ck, &ck[..8]].concat()),
            Cipher::Null => (nrss_ip::Cipher::Null, Vec::new()),
        };
        let (hash, integrity_key) = match self.integrity {
            Integrity::Sha1 => (Hash::Sha1, [ik, &[0; 4]].concat()),
            Integrity::Md5 => (Hash::Md5, ik.to_vec()),
        };
        Protector::new(Transform { cipher, integrity: Some(hash) }, encryption_key, integrity_key)
    }
}

impl fmt::Display for Mechanism {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { integrity, cipher, client, server } = self;
        write!(f, "ipsec-3gpp;alg={};ealg={};prot=esp;mod=trans", integrity.name(), cipher.name())?;
        write!(f, ";spi-c={};spi-s={}", client.spi, server.spi)?;
        write!(f, ";port-c={};port-s={}", client.port, server.port)
    }
}
