//! Paging (TS 38.331 5.3.2), and the service that pages for downlink data (TS 23.502 4.2.3.3).

use std::rc::Rc;
use std::time::Duration;

use nrss_nas::Access;
use nrss_rrc::{Channel, Paging, STmsi};

use super::{Peer, Stratum};
use crate::evidence::{Direction, Entry};
use crate::link::Command;
use crate::stop::{Outcome, Stop};
use crate::world::{Clock, Line, Origin, World};

const NR: Access = Access::ThreeGpp;
/// Two paging cycles, and the time to connect.
const T3513: Duration = Duration::from_secs(3);

pub(super) async fn serve(world: Rc<World>) {
    while world.clock.until(Clock::NEVER, &|| !stranded(&world).is_empty()).await {
        let began = world.clock.now();
        reach(&world).await.unwrap_or_else(|stop| super::report(&world, &stop));
        world.clock.until(began + T3513, &|| stranded(&world).is_empty()).await;
    }
}

/// The sessions for which data waits, and to which no procedure is about to give a bearer.
fn stranded(world: &World) -> Vec<u8> {
    let (network, port) = (world.network(), world.port(NR));
    let ours = network.amf[NR].connection.as_ref();
    if port.serving.is_held() || port.rrc_turn.is_held() || ours.is_some_and(|it| !it.accepted) {
        return Vec::new();
    }
    let has_data = |id: &u8| network.upf.waiting().any(|session| session == *id);
    let lacks_bearer = |id: &u8| ours.is_none_or(|ours| !ours.drbs.contains_key(id));
    network.smf.ids(NR).filter(has_data).filter(lacks_bearer).collect()
}

async fn reach(world: &Rc<World>) -> Outcome {
    if let Some(line) = Line::admitted(world, NR) {
        let (peer, sessions) = (Peer::of_service(world, NR, line.serial, None), stranded(world));
        return Stratum::take(&peer).await?.rrc().add_bearers(None, &sessions).await;
    }
    let guti = world.network().amf.guti;
    guti.map_or(Ok(()), |guti| page(world, guti.s_tmsi()))
}

/// Pages once, on the strongest cell.
pub(crate) fn page(world: &World, identity: STmsi) -> Outcome {
    send(world, world.serving_cell(), identity, &Paging::new(identity))
}

/// Sends any paging message at the paging occasion of `identity`.
pub(crate) fn send(world: &World, cell: usize, identity: STmsi, paging: &Paging) -> Outcome {
    let message = paging.encode().map_err(Stop::internal)?;
    let origin =
        Origin { cell: Some(world.bench.cell(cell, |cell| cell.name.to_string())?), line: None };
    let (direction, channel, name) = (Direction::Downlink, Channel::Pcch, "Paging".to_owned());
    world.journal.add(origin, Entry::Rrc { direction, channel, name, bytes: message.clone() });
    // TS 38.304 7.1.
    world.bench.send(Command::Page { cell, ue_id: (identity.0 % 1024) as u16, message })
}
