//! The 5GMM service: starts a procedure for each message that no task has claimed.

use std::rc::Rc;

use nrss_nas::{Access, Message, RegistrationKind};
use nrss_network::{Nature, Reaction, Received};

use super::{Peer, ims, mobility};
use crate::stop::{Outcome, Stop};
use crate::world::{Clock, Line, Reach, Report, World, executor};

pub(super) async fn serve(world: Rc<World>, access: Access) {
    let unclaimed = &world.port(access).nas.unclaimed;
    while world.clock.until(Clock::NEVER, &|| unclaimed.has_any()).await {
        if let Some(Err(stop)) = unclaimed.take().map(|received| dispatch(&world, access, received))
        {
            super::report(&world, &stop);
        }
    }
}

fn dispatch(world: &Rc<World>, access: Access, received: Received) -> Outcome {
    let is_current =
        Line::admitted(world, access).is_some_and(|line| line.serial == received.connection);
    if received.nature == Nature::Overtaken || (!is_current && received.nature == Nature::Request) {
        world.upset(
            access,
            Reach::Timing,
            format!("its {} crossed a message of ours", received.name()),
        );
    }
    if !is_current {
        return Ok(());
    }
    let peer = Peer::of_service(world, access, received.connection, None);
    // Each EAP request allows one message, so the answer to ours can no longer come (TS 24.502 7.3.3).
    let is_in_eap = access == Access::NonThreeGpp && !peer.connection(|ours| ours.as_secured)?;
    if is_in_eap && matches!(received.nature, Nature::Repetition | Nature::Aside) {
        let what = format!("its {} took the one turn that EAP-5G gave it", received.name());
        world.upset(access, Reach::Timing, what);
    }
    let reaction = world.network().react(access, &received);
    match reaction {
        Reaction::RepeatAccept(accept) => peer.transmit(None, accept.into(), &[]),
        Reaction::Forward { sessions, sms, answers } => {
            sms.into_iter().for_each(|payload| peer.port().sms.deliver(payload));
            sessions.into_iter().for_each(|request| peer.port().sessions.deliver(request));
            answers.into_iter().try_for_each(|answer| peer.transmit(None, answer, &[]))
        }
        Reaction::Report { status, what } => {
            world.journal.finding(what);
            status.map_or(Ok(()), |status| peer.transmit(None, status.into(), &[]))
        }
        Reaction::Ignore => Ok(()),
        reaction => {
            begin(world, access, received, reaction);
            Ok(())
        }
    }
}

/// Starts the task of a procedure, which aborts the one before.
fn begin(world: &Rc<World>, access: Access, received: Received, reaction: Reaction) {
    let port = world.port(access);
    port.procedures.set(port.procedures.get() + 1);
    if received.initial && !received.recovers {
        port.served_line.set(Some(received.connection));
    }
    let peer = Peer::of_service(world, access, received.connection, Some(port.procedures.get()));
    let serving = port.serving.hold();
    let recovery = received.message.clone().ok().filter(|_| is_recovery(&received, &reaction));
    if recovery.is_none() {
        announce(&peer, &received, &reaction);
        if let Reaction::Register { request, .. } | Reaction::Update { request, .. } = &reaction {
            world.network().take_up(access, request);
        }
    }
    executor::spawn(world, async move {
        let outcome = match (recovery, &reaction) {
            (Some(request), _) => mobility::recover(&peer, request).await,
            (_, Reaction::Register { authenticate, .. }) => {
                mobility::register(&peer, *authenticate).await
            }
            (_, Reaction::Update { request, authenticate }) => {
                mobility::update(&peer, request, *authenticate).await
            }
            (_, Reaction::Serve(request)) => mobility::accept_service(&peer, request).await,
            (_, Reaction::Deregister { request, authenticate }) => {
                mobility::deregister(&peer, request, *authenticate).await
            }
            (_, Reaction::Reject { reject, .. }) => mobility::reject(&peer, reject.clone()).await,
            _ => Ok(()),
        };
        if let Err(stop) = outcome {
            abandon(&peer, &stop, matches!(reaction, Reaction::Register { .. })).await;
        }
        drop(serving);
    });
}

fn is_recovery(received: &Received, reaction: &Reaction) -> bool {
    let restores = match reaction {
        Reaction::Update { request, authenticate } => {
            !authenticate && request.registration_type.kind == RegistrationKind::MOBILITY
        }
        other => matches!(other, Reaction::Serve(_)),
    };
    received.recovers && received.own_reason.is_none() && restores
}

/// Tells whoever relies on the UE's state what is about to change.
fn announce(peer: &Peer, received: &Received, reaction: &Reaction) {
    let world = &peer.world;
    let is_engaged = peer.context(|context| context.is_engaged());
    match reaction {
        Reaction::Register { .. } => {
            world.upset(peer.access, Reach::Registration, "the UE registered anew unasked")
        }
        Reaction::Update { .. } => {
            let reason =
                received.own_reason.map(|reason| format!(", since {reason}")).unwrap_or_default();
            world.upset(
                peer.access,
                Reach::Stored,
                format!("the UE updated its registration unasked{reason}"),
            );
        }
        Reaction::Deregister { .. } if is_engaged => {
            let remedy = ims::want_of_voice(world).map(|it| format!(": {it}")).unwrap_or_default();
            world.upset(
                peer.access,
                Reach::Registration,
                format!("the UE de-registered unasked{remedy}"),
            );
        }
        Reaction::Reject { reject, why } => {
            let text = format!("{} answers {}: {why}", Message::name(reject), received.name());
            world.journal.finding(&text);
            world.upset(peer.access, Reach::Registration, text);
        }
        _ => {}
    }
}

/// Gives up a procedure that went wrong, and leaves the next move to the UE.
async fn abandon(peer: &Peer, stop: &Stop, is_registration: bool) {
    let (world, reason) = (&peer.world, stop.reason().to_owned());
    let has_successor = matches!(stop, Stop::Disturbed(_)) && peer.line().is_ok();
    if is_registration && !has_successor && !matches!(stop, Stop::Link(_) | Stop::Error(_)) {
        let reached = world.observed().reached;
        world.observed().report(Report::RegistrationStopped { reached, reason });
    } else if !has_successor {
        super::report(world, stop);
    }
    if peer.must_stop().is_none() {
        world.network().amf.keys.abort_change();
        mobility::release(peer).await.unwrap_or_else(|stop| super::report(world, &stop));
    }
}
