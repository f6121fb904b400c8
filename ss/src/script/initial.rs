//! The checks that every initial NAS message gets (TS 24.501 4.4.6).

use nrss_nas::{KeySetId, Message, SecurityHeader, optional_ieis};
use nrss_network::{Integrity, Received};

use crate::config::ue_file::Allowance;
use crate::fields::Fields;
use crate::services::Peer;
use crate::stop::Outcome;

/// An optional IE of REGISTRATION REQUEST: its identifier (Table 8.2.6.1.1), and its name.
#[derive(Clone, Copy)]
pub(crate) struct RequestIe(pub(super) u8, pub(super) &'static str);

impl RequestIe {
    pub(crate) const NON_CURRENT_NGKSI: Self = Self(0xC0, "non-current native ngKSI");
    pub(crate) const REQUESTED_NSSAI: Self = Self(0x2F, "Requested NSSAI");
    pub(crate) const LAST_VISITED_TAI: Self = Self(0x52, "last visited registered TAI");
    pub(crate) const ADDITIONAL_GUTI: Self = Self(0x77, "additional GUTI");
    pub(crate) const CONTAINER: Self = Self(0x71, "NAS message container");
}

/// It is integrity protected if the UE has keys and plain if it has none, and has only cleartext
/// IEs outside its container.
pub(super) fn check_initial_message(
    peer: &Peer,
    received: &Received,
    ngksi: KeySetId,
    must_have_keys: bool,
) -> Outcome {
    let fields = || Fields::of(received.name());
    let header = |due| fields().equal("security header type", due, received.header).verify();
    let ours = peer.world.network().amf.keys.ngksi();
    if let Some(ours) = ours.filter(|ours| must_have_keys || *ours == ngksi) {
        peer.unless_allowed(Allowance::WrongNgksi, fields().equal("ngKSI", ours, ngksi).verify())?;
        match &received.integrity {
            Integrity::Verified => Ok(()),
            Integrity::Failed(why) => {
                fields().differs("message authentication code", "valid", why).verify()
            }
            Integrity::Unchecked => header(SecurityHeader::Integrity),
        }?;
    } else if ngksi.is_none() {
        peer.unless_allowed(Allowance::WrongNgksi, header(SecurityHeader::Plain))?;
    }
    if !received.initial || has_only_cleartext(received) {
        return Ok(());
    }
    let more = fields().differs("IEs outside the container", "cleartext IEs only", "others too");
    peer.unless_allowed(Allowance::NonCleartextIes, more.verify())
}

/// An IE that we do not know may be one that a later release sends in the clear.
fn has_only_cleartext(received: &Received) -> bool {
    let telling =
        [RequestIe::NON_CURRENT_NGKSI, RequestIe::REQUESTED_NSSAI, RequestIe::LAST_VISITED_TAI];
    let ieis = optional_ieis(&received.plain.0);
    let is_clear = match received.outer.as_ref().or(received.message.as_ref().ok()) {
        Some(Message::RegistrationRequest(outer)) => {
            let mut allowed = outer.cleartext();
            allowed.container.clone_from(&outer.container);
            allowed == *outer
        }
        Some(Message::ServiceRequest(outer)) => {
            let mut allowed = outer.cleartext();
            allowed.container.clone_from(&outer.container);
            allowed == *outer
        }
        _ => true,
    };
    is_clear && !telling.iter().any(|RequestIe(iei, _)| ieis.contains(iei))
}
