//! The network's own tasks, and the procedures that a script shares with them.
//!
//! With no script they are a correct network. They serve whatever no script has claimed.

pub(crate) mod admission;
pub(crate) mod authentication;
pub(crate) mod data;
mod dispatch;
pub(crate) mod ims;
mod inactivity;
pub(crate) mod mobility;
pub(crate) mod paging;
mod peer;
mod rrc;
pub(crate) mod security;
pub(crate) mod sessions;
pub(crate) mod sms;
mod stratum;
mod tunnel;

use std::rc::Rc;

use nrss_nas::Access;

pub(crate) use self::inactivity::unasked_line;
pub(crate) use self::peer::Peer;
pub(crate) use self::stratum::Stratum;
use crate::stop::Stop;
use crate::world::{Report, World, executor};

pub(crate) fn start(world: &Rc<World>) {
    executor::spawn(world, admission::serve(world.clone()));
    executor::spawn(world, data::serve(world.clone()));
    executor::spawn(world, ims::serve(world.clone()));
    for access in Access::ALL {
        executor::spawn(world, dispatch::serve(world.clone(), access));
        executor::spawn(world, sessions::serve(world.clone(), access));
        executor::spawn(world, sms::serve(world.clone(), access));
    }
}

/// From now on a UE that connects over NR by itself is put back in idle mode.
pub(crate) fn release_when_inactive(world: &Rc<World>) {
    executor::spawn(world, inactivity::serve(world.clone(), Access::ThreeGpp));
}

/// From now on downlink data pages an idle UE, and brings back a bearer that a connected one lacks.
pub(crate) fn page_for_data(world: &Rc<World>) {
    executor::spawn(world, paging::serve(world.clone()));
}

/// Says why a service could not finish a procedure.
fn report(world: &World, stop: &Stop) {
    match stop {
        Stop::Link(_) | Stop::Interrupted => world.halt(stop.clone()),
        Stop::Disturbed(_) => {}
        _ => world.observed().report(Report::Stopped(stop.clone())),
    }
}
