//! The checks that every initial NAS message gets (TS 24.501 4.4.6).

use nrss_nas::{KeySetId, Message, SecurityHeader};
use nrss_network::{Integrity, Received};

use crate::config::ue_file::Allowance;
use crate::fields::Fields;
use crate::services::Peer;
use crate::stop::Outcome;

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

fn has_only_cleartext(received: &Received) -> bool {
    match received.outer.as_ref().or(received.message.as_ref().ok()) {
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
    }
}
