//! Concealing an IMSI, and revealing it (TS 33.501 6.12, annex C).

use std::fmt;

use oxirush_security::nas_5gs::{self as codec, HomeNetworkPrivateKey, Protection};

use crate::{Imsi, Suci};

/// An ECIES protection scheme.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SuciScheme {
    /// On Curve25519.
    ProfileA = 1,
    /// On secp256r1.
    ProfileB = 2,
}

/// Why a SUCI could not be made or opened.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SuciError {
    #[error(
        "there is no home network private key for SUCI protection scheme {scheme}, key identifier {key}"
    )]
    NoKey { scheme: u8, key: u8 },
    #[error("the SUCI is not that of an IMSI")]
    NotImsi,
    #[error("invalid SUCI: {0}")]
    Invalid(String),
}

fn invalid(error: impl fmt::Display) -> SuciError {
    SuciError::Invalid(error.to_string())
}

/// A home network's private key. `Debug` hides it.
#[derive(Clone, PartialEq, Eq)]
pub struct HomeNetworkKey {
    pub scheme: SuciScheme,
    pub identifier: u8,
    private: [u8; 32],
}

impl fmt::Debug for HomeNetworkKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "HomeNetworkKey({:?}, {})", self.scheme, self.identifier)
    }
}

impl HomeNetworkKey {
    /// Fails if `private` is not a scalar of the scheme's curve.
    pub fn new(scheme: SuciScheme, identifier: u8, private: [u8; 32]) -> Result<Self, SuciError> {
        let key = Self { scheme, identifier, private };
        key.private_key().map(|_| key)
    }

    fn private_key(&self) -> Result<HomeNetworkPrivateKey, SuciError> {
        match self.scheme {
            SuciScheme::ProfileA => Ok(HomeNetworkPrivateKey::profile_a(&self.private)),
            SuciScheme::ProfileB => {
                HomeNetworkPrivateKey::profile_b(&self.private).map_err(invalid)
            }
        }
    }
}

impl Suci {
    /// Conceals `imsi` with the public half of `key`, or with the null scheme. The routing
    /// indicator is 0. An ephemeral key comes from the operating system, not from a seed.
    pub fn conceal(imsi: &Imsi, key: Option<&HomeNetworkKey>) -> Result<Self, SuciError> {
        let home =
            oxirush_security::Plmn::from_nas_octets(imsi.home().octets()).map_err(invalid)?;
        let public = match key {
            Some(key) => Some((key.identifier, key.private_key()?.public_key())),
            None => None,
        };
        let protection = match &public {
            Some((key_id, key)) => Protection::Ecies { key_id: *key_id, key },
            None => Protection::Null,
        };
        codec::Suci::conceal_imsi(home, imsi.msin(), Default::default(), protection)
            .and_then(|suci| suci.to_nas_octets())
            .map(Self)
            .map_err(invalid)
    }

    /// The SUCI as a network access identifier (TS 23.003 28.7.3), which is its form in EAP.
    pub fn nai(&self) -> Result<String, SuciError> {
        codec::Suci::from_nas_octets(&self.0).and_then(|suci| suci.to_nai()).map_err(invalid)
    }

    /// Reveals the IMSI with the one of `keys` that has the SUCI's scheme and key identifier.
    pub fn reveal(&self, keys: &[HomeNetworkKey]) -> Result<Imsi, SuciError> {
        let (scheme, identifier) = self.scheme_and_key().ok_or(SuciError::NotImsi)?;
        let key =
            keys.iter().find(|key| key.scheme as u8 == scheme && key.identifier == identifier);
        if key.is_none() && scheme != 0 {
            return Err(SuciError::NoKey { scheme, key: identifier });
        }
        let key = key.map(HomeNetworkKey::private_key).transpose()?;
        let suci = codec::Suci::from_nas_octets(&self.unrouted()).map_err(invalid)?;
        let supi = suci.deconceal(key.as_ref()).map_err(invalid)?;
        let mnc_digits = if self.0.get(2).is_some_and(|octet| octet >> 4 == 0xF) { 2 } else { 3 };
        Imsi::new(supi.identity(), mnc_digits).map_err(invalid)
    }
}
