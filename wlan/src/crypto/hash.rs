//! HMAC as PRF and integrity algorithm (RFC 2404, RFC 4868).

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Hash {
    Sha1,
    Sha256,
    Sha384,
    Sha512,
}

impl Hash {
    pub(crate) fn prf_id(self) -> u16 {
        match self {
            Self::Sha1 => 2,
            Self::Sha256 => 5,
            Self::Sha384 => 6,
            Self::Sha512 => 7,
        }
    }

    pub(crate) fn integrity_id(self) -> u16 {
        match self {
            Self::Sha1 => 2,
            Self::Sha256 => 12,
            Self::Sha384 => 13,
            Self::Sha512 => 14,
        }
    }

    pub(crate) fn function(self) -> nrss_ip::Hash {
        match self {
            Self::Sha1 => nrss_ip::Hash::Sha1,
            Self::Sha256 => nrss_ip::Hash::Sha256,
            Self::Sha384 => nrss_ip::Hash::Sha384,
            Self::Sha512 => nrss_ip::Hash::Sha512,
        }
    }

    pub(crate) fn hmac(self, key: &[u8], parts: &[&[u8]]) -> Vec<u8> {
        self.function().hmac(key, parts)
    }

    /// prf+ (RFC 7296 2.13), cut into keys of `lengths`.
    pub(crate) fn expand<const N: usize>(
        self,
        key: &[u8],
        seed: &[u8],
        lengths: [usize; N],
    ) -> [Vec<u8>; N] {
        let blocks = (1..=u8::MAX).scan(Vec::new(), |block, counter| {
            *block = self.hmac(key, &[block, seed, &[counter]]);
            Some(block.clone())
        });
        let mut stream = blocks.flatten();
        lengths.map(|length| stream.by_ref().take(length).collect())
    }
}
