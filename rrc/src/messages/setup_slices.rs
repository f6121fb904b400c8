//! The `s-NSSAI-List` of RRCSetupComplete, which NAS gives by its NSSAI inclusion mode.

use nrss_rrc_types::{self as asn, Bits};

use crate::Error;
use crate::convert::{decode, elements, encode};

/// The slices that a UE names as it connects, each as its SST and SD.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct SetupSlices(pub Vec<(u8, Option<u32>)>);

impl SetupSlices {
    /// Those of an encoded RRCSetupComplete.
    pub fn of(encoded: &[u8]) -> Result<Self, Error> {
        let slice = |slice: &asn::SNssai| match *slice {
            asn::SNssai::Sst(Bits(sst)) => (sst as u8, None),
            asn::SNssai::SstSd(Bits(both)) => ((both >> 24) as u8, Some(both as u32 & 0xFF_FFFF)),
        };
        Ok(Self(
            elements(&members(&mut decode(encoded)?)?.s_nssai_list).iter().map(slice).collect(),
        ))
    }

    /// An encoded RRCSetupComplete, with the first eight of these.
    pub fn put_in(&self, encoded: &[u8]) -> Result<Vec<u8>, Error> {
        let slice = |&(sst, sd): &(u8, Option<u32>)| match sd {
            None => asn::SNssai::Sst(Bits(sst.into())),
            Some(sd) => asn::SNssai::SstSd(Bits(u64::from(sst) << 24 | u64::from(sd & 0xFF_FFFF))),
        };
        let mut message = decode(encoded)?;
        members(&mut message)?.s_nssai_list = asn::List::optional(self.0.iter().take(8).map(slice));
        encode(&message)
    }
}

fn members(message: &mut asn::UlDcchMessage) -> Result<&mut asn::RrcSetupCompleteIes, Error> {
    match &mut message.message {
        asn::UlDcchMessageType::C1(asn::UlDcchMessageC1::RrcSetupComplete(
            asn::RrcSetupComplete {
                critical_extensions:
                    asn::RrcSetupCompleteCriticalExtensions::RrcSetupComplete(members),
                ..
            },
        )) => Ok(members),
        _ => Err(Error::UNKNOWN_MESSAGE),
    }
}
