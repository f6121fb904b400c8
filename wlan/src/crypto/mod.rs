//! The algorithms, under their IKEv2 transform numbers.

mod group;
mod hash;
mod protection;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use self::group::Group;
pub(crate) use self::group::{Secret, p256_secret};
pub use self::hash::Hash;
pub use self::protection::Cipher;
pub(crate) use self::protection::Protection;

/// What an end offers or accepts, most preferred first.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Algorithms {
    pub ciphers: Vec<Cipher>,
    /// For the PRF, and for integrity beside AES-CBC.
    pub hashes: Vec<Hash>,
    pub groups: Vec<Group>,
}

impl Default for Algorithms {
    fn default() -> Self {
        Self {
            ciphers: vec![
                Cipher::Aes128Gcm,
                Cipher::Aes256Gcm,
                Cipher::Aes128Cbc,
                Cipher::Aes256Cbc,
            ],
            hashes: vec![Hash::Sha256, Hash::Sha384, Hash::Sha512, Hash::Sha1],
            groups: vec![Group::X25519, Group::P256, Group::Modp2048],
        }
    }
}

/// The algorithms of an IKE SA.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Suite {
    pub(crate) protection: Protection,
    pub(crate) prf: Hash,
    pub(crate) group: Group,
}

impl fmt::Display for Suite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.protection.cipher)?;
        if let Some(hash) = self.protection.integrity {
            write!(f, " with {hash:?}")?;
        }
        write!(f, ", PRF {:?}, {:?}", self.prf, self.group)
    }
}
