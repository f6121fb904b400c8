//! Primary authentication by 5G-AKA and by EAP-AKA' (TS 24.501 5.4.1).

use nrss_nas::{
    AkaAlgorithm, AuthenticationFailure, AuthenticationResponse, Cause, Eap, EapBody, Message,
    MessageKind,
};
use nrss_network::{Challenge, NewKeys};

use super::Peer;
use crate::config::ue_file::AuthenticationType;
use crate::fields::Fields;
use crate::stop::{Outcome, Stop};
use crate::world::Milestone;

const ANSWERS: [&str; 2] = [AuthenticationResponse::NAME, AuthenticationFailure::NAME];

/// By the method that the UE file names. EAP-Success is left for SECURITY MODE COMMAND to carry,
/// since EAP-5G has no room for a message without an answer (TS 33.501 7.2.1).
pub(crate) async fn as_declared(peer: &Peer) -> Outcome<NewKeys> {
    let keys = match peer.authentication {
        AuthenticationType::Aka => by_5g_aka(peer).await,
        AuthenticationType::EapAka => whole_eap_exchange(peer).await,
    }?;
    peer.world.observed().reach(Milestone::Authentication);
    Ok(keys)
}

pub(crate) fn challenge(peer: &Peer) -> Challenge {
    peer.world.network().amf.challenge(peer.access)
}

/// With one resynchronisation and one change of ngKSI if the UE asks for them.
pub(crate) async fn by_5g_aka(peer: &Peer) -> Outcome<NewKeys> {
    let mut may_retry = vec![Cause::SYNCH_FAILURE, Cause::NGKSI_IN_USE];
    loop {
        let challenge = challenge(peer);
        peer.send(challenge.request().into()).await?;
        let received = peer.receive(&ANSWERS).await?;
        peer.check_protection(&received)?;
        let Ok(Message::AuthenticationFailure(failure)) = &received.message else {
            return keys_from(peer, &challenge, &peer.read_as(&received)?);
        };
        if failure.cause == Cause::MAC_FAILURE {
            let reason = "the USIM refused the challenge with MAC failure: check K, OP or OPc and the algorithm in the UE file";
            let has_agreed_before = peer.world.network().amf.keys.ngksi().is_some();
            let stop = if has_agreed_before { Stop::deviation } else { Stop::Inconclusive };
            return Err(stop(reason.to_owned()));
        }
        let Some(position) = may_retry.iter().position(|cause| *cause == failure.cause) else {
            return Err(peer.unexpected(AuthenticationResponse::NAME, &received));
        };
        if may_retry.remove(position) == Cause::SYNCH_FAILURE {
            resynchronise(peer, &challenge, failure.auts)?;
        }
    }
}

/// Takes the card's sequence number from AUTS (TS 33.102 6.3.5).
pub(crate) fn resynchronise(peer: &Peer, challenge: &Challenge, auts: Option<[u8; 14]>) -> Outcome {
    let is_valid = auts.is_some_and(|auts| peer.world.network().amf.resynchronise(challenge, auts));
    let invalid = || Stop::deviation("AUTHENTICATION FAILURE for synch failure has no valid AUTS");
    is_valid.then_some(()).ok_or_else(invalid)
}

fn keys_from(
    peer: &Peer,
    challenge: &Challenge,
    response: &AuthenticationResponse,
) -> Outcome<NewKeys> {
    let plmn = peer.area()?.tai.plmn;
    let field = match peer.world.settings.subscription.usim.algorithm {
        AkaAlgorithm::Xor => "RES* (which depends on px_NAS_5GC_XRES_Length)",
        _ => "RES*",
    };
    Fields::of(AuthenticationResponse::NAME)
        .is(field, hex::encode(challenge.vector.res_star(plmn)), response.res_star.map(hex::encode))
        .verify()?;
    Ok(challenge.keys(plmn))
}

/// A correct EAP-AKA' challenge, and the response with the right AT_RES and AT_MAC.
pub(crate) async fn by_eap(peer: &Peer, identifier: u8) -> Outcome<NewKeys> {
    let challenge = send_eap_challenge(peer, identifier).await?;
    keys_from_eap(peer, &challenge, identifier, &expect_response(peer).await?)
}

/// With one resynchronisation if the UE asks for it.
async fn whole_eap_exchange(peer: &Peer) -> Outcome<NewKeys> {
    let (mut identifier, mut challenge) = (0, send_eap_challenge(peer, 0).await?);
    let mut response = expect_response(peer).await?;
    if let Some(Eap { body: EapBody::SynchronisationFailure { auts }, .. }) =
        response.eap.as_deref().and_then(Eap::decode)
    {
        resynchronise(peer, &challenge, Some(auts))?;
        (identifier, challenge) = (1, send_eap_challenge(peer, 1).await?);
        response = expect_response(peer).await?;
    }
    let mut keys = keys_from_eap(peer, &challenge, identifier, &response)?;
    keys.eap_success = Some(Eap::new(identifier, EapBody::Success).encode());
    Ok(keys)
}

async fn send_eap_challenge(peer: &Peer, identifier: u8) -> Outcome<Challenge> {
    let challenge = challenge(peer);
    peer.send(challenge.eap_request(identifier, peer.area()?.tai.plmn).into()).await?;
    Ok(challenge)
}

async fn expect_response(peer: &Peer) -> Outcome<AuthenticationResponse> {
    peer.read_checked(&peer.receive(&ANSWERS).await?)
}

fn keys_from_eap(
    peer: &Peer,
    challenge: &Challenge,
    identifier: u8,
    response: &AuthenticationResponse,
) -> Outcome<NewKeys> {
    check_eap(peer, challenge, identifier, AuthenticationResponse::NAME, response.eap.as_deref())?;
    Ok(challenge.eap_keys(peer.area()?.tai.plmn))
}

/// The `packet` in the message `carrier` answers `challenge` with the right AT_RES and AT_MAC.
pub(crate) fn check_eap(
    peer: &Peer,
    challenge: &Challenge,
    identifier: u8,
    carrier: &'static str,
    packet: Option<&[u8]>,
) -> Outcome {
    let serving = peer.area()?.tai.plmn;
    let res = read_eap(carrier, packet, identifier, "Challenge", |body| match body {
        EapBody::ChallengeResponse { res } => Some(hex::encode(res)),
        _ => None,
    })?;
    let is_signed = challenge.verifies_eap(packet.unwrap_or_default(), serving);
    Fields::of(carrier)
        .equal("AT_RES", hex::encode(challenge.vector.res()), res)
        .equal("AT_MAC", "valid", if is_signed { "valid" } else { "wrong" })
        .verify()
}

/// The EAP response `name`, of which `read` takes what it needs.
pub(crate) fn read_eap<T>(
    carrier: &'static str,
    packet: Option<&[u8]>,
    identifier: u8,
    name: &str,
    read: impl FnOnce(&EapBody) -> Option<T>,
) -> Outcome<T> {
    let eap = packet.and_then(Eap::decode);
    let value = eap.as_ref().and_then(|eap| read(&eap.body));
    let mut fields = Fields::of(carrier);
    if value.is_none() {
        let received = eap
            .as_ref()
            .map_or("no readable packet".to_owned(), |eap| format!("{:02x?}", eap.body));
        fields = fields.differs("EAP message", format!("EAP-Response/AKA'-{name}"), received);
    }
    fields.is("EAP identifier", identifier, eap.map(|eap| eap.identifier)).verify()?;
    value.ok_or_else(|| Stop::internal("an EAP mismatch was not reported"))
}
