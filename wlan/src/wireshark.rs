//! The keys of an SA, as rows of Wireshark's decryption tables.

use nrss_ip::{Protector, esp};
use serde::{Deserialize, Serialize};

use crate::Hash;
use crate::crypto::Protection;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum KeyTable {
    Ike,
    Esp,
}

impl KeyTable {
    /// The table's name in a Wireshark configuration folder.
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Ike => "ikev2_decryption_table",
            Self::Esp => "esp_sa",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct KeyRow {
    pub table: KeyTable,
    pub row: String,
}

impl KeyRow {
    /// Both arrays have the initiator's first.
    pub(crate) fn ike(spis: [u64; 2], protection: Protection, keys: [&Protector; 2]) -> Self {
        let bits = protection.cipher.key_bits();
        let cipher = match protection.integrity {
            Some(_) => format!("AES-CBC-{bits} [RFC3602]"),
            None => format!("AES-GCM-{bits} with 16 octet ICV [RFC5282]"),
        };
        let integrity = match protection.integrity {
            None => "NONE [RFC4306]",
            Some(Hash::Sha1) => "HMAC_SHA1_96 [RFC2404]",
            Some(Hash::Sha256) => "HMAC_SHA2_256_128 [RFC4868]",
            Some(Hash::Sha384) => "HMAC_SHA2_384_192 [RFC4868]",
            Some(Hash::Sha512) => "HMAC_SHA2_512_256 [RFC4868]",
        };
        let spis = spis.map(|spi| format!("{spi:016x}")).join(",");
        let encryption_keys = keys.map(|keys| hex::encode(&keys.encryption_key)).join(",");
        let integrity_keys = keys.map(|keys| hex::encode(&keys.integrity_key)).join(",");
        let row = format!(r#"{spis},{encryption_keys},"{cipher}",{integrity_keys},"{integrity}""#);
        Self { table: KeyTable::Ike, row }
    }

    /// `selector` is the source and the destination, where `*` is any.
    pub(crate) fn esp(selector: [&str; 2], spi: u32, keys: &Protector) -> Self {
        Self { table: KeyTable::Esp, row: esp::wireshark_row(selector, spi, keys) }
    }
}
