//! The NAS security mode exchange (TS 24.501 5.4.2).

use nrss_nas::{
    Algorithms, Message, MessageKind, RegistrationRequest, SecurityHeader, SecurityModeCommand,
    SecurityModeComplete, SecurityModeReject,
};
use nrss_network::{ABBA, Integrity, NewKeys};

use super::{Peer, authentication};
use crate::config::ue_file::Allowance;
use crate::fields::Fields;
use crate::stop::{Outcome, Stop};
use crate::world::Milestone;

/// Authenticates the UE and takes the new keys into use, unless that is done on this connection.
pub(crate) async fn secure_nas(peer: &Peer) -> Outcome {
    if peer.connection(|ours| ours.authenticated)? {
        return Ok(());
    }
    let keys = authentication::as_declared(peer).await?;
    let algorithms = peer.world.network().amf.policy.algorithms;
    exchange(peer, keys, algorithms).await
}

/// The whole exchange, with default contents.
pub(crate) async fn exchange(peer: &Peer, keys: NewKeys, algorithms: Algorithms) -> Outcome {
    peer.await_turn().await?;
    let command = command(peer, keys, algorithms)?;
    peer.transmit(Some(SecurityHeader::IntegrityNewContext), command.clone().into(), &[])?;
    expect_complete(peer, &command).await.map(drop)
}

/// Makes the new context current, and gives the default command for it (TS 38.508-1 Table 4.7.1-25).
pub(crate) fn command(
    peer: &Peer,
    mut keys: NewKeys,
    algorithms: Algorithms,
) -> Outcome<SecurityModeCommand> {
    require_support(peer, algorithms)?;
    peer.line()?;
    let (amf, eap_success) = (&mut peer.world.network().amf, keys.eap_success.take());
    amf.keys.begin_change(keys, algorithms).map_err(Stop::internal)?;
    let command = amf.security_mode_command(peer.access);
    let mut command = command.ok_or_else(|| Stop::internal("there is no security context"))?;
    command.abba = eap_success.as_ref().map(|_| ABBA.to_vec());
    command.eap = eap_success;
    Ok(command)
}

pub(super) fn require_support(peer: &Peer, algorithms: Algorithms) -> Outcome {
    let Algorithms { ciphering, integrity } = algorithms;
    peer.world.network().amf.capability_with(algorithms).map(drop).ok_or_else(|| {
        Stop::Inconclusive(format!("the UE does not offer NEA{ciphering} with NIA{integrity}: choose others under [pixit] in the UE file"))
    })
}

pub(crate) async fn expect_complete(
    peer: &Peer,
    command: &SecurityModeCommand,
) -> Outcome<SecurityModeComplete> {
    let received = peer.receive(&[SecurityModeComplete::NAME, SecurityModeReject::NAME]).await?;
    peer.check_protection(&received)?;
    let fields = || Fields::of(SecurityModeComplete::NAME);
    if let (Integrity::Failed(why), SecurityHeader::CipheredNewContext) =
        (&received.integrity, received.header)
    {
        fields().differs("message authentication code", "valid", why).verify()?;
    }
    let complete: SecurityModeComplete = peer.read_as(&received)?;
    fields()
        .equal("security header type", SecurityHeader::CipheredNewContext, received.header)
        .verify()?;
    peer.world.network().amf.complete_security_mode(peer.access);
    peer.world.observed().reach(Milestone::NasSecurity);
    if command
        .additional_information
        .as_ref()
        .is_some_and(|asked| asked.retransmit_initial_message())
    {
        peer.unless_allowed(Allowance::NoReplayedRequest, take_replayed_request(peer, &complete))?;
    }
    Ok(complete)
}

fn take_replayed_request(peer: &Peer, complete: &SecurityModeComplete) -> Outcome {
    let first =
        peer.context(|context| context.request.clone().filter(|_| context.is_registering()));
    let Some(first) = first else { return Ok(()) };
    let fields = Fields::of(SecurityModeComplete::NAME);
    let Some(plain) = &complete.container else {
        return fields.present("NAS message container", &complete.container).verify();
    };
    let whole = match Message::decode(plain) {
        Ok(Message::RegistrationRequest(whole)) => whole,
        other => {
            let received = other.map_or_else(|error| error.to_string(), |it| it.name().to_owned());
            return fields
                .differs("NAS message container", RegistrationRequest::NAME, received)
                .verify();
        }
    };
    peer.line()?.record_contained(RegistrationRequest::NAME, plain);
    peer.world.network().amf.note_request(peer.access, &whole);
    peer.context(|context| context.request_octets.clone_from(plain));
    let kinds = [&first, &whole].map(|request| request.registration_type.kind);
    fields.equal("5GS registration type in the container", kinds[0], kinds[1]).verify()
}
