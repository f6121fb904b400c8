//! The `[usim]` table of a UE file.

use nrss_nas::{AkaAlgorithm, HomeNetworkKey, Imsi, SuciScheme, Usim};
use serde::{Deserialize, Serialize};

use super::values::{Hex, ImsiDigits, Secret};

/// What is on the card. The default is the test USIM of TS 34.108 8.3.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct UsimSettings {
    imsi: ImsiDigits,
    mnc_digits: usize,
    algorithm: Algorithm,
    #[serde(alias = "K", alias = "ki", alias = "Ki")]
    k: Secret<16>,
    #[serde(alias = "OP")]
    op: Option<Secret<16>>,
    #[serde(alias = "OPc", alias = "OPC")]
    opc: Option<Secret<16>>,
    /// The authentication management field.
    #[serde(alias = "AMF")]
    amf: Hex<2>,
    suci_keys: Vec<SuciKey>,
}

impl Default for UsimSettings {
    fn default() -> Self {
        Self {
            imsi: ImsiDigits("001010123456063".to_owned()),
            mnc_digits: 2,
            algorithm: Algorithm::Xor,
            k: Secret(std::array::from_fn(|index| index as u8)),
            op: None,
            opc: None,
            amf: Hex(Usim::AMF.to_be_bytes()),
            suci_keys: Vec::new(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Algorithm {
    #[serde(alias = "XOR")]
    Xor,
    #[serde(alias = "Milenage", alias = "MILENAGE")]
    Milenage,
}

/// A home network key, with which the UE's SUCI is opened.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SuciKey {
    profile: SuciProfile,
    id: u8,
    private_key: Secret<32>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
enum SuciProfile {
    #[serde(alias = "a")]
    A,
    #[serde(alias = "b")]
    B,
}

/// What the home network knows of the one subscriber that it serves.
#[derive(Debug, Clone)]
pub(crate) struct Subscription {
    pub(crate) usim: Usim,
    pub(crate) amf: u16,
    pub(crate) suci_keys: Vec<HomeNetworkKey>,
}

impl UsimSettings {
    /// Whether K is the one that TS 34.108 publishes.
    pub(crate) fn has_test_key(&self) -> bool {
        self.k.0 == Self::default().k.0
    }

    /// `res_length` applies to the XOR algorithm; Milenage's RES has 8 octets.
    pub(super) fn subscription(&self, res_length: u8) -> Result<Subscription, String> {
        let imsi = Imsi::new(&self.imsi.0, self.mnc_digits).map_err(|error| error.to_string())?;
        let k = self.k.0;
        let usim = match (self.algorithm, self.op, self.opc) {
            (Algorithm::Xor, None, None) => {
                Usim::new(imsi, k, AkaAlgorithm::Xor).with_res_length(res_length.into())
            }
            (Algorithm::Xor, ..) => {
                return Err("`op` and `opc` belong to `algorithm = \"milenage\"`".to_owned());
            }
            (Algorithm::Milenage, Some(op), None) => {
                Usim::new(imsi, k, AkaAlgorithm::milenage_from_op(&k, &op.0))
            }
            (Algorithm::Milenage, None, Some(opc)) => {
                Usim::new(imsi, k, AkaAlgorithm::Milenage { opc: opc.0 })
            }
            (Algorithm::Milenage, ..) => {
                return Err("Milenage needs either `op` or `opc`, and not both".to_owned());
            }
        };
        let amf = u16::from_be_bytes(self.amf.0);
        if amf & Usim::AMF == 0 || amf == 0xFFFF {
            return Err(
                "`amf` needs its top bit set for 5G, and FFFF makes a test card resynchronise"
                    .to_owned(),
            );
        }
        let suci_keys = self.suci_keys.iter().map(|key| {
            let scheme = match key.profile {
                SuciProfile::A => SuciScheme::ProfileA,
                SuciProfile::B => SuciScheme::ProfileB,
            };
            HomeNetworkKey::new(scheme, key.id, key.private_key.0)
                .map_err(|error| format!("SUCI key {}: {error}", key.id))
        });
        Ok(Subscription { usim, amf, suci_keys: suci_keys.collect::<Result<_, _>>()? })
    }
}
