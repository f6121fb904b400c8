//! The `[ims]` table of a profile: the registrar inside the process.

use nrss_ims::{Cipher, Integrity, RegistrarConfig};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ImsSettings {
    enabled: bool,
    number: String,
    expires_s: u32,
    ciphers: Vec<Cipher>,
    integrity: Vec<Integrity>,
}

impl Default for ImsSettings {
    fn default() -> Self {
        let RegistrarConfig { number, expires_s, ciphers, integrity, .. } = Default::default();
        Self { enabled: true, number, expires_s, ciphers, integrity }
    }
}

impl ImsSettings {
    pub(crate) fn check(&self) -> Result<(), String> {
        let digits = self.number.strip_prefix('+').unwrap_or_default();
        let is_number =
            (1..=15).contains(&digits.len()) && digits.bytes().all(|it| it.is_ascii_digit());
        let problem = if !is_number {
            "`ims.number` must be a + and up to 15 digits, such as \"+15555550100\""
        } else if self.expires_s == 0 {
            "`ims.expires_s` must be at least 1"
        } else if self.ciphers.is_empty() {
            "`ims.ciphers` must name at least one; \"null\" is for no ciphering"
        } else if self.integrity.is_empty() {
            "`ims.integrity` must name at least one algorithm"
        } else {
            return Ok(());
        };
        Err(problem.to_owned())
    }

    /// `None` with IMS off.
    pub(crate) fn registrar(&self) -> Option<RegistrarConfig> {
        let Self { enabled, number, expires_s, ciphers, integrity } = self.clone();
        let mut config = RegistrarConfig::default();
        (config.number, config.expires_s) = (number, expires_s);
        (config.ciphers, config.integrity) = (ciphers, integrity);
        enabled.then_some(config)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_wrong_value_is_refused_by_its_key() {
        for text in [
            "number = '5550100'",
            "number = '+1>'",
            "expires_s = 0",
            "ciphers = []",
            "integrity = []",
        ] {
            let problem = toml::from_str::<ImsSettings>(text).unwrap().check().unwrap_err();
            assert!(
                problem.contains(&format!("`ims.{}`", text.split(' ').next().unwrap())),
                "{text}"
            );
        }
    }
}
