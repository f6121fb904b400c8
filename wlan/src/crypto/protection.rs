//! The ciphers that IKEv2 negotiates, for itself and for ESP.

use nrss_ip::{Protector, Transform};
use serde::{Deserialize, Serialize};

use super::Hash;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Cipher {
    Aes128Cbc,
    Aes256Cbc,
    /// With a 16-octet checksum.
    Aes128Gcm,
    Aes256Gcm,
}

impl Cipher {
    pub(crate) fn id(self) -> u16 {
        if self.is_combined() { 20 } else { 12 }
    }

    pub(crate) fn key_bits(self) -> u16 {
        if matches!(self, Self::Aes128Cbc | Self::Aes128Gcm) { 128 } else { 256 }
    }

    /// Whether it protects integrity too.
    pub(crate) fn is_combined(self) -> bool {
        matches!(self, Self::Aes128Gcm | Self::Aes256Gcm)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Protection {
    pub(crate) cipher: Cipher,
    /// `None` exactly when the cipher is a combined one.
    pub(crate) integrity: Option<Hash>,
}

impl Protection {
    pub(crate) fn transform(self) -> Transform {
        let cipher = match self.cipher {
            Cipher::Aes128Cbc => nrss_ip::Cipher::Aes128Cbc,
            Cipher::Aes256Cbc => nrss_ip::Cipher::Aes256Cbc,
            Cipher::Aes128Gcm => nrss_ip::Cipher::Aes128Gcm,
            Cipher::Aes256Gcm => nrss_ip::Cipher::Aes256Gcm,
        };
        Transform { cipher, integrity: self.integrity.map(Hash::function) }
    }

    pub(crate) fn with_keys(self, encryption: Vec<u8>, integrity: Vec<u8>) -> Protector {
        Protector::new(self.transform(), encryption, integrity)
    }
}
