//! The user plane: passes the packets that no task has claimed through the UPF, both ways.

use std::rc::Rc;
use std::time::Duration;

use nrss_nas::Access;

use crate::link::LinkError;
use crate::stop::Outcome;
use crate::tun::Tun;
use crate::world::{Line, World};

const TUN_POLL: Duration = Duration::from_millis(1);
/// The most packets that are read at one poll, so that a flood does not hold up the link.
const TUN_BATCH: usize = 256;
/// MaxRtrAdvInterval (TS 29.061 11.2.1.3.4).
const ADVERTISEMENT_INTERVAL: Duration = Duration::from_secs(21_600);

pub(super) async fn serve(world: Rc<World>) {
    if let Err(stop) = forward(&world).await {
        world.halt(stop);
    }
}

async fn forward(world: &World) -> Outcome {
    let tun = world.settings.profile.data.tun.as_deref().map(Tun::open);
    let tun = tun.transpose().map_err(LinkError)?;
    world.network().upf.has_exit = tun.is_some();
    let mut next_advertisement = ADVERTISEMENT_INTERVAL;
    loop {
        let (due, poll) = (world.network().upf.next_deadline(), world.clock.now() + TUN_POLL);
        let deadline = due.into_iter().chain(tun.as_ref().map(|_| poll));
        let has_work = || {
            let has_new_deadline = world.network().upf.next_deadline() != due;
            has_new_deadline || Access::ALL.into_iter().any(|access| has_packets(world, access))
        };
        world.clock.until(deadline.fold(next_advertisement, Duration::min), &has_work).await;
        let now = world.clock.now();
        if now >= next_advertisement {
            next_advertisement = now + ADVERTISEMENT_INTERVAL;
            (1..=15).for_each(|session| world.network().advertise_prefix(session, now));
        }
        world.network().advance_data(now);
        Access::ALL.into_iter().for_each(|access| take_uplink(world, access, tun.as_ref()));
        send_downlink(world)?;
        let Some(tun) = &tun else { continue };
        for _ in 0..TUN_BATCH {
            let Some(packet) = tun.read().map_err(LinkError)? else { break };
            world.network().take_downlink(packet, now);
            send_downlink(world)?;
        }
    }
}

fn has_packets(world: &World, access: Access) -> bool {
    let ready = ready_sessions(world, access);
    world.port(access).data.unclaimed.has_any()
        || world.network().upf.waiting().any(|session| ready.contains(&session))
}

/// Those for which downlink data waits, and has a user plane. While a procedure of the access
/// stratum runs, the UE may lack a bearer that we already count.
fn ready_sessions(world: &World, access: Access) -> Vec<u8> {
    let network = world.network();
    let is_due = network.upf.waiting().next().is_some() && !world.port(access).rrc_turn.is_held();
    let ours = network.amf[access].connection.iter().filter(|ours| is_due && ours.accepted);
    let is_here = |id: &u8| network.smf.find(*id).is_some_and(|session| session.access == access);
    ours.flat_map(|ours| ours.drbs.keys().copied()).filter(is_here).collect()
}

fn take_uplink(world: &World, access: Access, tun: Option<&Tun>) {
    while let Some(packet) = world.port(access).data.unclaimed.take() {
        let mut network = world.network();
        let session = packet.session.unwrap_or_default();
        let leaves = network.take_uplink(session, &packet.sdu, world.clock.now());
        if leaves && !tun.is_some_and(|tun| tun.write(&packet.sdu)) {
            network.upf.traffic.dropped += 1;
        }
    }
}

/// Hands the link all that waits and has a user plane.
pub(crate) fn send_downlink(world: &World) -> Outcome {
    for access in Access::ALL {
        let Some(line) = Line::admitted(world, access) else { continue };
        let ready = ready_sessions(world, access);
        let next = || world.network().upf.take_downlink(&ready);
        while let Some((session, packet)) = next() {
            line.send_packet(session, packet)?;
        }
    }
    Ok(())
}
