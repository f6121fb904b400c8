//! The 5GMM procedures that a UE begins, each from its request to its end (TS 24.501 5.5, 5.6).

use nrss_nas::{
    Access, AuthenticationReject, AuthenticationResponse, DeregistrationAccept,
    DeregistrationRequest, Message, MessageKind, RegistrationAccept, RegistrationComplete,
    RegistrationRequest, ServiceRequest, UpdateType,
};

use super::peer::{RETRANSMISSION_TIME, TRANSMISSIONS};
use super::{Peer, Stratum, security};
use crate::stop::{Outcome, Stop};
use crate::world::{Line, Milestone, Report};

/// An initial registration.
pub(super) async fn register(peer: &Peer, authenticate: bool) -> Outcome {
    peer.world.observed().reached = Milestone::Identity;
    if authenticate {
        secure_or_reject(peer).await?;
    }
    secure_access(peer).await?;
    let area = peer.area()?;
    let accept = peer.world.network().default_accept(peer.access, area);
    peer.send(accept.clone().into()).await?;
    await_completion(peer, accept).await
}

/// A mobility or periodic registration.
pub(super) async fn update(
    peer: &Peer,
    request: &RegistrationRequest,
    authenticate: bool,
) -> Outcome {
    if authenticate {
        secure_or_reject(peer).await?;
    }
    if request.update_type.as_ref().is_some_and(UpdateType::radio_capability_update) {
        secure_access(peer).await?;
    }
    let (stratum, area) = (Stratum::take(peer).await?, peer.area()?);
    let (accept, sessions) = peer.world.network().update_accept(peer.access, area);
    stratum.send_with_bearers(accept.clone().into(), &sessions).await?;
    drop(stratum);
    await_completion(peer, accept).await
}

/// AS security, and the capability enquiry.
pub(crate) async fn secure_access(peer: &Peer) -> Outcome {
    let stratum = Stratum::take(peer).await?;
    stratum.secure().await?;
    stratum.enquire_capability().await
}

/// A response that is wrong is rejected (5.4.1.3.5).
async fn secure_or_reject(peer: &Peer) -> Outcome {
    let outcome = security::secure_nas(peer).await;
    if let Err(Stop::Deviation { reason, .. }) = &outcome
        && reason.starts_with(AuthenticationResponse::NAME)
    {
        peer.send(AuthenticationReject::new().into()).await?;
    }
    outcome
}

/// T3550.
async fn await_completion(peer: &Peer, accept: RegistrationAccept) -> Outcome {
    let since = peer.now();
    for left in (0..TRANSMISSIONS).rev() {
        let is_complete = || !peer.context(|context| context.awaits_completion());
        if peer.wait_for(RETRANSMISSION_TIME, &is_complete).await? {
            peer.world.observed().reach(Milestone::Registration);
            peer.world.observed().report(Report::Registered);
            return Ok(());
        }
        if left > 0 {
            peer.send(accept.clone().into()).await?;
        }
    }
    Err(peer.missing(RegistrationComplete::NAME, since))
}

/// AS security, then SERVICE ACCEPT with the bearers of the PDU sessions.
pub(crate) async fn accept_service(peer: &Peer, request: &ServiceRequest) -> Outcome {
    let stratum = Stratum::take(peer).await?;
    stratum.secure().await?;
    let (accept, sessions) = peer.world.network().service_accept(peer.access, request);
    stratum.send_with_bearers(accept.into(), &sessions).await
}

/// Accepts the request with which NAS restores a connection that a script relied on (5.3.1.2). It
/// changes nothing that the UE has stored, and sends again what may have been lost.
pub(super) async fn recover(peer: &Peer, request: Message) -> Outcome {
    peer.world.journal.finding(format!("the {} failed, and the UE restored it", peer.noun()));
    let unconfirmed = peer.port().unconfirmed.take();
    match request {
        Message::RegistrationRequest(request) => {
            let (before, area) =
                (peer.context(|context| context.request.replace(request)), peer.area()?);
            let mut accept = peer.world.network().update_accept(peer.access, area).0;
            (accept.guti, accept.tai_list, accept.allowed_nssai) = (None, None, None);
            peer.transmit(None, accept.into(), &[])?;
            peer.context(|context| context.request = before);
        }
        Message::ServiceRequest(request) => accept_service(peer, &request).await?,
        _ => {}
    }
    peer.port().unconfirmed.replace(unconfirmed.clone());
    unconfirmed.map_or(Ok(()), |(header, message)| peer.transmit(header, message, &[]))
}

pub(super) async fn deregister(
    peer: &Peer,
    request: &DeregistrationRequest,
    authenticate: bool,
) -> Outcome {
    if authenticate {
        secure_or_reject(peer).await?;
    }
    let kind = request.deregistration_type;
    if !kind.switch_off {
        peer.send(DeregistrationAccept::new().into()).await?;
    }
    for access in Access::ALL.into_iter().filter(|access| kind.access.includes(*access)) {
        peer.world.network().deregister(access);
        if let Some(line) = Line::admitted(&peer.world, access) {
            release(&Peer::of_service(&peer.world, access, line.serial, None)).await?;
        }
    }
    Ok(())
}

pub(super) async fn reject(peer: &Peer, reject: Message) -> Outcome {
    peer.send(reject).await?;
    release(peer).await
}

pub(super) async fn release(peer: &Peer) -> Outcome {
    Stratum::take(peer).await?.release().await
}
