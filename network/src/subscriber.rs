//! The one subscriber, and whether an identity is theirs.

use nrss_nas::{Guti, HomeNetworkKey, MobileIdentity, Usim};

/// What the home network stores of its subscriber.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Subscriber {
    pub usim: Usim,
    /// The authentication management field.
    pub amf: u16,
    pub suci_keys: Vec<HomeNetworkKey>,
}

/// Whose an identity is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Owner {
    Subscriber,
    /// Only a SUCI can tell.
    Unknown,
    /// With what shows it, which does not name them.
    Stranger(String),
}

impl Subscriber {
    pub fn new(usim: Usim, amf: u16, suci_keys: Vec<HomeNetworkKey>) -> Self {
        Self { usim, amf, suci_keys }
    }

    pub(crate) fn owner(&self, identity: &MobileIdentity, assigned: &[Guti]) -> Owner {
        match identity {
            MobileIdentity::Suci(suci) => match suci.reveal(&self.suci_keys) {
                Ok(imsi) if imsi == self.usim.imsi => Owner::Subscriber,
                Ok(_) => Owner::Stranger(
                    "a UE with another IMSI than the UE file's was released".to_owned(),
                ),
                Err(error) => Owner::Stranger(format!(
                    "a UE could not be identified, and was released: {error}"
                )),
            },
            MobileIdentity::Guti(guti) if assigned.contains(guti) => Owner::Subscriber,
            MobileIdentity::STmsi(s_tmsi)
                if assigned.iter().any(|guti| guti.s_tmsi() == *s_tmsi) =>
            {
                Owner::Subscriber
            }
            _ => Owner::Unknown,
        }
    }
}
