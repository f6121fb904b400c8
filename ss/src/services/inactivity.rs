//! Releases a UE that has connected by itself, once it has done what it came for.

use std::rc::Rc;
use std::time::Duration;

use nrss_nas::Access;

use super::{Peer, ims, mobility};
use crate::world::{Clock, World};

/// A handset sends what it connected for within this time of the accept.
const QUIET: Duration = Duration::from_millis(600);

/// A UE that has come to send short messages is given this long for them.
const SMS_TIME: Duration = Duration::from_secs(10);

/// The line that a service has accepted, if no script relies on it.
pub(crate) fn unasked_line(world: &World, access: Access) -> Option<u32> {
    let network = world.network();
    let ours = network.amf[access].connection.as_ref().filter(|ours| !ours.relied_on)?;
    world.port(access).served_line.get().filter(|served| *served == ours.serial)
}

pub(super) async fn serve(world: Rc<World>, access: Access) {
    let mut sms_deadline = (0, Duration::ZERO);
    while world.clock.until(Clock::NEVER, &|| unasked_line(&world, access).is_some()).await {
        let Some(line) = unasked_line(&world, access) else { continue };
        let peer = Peer::of_service(&world, access, line, None);
        let is_wanted = || unasked_line(&world, access) != Some(line);
        world.clock.until(Clock::NEVER, &|| is_wanted() || peer.is_quiet()).await;
        // Whatever stops this wait is seen by the next.
        _ = ims::await_rest(&peer).await;
        if sms_deadline.0 != line {
            sms_deadline = (line, peer.now() + SMS_TIME);
        }
        let is_texting =
            || peer.now() < sms_deadline.1 && world.network().smsf.endpoint(access).is_busy();
        world.clock.until(sms_deadline.1, &|| is_wanted() || !is_texting()).await;
        let is_active = || is_wanted() || !peer.is_quiet() || is_texting();
        if !world.clock.until(peer.now() + QUIET, &is_active).await {
            world.journal.note("the UE had connected unasked; it has been served, and is released");
            let _serving = peer.port().serving.hold();
            if let Err(stop) = mobility::release(&peer).await {
                return super::report(&world, &stop);
            }
        }
    }
}
