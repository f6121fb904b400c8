//! The 5GSM service: carries out the SMF's answer to each message that no task has claimed.

use std::rc::Rc;
use std::time::Duration;

use nrss_nas::SessionBody::{PduSessionModificationRequest, PduSessionReleaseRequest};
use nrss_nas::{Access, DlNasTransport, Message, SessionMessage};
use nrss_network::{SessionAnswer, SessionRequest};

use super::peer::TRANSMISSIONS;
use super::{Peer, Stratum};
use crate::stop::{Outcome, Stop};
use crate::world::{Clock, Reach, World, executor};

/// T3591 and T3592: the network waits for the answer to a command.
const COMMAND_TIME: Duration = Duration::from_secs(16);

pub(super) async fn serve(world: Rc<World>, access: Access) {
    let port = world.port(access);
    // A request waits until the one that began its connection has been accepted.
    let can_serve = || {
        let is_accepted =
            world.network().amf[access].connection.as_ref().is_none_or(|ours| ours.accepted);
        port.sessions.unclaimed.has_any() && is_accepted
    };
    while world.clock.until(Clock::NEVER, &can_serve).await {
        let Some(request) = port.sessions.unclaimed.take() else { continue };
        let (peer, _serving) =
            (Peer::of_service(&world, access, request.connection, None), port.serving.hold());
        answer(&peer, &request).await.unwrap_or_else(|stop| super::report(&world, &stop));
    }
}

async fn answer(peer: &Peer, request: &SessionRequest) -> Outcome {
    let stratum = Stratum::take(peer).await?;
    if let Ok(SessionMessage { session, body, .. }) = &request.message
        && matches!(body, PduSessionModificationRequest(_) | PduSessionReleaseRequest(_))
        && peer.world.network().smf.find(*session).is_none()
    {
        let what = format!("the UE began a procedure for PDU session {session}, which it has not");
        peer.world.upset(peer.access, Reach::Timing, what);
    }
    let answer = peer.world.network().answer(peer.access, request);
    if let SessionAnswer::Release(command) = &answer {
        peer.world.upset(
            peer.access,
            Reach::Timing,
            format!("the UE released PDU session {}", command.session),
        );
    }
    if let SessionAnswer::Release(command) | SessionAnswer::Modify(command) = &answer {
        let watcher = Peer::of_service(&peer.world, peer.access, request.connection, None);
        executor::spawn(&peer.world, repeat_command(watcher, command.clone()));
    }
    carry_out(peer, &stratum, answer).await
}

/// Sends what `answer` holds, with the change of bearers that goes with it.
pub(crate) async fn carry_out(
    peer: &Peer,
    stratum: &Stratum<'_>,
    answer: SessionAnswer,
) -> Outcome {
    match answer {
        SessionAnswer::Accept(accept) => {
            stratum.send_with_new_bearers(carrying(&accept)?, &[accept.session]).await?;
            peer.world.network().advertise_prefix(accept.session, peer.now());
            peer.world.network().expect_ims(accept.session, peer.now());
            Ok(())
        }
        SessionAnswer::Release(command) => {
            stratum.send_releasing_bearer(carrying(&command)?, command.session).await
        }
        SessionAnswer::Send(message) | SessionAnswer::Modify(message) => {
            peer.transmit(None, carrying(&message)?, &[])
        }
        SessionAnswer::Nothing(Some(what)) => {
            peer.world.journal.finding(what);
            Ok(())
        }
        _ => Ok(()),
    }
}

/// TS 24.501 6.3.2.5 a and 6.3.3.5 a.
async fn repeat_command(peer: Peer, command: SessionMessage) {
    let is_answered = || !peer.world.network().smf.awaits_answer(&command);
    for _ in 1..TRANSMISSIONS {
        let is_overdue = matches!(peer.wait_for(COMMAND_TIME, &is_answered).await, Ok(false));
        if !is_overdue || carrying(&command).and_then(|it| peer.transmit(None, it, &[])).is_err() {
            return;
        }
    }
}

fn carrying(message: &SessionMessage) -> Outcome<Message> {
    DlNasTransport::carrying(message).map(Message::from).map_err(Stop::internal)
}
